"""Writing a file so that its name always holds the older file or the whole new one, whatever stops the writer."""

import contextlib
import errno
import os
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from ocpflow.errors import InputError


def draft_of(path: Path) -> Path:
    """Return the name under which this process writes `path`. Only a writer that is killed outright leaves it."""
    return path.with_name(f"{path.name[:50]}.{os.getpid()}.partial")  # a name has room for 255 bytes


@contextlib.contextmanager
def whole_file(path: str | os.PathLike[str], mode: str = "w", encoding: str = "utf-8") -> Iterator[IO[Any]]:
    """Open a draft for text ("w") or bytes ("wb"), which takes the place of `path` if the block ends well.

    As with `open`, a link is followed, an older file keeps its permissions, and a failure raises OSError. A pipe or a
    device, such as /dev/stdout, is written directly.
    """
    text: dict[str, Any] = {} if "b" in mode else {"encoding": encoding, "newline": ""}
    if is_stream(Path(path)):
        with open(path, mode, **text) as file:
            yield file
        return
    target = Path(os.path.realpath(path))
    if target.is_dir() or target.exists() and not os.access(target, os.W_OK):
        code = errno.EISDIR if target.is_dir() else errno.EACCES
        raise OSError(code, os.strerror(code), str(path))
    draft = draft_of(target)
    try:
        with open(draft, mode, **text) as file:
            with contextlib.suppress(OSError):
                shutil.copymode(target, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())  # also where NFS and Lustre report a full disk
        os.replace(draft, target)
    except OSError as error:
        if error.filename in (None, str(draft)):
            error.filename = str(path)
        raise
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def write_whole(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Write bytes, or text as UTF-8, through `whole_file`."""
    with whole_file(path, "wb") as file:
        file.write(content.encode() if isinstance(content, str) else content)


def check_room(path: Path, size: float, advice: str) -> None:
    """Raise InputError if `size` bytes do not fit the disk of `path`. An older file there frees no room."""
    if is_stream(path):
        return
    folder = next(parent for parent in Path(os.path.realpath(path)).parents if parent.exists())
    disk = shutil.disk_usage(folder)
    if disk.total and size > disk.free:  # some network file systems report no size
        raise InputError(f"{path} would take {_in_units(size)}, and its disk has {_in_units(disk.free)} free: {advice}")


def _in_units(size: float) -> str:
    unit, scale = next((pair for pair in (("TB", 1e12), ("GB", 1e9), ("MB", 1e6)) if size >= pair[1]), ("kB", 1e3))
    return f"{size / scale:.3g} {unit}"


def is_stream(path: Path) -> bool:
    """Whether `path` is a pipe, a device or an open descriptor, none of which a draft can replace."""
    descriptor = path.absolute().parent in (Path("/dev"), Path("/dev/fd"), Path("/proc/self/fd"))
    return path.exists() and not path.is_dir() and (descriptor or not path.is_file())
