"""Write the finished files of a results folder."""

import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from ocpflow.errors import RunError


def save(folder: Path, contents: Mapping[str, bytes], notice: str = "") -> None:
    """Each file is replaced whole, so a full disk leaves the older one as it was."""
    for name, content in contents.items():
        path = folder / name
        draft = path.with_name(path.name + ".part")
        try:
            path.parent.mkdir(exist_ok=True)
            draft.write_bytes(content)
            draft.replace(path)
        except OSError as error:
            with suppress(OSError):
                draft.unlink()
            raise RunError(f"cannot write {path}: {error.strerror}") from error
    if notice:
        print(notice, file=sys.stderr)
