"""Writing a file so that a crash, even of the node, leaves the old one or the new one."""

import contextlib
import os
from pathlib import Path

PARTIAL = ".partial"


def replace_file(path: Path, content: bytes | memoryview) -> None:
    """Write `content` beside `path`, sync it to disk, and rename it to `path`."""
    partial = path.with_name(path.name + PARTIAL)
    try:
        with open(partial, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())  # also where NFS and Lustre report a full disk
        os.replace(partial, path)
    except OSError:
        with contextlib.suppress(OSError):
            partial.unlink()
        raise
    with contextlib.suppress(OSError):  # some file systems cannot sync a folder
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
