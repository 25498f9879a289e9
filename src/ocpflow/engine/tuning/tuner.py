"""Picks the cheapest splitting parameter, cut-off, mesh, spline order and skin that meet a tolerance.

Error estimates and a cost model make the choice, and a direct Ewald sum checks it. The rank count moves the skin
alone, so that it changes no force.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ocpflow.engine.mesh.influence import mesh_error
from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.engine.particles import Composition, Particles
from ocpflow.engine.tuning.direct_ewald import direct_forces
from ocpflow.errors import InputError
from ocpflow.model import kernel_costs, units
from ocpflow.model.cost import list_lifetime
from ocpflow.model.settings import ORDERS, SHEAR, SHORTEST_CUTOFF, P3MParameters, Settings
from ocpflow.model.splitting import short_range

CHECKED_PARTICLES = 600
LONGEST_CUTOFF = 30.0
CHECKED_TILT = 0.5  # the largest, where the mesh is most skewed and its error highest
_ATTEMPTS = 6
_STANDARD_PARTICLES, _STANDARD_LENGTH, _ALLOWED_DRIFT = 500, 83886.08, 3e-4
_MESH_HANDICAP = 1.25  # for its Python calls and messages; at a near tie the simpler force wins
_PARALLEL_REBUILD_COST = 150_000  # ns, for migration and a new halo


def cutoff_error(cutoff: float, alpha: float, kappa: float) -> float:
    """The rms force from uncorrelated particles beyond the cut-off, where the force falls off exponentially."""
    _, slope, curvature = (float(a[0]) for a in short_range(np.array([cutoff]), alpha, kappa))
    decay = -2 * curvature / slope - 2 / cutoff if slope else 1.0
    return math.sqrt(4 * math.pi * units.DENSITY * (cutoff * slope) ** 2 / decay)


def _crossing(error: Callable[[float], float], allowed: float, good: float, bad: float) -> float:
    """The value nearest to `bad`, to three decimals, whose error is allowed. `good` if there is none."""
    while abs(good - bad) > 2e-3 * min(good, bad):
        middle = math.sqrt(good * bad)
        good, bad = (middle, bad) if error(middle) <= allowed else (good, middle)
    return round(good, 3)


def cutoff_drift(settings: Settings, cutoff: float, alpha: float) -> float:
    """The rms energy drift, over the kinetic energy, that the force's jump at the cut-off causes in a standard run.

    Each pair that crosses the cut-off within a step leaves a random error, and these add up as a random walk.
    """
    jump = float(short_range(np.array([cutoff]), alpha, settings.kappa)[1][0])
    temperature = units.temperature(settings.gamma)
    crossings = 4 * math.pi * cutoff**2 * units.DENSITY * math.sqrt(temperature / math.pi) * _STANDARD_LENGTH
    each = jump**2 * temperature * settings.dt**2 / 3
    if mixture := settings.mixture:  # the cube of a pair's relative speed goes as this mean to the power 3/2
        weights, inverse_masses = mixture.fractions * mixture.charges**2, 1 / mixture.masses
        each *= weights @ (np.add.outer(inverse_masses, inverse_masses) / 2) ** 1.5 @ weights
    return math.sqrt(crossings * each / _STANDARD_PARTICLES) / (1.5 * temperature)


def _cutoff_for(settings: Settings, alpha: float, allowed: float) -> float:
    def excess(cutoff: float) -> float:
        error = cutoff_error(cutoff, alpha, settings.kappa)
        if settings.method == SHEAR:  # the thermostat stays on, so the energy cannot drift
            return error / allowed
        return max(error / allowed, cutoff_drift(settings, cutoff, alpha) / _ALLOWED_DRIFT)

    shortest = max(SHORTEST_CUTOFF, 1.5 * settings.core_radius)
    return settings.cutoff or _crossing(excess, 1.0, LONGEST_CUTOFF, shortest)


def _sharpest_alpha(settings: Settings) -> float:
    """A mesh force that is held back must change little along a particle's path in that time."""
    path = math.sqrt(units.temperature(settings.gamma) / settings.lightest_mass) * settings.dt * settings.mesh_every
    return max(0.16 / path, 0.4) if settings.mesh_every > 1 else math.inf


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
        alpha = _crossing(lambda a: cutoff_error(fixed, a, kappa), 0.6 * allowed, 3.0, 0.1)
    else:
        alpha = _crossing(
            lambda a: _mesh_error(settings, spacing, order, a), 0.8 * allowed, 0.15 / spacing, 1.2 / spacing
        )
        alpha = min(alpha, round(_sharpest_alpha(settings), 3))
    error = _mesh_error(settings, spacing, order, alpha)
    cutoff = _cutoff_for(settings, alpha, math.sqrt(max(allowed**2 - error**2, 0.1 * allowed**2)))
    return P3MParameters(alpha, cutoff, mesh, order, 0.0, math.hypot(error, cutoff_error(cutoff, alpha, kappa)))


def _candidates(settings: Settings, allowed: float) -> Iterator[P3MParameters]:
    if settings.kappa > 0 and not (settings.alpha or settings.mesh or settings.order):
        cutoff = _cutoff_for(settings, 0.0, allowed)
        yield P3MParameters(0.0, cutoff, 0, 0, 0.0, cutoff_error(cutoff, 0.0, settings.kappa))
    if settings.mesh == 0 or settings.alpha == 0:
        return
    box = units.box_length(settings.particles)
    finest = min(0.55, 0.2 / settings.alpha if settings.alpha else 1, 0.06 * (settings.cutoff or 10))
    meshes = [m for m in kernel_costs.MESHES if finest < box / m < 1.7 or box / 1.7 < m == 8]
    for mesh in [settings.mesh] if settings.mesh else meshes:
        for order in [settings.order] if settings.order else ORDERS:
            yield _with_mesh(settings, mesh, order, allowed)


def _step_cost(settings: Settings, solver: P3MParameters, skin: float, ranks: int) -> float:
    share = settings.particles / ranks
    lifetime = list_lifetime(settings, skin)
    rebuild = kernel_costs.rebuild_cost(share, solver.cutoff, skin) + _PARALLEL_REBUILD_COST * (ranks > 1)
    cost = kernel_costs.pair_cost(share, solver.cutoff, skin) + rebuild / lifetime
    if solver.mesh:
        mesh = kernel_costs.spline_cost(share, solver.order) + kernel_costs.fft_cost(solver.mesh) / ranks
        cost = (cost + mesh / settings.mesh_every) * _MESH_HANDICAP
    return cost


def _with_skin(settings: Settings, solver: P3MParameters, ranks: int) -> P3MParameters:
    skins = kernel_costs.SKINS if settings.skin is None else [settings.skin]
    return replace(solver, skin=min(skins, key=lambda skin: _step_cost(settings, solver, skin, ranks)))


def _choose(settings: Settings, allowed: float) -> P3MParameters:
    """The cheapest whose estimate is within the allowed error, or else the most accurate."""
    candidates = [_with_skin(settings, solver, 1) for solver in _candidates(settings, allowed)]
    return min(candidates, key=lambda s: (max(s.force_error, 1.02 * allowed), _step_cost(settings, s, s.skin, 1)))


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
    if check is None:
        box = units.box_length(settings.particles)
        positions = np.random.default_rng(0).uniform(0, box, (settings.particles, 3))
        tilt = CHECKED_TILT if settings.method == SHEAR else None
        check = ForceCheck(positions, settings.kappa, tilt=tilt, composition=Composition.of_run(settings))
    wanted = 0.95 * settings.tolerance  # a margin for checking a sample of the particles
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
    return _with_skin(settings, best, ranks)
