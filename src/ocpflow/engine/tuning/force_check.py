"""Measures the force error of P3M parameters, against a direct sum."""

import math
from dataclasses import replace

import numpy as np

from ocpflow.engine.initial import without_overlaps
from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.engine.particles import Composition, Particles
from ocpflow.engine.tuning.direct_ewald import direct_forces, forces_by_pair
from ocpflow.model import units
from ocpflow.model.potential import PairPotential
from ocpflow.model.settings import Settings
from ocpflow.model.solver import SMALLEST_MESH, P3MParameters
from ocpflow.planning.meshes import checked_tilt

CHECKED_PARTICLES = 600
LARGEST_CHECKED, STAND_IN = 50_000, 8000  # particles; the direct sum's cost grows as N^(3/2)
# The rms force error in a gas that float32 positions cause, over the box's edge. A test measures it.
ROUNDING = 2e-8


class ForceCheck:
    """The rms difference between the production kernels and a direct Ewald sum, on one configuration.

    It checks a sample of the particles. A few high charges can hold most of the error, so half of the sample is the
    highest charges, and the rest counts for all the others.
    """

    def __init__(
        self,
        positions: np.ndarray,
        potential: PairPotential,
        checked: int = CHECKED_PARTICLES,
        tilt: float | None = None,
        composition: Composition | None = None,
    ) -> None:
        self.positions, self.potential, self.tilt, self.composition = positions, potential, tilt, composition
        count, charges = len(positions), composition.charges if composition else None
        order, self._weights = np.random.default_rng(0).permutation(count), None
        if charges is not None and count > checked:
            half = checked // 2
            highest = order[np.argsort(-charges[order], kind="stable")[:half]]
            others = np.random.default_rng(1).permutation(np.setdiff1d(order, highest))
            order = np.concatenate([highest, others])
            self._weights = np.where(np.arange(checked) < half, 1.0, (count - half) / (checked - half))
        self._chosen = order[:checked]
        if potential.of_pairs and composition:
            self._exact, charges = (
                forces_by_pair(positions, potential, self._chosen, tilt or 0.0, composition.species),
                None,
            )
        else:
            self._exact = direct_forces(positions, potential, self._chosen, tilt or 0.0, charges)
        self.mean_square_charge = 1.0 if charges is None else float(np.mean(charges**2))

    def of_forces(self, forces: np.ndarray) -> float:
        """The rms error of these forces, given in particle order."""
        return math.sqrt(np.average(((forces[self._chosen] - self._exact) ** 2).sum(1), weights=self._weights))

    def of_solver(self, solver: P3MParameters) -> float:
        """The rms error of the forces that these parameters give."""
        at_rest = np.zeros_like(self.positions)
        ions = Particles(
            self.positions, at_rest, self.potential, solver, SerialComm(), 0.0, self.tilt, self.composition
        )
        ions.evaluate(np.zeros(6), np.zeros(6))
        return self.of_forces(ions.force[np.argsort(ions.ids)])


class StandInCheck:
    """The error of a large gas, from a small one with the same mesh spacing. Only the round-off grows with the box."""

    def __init__(self, settings: Settings) -> None:
        self._settings, self._box = settings, units.box_length(settings.particles)
        mixture = None if settings.potential.of_pairs else settings.mixture
        self.mean_square_charge = mixture.mean_charge(2) if mixture else 1.0

    def of_solver(self, solver: P3MParameters) -> float:
        """The rms error of the forces that these parameters give."""
        count = STAND_IN
        if solver.mesh:
            spacing = self._box / solver.mesh
            solver = replace(solver, mesh=max(SMALLEST_MESH, 2 * round(units.box_length(count) / spacing / 2)))
            count = round(units.DENSITY * (solver.mesh * spacing) ** 3)
        small = _gas_check(self._settings, count)
        rounding = ROUNDING * math.sqrt(max(self._box**2 - units.box_length(count) ** 2, 0))
        return self.mean_square_charge * math.hypot(small.of_solver(solver) / small.mean_square_charge, rounding)


def check_on_a_gas(settings: Settings) -> ForceCheck | StandInCheck:
    """The check of a run that has no positions yet."""
    return StandInCheck(settings) if settings.particles > LARGEST_CHECKED else _gas_check(settings, settings.particles)


def _gas_check(settings: Settings, count: int) -> ForceCheck:
    positions = np.random.default_rng(0).uniform(0, units.box_length(count), (count, 3))
    composition = None
    if mixture := settings.mixture:
        species = mixture.species_of_particles()
        if count != len(species):
            species = np.sort(species)[np.arange(count) * len(species) // count]
        composition = Composition(mixture.charges[species], mixture.masses[species], species)
    tilt = checked_tilt(settings) or None
    positions = without_overlaps(positions, settings, composition, tilt or 0.0)
    return ForceCheck(positions, settings.potential, tilt=tilt, composition=composition)
