"""The arrays of a store, as Zarr v3 metadata. A change to an existing array is a new format version."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model.blocks import COMPONENTS, FLOW_SLABS, PAIR_BINS, PARTS, THERMO
from ocpflow.model.observable import observables_of
from ocpflow.model.settings import Settings

CHUNK_BYTES = 2**20
MEASURED = ("stress", "thermo", "pair_counts", "displacement", "flow")  # the fields of a Block, which every store has
TIMES = ("time", "record_time")
LABELS = {"part": PARTS, "component": COMPONENTS, "quantity": THERMO}

_BYTES = {"name": "bytes", "configuration": {"endian": "little"}}
_CHECKSUM = {"name": "crc32c"}


@dataclass(frozen=True)
class StoredArray:
    """An array that grows along its first dimension, by `rows_per_block` rows for each block of steps.

    Rows are compressed in chunks, and chunks are packed into shards, of which each is one file.
    """

    name: str
    dimensions: tuple[str, ...]
    row_shape: tuple[int, ...]
    dtype: str
    rows_per_block: int
    attributes: dict[str, str]
    shard_bytes: int = 2**24  # every checkpoint rewrites the last shard, so no larger than needed

    @property
    def row_bytes(self) -> int:
        """The size of one row before compression."""
        return math.prod(self.row_shape) * np.dtype(self.dtype).itemsize

    @property
    def chunk_rows(self) -> int:
        """The rows in a chunk: the largest power of two that fits `CHUNK_BYTES`."""
        return self._rows_within(CHUNK_BYTES)

    @property
    def shard_rows(self) -> int:
        """The rows in a shard: the largest power of two that fits `shard_bytes`."""
        return self._rows_within(self.shard_bytes)

    def _rows_within(self, size: int) -> int:
        rows = size // self.row_bytes
        return 1 << (rows.bit_length() - 1)

    def is_written(self, rows: np.ndarray) -> bool:
        """Return whether these rows hold no fill value. Zarr reads a lost chunk as that, and no measurement is."""
        return bool((rows >= 0).all() if self.dtype == "int32" else np.isfinite(rows).all())

    def metadata(self, records: int, samples: int | None = None) -> dict[str, Any]:
        """Return the array's zarr.json for a run of `records` blocks.

        An array with a row for each sample shows only the first `samples` rows, if that is given.
        """
        rows = samples if samples and self.dimensions[0] == "sample" else records * self.rows_per_block
        compressor = {
            "typesize": np.dtype(self.dtype).itemsize,
            "cname": "zstd",
            "clevel": 1,
            "shuffle": "shuffle",
            "blocksize": 0,
        }
        sharding = {
            "chunk_shape": [self.chunk_rows, *self.row_shape],
            "codecs": [_BYTES, {"name": "blosc", "configuration": compressor}, _CHECKSUM],
            "index_codecs": [_BYTES, _CHECKSUM],
            "index_location": "end",
        }
        return _array(
            shape=[rows, *self.row_shape],
            file_shape=[self.shard_rows, *self.row_shape],
            data_type=self.dtype,
            fill_value=-1 if self.dtype == "int32" else "NaN",
            codecs=[{"name": "sharding_indexed", "configuration": sharding}],
            dimension_names=list(self.dimensions),
            attributes=self.attributes,
        )


def by_block(name: str, dtype: str, meaning: str, **sizes: int) -> StoredArray:
    """An array with a row for each block. `sizes` names the dimensions of a row."""
    attributes = {"long_name": meaning} | ({"coordinates": "record_time"} if sizes else {})
    return StoredArray(name, ("record", *sizes), tuple(sizes.values()), dtype, 1, attributes)


def by_sample(settings: Settings, name: str, dtype: str, meaning: str, **sizes: int) -> StoredArray:
    """An array with a row for each sample. `sizes` names the dimensions of a row."""
    attributes = {"long_name": meaning} | ({} if name == "time" else {"coordinates": "time"})
    return StoredArray(name, ("sample", *sizes), tuple(sizes.values()), dtype, settings.record_samples, attributes)


def arrays_of(settings: Settings) -> dict[str, StoredArray]:
    """Return the arrays that a run with these settings records, by name."""
    stress = "stress, not divided by volume (m a² ω_p²)"
    flow = "mean x velocity of slabs along z"
    if settings.is_sheared:
        flow = "mean z velocity of slabs along y, less the imposed flow"
    series = [
        replace(
            by_sample(settings, "stress", "float32", stress, part=len(PARTS), component=len(COMPONENTS)),
            shard_bytes=2**26,
        ),
        by_sample(settings, "time", "float64", "production time (1/ω_p)"),
        by_block("record_time", "float64", "production time at the end of the record (1/ω_p)"),
        by_block("thermo", "float64", "scalar measurements", quantity=len(THERMO)),
        by_block("pair_counts", "int32", "pairs in equal bins of r up to the cut-off", bin=PAIR_BINS),
        by_block("flow", "float32", f"{flow} (a ω_p)", slab=FLOW_SLABS),
        *(array for observable in observables_of(settings) for array in observable.arrays(settings)),
    ]
    arrays = {item.name: item for item in series}
    if len(arrays) < len(series):
        raise InputError(f"the observables {', '.join(settings.observables)} name an array that the run already has")
    return arrays


def label_metadata(name: str) -> dict[str, Any]:
    """Return the zarr.json of one of the `LABELS`, the arrays of strings that name an axis's entries."""
    shape = [len(LABELS[name])]
    return _array(
        shape=shape,
        file_shape=shape,
        data_type="string",
        fill_value="",
        codecs=[{"name": "vlen-utf8", "configuration": {}}],
        dimension_names=[name],
        attributes={},
    )


def group_metadata(attributes: dict[str, Any], members: dict[str, Any]) -> dict[str, Any]:
    """Return the root zarr.json. It holds the members' metadata, so replacing it changes every shape at once."""
    return {
        "zarr_format": 3,
        "node_type": "group",
        "attributes": attributes,
        "consolidated_metadata": {"kind": "inline", "must_understand": False, "metadata": members},
    }


def _array(file_shape: list[int], **rest: Any) -> dict[str, Any]:
    return {
        "zarr_format": 3,
        "node_type": "array",
        "chunk_grid": {"name": "regular", "configuration": {"chunk_shape": file_shape}},
        "chunk_key_encoding": {"name": "default", "configuration": {"separator": "."}},
        **rest,
    }
