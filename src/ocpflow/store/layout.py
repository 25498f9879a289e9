"""The arrays of a store, as Zarr v3 metadata. A change to an existing array is a new format version."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ocpflow.model.blocks import COMPONENTS, FLOW_SLABS, HEAT_PARTS, PAIR_BINS, PARTS, THERMO, TRACERS, WAVE_SHELLS
from ocpflow.model.settings import SHEAR, Settings
from ocpflow.model.species import species_pairs

CHUNK_BYTES = 2**20
MEASURED = ("stress", "thermo", "pair_counts", "displacement", "flow")  # the fields of a Block, which every store has
TIMES = ("time", "record_time")
_OF_SPECIES = ("species_current", "species_temperature", "species_pair_counts", "species_waves")
OPTIONAL = ("shear_rate", "string_order", "heat_current", *_OF_SPECIES)  # those of `Block.optional`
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


def arrays_of(settings: Settings) -> dict[str, StoredArray]:
    """Return the arrays that a run with these settings records, by name."""

    def by_record(name: str, dtype: str, meaning: str, **sizes: int) -> StoredArray:
        attributes = {"long_name": meaning} | ({"coordinates": "record_time"} if sizes else {})
        return StoredArray(name, ("record", *sizes), tuple(sizes.values()), dtype, 1, attributes)

    samples = settings.record_samples
    tracers = min(settings.particles, TRACERS)
    sheared = settings.method == SHEAR
    flow = "mean z velocity of slabs along y, less the imposed flow" if sheared else "mean x velocity of slabs along z"
    series = [
        StoredArray(
            "stress",
            ("sample", "part", "component"),
            (len(PARTS), len(COMPONENTS)),
            "float32",
            samples,
            {"long_name": "stress, not divided by volume (m a² ω_p²)", "coordinates": "time"},
            shard_bytes=2**26,
        ),
        StoredArray("time", ("sample",), (), "float64", samples, {"long_name": "production time (1/ω_p)"}),
        by_record("record_time", "float64", "production time at the end of the record (1/ω_p)"),
        by_record("thermo", "float64", "scalar measurements", quantity=len(THERMO)),
        by_record("pair_counts", "int32", "pairs in equal bins of r up to the cut-off", bin=PAIR_BINS),
        by_record("displacement", "float32", "displacement over the record (a)", tracer=tracers, axis=3),
        by_record("flow", "float32", f"{flow} (a ω_p)", slab=FLOW_SLABS),
    ]
    if sheared:
        series += [
            by_record("shear_rate", "float64", "dv_z/dy during the record (ω_p)"),
            by_record("string_order", "float32", "highest structure factor at right angles to the flow"),
        ]
    if settings.heat_current:
        meaning = f"heat current, not divided by volume (m a³ ω_p³); its parts are {', '.join(HEAT_PARTS)}"
        if settings.heat_samples == 1:
            rows, attributes = "sample", {"long_name": meaning, "coordinates": "time"}
        else:
            rows, interval = "heat_sample", settings.heat_samples * settings.sample_interval
            attributes = {"long_name": f"{meaning}. Row n is at the production time (n + 1) × {interval:.12g}/ω_p"}
        shape, per_block = (len(HEAT_PARTS), 3), samples // settings.heat_samples
        series.append(StoredArray("heat_current", (rows, "heat_part", "axis"), shape, "float32", per_block, attributes))
    if species := len(settings.species):
        pairs = len(species_pairs(species))
        series += [
            by_record("species_temperature", "float64", "kT of each species, mean over the record", species=species),
            by_record("species_pair_counts", "int32", "pair_counts by pair of species", pair=pairs, bin=PAIR_BINS),
            by_record(
                "species_waves", "float32", "partial S(k) at k = (2π/L) √(shell + 1)", pair=pairs, shell=WAVE_SHELLS
            ),
        ]
    if species and not sheared:
        attributes = {"long_name": "sum of the velocities of each species (a ω_p)", "coordinates": "time"}
        dimensions = ("sample", "species", "axis")
        series.append(StoredArray("species_current", dimensions, (species, 3), "float32", samples, attributes))
    return {item.name: item for item in series}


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
