"""A file that the manual, a message or a comment names is there: such names go stale when files move."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PACKAGE = ROOT / "src/ocpflow"
FOLDERS = ("docs", "src", "benchmarks", "calibration", "config", "workflow", "profiles")
SUFFIXES = (".md", ".py", ".smk", ".yaml", ".js")
OF_OTHER_PROJECTS = ("docs/examples/",)  # Sarkas's, named as the source of published values

# config/ and results/ are also the user's own folders, so there only Python files are looked for.
SUBPACKAGES = {path.parent.name for path in PACKAGE.glob("*/__init__.py")} - {"config", "results"}
NAMED_PATH = re.compile(
    r"(?<![\w/.-])(?:docs|src|tests|benchmarks|calibration)/[\w/.*-]*[\w*](?![\w/]*[\w{])"
    r"|(?<![\w/.-])\w+/[\w/]+\.py\b"
    rf"|(?<=`)(?:{'|'.join(SUBPACKAGES)})/[\w/.]+(?=`)"
)


def missing(text, folder):
    """The paths in this text that lead nowhere, from the repository's top, from the package or from `folder`."""
    starts = [ROOT, PACKAGE.parent, PACKAGE, *(path.parent for path in PACKAGE.glob("*/__init__.py")), folder]
    return [
        path
        for path in NAMED_PATH.findall(text)
        if not path.startswith(OF_OTHER_PROJECTS)
        and not any(any(start.glob(path + ending)) for start in starts for ending in ("", ".py"))
    ]


def test_named_files_exist():
    files = [ROOT / "README.md", ROOT / "Makefile"]
    files += [path for folder in FOLDERS for path in (ROOT / folder).rglob("*") if path.suffix in SUFFIXES]
    stale = [
        f"{file.relative_to(ROOT)}: {path}"
        for file in files
        for path in missing(file.read_text(encoding="utf-8"), file.parent)
    ]
    assert not stale, "\n".join(stale)


@pytest.mark.parametrize("path", ["docs/gone.md", "benchmarks/gone", "stats/gone.py", "model/gone"])
def test_a_stale_name_is_noticed(path):
    assert missing(f"See docs/limits.md, `stats/spectrum` and `{path}`.", ROOT) == [path]
