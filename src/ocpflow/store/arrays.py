"""The one place where a store meets the zarr library."""

from pathlib import Path
from typing import Any

import zarr
from zarr.abc.buffer import Buffer
from zarr.storage import LocalStore, StorePath

from ocpflow.store.files import replace_file

# By default there is a thread for each core of the node, and each holds on to the memory that it once used.
if zarr.config.get("threading.max_workers") is None:
    zarr.config.set({"threading.max_workers": 1})


class _DurableStore(LocalStore):
    """Shards reach the disk before the attributes that vouch for them. LocalStore does not sync."""

    async def set(self, key: str, value: Buffer) -> None:
        self.set_sync(key, value)

    def set_sync(self, key: str, value: Buffer) -> None:  # zarr's synchronous pipeline calls this directly
        replace_file(self.root / key, value.as_numpy_array().data)


def open_array(path: Path, name: str, metadata: dict[str, Any], writable: bool = False) -> zarr.Array:
    """Open the array as `metadata` describes it, so that the caller decides its length."""
    store = _DurableStore(path) if writable else LocalStore(path, read_only=True)
    return zarr.Array.from_dict(StorePath(store, name), metadata)
