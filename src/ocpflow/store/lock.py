"""One writer to a store. The kernel holds the lock, so it ends with the process however that dies."""

import contextlib
import errno
import fcntl
import json
import os
import socket
import time
from pathlib import Path
from typing import Any

from ocpflow.errors import InputError
from ocpflow.store.manifest import RESTART

PATIENCE = 2.0  # seconds: `is_locked` holds the lock for an instant, and a killed job takes a moment to go
NOTE_BYTES = 512


def _lock_file(path: Path) -> Path:
    return path / RESTART / "lock"


class Lock:
    """The right to write to the store at `path`. Raises InputError if another process has it.

    `enforced` is False on a file system that has no locks.
    """

    def __init__(self, path: Path) -> None:
        _lock_file(path).parent.mkdir(parents=True, exist_ok=True)
        self._file = os.open(_lock_file(path), os.O_RDWR | os.O_CREAT, 0o666)
        try:
            self.enforced = self._acquire(path)
        except BaseException:
            self.release()
            raise

    def _acquire(self, path: Path) -> bool:
        deadline = time.monotonic() + PATIENCE
        while True:
            try:
                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                return True
            except OSError as error:
                # A file system with no locks says so in many ways: ENOSYS, ENOLCK, EINVAL, or 524 on Cray DVS.
                if error.errno not in (errno.EAGAIN, errno.EACCES):
                    return False
            if time.monotonic() > deadline:
                raise InputError(f"the store {path} is in use: {_holder(path)}")
            time.sleep(0.05)

    def note(self, **facts: float) -> None:
        """Tell `read_note` who holds the lock and how far it is. Advisory, so it never fails a run."""
        text = json.dumps({"pid": os.getpid(), "host": socket.gethostname(), **facts})
        with contextlib.suppress(OSError):
            os.pwrite(self._file, text.ljust(NOTE_BYTES).encode(), 0)

    def release(self) -> None:
        """Let the next writer in."""
        with contextlib.suppress(OSError):
            os.close(self._file)


def _holder(path: Path) -> str:
    """Who holds the lock. NFSv3 keeps the lock of a node that died, so a holder elsewhere may be gone."""
    note = read_note(path)
    text = f"process {note['pid']} on {note['host']} holds its lock" if note else "another process holds its lock"
    if note.get("host") == socket.gethostname():
        return text
    with contextlib.suppress(OSError):
        minutes = max(0, time.time() - _lock_file(path).stat().st_mtime) / 60
        text += f", and last reported {minutes:.0f} min ago"
    return f"{text}. If its node has died, the file server may keep the lock: remove {_lock_file(path)}"


def is_locked(path: Path) -> bool:
    """Return whether a writer holds the store's lock. It is always False on a file system with no locks."""
    try:
        with open(_lock_file(path), "rb") as file:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False


def read_note(path: Path) -> dict[str, Any]:
    """Return what the latest writer last passed to `Lock.note`, with its `pid` and `host`, or else nothing."""
    try:
        note = json.loads(_lock_file(path).read_bytes())
    except (OSError, ValueError):
        return {}
    return note if isinstance(note, dict) and {"pid", "host"} <= note.keys() else {}
