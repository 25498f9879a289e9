"""Writing a run. Nothing counts until `commit` replaces the root metadata, which is one rename."""

import contextlib
import io
import json
import os
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, Self

import numpy as np

from ocpflow.errors import InputError, RunError
from ocpflow.model.blocks import Block, Checkpoint
from ocpflow.model.code_version import code_version
from ocpflow.model.settings import Settings
from ocpflow.model.solver import P3MParameters
from ocpflow.store import layout
from ocpflow.store.arrays import open_array
from ocpflow.store.checkpoint import read_checkpoint, state_file
from ocpflow.store.files import PARTIAL, replace_file
from ocpflow.store.lock import Lock
from ocpflow.store.manifest import (
    METADATA,
    RESTART,
    SPARE,
    Manifest,
    has_manifest,
    holds_results,
    own_attributes,
    read_manifest,
    unreadable_root,
)

BUFFER_BYTES = 2**24


class Writer:
    """Holds the store's lock until closed. Make one with `create` or `resume`."""

    def __init__(self, path: Path, lock: Lock, manifest: Manifest) -> None:
        self.path = path
        self.lock = lock
        self.manifest = manifest
        self._series = layout.arrays_of(manifest.settings)
        self._checksum = _stored_checksum(path)
        self._flushed = manifest.records
        self._buffered = 0
        measured = [item for name, item in self._series.items() if name not in layout.TIMES]
        self._capacity = max(1, BUFFER_BYTES // sum(item.rows_per_block * item.row_bytes for item in measured))
        self._buffers = {
            item.name: np.empty((self._capacity, item.rows_per_block, *item.row_shape), item.dtype) for item in measured
        }

    @classmethod
    def create(
        cls, path: Path, settings: Settings, solver: P3MParameters, request: dict[str, Any] | None = None
    ) -> Self:
        """Begin a store with no records. `request` holds the values that the user or the protocol fixed."""
        check_vacant(path)
        with _locked(path) as lock:
            if has_manifest(path):
                raise InputError(f"the store {path} is in use: another process has just begun it")
            writer = cls(path, lock, Manifest(settings, solver, request or {}, code_version()))
            with writer._writing():
                for name in (*layout.LABELS, *writer._series):
                    (path / name).mkdir(exist_ok=True)
                for name, labels in layout.LABELS.items():
                    metadata = layout.label_metadata(name)
                    open_array(path, name, metadata, writable=True)[:] = np.array(labels, dtype=object)
                    replace_file(path / name / METADATA, _json(metadata))
                replace_file(path / RESTART / METADATA, _json({"zarr_format": 3, "node_type": "group"}))
            writer.commit()
        return writer

    @classmethod
    def resume(cls, path: Path) -> Self:
        """Open a store to go on with it. Nothing on disk changes before the first `append` or `commit`."""
        read_manifest(path)  # so that no lock file lands in a folder that is not ours
        with _locked(path) as lock:
            return cls(path, lock, read_manifest(path))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.lock.release()

    def append(self, record: Block) -> None:
        """Add a production block. No reader sees it before the next `commit`."""
        for name, buffer in self._buffers.items():
            buffer[self._buffered] = getattr(record, name) if name in layout.MEASURED else record.optional[name]
        self._buffered += 1
        if self._buffered == self._capacity:
            self._flush()

    def commit(self, state: Checkpoint | None = None, t_run: float | None = None) -> None:
        """Make all that was appended valid, and show it up to `t_run`.

        Without a state the run can be read but not resumed.
        """
        self._flush()
        with self._writing():
            self.manifest.records = self._flushed
            self.manifest.checkpoint = self._save(state) if state else None
            settings = self.manifest.settings
            samples = self._flushed * settings.record_samples
            self.manifest.samples = samples = min(samples, settings.samples_in(t_run)) if t_run else samples
            members = {name: series.metadata(self._flushed, samples) for name, series in self._series.items()}
            for name, metadata in members.items():
                replace_file(self.path / name / METADATA, _json(metadata))
            members |= {name: layout.label_metadata(name) for name in layout.LABELS}
            self._write_root(members)
            keep = state_file(self.path, state.blocks) if state else None
            for leftover in (*self.path.glob(f"{RESTART}/*.npy"), *self.path.glob(f"*/*{PARTIAL}")):
                if leftover != keep:
                    leftover.unlink()

    def load_state(self) -> Checkpoint | None:
        """The checkpoint, or None if the run is to start from its seed."""
        return read_checkpoint(self.path, self.manifest)

    def _save(self, state: Checkpoint) -> dict[str, Any]:
        if self._flushed != max(0, state.blocks - self.manifest.settings.equilibration_blocks):
            raise ValueError(f"a state after {state.blocks} records does not end {self._flushed} appended")
        content = io.BytesIO()
        np.save(content, np.array([state.positions, state.velocities], dtype="<f8"))
        for kept in state.remembered.values():
            np.save(content, kept)
        replace_file(state_file(self.path, state.blocks), content.getbuffer())
        extras = {"scalars": state.scalars, "remembered": list(state.remembered)}
        extras = {name: each for name, each in extras.items() if each}
        return {"records": state.blocks, "crc32": zlib.crc32(content.getbuffer()), **extras}

    def _flush(self) -> None:
        """Write the buffer past the valid length, over whatever a killed run left there."""
        if not self._buffered:
            return
        settings = self.manifest.settings
        first, last = self._flushed, self._flushed + self._buffered
        samples = np.arange(first * settings.record_samples, last * settings.record_samples)
        blocks = {
            name: buffer[: self._buffered].reshape(-1, *self._series[name].row_shape)
            for name, buffer in self._buffers.items()
        }
        blocks["time"] = (samples + 1) * settings.sample_interval
        blocks["record_time"] = (np.arange(first, last) + 1) * settings.block_interval
        for name, rows in blocks.items():
            if not self._series[name].is_written(rows):
                raise RunError(f"the run blew up, for its {name} is not finite: lower dt")
        with self._writing():
            for name, rows in blocks.items():
                series = self._series[name]
                array = open_array(self.path, name, series.metadata(last), writable=True)
                array[first * series.rows_per_block :] = rows
        self._flushed, self._buffered = last, 0

    def _write_root(self, members: dict[str, Any]) -> None:
        """Replace the root metadata and then its spare copy. Attributes and arrays that the user added stay."""
        before = json.loads((self.path / METADATA).read_bytes()) if has_manifest(self.path) else {}
        attributes = before.get("attributes", {}) | self.manifest.attributes()
        listed = (before.get("consolidated_metadata") or {}).get("metadata", {})
        root = _json(layout.group_metadata(attributes, listed | members))
        replace_file(self.path / METADATA, root)
        self._checksum = attributes["crc32"]
        replace_file(self.path / SPARE, root)

    @contextlib.contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            # The second line of defence, for file systems whose locks do not reach across nodes.
            if _stored_checksum(self.path) != self._checksum:
                raise RunError(f"another process changed or removed {self.path} during the run")
            yield
        except OSError as error:
            raise RunError(
                f"cannot write to {self.path}: {error.strerror or error}. The last checkpoint is intact, "
                "and the same command will resume from it."
            ) from None


def check_vacant(path: Path) -> None:
    """Raise InputError unless the path is free, an empty folder, or a store that was never begun."""
    if has_manifest(path):
        raise InputError(f"{path} already holds a store")
    if holds_results(path):
        raise unreadable_root(path, f"{METADATA} is missing")
    ours = {RESTART, METADATA + PARTIAL, *layout.TIMES, *layout.MEASURED, *layout.LABELS}
    try:
        foreign = path.exists() and not (path.is_dir() and all(_is_ours(entry, ours) for entry in path.iterdir()))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if foreign:
        raise InputError(f"{path} exists and is not an ocpflow store: name a new folder, such as run.zarr")


def _is_ours(entry: Path, names: set[str]) -> bool:
    """A start that was killed also leaves a folder for each observable's array, with at most its metadata."""
    if entry.name in names:
        return True
    was_locked = (entry.parent / RESTART).is_dir()
    return was_locked and entry.is_dir() and set(os.listdir(entry)) <= {METADATA, METADATA + PARTIAL}


def write_run(
    path: str | os.PathLike[str], settings: Settings, solver: P3MParameters, records: Iterable[Block]
) -> Path:
    """A store from records made in any way. It can be read, but not extended."""
    with Writer.create(Path(path), settings, solver) as writer:
        for record in records:
            writer.append(record)
        writer.commit()
    return writer.path


@contextlib.contextmanager
def _locked(path: Path) -> Iterator[Lock]:
    """A lock that outlives the block, unless the block fails."""
    try:
        lock = Lock(path)
    except OSError as error:
        raise InputError(f"cannot write to {path}: {error.strerror}") from None
    try:
        yield lock
    except BaseException:
        lock.release()
        raise


def _stored_checksum(path: Path) -> Any:
    with contextlib.suppress(FileNotFoundError, ValueError, LookupError, TypeError, AttributeError):
        return own_attributes(path)["crc32"]


def _json(metadata: dict[str, Any]) -> bytes:
    return json.dumps(metadata, indent=1).encode()
