"""Runs on disk, as Zarr v3 groups (docs/store.md)."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ocpflow.store.reader import StoredRun, open_run
    from ocpflow.store.status import Progress, progress
    from ocpflow.store.writer import Writer, write_run

__all__ = ["Progress", "StoredRun", "Writer", "open_run", "progress", "write_run"]

# Imported on first use: zarr is slow to load, and `progress` does not need it.
_HOMES = {
    "Progress": "status",
    "progress": "status",
    "StoredRun": "reader",
    "open_run": "reader",
    "Writer": "writer",
    "write_run": "writer",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
