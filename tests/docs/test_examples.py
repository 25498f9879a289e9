"""The manual's commands and examples work as typed, and its links lead somewhere."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from docs import pages

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def run_page(page, folder):
    return subprocess.run(
        [sys.executable, pages.__file__, page],
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=600,
    )


@pytest.mark.parametrize("page", list(filter(pages.examples, PAGES)), ids=name_of)
def test_examples_run_in_a_new_workflow_folder(page, tmp_path):
    folder = tmp_path / "my study"
    subprocess.run(["ocpflow", "init", folder], check=True, capture_output=True)
    finished = run_page(page, folder)
    assert finished.returncode == 0, finished.stdout[-4000:]


@pytest.mark.parametrize(
    ("text", "works"),
    [
        ("```sh\nfalse\ntrue\n```\n", False),
        ("```sh\nfalse | cat\n```\n", False),
        ("- item\n  ```python\n  1 / 0\n  ```\n", False),
        ("```console\nfalse\n```\n", True),
        ("```python\nx = 'b'\n```\n```sh\nmkdir a; cd a; touch b\n```\n```python\nopen(x)\n```\n", True),
    ],
)
def test_a_broken_example_is_noticed(text, works, tmp_path):
    (tmp_path / "page.md").write_text(text)
    assert (run_page(tmp_path / "page.md", tmp_path).returncode == 0) == works


def prose(page):
    return pages.FENCE.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ +(.+)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    broken = []
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(page))):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []
