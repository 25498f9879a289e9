"""A run under homogeneous shear, at one rate or stepping through a ladder of rates."""

from ocpflow.engine.integrate.sheared_verlet import ShearedVerlet
from ocpflow.engine.integrate.thermostats import make_thermostat
from ocpflow.engine.measure.sheared_fluid import add_profile
from ocpflow.engine.methods.simulation import Simulation
from ocpflow.engine.particles import Composition, Particles
from ocpflow.model.blocks import Block, Checkpoint
from ocpflow.model.solver import P3MParameters
from ocpflow.planning.shear.schedule import Schedule

PROFILE_SAMPLES = 8  # the profile changes slowly, so one sample in this many measures it


class ShearedSimulation(Simulation):
    """Equilibrates at the first rate of its schedule, and then follows that schedule."""

    verlet: ShearedVerlet

    def _begin(self, solver: P3MParameters, state: Checkpoint) -> None:
        settings, comm = self.settings, self.comm
        saved = {"tilt": 0.0, "shear_rate": 0.0, "friction": 0.0} | state.scalars
        self.ions = Particles(
            state.positions, state.velocities, settings.potential, solver, comm, settings.core_radius,
            saved["tilt"], Composition.of_run(settings),
        )  # fmt: skip
        self.ions.box.shear_rate = saved["shear_rate"]
        thermostat = make_thermostat(settings.thermostat_time, settings.dt, saved["friction"])
        self.verlet = ShearedVerlet(self.ions, settings.dt, settings.mesh_every, self._target_temperature, thermostat)
        self._schedule = Schedule(settings)

    def _scalars(self) -> dict[str, float]:
        box = self.ions.box
        return {"tilt": box.tilt, "shear_rate": box.shear_rate, "friction": self.verlet.thermostat.friction}

    def _drive(self, sample: int) -> None:
        if sample % PROFILE_SAMPLES == 0:
            ions = self.ions
            add_profile(ions.x, ions.v, ions.box.length, ions.box.shear_rate, self._flow_sums)

    def _follow_schedule(self) -> None:
        produced = max(0, self.blocks - self.settings.equilibration_blocks)
        # Rank 0 decides, so that ranks whose libraries round differently cannot disagree.
        self.verlet.set_shear_rate(self.comm.bcast(None if self.comm.rank else self._schedule.rate_of_block(produced)))

    def _equilibrate(self, samples: int) -> None:
        self._follow_schedule()
        self._run(samples)

    def _produce(self) -> Block:
        self._follow_schedule()
        return super()._produce()
