"""Slabs of particles along x: who owns what, migration, and the halo of ghosts."""

import math

import numpy as np

from ocpflow.engine.jit.compiled import kernel
from ocpflow.engine.parallel.communicator import Comm


@kernel
def _take_shifted(x: np.ndarray, chosen: np.ndarray, shift: float, out: np.ndarray) -> None:
    for n in range(len(chosen)):
        i = np.uintp(chosen[n])
        out[n, 0], out[n, 1], out[n, 2] = x[i, 0] + shift, x[i, 1], x[i, 2]


@kernel
def _add_rows(values: np.ndarray, chosen: np.ndarray, out: np.ndarray) -> None:
    for n in range(len(chosen)):
        for c in range(3):
            out[np.uintp(chosen[n]), c] += values[n, c]


class Domain:
    """This rank's slab, from `start` to `end` along x, in a cube of edge `box`."""

    def __init__(self, comm: Comm, box: float) -> None:
        self.comm, self.box = comm, box
        self.width = box / comm.size
        self.start, self.end = comm.rank * self.width, (comm.rank + 1) * self.width

    def owners(self, x: np.ndarray) -> np.ndarray:
        """The rank that owns each of these wrapped positions."""
        return np.minimum((x[:, 0] / self.width).astype(np.intp), self.comm.size - 1)

    def send(self, rows: np.ndarray, ranks: np.ndarray) -> np.ndarray:
        """Send each row of floats to its rank, and return the rows that arrive here."""
        sent = np.bincount(ranks, minlength=self.comm.size) * rows.shape[1]
        received = np.empty_like(sent)
        self.comm.Alltoall(sent, received)
        arrivals = np.empty((received.sum() // rows.shape[1], rows.shape[1]))
        self.comm.Alltoallv([rows[np.argsort(ranks, kind="stable")], sent], [arrivals, received])
        return arrivals

    def fetch_ghosts(self, rows: np.ndarray, reach: float) -> np.ndarray:
        """One copy of every other rank's row whose first column, x, is within `reach` of this slab."""
        rank, size = self.comm.rank, self.comm.size
        hops = math.ceil(reach / self.width) + 1  # particles may have left their slab since they last migrated
        others = sorted({(rank + hop) % size for hop in range(-hops, hops + 1)} - {rank})
        apart = rows[:, 0] - (np.array(others)[:, None] + 0.5) * self.width
        which, row = np.nonzero(abs(apart - self.box * np.rint(apart / self.box)) < reach + self.width / 2)
        return self.send(rows[row], np.array(others)[which])


class Halo:
    """Ghosts of the particles within `reach` above the slab, periodic images included.

    Each pair is computed once, by the rank below, which sends the ghost's force back. A reach wider than a slab
    takes several hops.
    """

    def __init__(self, domain: Domain, x: np.ndarray, reach: float) -> None:
        self.comm = comm = domain.comm
        self._hops = []
        end = len(x)
        for hop in range(1, math.ceil(reach / domain.width) + 1):
            below, above = (comm.rank - hop) % comm.size, (comm.rank + hop) % comm.size
            chosen = np.flatnonzero(x[:, 0] - domain.start + (hop - 1) * domain.width < reach)
            shift = (below + hop - comm.rank) // comm.size * domain.box
            ghosts = slice(end, end + comm.sendrecv(len(chosen), below, source=above, recvtag=0))
            self._hops.append((below, above, chosen, shift, np.empty((len(chosen), 3)), ghosts))
            end = ghosts.stop
        self.size = end - len(x)

    def fetch_positions(self, x: np.ndarray) -> None:
        """Fill the rows of `x` that follow the own particles."""
        for below, above, chosen, shift, buffer, ghosts in self._hops:
            _take_shifted(x, chosen, shift, buffer)
            self.comm.Sendrecv(buffer, below, recvbuf=x[ghosts], source=above, recvtag=0)

    def with_ghosts(self, own: np.ndarray) -> np.ndarray:
        """The rows of the own particles, followed by those that the ghosts' owners hold."""
        rows = np.concatenate([own, np.empty((self.size, *own.shape[1:]), own.dtype)])
        for below, above, chosen, _, _, ghosts in self._hops:
            self.comm.Sendrecv(own.take(chosen, 0), below, recvbuf=rows[ghosts], source=above, recvtag=0)
        return rows

    def return_forces(self, force: np.ndarray) -> None:
        """Add the force on each ghost to its particle, on the rank that owns it."""
        for below, above, chosen, _, buffer, ghosts in self._hops:
            self.comm.Sendrecv(force[ghosts], above, recvbuf=buffer, source=below, recvtag=0)
            _add_rows(buffer, chosen, force)
