"""A run of any method, one block of steps at a time."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

import numpy as np

from ocpflow.engine.integrate.verlet import BlownUp, Verlet
from ocpflow.engine.jit.heap import keep_freed_memory
from ocpflow.engine.measure import structure
from ocpflow.engine.parallel.communicator import Comm, summed
from ocpflow.engine.particles import Particles
from ocpflow.errors import RunError
from ocpflow.model import units
from ocpflow.model.blocks import COMPONENTS, FLOW_SLABS, KINETIC, PARTS, THERMO, Block, Checkpoint
from ocpflow.model.observable import Observable, observables_of
from ocpflow.model.settings import Settings
from ocpflow.model.solver import P3MParameters
from ocpflow.planning.defaults import blow_up_advice


class Simulation(ABC):
    """Equilibration, then production. Every method is collective over the ranks."""

    ions: Particles
    verlet: Verlet
    pair_totals: np.ndarray  # of `Particles.accumulate`, at the end of the last block of production

    def __init__(self, settings: Settings, solver: P3MParameters, comm: Comm, state: Checkpoint) -> None:
        keep_freed_memory()
        self.settings, self.comm, self.blocks = settings, comm, state.blocks
        self._target_temperature = units.temperature(settings.gamma)
        self._flow_sums = np.zeros((2, FLOW_SLABS))  # this rank's Σ v and count in each slab, during this block
        self._momentum_moved = 0.0
        self._begin(solver, state)
        self._observables = [kind(self) for kind in observables_of(settings)]
        for observable in self._observables:
            observable.recall(state.remembered)

    def advance(self) -> Block | None:
        """Run one block, and return its measurements. A block of equilibration returns None."""
        settings, block = self.settings, None
        try:
            if self.blocks < settings.equilibration_blocks:
                self._equilibrate(min(settings.record_samples, settings.samples_in(settings.t_eq)))
            else:
                block = self._produce()
        except BlownUp:
            raise RunError(
                f"the run blew up within {(self.blocks + 1) * settings.block_interval:.6g}/ω_p of its start: "
                f"{blow_up_advice(settings)}"
            ) from None
        self.blocks += 1
        return block

    def state(self) -> Checkpoint | None:
        """All that the run needs to go on from here. Rank 0 gets it, and the others None."""
        x, v = self.ions.collect(self.ions.x), self.ions.collect(self.ions.v)
        if x is None or v is None:
            return None
        remembered = {name: kept.copy() for each in self._observables for name, kept in each.remembered().items()}
        return Checkpoint(self.blocks, x, v, self._scalars(), remembered)

    def summed(self, share: np.ndarray) -> np.ndarray:
        """The sum of every rank's share."""
        return summed(self.comm, share)

    @abstractmethod
    def _begin(self, solver: P3MParameters, state: Checkpoint) -> None:
        """Set `ions` and `verlet`."""

    @abstractmethod
    def _equilibrate(self, samples: int) -> None:
        """Run one block of equilibration."""

    def _drive(self, sample: int) -> None:  # noqa: B027
        """Act on the flow or measure it, after each sample."""

    def _scalars(self) -> dict[str, float]:
        """What a checkpoint must hold besides positions and velocities."""
        return {}

    def _run(
        self,
        samples: int,
        observables: Sequence[Observable] = (),
        thermostat: Callable[[np.ndarray], None] | None = None,
    ) -> tuple[np.ndarray, np.ndarray]:
        """Take one block's steps. Returns the stress samples and the flow profile.

        The `thermostat` is given this rank's share of each stress sample.
        """
        stress = np.zeros((samples, len(PARTS), len(COMPONENTS)))
        self._flow_sums[:] = self._momentum_moved = 0.0
        for sample in range(samples):
            for observable in observables:
                observable.before_sample(sample)
            self.verlet.advance(self.settings.sample_steps, stress[sample], measure=sample == samples - 1)
            for observable in observables:
                observable.sample(sample)
            if thermostat:
                thermostat(stress[sample : sample + 1])
            self._drive(sample)
        self.verlet.synchronise()
        momentum, counts = self.summed(self._flow_sums)
        return self.summed(stress), momentum / np.maximum(counts, 1)

    def _produce(self) -> Block:
        """Run one block of production."""
        for observable in self._observables:
            observable.begin_block()
        return self._measure(*self._run(self.settings.record_samples, self._observables))

    def _temperature(self, stress: np.ndarray) -> float:
        """The mean kT of these samples, over 3N - 3 degrees of freedom."""
        return float(stress[:, KINETIC, :3].sum()) / (len(stress) * 3 * (self.settings.particles - 1))

    def _measure(self, stress: np.ndarray, flow: np.ndarray) -> Block:
        """Complete a block's measurements with those of its last step."""
        ions = self.ions
        self.pair_totals = totals = ions.accumulate()
        thermo = {
            "temperature": self._temperature(stress),
            "kinetic_energy": ions.kinetic_energy(),
            "potential_energy": structure.energy(totals),
            "born_lr": self.comm.allreduce(ions.mesh.born) if ions.mesh else 0.0,
            "bond_order": structure.bond_order(totals),
            "momentum_moved": self._momentum_moved,
        }
        observed = {name: rows for observable in self._observables for name, rows in observable.end_block().items()}
        return Block(
            stress=stress,
            thermo=np.array([thermo[name] for name in THERMO]),
            pair_counts=structure.pair_counts(totals),
            displacement=np.asarray(observed.pop("displacement")),
            flow=flow,
            optional=observed,
        )
