"""One rank's particles and the forces on them."""

import math
from dataclasses import dataclass

import numpy as np

from ocpflow.engine.jit.compiled import kernel
from ocpflow.engine.measure.structure import PairAccumulator
from ocpflow.engine.mesh.p3m import Mesh
from ocpflow.engine.mesh.tilted import TiltedMesh
from ocpflow.engine.pair.pairs import Pairs
from ocpflow.engine.parallel.communicator import Comm, summed
from ocpflow.engine.parallel.domain import Domain
from ocpflow.engine.parallel.halo import Halo
from ocpflow.engine.parallel.migration import joined, split_off
from ocpflow.model import units
from ocpflow.model.box import Box
from ocpflow.model.potential import PairPotential
from ocpflow.model.settings import Settings
from ocpflow.model.solver import P3MParameters
from ocpflow.potentials.choose_split import split_of


@kernel
def wrap(x: np.ndarray, x_at_start: np.ndarray, box: float) -> None:
    """Bring finite positions into [0, box), and move `x_at_start` with them."""
    for i in range(len(x)):
        for c in range(3):
            if not 0 <= x[i, c] < box:
                wrapped = x[i, c] % box
                wrapped = wrapped if wrapped < box else 0.0  # a tiny negative number rounds up to the box
                x_at_start[i, c] += wrapped - x[i, c]
                x[i, c] = wrapped


@kernel
def _wrap_sliding(x: np.ndarray, v: np.ndarray, box: float, tilt: float, shear_rate: float) -> None:
    """Replace each particle that has left the box through y by its image inside, which slides along z."""
    for i in range(len(x)):
        if not 0 <= x[i, 1] < box:
            images = np.floor(x[i, 1] / box)
            x[i, 1] = min(max(x[i, 1] - images * box, 0.0), box * (1 - 1e-15))
            x[i, 2] -= images * tilt * box
            v[i, 2] -= images * shear_rate * box


@dataclass(frozen=True)
class Composition:
    """What tells the particles apart, in particle order. Charges and masses have a mean of 1."""

    charges: np.ndarray
    masses: np.ndarray
    species: np.ndarray  # counted from 0

    @classmethod
    def of_run(cls, settings: Settings) -> "Composition | None":
        """That of a mixture, or None for one component."""
        if not (mixture := settings.mixture):
            return None
        species = mixture.species_of_particles()
        return cls(mixture.charges[species], mixture.masses[species], species)


