"""The manual builds as a site with no warning, and its generated pages are those of today's code."""

import runpy
import subprocess
import sys
from pathlib import Path

import pytest

import ocpflow

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("name", ["commands.md", "settings.md"])
def test_a_generated_page_is_current(name):
    page = runpy.run_path(ROOT / "docs/tools/write_reference.py")["PAGES"][name]()
    assert (ROOT / "docs" / name).read_text(encoding="utf-8") == page, "run python docs/tools/write_reference.py"


def test_the_site_builds_strictly_and_documents_every_public_name(tmp_path):
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path]
    built = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert built.returncode == 0, built.stderr
    reference = (tmp_path / "api-reference.html").read_text(encoding="utf-8")
    assert [name for name in ocpflow.__all__ if f'id="ocpflow.{name}"' not in reference] == []
