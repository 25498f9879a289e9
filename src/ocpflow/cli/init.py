"""`ocpflow init`: a workflow folder from the installed package."""

import argparse
import shlex
from pathlib import Path

from ocpflow.errors import InputError
from ocpflow.model.whole_files import write_whole

EXAMPLE = "ocpflow init my-study"

_COPIED = ("config/*.yaml", "profiles/*/config.yaml")  # what a user edits; the rules stay in the package


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="a new folder, or one with no workflow yet")


def run(args: argparse.Namespace) -> None:
    from ocpflow.config.template import FOLDER_SNAKEFILE, template_folder

    template, folder = template_folder(), args.folder
    files = {Path("Snakefile"): FOLDER_SNAKEFILE.encode()}
    for pattern in _COPIED:
        files |= {path.relative_to(template): path.read_bytes() for path in sorted(template.glob(pattern))}
    try:
        missing = [file for file in files if not (folder / file).exists()]
        for file, content in files.items():
            if file not in missing and (folder / file).read_bytes() != content:
                raise InputError(f"{folder / file} exists and differs; move it away, or choose another folder")
        for file in missing:
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            write_whole(folder / file, files[file])
    except OSError as error:
        raise InputError(f"cannot write {error.filename or folder}: {error.strerror}") from None
    _link_slurm_profile(folder)
    print(
        f"Wrote a workflow in {folder}. Try it with:\n"
        f"  cd {shlex.quote(str(folder))}\n"
        "  snakemake --configfile config/demo.yaml\n"
        "Then list your own points in config/grid.yaml; `ocpflow status` shows what they will cost."
    )


def _link_slurm_profile(folder: Path) -> None:
    """Snakemake looks for `--profile slurm` in ./slurm, not under profiles/."""
    link = folder / "slurm"
    try:
        if link.resolve() != (folder / "profiles/slurm").resolve():
            link.symlink_to("profiles/slurm", target_is_directory=True)
    except OSError as error:
        print(f"Could not link {link} ({error.strerror}); on a cluster, use --profile profiles/slurm.")
