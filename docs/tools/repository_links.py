"""A MkDocs hook that lets the pages keep the links with which they are read in the repository.

README.md becomes the home page. A file outside docs/ that a page links to is copied to the site's repository/ folder.
The pages of docs/validation/ enter the navigation by themselves, and a link to that folder leads to a list of them.
"""

import os
import posixpath
import re
from pathlib import Path

from mkdocs.structure.files import File, InclusionLevel
from pymdownx.slugs import slugify

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
VALIDATION = DOCS / "validation"
LINK = re.compile(r"(?<=\]\()(?!\w+:|#)[^)#\s]+")


def on_config(config):
    config.mdx_configs["toc"]["slugify"] = slugify(case="lower")  # anchors as GitHub spells them
    config.nav.append({"Validation": [_place(VALIDATION), *map(_place, sorted(VALIDATION.glob("*.md")))]})


def on_files(files, config):
    def add(source, place):
        if source.is_dir():
            children = sorted(path for path in source.iterdir() if path.is_file())
            for child in children:
                add(child, f"{place.removesuffix('.md')}/{child.name}")
            items = "".join(f"- [{child.name}]({source.name}/{child.name})\n" for child in children)
            content = f"# {source.name}\n\n{items}".encode()
        else:
            content = source.read_bytes()
        if place not in files.src_uris:
            files.append(File.generated(config, place, content=content, inclusion=InclusionLevel.NOT_IN_NAV))

    files.append(File.generated(config, "index.md", abs_src_path=str(ROOT / "README.md")))
    files.append(File.generated(config, _place(VALIDATION), content=_validation_contents()))
    for page in [ROOT / "README.md", *DOCS.rglob("*.md")]:
        for link in LINK.findall(page.read_text(encoding="utf-8")):
            target = (page.parent / link).resolve()
            if target.exists() and _place(target).startswith("repository/"):
                add(target, _place(target))


def on_page_markdown(markdown, page, config, files):
    if page.file.src_uri.startswith("repository/") or page.file.src_uri == _place(VALIDATION):
        return markdown
    folder = Path(page.file.abs_src_path).parent

    def relink(link):
        target = (folder / link[0]).resolve()
        if not target.exists():
            return link[0]  # MkDocs reports it
        return posixpath.relpath(_place(target), posixpath.dirname(page.file.src_uri) or ".")

    return LINK.sub(relink, markdown)


def _validation_contents():
    def title(page):
        return page.read_text(encoding="utf-8").partition("\n")[0].removeprefix("# ")

    return "# Validation\n\n" + "".join(f"- [{title(page)}]({page.name})\n" for page in sorted(VALIDATION.glob("*.md")))


def _place(target):
    """Where a file or folder of the repository stands among the site's sources."""
    if target == ROOT / "README.md":
        return "index.md"
    if target == VALIDATION:
        return "validation/index.md"
    if target.is_relative_to(DOCS):
        return target.relative_to(DOCS).as_posix()
    return f"repository/{os.path.relpath(target, ROOT)}" + (".md" if target.is_dir() else "")
