"""Where a store keeps its checkpoint, and how to read it. Reading needs no lock."""

import io
import zlib
from pathlib import Path

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model.blocks import Checkpoint
from ocpflow.store.manifest import RESTART, DamagedStore, Manifest


def state_file(path: Path, blocks: int) -> Path:
    """Return the file of the checkpoint after this many blocks, those of equilibration included."""
    return path / RESTART / f"state-{blocks}.npy"


def read_checkpoint(path: Path, manifest: Manifest) -> Checkpoint | None:
    """Return the checkpoint that the manifest names, or None if the run is to start from its seed."""
    checkpoint = manifest.checkpoint
    if checkpoint is None:
        if manifest.records:
            raise InputError(f"the store {path} has no checkpoint, so it cannot be extended")
        return None
    file = state_file(path, checkpoint["records"])
    try:
        content = file.read_bytes()
    except FileNotFoundError:
        content = b""
    except OSError as error:
        raise InputError(f"cannot read {file}: {error.strerror}") from None
    if not content or zlib.crc32(content) != checkpoint["crc32"]:
        raise DamagedStore(
            path,
            f"its checkpoint {file.relative_to(path)} is missing or fails its checksum",
            "Its samples can still be analysed; to go further, restore that file or begin a new store",
        )
    arrays = io.BytesIO(content)
    positions, velocities = np.load(arrays)
    remembered = {name: np.load(arrays) for name in checkpoint.get("remembered", ())}
    return Checkpoint(checkpoint["records"], positions, velocities, checkpoint.get("scalars", {}), remembered)
