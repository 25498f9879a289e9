"""Batches of pairs that lie within the cut-off, compressed into full vectors.

Only a quarter of the listed pairs are so near. Where the force is costly, three passes over some i-entries compress
those, evaluate them, and put them back. Each pass fits AVX2's sixteen registers.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ocpflow.engine.jit.compiled import inlined
from ocpflow.engine.jit.simd import (
    bits_below,
    compress,
    fill16,
    halves_below,
    load16,
    load_columns,
    load_rows,
    minimum,
    store,
    where_below,
)
from ocpflow.engine.jit.tables import fine_origin, fine_places, load_cubics
from ocpflow.engine.pair.list_layout import CLUSTER_FLOATS, I_CLUSTER, J_END, OFFSET, open_entry, separate

BATCH_PAIRS = 256  # few enough that their squared distances stay in the first-level cache
# The heading of the fine tables: the origin of the first for `fine_places`, how far on the next lies, and the next
# species' first, and how many tables end before the cut-off. For each of those, its origin and its end follow. The
# table before the first holds zeros.
ORIGIN, TABLE_FLOATS, SPECIES_FLOATS, END_COUNT, ENDS = range(5)
# A batch is four arrays: the pairs' squared distances, and later their values; the origins of their tables; where their
# rows start; and for each cluster pair, two bytes that mark its pairs within the cut-off.
Batch = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]


def with_heading(tables: Sequence[np.ndarray], ends: Sequence[float], highest: float) -> np.ndarray:
    """The flat array that the kernels take, from a `fine_table` and its end for each ordered pair of species."""
    early = [n for n, end in enumerate(ends) if end < highest]
    size, length = tables[0].size, 16 * (1 + (ENDS + 2 * len(early)) // 16)
    origin = length + size - fine_origin(OFFSET)
    heading = [
        origin,
        size,
        size * len(tables) ** 0.5,
        len(early),
        *(x for n in early for x in (origin + n * size, ends[n])),
    ]
    return np.concatenate([np.pad(heading, (0, length - len(heading))), np.zeros(size), np.ravel(tables)])


@inlined
def empty_batch(packed: np.ndarray) -> Batch:
    room = BATCH_PAIRS + len(packed) // CLUSTER_FLOATS  # an entry lists each cluster once at most
    pairs = 16 * room + 16
    return (
        np.empty(pairs, np.float32),
        np.empty(pairs, np.float32),
        np.empty(pairs, np.int32),
        np.empty((room, 2), np.uint8),
    )


@inlined
def bits_of(within: np.ndarray, slot: int) -> tuple[np.int64, np.int64]:
    return np.int64(within[np.uintp(slot), 0]), np.int64(within[np.uintp(slot), 1])


@inlined
def fill_batch(
    listed: tuple[np.ndarray, ...],
    first: int,
    box: float,
    tilt: float,
    offset: float,
    limit: Any,
    by_pair: bool,
    tables: np.ndarray,
    batch: Batch,
    close_entries: np.ndarray,
    close: int,
) -> tuple[int, int, int]:
    """Compress r² + `offset` from the `first` i-entry on, and list the entries that hold a pair inside the core.

    Returns the next batch's first entry, this one's number of pairs, and the new length of `close_entries`.
    """
    (packed, species, i_entries, j_clusters), (values, origins, _, within) = listed, batch
    begin = start = np.int64(i_entries[first - 1, J_END]) if first else 0
    after, count, step = first, 0, fill16(tables[TABLE_FLOATS])
    while after < len(i_entries) and begin - start < BATCH_PAIRS:
        xi, yi, zi, base = open_entry(packed, i_entries, after, box, tilt)
        own = load_rows(species, CLUSTER_FLOATS * i_entries[after, I_CLUSTER]) * tables[SPECIES_FLOATS] + tables[ORIGIN]
        base, nearest = base + offset, limit
        for slot in range(begin, i_entries[after, J_END]):
            j, _, _, _, s = separate(packed, j_clusters, slot, xi, yi, zi, base)
            base, nearest = fill16(offset), minimum(nearest, s)
            lower, upper = halves_below(s, limit)
            within[np.uintp(slot - start), 0], within[np.uintp(slot - start), 1] = lower, upper
            if by_pair:
                compress(origins, count, load_columns(species, CLUSTER_FLOATS * j) * step + own, lower, upper)
            count = compress(values, count, s, lower, upper)
        close_entries[np.uintp(close)] = after
        close += bits_below(nearest, fill16(1.001 + offset)) != 0
        after, begin = after + 1, i_entries[after, J_END]
    # Stale numbers in the last vector could be slow denormals, or lead outside the tables.
    store(values, count, limit)
    store(origins, count, fill16(tables[ORIGIN]))
    return after, count, close


@inlined
def find_rows(tables: np.ndarray, by_pair: bool, batch: Batch, count: int) -> None:
    """Find each pair's row in the fine tables, and replace its value by how far it lies into that piece."""
    values, origins, places, _ = batch
    first, zeros = fill16(tables[ORIGIN]), fill16(tables[ORIGIN] - tables[TABLE_FLOATS])
    for at in range(0, count, 16):
        s, origin = load16(values, at), first
        if by_pair:
            origin = load16(origins, at)
            for n in range(int(tables[END_COUNT])):
                apart, end = origin - tables[np.uintp(ENDS + 2 * n)], fill16(tables[np.uintp(ENDS + 2 * n + 1)])
                origin = where_below(apart * apart, fill16(0.5), where_below(s, end, origin, zeros), origin)
        rows, inward = fine_places(s, origin)
        store(places, at, rows)
        store(values, at, inward)


@inlined
def from_fine_table(tables: np.ndarray, batch: Batch, at: int) -> tuple[Any, Any]:
    """The values and slopes of sixteen pairs, after `find_rows`."""
    (a, b, c, d), x = load_cubics(tables, batch[2], at), load16(batch[0], at)
    return ((d * x + c) * x + b) * x + a, (d * x * 3.0 + c * 2.0) * x + b
