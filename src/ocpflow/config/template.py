"""Where the workflow's own files are: inside an installed package, or at the top of a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]

# All that a folder of `ocpflow init` holds of the rules. Such folders outlive a release, so `snakefile`
# and the rule `all` must keep their names.
FOLDER_SNAKEFILE = """\
# The rules come from the installed ocpflow, so that an upgrade reaches this folder.
# List your points in config/grid.yaml. Rules of your own go at the end of this file.

from ocpflow.config.template import snakefile


include: snakefile()


workflow.default_target = "all"
"""


def template_folder() -> Path:
    """Return the folder that holds the Snakefile, `workflow/`, `config/` and `profiles/` of this release."""
    packaged = _PACKAGE / "template"
    return packaged if packaged.is_dir() else _PACKAGE.parents[1]


def snakefile() -> Path:
    """Return the Snakefile of this release, for a workflow folder to include."""
    return template_folder() / "Snakefile"
