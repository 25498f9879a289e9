"""Picks the cheapest splitting parameter, cut-off, mesh, spline order and skin that meet a tolerance.

Error estimates and a cost model make the choice, and a direct Ewald sum checks it. The cost model knows each
instruction set. The rank count moves the skin alone, so that it changes no force.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ocpflow.engine.jit.compiled import INSTRUCTION_SET
from ocpflow.engine.mesh.influence import mesh_error
from ocpflow.engine.mesh.tilted import TiltedMesh
from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.engine.particles import Composition, Particles
from ocpflow.engine.tuning.direct_ewald import direct_forces
from ocpflow.errors import InputError
from ocpflow.model import units
from ocpflow.model.settings import SHEAR, Settings
from ocpflow.model.solver import ORDERS, P3MParameters
from ocpflow.planning.cost import kernel_costs
from ocpflow.planning.cutoffs import crossing, cutoff_error, cutoff_for, sharpest_alpha

CHECKED_PARTICLES = 600
CHECKED_TILT = TiltedMesh.largest_tilt  # where the mesh is most skewed and its error highest
_ATTEMPTS = 6


def _mesh_error(settings: Settings, spacing: float, order: int, alpha: float) -> float:
    """Under shear, one of the three axes of a mesh cell is stretched by the tilt."""
    upright = mesh_error(spacing, order, alpha, settings.kappa)
    if settings.method != SHEAR:
        return upright
    stretched = mesh_error(spacing * math.hypot(1, CHECKED_TILT), order, alpha, settings.kappa)
    return math.sqrt((2 * upright**2 + stretched**2) / 3)


def _with_mesh(settings: Settings, mesh: int, order: int, allowed: float) -> P3MParameters:
    """Its `force_error` is an estimate."""
    kappa, spacing = settings.kappa, units.box_length(settings.particles) / mesh
    if settings.alpha:
        alpha = settings.alpha
    elif fixed := settings.cutoff:
        alpha = crossing(lambda a: cutoff_error(fixed, a, kappa), 0.6 * allowed, 3.0, 0.1)
    else:
        alpha = crossing(
            lambda a: _mesh_error(settings, spacing, order, a), 0.8 * allowed, 0.15 / spacing, 1.2 / spacing
        )
        alpha = min(alpha, round(sharpest_alpha(settings), 3))
    error = _mesh_error(settings, spacing, order, alpha)
    cutoff = cutoff_for(settings, alpha, math.sqrt(max(allowed**2 - error**2, 0.1 * allowed**2)))
    return P3MParameters(alpha, cutoff, mesh, order, 0.0, math.hypot(error, cutoff_error(cutoff, alpha, kappa)))


def _candidates(settings: Settings, allowed: float) -> Iterator[P3MParameters]:
    if settings.kappa > 0 and not (settings.alpha or settings.mesh or settings.order):
        cutoff = cutoff_for(settings, 0.0, allowed)
        yield P3MParameters(0.0, cutoff, 0, 0, 0.0, cutoff_error(cutoff, 0.0, settings.kappa))
    if settings.mesh == 0 or settings.alpha == 0:
        return
    box = units.box_length(settings.particles)
    finest = min(0.45, 0.2 / settings.alpha if settings.alpha else 1, 0.06 * (settings.cutoff or 10))
    meshes = [m for m in kernel_costs.MESHES if finest < box / m < 1.7 or box / 1.7 < m == 8]
    for mesh in [settings.mesh] if settings.mesh else meshes:
        for order in [settings.order] if settings.order else ORDERS:
            yield _with_mesh(settings, mesh, order, allowed)


def _choose(settings: Settings, allowed: float) -> P3MParameters:
    """The cheapest whose estimate is within the allowed error, or else the most accurate."""

    def rank(solver: P3MParameters) -> tuple[float, float]:
        return max(solver.force_error, 1.02 * allowed), kernel_costs.tuning_cost(settings, solver, 1, INSTRUCTION_SET)

    candidates = _candidates(settings, allowed)
    return min((kernel_costs.with_best_skin(settings, each, 1, INSTRUCTION_SET) for each in candidates), key=rank)


class ForceCheck:
    """The rms difference between the production kernels and a direct Ewald sum, on one configuration.

    It checks a sample of the particles. A few high charges can hold most of the error, so half of the sample is the
    highest charges, and the rest counts for all the others.
    """

    def __init__(
        self,
        positions: np.ndarray,
        kappa: float,
        checked: int = CHECKED_PARTICLES,
        tilt: float | None = None,
        composition: Composition | None = None,
    ) -> None:
        self.positions, self.kappa, self.tilt, self.composition = positions, kappa, tilt, composition
        count, charges = len(positions), composition.charges if composition else None
        order, self._weights = np.random.default_rng(0).permutation(count), None
        if charges is not None and count > checked:
            half = checked // 2
            highest = order[np.argsort(-charges[order], kind="stable")[:half]]
            others = np.random.default_rng(1).permutation(np.setdiff1d(order, highest))
            order = np.concatenate([highest, others])
            self._weights = np.where(np.arange(checked) < half, 1.0, (count - half) / (checked - half))
        self._chosen = order[:checked]
        self._exact = direct_forces(positions, kappa, self._chosen, tilt or 0.0, charges)
        self.mean_square_charge = 1.0 if charges is None else float(np.mean(charges**2))

    def of_forces(self, forces: np.ndarray) -> float:
        """The rms error of these forces, given in particle order."""
        return math.sqrt(np.average(((forces[self._chosen] - self._exact) ** 2).sum(1), weights=self._weights))

    def of_solver(self, solver: P3MParameters) -> float:
        """The rms error of the forces that these parameters give."""
        at_rest = np.zeros_like(self.positions)
        ions = Particles(self.positions, at_rest, self.kappa, solver, SerialComm(), 0.0, self.tilt, self.composition)
        ions.evaluate(np.zeros(6), np.zeros(6))
        return self.of_forces(ions.force[np.argsort(ions.ids)])


def tune(settings: Settings, ranks: int, check: ForceCheck | None = None) -> P3MParameters:
    """Checks on uncorrelated positions unless told otherwise: a fluid's errors are smaller.

    Values that the settings fix are kept even if they miss the tolerance. `force_error` then shows by how much.
    """
    margin = 0.05  # for checking a sample of the particles
    if check is None:
        margin = max(margin, 1.2 / math.sqrt(settings.particles))  # a small box's error varies with the configuration
        box = units.box_length(settings.particles)
        positions = np.random.default_rng(0).uniform(0, box, (settings.particles, 3))
        tilt = CHECKED_TILT if settings.method == SHEAR else None
        check = ForceCheck(positions, settings.kappa, tilt=tilt, composition=Composition.of_run(settings))
    wanted = (1 - margin) * settings.tolerance
    allowed, tried = 0.9 * wanted / check.mean_square_charge, []  # the estimates are for unit charges
    for _ in range(_ATTEMPTS):
        choice = _choose(settings, allowed)
        tried.append(replace(choice, force_error=check.of_solver(choice)))
        if tried[-1].force_error <= wanted or choice.force_error > 1.02 * allowed:
            break
        allowed *= max(0.95 * wanted / tried[-1].force_error, 0.1)
    best = min(tried, key=lambda solver: solver.force_error)
    fixed = any(value is not None for value in (settings.alpha, settings.cutoff, settings.mesh, settings.order))
    if not (best.force_error <= settings.tolerance or fixed):
        raise InputError(
            f"tolerance {settings.tolerance:g} is out of reach: the float32 kernels got to an rms force error of "
            f"{best.force_error:.2g} for these {settings.particles} particles"
        )
    return kernel_costs.with_best_skin(settings, best, ranks, INSTRUCTION_SET)
