"""One rank's particles and the forces on them."""

import math

import numpy as np

from ocpflow.engine.jit.compiled import kernel
from ocpflow.engine.measure.structure import PairAccumulator
from ocpflow.engine.mesh.p3m import Mesh
from ocpflow.engine.pair.pairs import Pairs
from ocpflow.engine.parallel.communicator import Comm, summed
from ocpflow.engine.parallel.domain import Domain, Halo
from ocpflow.model import units
from ocpflow.model.settings import P3MParameters


@kernel
def wrap(x: np.ndarray, origin: np.ndarray, box: float) -> None:
    """Bring finite positions into [0, box), and move `origin` with them."""
    for i in range(len(x)):
        for c in range(3):
            if not 0 <= x[i, c] < box:
                wrapped = x[i, c] % box
                wrapped = wrapped if wrapped < box else 0.0  # a tiny negative number rounds up to the box
                origin[i, c] += wrapped - x[i, c]
                x[i, c] = wrapped


class Particles:
    """Rows of `x`, `v`, `force`, `origin`, `anchor` and `ids` are this rank's own particles.

    x - origin is the unwrapped displacement, and `anchor` is where the pair list was made.
    """

    def __init__(
        self,
        positions: np.ndarray,
        velocities: np.ndarray,
        kappa: float,
        solver: P3MParameters,
        comm: Comm,
        core_radius: float = 0.0,
    ) -> None:
        self.comm, self.solver, self.particles = comm, solver, len(positions)
        self.box = units.box_length(self.particles)
        self.domain = domain = Domain(comm, self.box)
        self.pairs = Pairs(self.particles, kappa, solver, domain.start, domain.end, core_radius)
        self.mesh = Mesh(domain, self.particles, kappa, solver) if solver.mesh else None
        self._structure = PairAccumulator(solver.alpha, kappa, solver.cutoff)
        self._halo: Halo | None = None
        x = np.array(positions, np.float64, order="C")
        wrap(x, np.zeros_like(x), self.box)
        self.ids = np.flatnonzero(domain.owners(x) == comm.rank)
        self.x, self.v = x[self.ids], np.ascontiguousarray(velocities[self.ids], np.float64)
        self.origin = self.x.copy()
        self.rebuild(reorder=True)

    def rebuild(self, reorder: bool = False) -> None:
        """Migrate, and make the pair list anew.

        `reorder` sorts the particles by place, which is kind to the cache. Their order, and so every later bit,
        then depends on the positions alone, not on the path that led to them.
        """
        wrap(self.x, self.origin, self.box)
        if self.comm.size > 1:
            self._migrate()
        if reorder:
            side = math.ceil(self.box / 2.5)
            cell = (self.x * (side / self.box)).astype(np.int64)
            order = np.argsort(((cell[:, 0] * side + cell[:, 1]) * side + cell[:, 2]) * self.particles + self.ids)
            self.x, self.v, self.origin, self.ids = (self.x[order], self.v[order], self.origin[order], self.ids[order])
        own = len(self.x)
        if self.comm.size > 1:
            self._halo = Halo(self.domain, self.x, self.pairs.clusters.reach)
            self._with_ghosts = np.concatenate([self.x, np.empty((self._halo.size, 3))])
            self._halo.fetch_positions(self._with_ghosts)
            self._all_forces = np.empty_like(self._with_ghosts)
            self.x, self.force = self._with_ghosts[:own], self._all_forces[:own]
        elif reorder:
            self._with_ghosts = self.x
            self.force = self._all_forces = np.empty_like(self.x)
        self.anchor = self.x.copy()
        self.pairs.rebuild(self._with_ghosts, own)

    def _migrate(self) -> None:
        owners = self.domain.owners(self.x)
        leaving = owners != self.comm.rank
        columns = self.x, self.v, self.origin, self.ids
        arrivals = self.domain.send(np.column_stack([a[leaving] for a in columns]), owners[leaving])
        arrived = arrivals[:, :3], arrivals[:, 3:6], arrivals[:, 6:9], arrivals[:, 9].astype(np.intp)
        staying = np.flatnonzero(~leaving)
        self.x, self.v, self.origin, self.ids = (
            np.concatenate([old.take(staying, 0), new]) for old, new in zip(columns, arrived, strict=True)
        )

    def follow(self) -> None:
        """Carry moved positions to the ghosts and the pair list, in place of a rebuild."""
        if self._halo:
            self._halo.fetch_positions(self._with_ghosts)
        self.pairs.clusters.update(self._with_ghosts)

    def evaluate(
        self,
        short: np.ndarray,
        long: np.ndarray,
        mesh_weight: float = 1.0,
        sampled: bool = True,
        measure: bool = False,
    ) -> None:
        """Set `force`, and this rank's shares of the `short`- and `long`-range stress.

        The mesh force counts `mesh_weight` times, and is skipped at 0. `measure` prepares for `tally`.
        """
        self.pairs.evaluate(self._with_ghosts, self._all_forces, short, sampled)
        if self.mesh and mesh_weight:
            self.mesh.add_forces(self.x, mesh_weight, self.force, long, measure)
        if self._halo:  # last, where the ranks are already in step
            self._halo.return_forces(self._all_forces)

    def tally(self) -> np.ndarray:
        """The whole system's energy and structure, to be read by the functions of `structure`."""
        other_energy = self.pairs.background_energy + (self.mesh.energy if self.mesh else 0.0)
        return summed(self.comm, self._structure.tally(self.pairs.separations(self._with_ghosts), other_energy))

    def collect(self, values: np.ndarray) -> np.ndarray | None:
        """Every rank's rows in particle order, on rank 0."""
        shares = self.comm.gather((self.ids, values))
        if self.comm.rank:
            return None
        whole = np.empty((self.particles, *values.shape[1:]))
        for ids, rows in shares:
            whole[ids] = rows
        return whole
