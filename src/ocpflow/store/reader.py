"""Reading a run. Every value passes a checksum on its way out."""

import json
import math
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ocpflow.errors import InputError
from ocpflow.matter.reduced_units import in_reduced_units
from ocpflow.model.blocks import THERMO
from ocpflow.store.arrays import open_array
from ocpflow.store.layout import StoredArray, arrays_of
from ocpflow.store.manifest import METADATA, DamagedStore, Manifest, read_manifest

CHUNKS_PER_BLOCK = 8
ATTEMPTS = 3  # a running job may replace a shard between our reading its index and its data


class StoredRun:
    """The first `records` production blocks of a store. Arrays come as float64, and counts as int64.

    Units are those of the engine: a, 1/ω_p and m. docs/store.md gives each array's dimensions.
    """

    def __init__(self, path: Path, manifest: Manifest, records: int, t_run: float) -> None:
        self.path = path
        self.settings = manifest.settings
        self.solver = manifest.solver
        self.code_version = manifest.code_version
        self.records = records
        self.samples = records * self.settings.record_samples
        self.t_run = t_run  # as asked for; the whole records that are read may last a little longer
        self._shown = min(self.samples, manifest.samples)
        # Equilibration included, and in proportion if the run is cut short.
        share = (self.settings.equilibration_blocks + records) / max(1, manifest.records_done)
        self.core_seconds = manifest.core_seconds * min(1.0, share)
        self._series = arrays_of(self.settings)

    def has(self, name: str) -> bool:
        """Return whether this run recorded the array."""
        return name in self._series

    def blocks(self, name: str, records: int | None = None) -> Iterator[np.ndarray]:
        """Stream an array, named as in `Block`, in pieces of `records` blocks each. The default is some megabytes."""
        series = self._series[name]
        total = self.records * series.rows_per_block
        records = records or max(1, CHUNKS_PER_BLOCK * series.chunk_rows // series.rows_per_block)
        step = records * series.rows_per_block
        for start in range(0, total, step):
            rows = self._rows(series, start, min(start + step, total))
            yield rows.astype(np.int64 if series.dtype == "int32" else np.float64)

    def read(self, name: str) -> np.ndarray:
        """Return the whole of an array, with time along its first axis."""
        return np.concatenate(list(self.blocks(name)))

    def stress_blocks(self, records: int | None = None) -> Iterator[np.ndarray]:
        """Stream the stress σ, not divided by the volume, in pieces of shape (samples, PARTS, COMPONENTS)."""
        return self.blocks("stress", records)

    def thermo(self, name: str) -> np.ndarray:
        """Return one of the quantities in `THERMO`, with one value for each block."""
        return np.concatenate([block[:, THERMO.index(name)].copy() for block in self.blocks("thermo")])

    def verify(self, *names: str) -> None:
        """Raise DamagedStore unless every value of these arrays (default: all) can be read."""
        for name in names or self._series:
            for _ in self.blocks(name):
                pass

    def check_metadata(self) -> None:
        """Raise DamagedStore if an array's own metadata file is unsound, since other programs read through it."""
        for name, series in self._series.items():
            expected = series.metadata(self.records, self._shown)
            try:
                found = json.loads((self.path / name / METADATA).read_bytes())
                sound = found["shape"][0] >= expected["shape"][0] and all(
                    found[key] == expected[key] for key in ("data_type", "chunk_grid", "codecs")
                )
            except PermissionError as error:
                raise InputError(f"cannot read {error.filename}: {error.strerror}") from None
            except (OSError, ValueError, LookupError, TypeError):
                sound = False
            if not sound:
                raise DamagedStore(self.path, f"{name}/{METADATA} is missing or altered")

    def _rows(self, series: StoredArray, start: int, stop: int) -> np.ndarray:
        rows = self._try_rows(series, start, stop)
        if rows is not None:
            return rows
        chunk = series.chunk_rows
        bad = start // chunk * chunk
        while bad + chunk < stop and self._try_rows(series, bad, bad + chunk) is not None:
            bad += chunk
        shard = ".".join(["c", str(bad // series.shard_rows), *"0" * len(series.row_shape)])
        cause = f"{series.name}/{shard} is missing, cut short or fails its checksum"
        if sound := bad // series.rows_per_block * self.settings.block_interval:
            cause += f" (the {series.name} is sound up to t_run = {sound:.10g})"
        raise DamagedStore(self.path, cause)

    def _try_rows(self, series: StoredArray, start: int, stop: int) -> np.ndarray | None:
        array = open_array(self.path, series.name, series.metadata(self.records))
        for _ in range(ATTEMPTS):
            try:
                rows = np.asarray(array[start:stop])
            except PermissionError as error:
                raise InputError(f"cannot read {error.filename}: {error.strerror}") from None
            except (OSError, ValueError, RuntimeError, LookupError):
                continue
            if series.is_written(rows):
                return rows
        return None


def open_run(path: str | os.PathLike[str], t_run: Any = None) -> StoredRun:
    """Open a run as of its last checkpoint, or only its first `t_run`, which is rounded up to whole blocks.

    In a run that has a physical scale, `t_run` may have a unit.
    Raises InputError if it is shorter than that, still equilibrating, or damaged. Damage to a series shows when that
    series is read.
    """
    path = Path(path)
    manifest = read_manifest(path)
    if manifest.records == 0:
        raise InputError(f"the store {path} has no samples yet: its run has not got past equilibration")
    records = manifest.records
    if t_run is not None:
        try:
            t_run = float(t_run)
        except (ValueError, TypeError):
            t_run = in_reduced_units("t_run", t_run, manifest.settings.scale)
        if not 0 < t_run < math.inf:
            raise InputError(f"t_run must be a positive number, not {t_run}")
        records = max(1, manifest.settings.blocks_in(t_run))
        if records > manifest.records:
            raise InputError(
                f"the store {path} holds t_run = {manifest.t_run:.10g}, less than the {t_run:.10g} asked "
                "for: extend it with `ocpflow simulate`"
            )
    run = StoredRun(path, manifest, records, t_run or manifest.t_run)
    run.check_metadata()
    return run
