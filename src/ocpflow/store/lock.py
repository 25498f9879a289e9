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
_UNSUPPORTED = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP)


def _lock_file(path: Path) -> Path:
    return path / RESTART / "lock"


class Lock:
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
                if error.errno in _UNSUPPORTED:
                    return False
                if error.errno not in (errno.EAGAIN, errno.EACCES):
                    raise
            if time.monotonic() > deadline:
                holder = read_note(path)
                who = f"process {holder['pid']} on {holder['host']}" if holder else "another process"
                raise InputError(f"the store {path} is in use: {who} holds its lock")
            time.sleep(0.05)

    def note(self, **facts: float) -> None:
        """Tell `read_note` who holds the lock and how far it is. Advisory, so it never fails a run."""
        text = json.dumps({"pid": os.getpid(), "host": socket.gethostname(), **facts})
        with contextlib.suppress(OSError):
            os.pwrite(self._file, text.ljust(NOTE_BYTES).encode(), 0)

    def release(self) -> None:
        with contextlib.suppress(OSError):
            os.close(self._file)


def is_locked(path: Path) -> bool:
    try:
        with open(_lock_file(path), "rb") as file:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False


def read_note(path: Path) -> dict[str, Any]:
    try:
        note = json.loads(_lock_file(path).read_bytes())
    except (OSError, ValueError):
        return {}
    return note if isinstance(note, dict) and {"pid", "host"} <= note.keys() else {}