class Particles:
    """The particles that this rank owns, with the pair list and the mesh that give their forces.

    `x`, `v`, `force` and `ids` have a row for each. x - `x_at_start` is the unwrapped displacement in an unsheared
    box, and `x_at_rebuild` is where the pair list was made. Giving a `tilt`, even 0, makes a box that can shear.

    Without a `composition` all particles are alike: `charges`, `masses` and `species` are then empty, which is how
    the kernels know, and `acceleration` is `force`. `labels` are what the pair kernels know of the particles: their
    charges, or their species if each pair of species has a potential of its own. The `charges` are then 1.
    """

    def __init__(
        self,
        positions: np.ndarray,
        velocities: np.ndarray,
        potential: PairPotential,
        solver: P3MParameters,
        comm: Comm,
        core_radius: float = 0.0,
        tilt: float | None = None,
        composition: Composition | None = None,
        fast_pairs: bool = False,
    ) -> None:
        self.comm, self.solver, self.count = comm, solver, len(positions)
        self.box = Box(units.box_length(self.count), tilt or 0.0)
        self.domain = domain = Domain(comm, self.box.length)
        self.split = split = split_of(potential, solver)
        self.composition = composition
        self.charges = self.masses = self.labels = self.labels_with_ghosts = np.empty(0)
        self.species = self._species_with_ghosts = np.empty(0, np.intp)
        self.keeps_potential = False  # whether a sampled evaluation keeps what the heat current needs of the mesh
        counts = np.bincount(composition.species, minlength=math.isqrt(len(split.parts))) if composition else None
        self.pairs = Pairs(
            self.count, split, solver, self.box, domain.start, domain.end, core_radius, counts, fast_pairs
        )
        self._can_shear = tilt is not None
        mesh_type = TiltedMesh if self._can_shear else Mesh
        self.mesh = mesh_type(domain, self.box, self.count, split, solver) if solver.mesh else None
        self._accumulator = PairAccumulator(split, solver.cutoff, self.pairs.core.species)
        self._halo = Halo(domain, self.pairs.clusters.reach) if comm.size > 1 else None
        self.x = np.array(positions, np.float64, order="C")
        self.v = np.array(velocities, np.float64, order="C")
        self.x_at_start = np.zeros_like(self.x)
        self._wrap()
        self.ids = np.flatnonzero(domain.owners(self.x) == comm.rank)
        self.x, self.v = self.x[self.ids], self.v[self.ids]
        self.x_at_start = self.x.copy()
        self.rebuild(reorder=True)

    def rebuild(self, reorder: bool = False) -> None:
        """Send each particle to the rank that owns its place, and make the pair list anew.

        `reorder` sorts the particles by place, in the order in which the mesh lies in memory. Their order, and so
        every later bit, then depends on the positions alone, not on the path that led to them.
        """
        self._wrap()
        if self.comm.size > 1:
            self._migrate()
        if reorder:
            side = math.ceil(self.box.length / 2.5)
            cell = (self.x * (side / self.box.length)).astype(np.int64)
            order = np.argsort(((cell[:, 1] * side + cell[:, 2]) * side + cell[:, 0]) * self.count + self.ids)
            self.x, self.v, self.x_at_start, self.ids = (column[order] for column in self._columns())
        own = len(self.x)
        if self._halo:
            self._halo.rebuild(self.x)
            self._with_ghosts, self._all_forces = self._halo.x, self._halo.force
            self.x, self.force = self._with_ghosts[:own], self._all_forces[:own]
        elif reorder:
            self._with_ghosts = self.x
            self.force = self._all_forces = np.empty_like(self.x)
        if not self.composition:
            self.acceleration = self.force
        elif reorder or self.comm.size > 1:
            self._look_up(self.composition)
        self.x_at_rebuild, self.tilt_at_rebuild = self.x.copy(), self.box.tilt
        self.pairs.rebuild(self._with_ghosts, own, self.labels_with_ghosts)
        self._is_just_rebuilt = True

    def _look_up(self, composition: Composition) -> None:
        """Find the charge, mass and species of the particles that are here now."""
        ids, own = self.with_ghosts(self.ids), len(self.ids)
        self._species_with_ghosts = species = composition.species[ids]
        self.labels_with_ghosts = species.astype(float) if self.pairs.core.species else composition.charges[ids]
        self.labels, self.species = self.labels_with_ghosts[:own], species[:own]
        self.charges = np.ones(own) if self.pairs.core.species else self.labels
        self.masses = composition.masses[self.ids]
        self._inverse_masses = np.repeat(1 / self.masses, 3).reshape(own, 3)
        self.root_masses = np.repeat(np.sqrt(self.masses), 3).reshape(own, 3)
        self.acceleration = np.empty((own, 3))

    def with_ghosts(self, rows: np.ndarray) -> np.ndarray:
        """These rows of the own particles, followed by those of the ghosts. Collective."""
        return self._halo.with_ghosts(rows) if self._halo else rows

    def _columns(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """All that a particle carries with it."""
        return self.x, self.v, self.x_at_start, self.ids

    def _wrap(self) -> None:
        box = self.box
        if self._can_shear:
            box.flip()
            _wrap_sliding(self.x, self.v, box.length, box.tilt, box.shear_rate)
        wrap(self.x, self.x_at_start, box.length)

    def _migrate(self) -> None:
        columns = self._columns()
        staying, leaving, counts = split_off(*columns, self.domain.owners(self.x), self.comm.rank, self.comm.size)
        self.x, self.v, self.x_at_start, self.ids = joined(*columns, staying, self.domain.send(leaving, counts))

    def evaluate(
        self,
        short: np.ndarray,
        long: np.ndarray,
        mesh_weight: float = 1.0,
        sampled: bool = True,
        measure: bool = False,
    ) -> None:
        """Set `force`, and this rank's shares of the `short`- and `long`-range stress, each of shape (6,).

        The mesh force counts `mesh_weight` times, and is skipped at 0. `measure` prepares for `accumulate`.
        """
        halo, mesh = self._halo, self.mesh if mesh_weight else None
        # The mesh and the pairs take turns, so that each one's messages travel while the other computes.
        has_moved, self._is_just_rebuilt = not self._is_just_rebuilt, False
        if halo and has_moved:
            halo.send_positions()
        if mesh:
            mesh.spread(self.x, self.charges)
        if halo and has_moved:
            halo.receive_positions()
        if has_moved:
            self.pairs.clusters.update(self._with_ghosts)
        self.pairs.evaluate(self._with_ghosts, self._all_forces, short, sampled)
        if halo:
            halo.send_forces()
        if mesh:
            mesh.solve(long, measure, sampled and self.keeps_potential)
        if halo:
            halo.receive_forces()
        if mesh:
            mesh.add_forces(mesh_weight, self.force)
        if self.composition:
            np.multiply(self.force, self._inverse_masses, self.acceleration)

    def accumulate(self) -> np.ndarray:
        """Sum the whole system's energy and structure. The functions of `measure.structure` read the result."""
        other_energy = self.pairs.background_energy + (self.mesh.energy if self.mesh else 0.0)
        species_count = int(self.composition.species.max()) + 1 if self.composition else 0
        told_apart = self.labels_with_ghosts, self._species_with_ghosts, species_count
        pairs = self.pairs.all_pairs(self._with_ghosts)
        return summed(self.comm, self._accumulator.accumulate(pairs, other_energy, *told_apart))

    def kinetic_energy(self) -> float:
        """The whole system's Σ m v²/2, without the imposed flow of a sheared box."""
        squares = self.v**2
        if self.box.shear_rate:
            squares[:, 2] = self.peculiar_velocity_z() ** 2
        if self.composition:
            squares *= self.masses[:, None]
        return float(self.comm.allreduce(float(squares.sum()))) / 2

    def peculiar_velocity_z(self) -> np.ndarray:
        """v_z of each own particle, less the imposed flow."""
        return self.v[:, 2] - self.box.shear_rate * (self.x[:, 1] - self.box.length / 2)

    def collect(self, values: np.ndarray) -> np.ndarray | None:
        """Gather every rank's rows in particle order. Rank 0 gets the array, and the others None."""
        shares = self.comm.gather((self.ids, values))
        if self.comm.rank:
            return None
        whole = np.empty((self.count, *values.shape[1:]))
        for ids, rows in shares:
            whole[ids] = rows
        return whole
