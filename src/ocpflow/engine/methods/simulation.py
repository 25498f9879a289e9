"""A run of any method, one block of steps at a time."""

from abc import ABC, abstractmethod

import numpy as np

from ocpflow.engine.integrate.verlet import BlownUp
from ocpflow.engine.jit.heap import keep_freed_memory
from ocpflow.engine.measure import by_species, structure
from ocpflow.engine.parallel.communicator import Comm, summed
from ocpflow.engine.particles import Particles
from ocpflow.errors import RunError
from ocpflow.model import units
from ocpflow.model.blocks import KINETIC, THERMO, TRACERS, Block, Checkpoint
from ocpflow.model.settings import Settings
from ocpflow.planning.defaults import blow_up_advice


class Simulation(ABC):
    """Equilibration, then production. Every method is collective over the ranks."""

    ions: Particles

    def __init__(self, settings: Settings, comm: Comm, state: Checkpoint) -> None:
        keep_freed_memory()
        self.settings, self.comm, self.blocks = settings, comm, state.blocks
        self._target_temperature = units.temperature(settings.gamma)
        self._mixture = settings.mixture
        self._species_temperatures = np.empty(0)  # of a mixture, as means over the last block

    def advance(self) -> Block | None:
        """Run one block, and return its measurements. A block of equilibration returns None."""
        block = None
        try:
            if self.blocks < self.settings.equilibration_blocks:
                self._equilibrate()
            else:
                block = self._produce()
        except BlownUp:
            raise RunError(
                f"the run blew up within {(self.blocks + 1) * self.settings.block_interval:.6g}/ω_p of its start: "
                f"{blow_up_advice(self.settings)}"
            ) from None
        self.blocks += 1
        return block

    def state(self) -> Checkpoint | None:
        """All that the run needs to go on from here. Rank 0 gets it, and the others None."""
        x, v = self.ions.collect(self.ions.x), self.ions.collect(self.ions.v)
        return None if x is None or v is None else Checkpoint(self.blocks, x, v, self._scalars())

    @abstractmethod
    def _equilibrate(self) -> None:
        """Run one block of equilibration."""

    @abstractmethod
    def _produce(self) -> Block:
        """Run one block of production."""

    def _scalars(self) -> dict[str, float]:
        """What a checkpoint must hold besides positions and velocities."""
        return {}

    def _equilibration_samples(self) -> int:
        """The samples in a block of equilibration: fewer than usual if t_eq is shorter than a block."""
        return min(self.settings.record_samples, self.settings.samples_in(self.settings.t_eq))

    def _temperature(self, stress: np.ndarray) -> float:
        """The mean kT of these samples, over 3N - 3 degrees of freedom."""
        return float(stress[:, KINETIC, :3].sum()) / (len(stress) * 3 * (self.settings.particles - 1))

    def _measure(
        self,
        stress: np.ndarray,
        flow: np.ndarray,
        momentum_moved: float = 0.0,
        optional: dict[str, np.ndarray | float] | None = None,
    ) -> Block:
        """Complete a block's measurements with those of its last step."""
        ions = self.ions
        totals = ions.accumulate()
        thermo = {
            "temperature": self._temperature(stress),
            "kinetic_energy": ions.kinetic_energy(),
            "potential_energy": structure.energy(totals),
            "born_lr": self.comm.allreduce(ions.mesh.born) if ions.mesh else 0.0,
            "bond_order": structure.bond_order(totals),
            "momentum_moved": momentum_moved,
        }
        displacement = np.zeros((min(ions.count, TRACERS), 3))
        traced = ions.ids < TRACERS
        displacement[ions.ids[traced]] = ions.x[traced] - ions.x_at_start[traced]
        optional = optional or {}
        if self._mixture:
            optional["species_temperature"] = self._species_temperatures
            optional["species_pair_counts"] = structure.partial_pair_counts(totals)
            optional["species_waves"] = by_species.longest_waves(ions, self._mixture)
        return Block(
            stress=stress,
            thermo=np.array([thermo[name] for name in THERMO]),
            pair_counts=structure.pair_counts(totals),
            displacement=summed(self.comm, displacement),
            flow=flow,
            optional=optional,
        )
