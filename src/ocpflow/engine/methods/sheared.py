"""A run under homogeneous shear, at one rate or stepping through a ladder of rates."""

import numpy as np

from ocpflow.engine.integrate.sheared_verlet import ShearedVerlet
from ocpflow.engine.integrate.thermostats import make_thermostat
from ocpflow.engine.measure import by_species
from ocpflow.engine.measure.sheared_fluid import add_profile, string_order
from ocpflow.engine.methods.simulation import Simulation
from ocpflow.engine.parallel.communicator import Comm, summed
from ocpflow.engine.particles import Composition, Particles
from ocpflow.model.blocks import COMPONENTS, FLOW_SLABS, PARTS, Block, Checkpoint
from ocpflow.model.settings import Settings
from ocpflow.model.solver import P3MParameters
from ocpflow.planning.shear.schedule import Schedule

PROFILE_SAMPLES = 8  # the profile changes slowly, so one sample in this many measures it


class ShearedSimulation(Simulation):
    """Equilibrates at the first rate of its schedule, and then follows that schedule."""

    def __init__(self, settings: Settings, solver: P3MParameters, comm: Comm, state: Checkpoint) -> None:
        super().__init__(settings, comm, state)
        saved = {"tilt": 0.0, "shear_rate": 0.0, "friction": 0.0} | state.scalars
        self.ions = Particles(
            state.positions, state.velocities, settings.potential, solver, comm, settings.core_radius,
            saved["tilt"], Composition.of_run(settings),
        )  # fmt: skip
        self.ions.box.shear_rate = saved["shear_rate"]
        thermostat = make_thermostat(settings.thermostat_time, settings.dt, saved["friction"])
        self._verlet = ShearedVerlet(self.ions, settings.dt, settings.mesh_every, self._target_temperature, thermostat)
        self._schedule = Schedule(settings)

    def _scalars(self) -> dict[str, float]:
        box = self.ions.box
        return {"tilt": box.tilt, "shear_rate": box.shear_rate, "friction": self._verlet.thermostat.friction}

    def _run(self, samples: int) -> tuple[np.ndarray, np.ndarray]:
        """Take one block's steps. Returns the stress samples, and the profile of the peculiar v_z along y."""
        settings, ions, verlet = self.settings, self.ions, self._verlet
        produced = max(0, self.blocks - settings.equilibration_blocks)
        # Rank 0 decides, so that ranks whose libraries round differently cannot disagree.
        verlet.set_shear_rate(self.comm.bcast(None if self.comm.rank else self._schedule.rate_of_block(produced)))
        stress, profile = np.zeros((samples, len(PARTS), len(COMPONENTS))), np.zeros((2, FLOW_SLABS))
        squares = []
        for n in range(samples):
            verlet.advance(settings.sample_steps, stress[n], measure=n == samples - 1)
            if n % PROFILE_SAMPLES == 0:
                add_profile(ions.x, ions.v, ions.box.length, ions.box.shear_rate, profile)
                if self._mixture:
                    squares.append(np.bincount(ions.species, verlet.peculiar_squares(), len(self._mixture)))
        verlet.synchronise()
        if self._mixture:
            mean_squares = summed(self.comm, np.mean(squares, axis=0))
            self._species_temperatures = by_species.temperatures(mean_squares, self._mixture)
        momentum, counts = summed(self.comm, profile)
        return summed(self.comm, stress), momentum / np.maximum(counts, 1)

    def _equilibrate(self) -> None:
        self._run(self._equilibration_samples())

    def _produce(self) -> Block:
        stress, profile = self._run(self.settings.record_samples)
        self.ions.x_at_start[:] = self.ions.x  # the flow swamps diffusion, so displacements are stored as zero
        optional: dict[str, np.ndarray | float] = {
            "shear_rate": self.ions.box.shear_rate,
            "string_order": string_order(self.ions),
        }
        return self._measure(stress, profile, optional=optional)
