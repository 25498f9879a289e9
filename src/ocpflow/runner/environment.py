"""The environment variables that the workflow's jobs need."""

import os
import sys
import tempfile
from pathlib import Path

# Where Slurm's commands find their cluster. Snakemake's plugin drops them with the other SLURM_* variables.
_SLURM_SITE = ("SLURM_CONF", "SLURM_CONF_SERVER")


def prepare_environment() -> None:
    """Set up this process, and so every job that it starts. Call this while Snakemake reads the rules."""
    if sys.prefix != sys.base_prefix:  # so that a virtual environment need not be activated
        os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    keep_slurm_site()
    # A job's own Snakemake stops if it has no cache folder, and the kernels would be compiled for each job.
    if not _can_write(Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))):
        os.environ["XDG_CACHE_HOME"] = os.path.abspath(".snakemake/cache")


def keep_slurm_site() -> None:
    """Copy the variables that locate the cluster to names that the plugin keeps, or restore them from there."""
    for name in _SLURM_SITE:
        if value := os.environ.get(name) or os.environ.get(f"OCPFLOW_{name}"):
            os.environ[name] = os.environ[f"OCPFLOW_{name}"] = value


def _can_write(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder, buffering=0) as file:
            file.write(b"x")  # a full quota may still allow an empty file
    except OSError:
        return False
    return True
