"""Copies of the particles on both sides of a slab, with their velocities, for the close encounters across its borders.

A copy travels as one row of floats: its position and velocity, and in a mixture its label and mass.
"""

import math

import numpy as np

from ocpflow.engine.jit.compiled import kernel
from ocpflow.engine.parallel.domain import Domain

X, V, LABEL, MASS = 0, 3, 6, 7
Motion = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]  # x, v, labels, masses; the last two may be empty


@kernel
def _copies(
    own: Motion, is_mixture: bool, rank: int, ranks: int, box: float, reach: float
) -> tuple[np.ndarray, np.ndarray]:
    """The rows of the particles within `reach` of each other rank's slab in turn, and their number for each rank."""
    x, v, labels, masses = own
    width = box / ranks
    hops = math.ceil(reach / width) + 1  # particles may have left their slab since they last migrated
    chosen, counts, found = np.empty(2 * hops * len(x) + 1, np.uint32), np.zeros(ranks, np.int64), 0
    for other in range(ranks):
        if 0 < min((other - rank) % ranks, (rank - other) % ranks) <= hops:
            before = found
            for i in range(len(x)):
                apart = x[i, 0] - (other + 0.5) * width
                chosen[np.uintp(found)] = i
                found += abs(apart - box * np.rint(apart * (1 / box))) < reach + width / 2
            counts[other] = found - before
    rows = np.empty((found, MASS + 1 if is_mixture else LABEL))
    for n, i in enumerate(chosen[:found]):
        for c in range(3):
            rows[n, X + c], rows[n, V + c] = x[i, c], v[i, c]
        if is_mixture:
            rows[n, LABEL], rows[n, MASS] = labels[i], masses[i]
    return rows, counts


@kernel
def _appended(own: np.ndarray, rows: np.ndarray, column: int) -> np.ndarray:
    """The own vectors, followed by those that start at this column of the rows."""
    both = np.empty((len(own) + len(rows), 3))
    flat_own, flat = own.reshape(-1), both.reshape(-1)
    for n in range(len(flat_own)):
        flat[n] = flat_own[n]
    copies = both[len(own) :]
    for n in range(len(rows)):
        for c in range(3):
            copies[n, c] = rows[n, np.uintp(column + c)]
    return both


def with_borders(domain: Domain, own: Motion, reach: float, is_mixture: bool) -> Motion:
    """The own particles, followed by one copy of every other rank's that is within `reach` of this slab. Collective."""
    x, v, labels, masses = own
    rows = domain.send(*_copies(own, is_mixture, domain.comm.rank, domain.comm.size, domain.box, reach))
    if is_mixture:
        labels, masses = np.concatenate([labels, rows[:, LABEL]]), np.concatenate([masses, rows[:, MASS]])
    return _appended(x, rows, X), _appended(v, rows, V), labels, masses
