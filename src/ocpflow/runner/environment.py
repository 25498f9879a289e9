"""The environment variables that the workflow's jobs need."""

import os
import sys
import tempfile
from pathlib import Path

# Where Slurm's commands find their cluster. Snakemake's plugin drops them with the other SLURM_* variables.
_SLURM_SITE = ("SLURM_CONF", "SLURM_CONF_SERVER")
# Where mpiexec finds a job's nodes and cores. The plugin drops these too, and Open MPI then aborts.
_SLURM_ALLOCATION = (
    *("SLURM_NODELIST", "SLURM_JOB_NODELIST", "SLURM_NNODES", "SLURM_JOB_NUM_NODES"),
    *("SLURM_TASKS_PER_NODE", "SLURM_JOB_CPUS_PER_NODE"),
)
# Each mpiexec of Open MPI binds its ranks to the first cores, whatever else runs there, and refuses more ranks than
# physical cores. MPICH does neither. The names are those of versions 4 and 5.
OPEN_MPI_DEFAULTS = {
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "PRTE_MCA_hwloc_default_binding_policy": "none",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
}


def prepare_environment() -> None:
    """Set up this process, and so every job that it starts. Call this while Snakemake reads the rules."""
    if sys.prefix != sys.base_prefix:  # so that a virtual environment need not be activated
        os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    os.environ.update(OPEN_MPI_DEFAULTS | dict(os.environ))
    keep_slurm_site()
    if job := os.environ.get("SLURM_JOB_ID"):
        _keep(_SLURM_ALLOCATION, f"OCPFLOW_{job}_")  # a job inherits the copies of the job that submitted it
    # A job's own Snakemake stops if it has no cache folder, and the kernels would be compiled for each job.
    if not _can_write(Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))):
        os.environ["XDG_CACHE_HOME"] = os.path.abspath(".snakemake/cache")


def keep_slurm_site() -> None:
    """Copy the variables that locate the cluster to names that the plugin keeps, or restore them from there."""
    _keep(_SLURM_SITE, "OCPFLOW_")


def _keep(names: tuple[str, ...], prefix: str) -> None:
    for name in names:
        if value := os.environ.get(name) or os.environ.get(prefix + name):
            os.environ[name] = os.environ[prefix + name] = value


def _can_write(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder, buffering=0) as file:
            file.write(b"x")  # a full quota may still allow an empty file
    except OSError:
        return False
    return True
