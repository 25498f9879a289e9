"""A run, one record at a time: equilibration, then production at constant energy."""

import math

import numpy as np

from ocpflow.engine.initial import initial_state
from ocpflow.engine.integrate.momentum_swap import add_flow, swap_momentum
from ocpflow.engine.integrate.verlet import BlownUp, Verlet
from ocpflow.engine.measure import structure
from ocpflow.engine.parallel.communicator import Comm, summed
from ocpflow.engine.particles import Particles
from ocpflow.errors import RunError
from ocpflow.model import units
from ocpflow.model.blocks import FLOW_SLABS, THERMO, TRACERS, Block, State
from ocpflow.model.settings import REVERSE_NEMD, P3MParameters, Settings

THERMOSTAT_SHARE = 0.2  # of the equilibration; the rest settles the total energy
SWAP_GAIN = 0.05  # a swap keeps the energy, but not Verlet's slightly different invariant, and that adds up
LARGEST_JUMP = 0.5  # of the kinetic energy: a record that changes the total by more has blown up


class Simulation:
    """Every method is collective."""

    def __init__(self, settings: Settings, solver: P3MParameters, comm: Comm, state: State | None = None) -> None:
        state = state or initial_state(settings)
        self.settings, self.comm, self.records = settings, comm, state.blocks
        self.plasma = Particles(state.positions, state.velocities, settings.kappa, solver, comm, settings.core_radius)
        self._verlet = Verlet(self.plasma, settings.dt, settings.mesh_every)
        self._freedoms = 3 * (settings.particles - 1)
        self._target = units.temperature(settings.gamma)
        self._last_energy: float | None = None

    def advance(self) -> Block | None:
        """Run one record. Equilibration returns None."""
        record = None
        try:
            if self.records < self.settings.equilibration_blocks:
                self._equilibrate()
            else:
                record = self._produce()
        except BlownUp:
            raise RunError(
                f"the run blew up within {(self.records + 1) * self.settings.record_interval:.6g}/ω_p of its start: "
                f"dt = {self.settings.dt:g} is too long at Γ = {self.settings.gamma:g}. "
                "Use a smaller dt (--dt), or leave it to the fast protocol"
            ) from None
        self.records += 1
        return record

    def state(self) -> State | None:
        """On rank 0."""
        x, v = self.plasma.collect(self.plasma.x), self.plasma.collect(self.plasma.v)
        return None if x is None or v is None else State(self.records, x, v)

    def _run(self, count: int, thermostat: bool) -> tuple[np.ndarray, np.ndarray, float]:
        """One record's steps. Returns the stress samples, the flow profile and the momentum swapped."""
        settings, plasma, verlet = self.settings, self.plasma, self._verlet
        stress, flow, moved = np.zeros((count, 3, 6)), np.zeros((2, FLOW_SLABS)), 0.0
        plasma.origin[:] = plasma.x
        for n in range(count):
            verlet.advance(settings.sample_steps, stress[n], measure=n == count - 1)
            if thermostat:
                verlet.synchronise()
                plasma.v *= math.sqrt(self._target / self._temperature(summed(self.comm, stress[n : n + 1])))
            if settings.method == REVERSE_NEMD:
                add_flow(plasma.x, plasma.v, plasma.box, flow)
                if (self.records * settings.record_samples + n + 1) % settings.swap_samples == 0:
                    verlet.synchronise()
                    moved += swap_momentum(plasma)
        verlet.synchronise()
        flow = summed(self.comm, flow)
        return summed(self.comm, stress), flow[0] / np.maximum(flow[1], 1), moved

    def _temperature(self, stress: np.ndarray) -> float:
        return float(stress[:, 0, :3].sum()) / (len(stress) * self._freedoms)

    def _kinetic_energy(self) -> float:
        return float(self.comm.allreduce(float((self.plasma.v**2).sum()))) / 2

    def _equilibrate(self) -> None:
        """Hold the temperature at first, then steer the total energy to its equilibrium mean.

        Merely switching a thermostat off would freeze a fluctuation of the energy, and miss Γ by a few percent.
        Here each record runs at constant energy, and then corrects it with a gain of 1/n. That averages the
        temperature over all of these records (Robbins and Monro).
        """
        settings = self.settings
        settled = self.records + 1 - math.ceil(THERMOSTAT_SHARE * settings.equilibration_blocks)
        count = min(settings.record_samples, settings.samples_in(settings.t_eq))
        stress, flow, _ = self._run(count, thermostat=settled <= 0)
        if settled > 0:
            self._steer(stress, flow, gain=1 / settled)

    def _steer(self, stress: np.ndarray, flow: np.ndarray, gain: float) -> None:
        """Add a share of the heat that the last record lacked. A shear flow does not count as heat."""
        settings = self.settings
        # Roughly the OCP's, from gas to melting. An error here only slows the convergence a little.
        capacity = 1.5 + 1.7 * min(settings.gamma / units.melting_gamma(settings.kappa), 1) ** 0.4
        lack = self._target - self._temperature(stress) + float(flow.var()) / 3
        heat = gain * capacity * settings.particles * lack
        self.plasma.v *= math.sqrt(max(1 + heat / self._kinetic_energy(), 0.25))

    def _produce(self) -> Block:
        plasma = self.plasma
        if self._last_energy is None:
            self._last_energy = self._kinetic_energy() + structure.energy(plasma.tally())
        stress, flow, moved = self._run(self.settings.record_samples, thermostat=False)
        if self.settings.method == REVERSE_NEMD:
            self._steer(stress, flow, SWAP_GAIN)
        tally, kinetic = plasma.tally(), self._kinetic_energy()
        energy = kinetic + structure.energy(tally)
        if not abs(energy - self._last_energy) < LARGEST_JUMP * kinetic:
            raise BlownUp
        self._last_energy = energy
        thermo = {
            "temperature": self._temperature(stress),
            "kinetic_energy": kinetic,
            "potential_energy": structure.energy(tally),
            "born_lr": self.comm.allreduce(plasma.mesh.born) if plasma.mesh else 0.0,
            "bond_order": structure.bond_order(tally),
            "momentum_moved": moved,
        }
        displacement = np.zeros((min(plasma.particles, TRACERS), 3))
        traced = plasma.ids < TRACERS
        displacement[plasma.ids[traced]] = plasma.x[traced] - plasma.origin[traced]
        return Block(
            stress=stress,
            thermo=np.array([thermo[name] for name in THERMO]),
            pair_counts=structure.pair_counts(tally),
            displacement=summed(self.comm, displacement),
            flow=flow,
        )
