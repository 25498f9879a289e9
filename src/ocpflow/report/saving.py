"""Write the finished files of a results folder."""

import sys
from collections.abc import Mapping
from pathlib import Path

from ocpflow.errors import RunError
from ocpflow.model.whole_files import write_whole


def save(folder: Path, contents: Mapping[str, bytes], notice: str = "") -> None:
    """Each file is replaced whole, so a full disk leaves the older one as it was."""
    for name, content in contents.items():
        path = folder / name
        try:
            path.parent.mkdir(exist_ok=True)
            write_whole(path, content)
        except OSError as error:
            raise RunError(f"cannot write {path}: {error.strerror}") from error
    if notice:
        print(notice, file=sys.stderr)
