"""The ghosts of a slab: copies of the particles just above it."""

import math

import numpy as np

from ocpflow.engine.jit.compiled import kernel
from ocpflow.engine.parallel.domain import Domain
from ocpflow.engine.parallel.exchange import HALO_TAG


@kernel
def _choose(
    x: np.ndarray, start: float, width: float, reach: float, hops: int, rank: int, ranks: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The particles that are ghosts on each rank in turn, the shift of each one's x, and their number for each rank."""
    chosen, shifts = np.empty(hops * len(x) + 1, np.uint32), np.empty(hops * len(x) + 1)
    counts, found = np.zeros(ranks, np.int64), 0
    for below in range(ranks):
        for hop in range((rank - below - 1) % ranks + 1, hops + 1, ranks):
            shift, before = (below + hop - rank) * width, found  # a whole box where the slabs wrap round
            for i in range(len(x)):
                chosen[np.uintp(found)], shifts[np.uintp(found)] = i, shift
                found += x[i, 0] - start + (hop - 1) * width < reach
            counts[below] += found - before
    return chosen[:found], shifts[:found], counts


@kernel
def _take_shifted(x: np.ndarray, chosen: np.ndarray, shifts: np.ndarray, out: np.ndarray) -> None:
    for n, i in enumerate(chosen):
        out[n, 0], out[n, 1], out[n, 2] = x[i, 0] + shifts[n], x[i, 1], x[i, 2]


@kernel
def _add_rows(values: np.ndarray, chosen: np.ndarray, out: np.ndarray) -> None:
    for n, i in enumerate(chosen):
        for c in range(3):
            out[i, c] += values[n, c]


@kernel
def _copy_parts(
    source: np.ndarray, starts: np.ndarray, target: np.ndarray, places: np.ndarray, sizes: np.ndarray
) -> None:
    for part in range(len(sizes)):
        for n in range(sizes[part]):
            target[np.uintp(places[part] + n)] = source[np.uintp(starts[part] + n)]


class Halo:
    """Ghosts of the particles within `reach` above the slab, periodic images included. All methods are collective.

    Each pair is computed once, by the rank below, which sends the ghost's force back. A reach wider than a slab
    takes several hops. `x` and `force` have rows for the own particles, and then for the ghosts.
    """

    def __init__(self, domain: Domain, reach: float) -> None:
        self._domain, self._reach = domain, reach
        self._exchange = domain.exchange(np.float64, HALO_TAG)

    def rebuild(self, own_x: np.ndarray) -> None:
        """Choose the ghosts anew, and set `x`."""
        domain, comm, exchange = self._domain, self._domain.comm, self._exchange
        slab = domain.start, domain.width, self._reach, math.ceil(self._reach / domain.width)
        self._chosen, self._shifts, self._sent = _choose(own_x, *slab, comm.rank, comm.size)
        sizes = domain.size_table(3 * self._sent)
        exchange.lay_out(sizes)
        self._outgoing, self._sizes = exchange.outgoing.reshape(-1, 3), sizes[:, comm.rank].copy()
        ends = own_x.size + self._sizes.cumsum()
        self._places = ends - self._sizes  # of each rank's ghosts, in the flat arrays
        self._flat_x, self._flat_force = np.empty((2, ends[-1]))
        self.x, self.force = self._flat_x.reshape(-1, 3), self._flat_force.reshape(-1, 3)
        self.x[: len(own_x)] = own_x
        self.send_positions()
        self.receive_positions()

    def send_positions(self) -> None:
        """Start to move the ghosts to where their particles are now."""
        _take_shifted(self.x, self._chosen, self._shifts, self._outgoing)
        self._exchange.send()

    def receive_positions(self) -> None:
        """Finish that move."""
        self._exchange.wait()
        _copy_parts(self._exchange.memory, self._exchange.starts, self._flat_x, self._places, self._sizes)

    def send_forces(self) -> None:
        """Start to return the force on each ghost to the rank that owns its particle."""
        _copy_parts(self._flat_force, self._places, self._exchange.memory, self._exchange.starts, self._sizes)
        self._exchange.send_back()

    def receive_forces(self) -> None:
        """Add the forces that the other ranks returned to the own particles."""
        self._exchange.wait()
        _add_rows(self._outgoing, self._chosen, self.force)

    def with_ghosts(self, own: np.ndarray) -> np.ndarray:
        """The rows of the own particles, followed by those that the ghosts' owners hold."""
        rows, columns = np.empty((len(self.x), *own.shape[1:]), own.dtype), math.prod(own.shape[1:])
        rows[: len(own)] = own
        sent, received = self._sent * columns, self._sizes // 3 * columns
        self._domain.comm.Alltoallv([own.take(self._chosen, 0), sent], [rows[len(own) :], received])
        return rows
