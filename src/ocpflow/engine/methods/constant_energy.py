"""A run at constant energy, for Green-Kubo and for reverse non-equilibrium MD."""

import math

import numpy as np

from ocpflow.engine.integrate.momentum_swap import add_flow, swap_momentum
from ocpflow.engine.integrate.verlet import BlownUp, Verlet
from ocpflow.engine.measure import by_species, structure
from ocpflow.engine.measure.heat_current import HeatCurrent
from ocpflow.engine.methods.simulation import Simulation
from ocpflow.engine.parallel.communicator import Comm, summed
from ocpflow.engine.particles import Composition, Particles
from ocpflow.model import units
from ocpflow.model.blocks import COMPONENTS, FLOW_SLABS, HEAT_PARTS, PARTS, THERMO, Block, Checkpoint
from ocpflow.model.settings import REVERSE_NEMD, Settings
from ocpflow.model.solver import P3MParameters
from ocpflow.planning.time_scales import has_fast_pairs

THERMOSTAT_SHARE = 0.2  # of the equilibration; the rest settles the total energy
SWAP_GAIN = 0.05  # a swap keeps the energy, but not Verlet's slightly different invariant, and that adds up
LARGEST_JUMP = 0.5  # of the kinetic energy: a block that changes the total by more has blown up


class ConstantEnergySimulation(Simulation):
    """Brings the energy to its canonical mean, and then leaves the particles to Newton's equations."""

    def __init__(self, settings: Settings, solver: P3MParameters, comm: Comm, state: Checkpoint) -> None:
        super().__init__(settings, comm, state)
        self.ions = Particles(
            state.positions, state.velocities, settings.potential, solver, comm, settings.core_radius,
            composition=Composition.of_run(settings), fast_pairs=has_fast_pairs(settings),
        )  # fmt: skip
        self._verlet = Verlet(self.ions, settings.dt, settings.mesh_every)
        self._heat_current = HeatCurrent(self.ions) if settings.heat_current else None
        self._last_energy: float | None = None

    def _run(
        self, samples: int, thermostat: bool, heat: np.ndarray | None = None
    ) -> tuple[np.ndarray, np.ndarray, float]:
        """Take one block's steps. Returns the stress samples, the flow profile and the momentum swapped.

        Sets this rank's share of the `heat` current at each of its samples, if there is such an array.
        """
        settings, ions, verlet, mixture = self.settings, self.ions, self._verlet, self._mixture
        stress, flow, moved = np.zeros((samples, len(PARTS), len(COMPONENTS))), np.zeros((2, FLOW_SLABS)), 0.0
        self._species_currents = currents = np.zeros((samples, len(settings.species), 3))  # this rank's share
        squares = np.zeros((samples, len(settings.species)))
        ions.x_at_start[:] = ions.x
        for n in range(samples):
            ions.keeps_potential = with_heat = heat is not None and (n + 1) % settings.heat_samples == 0
            verlet.advance(settings.sample_steps, stress[n], measure=n == samples - 1)
            if mixture:
                step = verlet.pending_kick, settings.dt / 2
                by_species.add_motion(ions.v, ions.acceleration, ions.species, *step, currents[n], squares[n])
            if with_heat and self._heat_current and heat is not None:
                self._heat_current.measure(verlet.velocities_on_step(), heat[n // settings.heat_samples])
            if thermostat:
                verlet.synchronise()
                self._hold_temperature(stress[n : n + 1], squares[n])
            if settings.method == REVERSE_NEMD:
                add_flow(ions.x, ions.v, ions.box.length, flow)
                if (self.blocks * settings.record_samples + n + 1) % settings.swap_samples == 0:
                    verlet.synchronise()
                    moved += swap_momentum(ions)
        verlet.synchronise()
        if mixture:
            self._species_temperatures = by_species.temperatures(summed(self.comm, squares.mean(0)), mixture)
        momentum, counts = summed(self.comm, flow)
        return summed(self.comm, stress), momentum / np.maximum(counts, 1), moved

    def _hold_temperature(self, stress: np.ndarray, squares: np.ndarray) -> None:
        """Scale the velocities to the target, from this rank's share of one sample's stress and species' Σ v².

        Each species is scaled by itself, since ions of very different masses are slow to exchange energy.
        """
        ions = self.ions
        if not self._mixture:
            ions.v *= math.sqrt(self._target_temperature / self._temperature(summed(self.comm, stress)))
            return
        temperatures = by_species.temperatures(summed(self.comm, squares), self._mixture)
        ions.v *= np.sqrt(self._target_temperature / temperatures)[ions.species, None]
        ions.v -= summed(self.comm, ions.masses @ ions.v) / ions.count

    def _equilibrate(self) -> None:
        """Hold the temperature at first, then bring the total energy to its equilibrium mean.

        Merely switching a thermostat off would freeze a fluctuation of the energy, and miss Γ by a few percent.
        Here each block runs at constant energy, and then corrects it with a gain of 1/n. That averages the
        temperature over all of these blocks (Robbins and Monro).
        """
        free_blocks = self.blocks + 1 - math.ceil(THERMOSTAT_SHARE * self.settings.equilibration_blocks)
        stress, flow, _ = self._run(self._equilibration_samples(), thermostat=free_blocks <= 0)
        if free_blocks > 0:
            self._rescale(stress, flow, gain=1 / free_blocks)

    def _rescale(self, stress: np.ndarray, flow: np.ndarray, gain: float) -> None:
        """Add a share of the heat that the last block lacked. A shear flow does not count as heat."""
        settings = self.settings
        # Roughly the OCP's heat capacity, from gas to melting. An error here only slows the convergence a little.
        capacity = 1.5 + 1.7 * min(settings.effective_gamma / units.melting_gamma(settings.kappa), 1) ** 0.4
        deficit = self._target_temperature - self._temperature(stress) + float(flow.var()) / 3
        heat = gain * capacity * settings.particles * deficit
        self.ions.v *= math.sqrt(max(1 + heat / self.ions.kinetic_energy(), 0.25))

    def _produce(self) -> Block:
        if self._last_energy is None:
            self._last_energy = self.ions.kinetic_energy() + structure.energy(self.ions.accumulate())
        samples = self.settings.record_samples
        heat = np.zeros((samples // self.settings.heat_samples, len(HEAT_PARTS), 3)) if self._heat_current else None
        stress, flow, moved = self._run(samples, False, heat)
        if self.settings.method == REVERSE_NEMD:
            self._rescale(stress, flow, SWAP_GAIN)
        shares = {"heat_current": heat, "species_current": self._species_currents if self._mixture else None}
        currents = {name: summed(self.comm, share) for name, share in shares.items() if share is not None}
        block = self._measure(stress, flow, moved, {**currents})
        kinetic = block.thermo[THERMO.index("kinetic_energy")]
        energy = kinetic + block.thermo[THERMO.index("potential_energy")]
        if not abs(energy - self._last_energy) < LARGEST_JUMP * kinetic:
            raise BlownUp
        self._last_energy = energy
        return block
