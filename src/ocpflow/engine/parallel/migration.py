"""Taking out the particles that have left a slab, and putting in those that have come.

A particle travels as one row of floats: its position, velocity, starting position and number.
"""

import numpy as np

from ocpflow.engine.jit.compiled import kernel

X, V, X_AT_START, ID, ROW_FLOATS = 0, 3, 6, 9, 10


@kernel
def split_off(
    x: np.ndarray, v: np.ndarray, x_at_start: np.ndarray, ids: np.ndarray, owners: np.ndarray, rank: int, ranks: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The indices of the particles that stay, the rows of those that leave for each rank in turn, and their counts."""
    leaving = np.flatnonzero(owners != rank)
    leaving = leaving[np.argsort(owners[leaving], kind="mergesort")]
    rows, counts = np.empty((len(leaving), ROW_FLOATS)), np.zeros(ranks, np.int64)
    for n, i in enumerate(leaving):
        for c in range(3):
            rows[n, X + c], rows[n, V + c], rows[n, X_AT_START + c] = x[i, c], v[i, c], x_at_start[i, c]
        rows[n, ID] = ids[i]
        counts[owners[i]] += 1
    return np.flatnonzero(owners == rank), rows, counts


@kernel
def joined(
    x: np.ndarray, v: np.ndarray, x_at_start: np.ndarray, ids: np.ndarray, staying: np.ndarray, arrivals: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The four arrays for the particles that stay, followed by those that have come."""
    count = len(staying) + len(arrivals)
    new_x, new_v, new_start = np.empty((count, 3)), np.empty((count, 3)), np.empty((count, 3))
    new_ids = np.empty(count, np.intp)
    for n, i in enumerate(staying):
        for c in range(3):
            new_x[n, c], new_v[n, c], new_start[n, c] = x[i, c], v[i, c], x_at_start[i, c]
        new_ids[n] = ids[i]
    for n, row in enumerate(arrivals, len(staying)):
        for c in range(3):
            new_x[n, c], new_v[n, c], new_start[n, c] = row[X + c], row[V + c], row[X_AT_START + c]
        new_ids[n] = row[ID]
    return new_x, new_v, new_start, new_ids
