"""Picks the cheapest splitting parameter, cut-off, mesh, spline order and skin that meet a tolerance.

Error estimates and a cost model make the choice, and a direct Ewald sum checks it. The cost model knows each
instruction set. The rank count moves the skin alone, so that it changes no force.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from ocpflow.engine.jit.compiled import INSTRUCTION_SET
from ocpflow.engine.mesh.influence import mesh_error
from ocpflow.engine.tuning.force_check import CHECKED_TILT, ForceCheck, StandInCheck, check_on_a_gas
from ocpflow.errors import InputError
from ocpflow.model import units
from ocpflow.model.settings import SHEAR, Settings
from ocpflow.model.solver import ORDERS, P3MParameters
from ocpflow.planning.cost import kernel_costs
from ocpflow.planning.cutoffs import crossing, cutoff_for, may_have_mesh, sharpest_alpha, without_mesh
from ocpflow.potentials.splitting import GaussianSplit

_ATTEMPTS = 6


def _mesh_error(settings: Settings, spacing: float, order: int, alpha: float) -> float:
    """Under shear, one of the three axes of a mesh cell is stretched by the tilt."""
    split = GaussianSplit(settings.potential, alpha)
    upright = mesh_error(spacing, order, split)
    if settings.method != SHEAR:
        return upright
    stretched = mesh_error(spacing * math.hypot(1, CHECKED_TILT), order, split)
    return math.sqrt((2 * upright**2 + stretched**2) / 3)


def _with_mesh(settings: Settings, mesh: int, order: int, allowed: float) -> P3MParameters:
    """Its `force_error` is an estimate."""
    potential, spacing = settings.potential, units.box_length(settings.particles) / mesh
    if settings.alpha:
        alpha = settings.alpha
    elif fixed := settings.cutoff:
        alpha = crossing(lambda a: GaussianSplit(potential, a).cutoff_error(fixed), 0.6 * allowed, 3.0, 0.1)
    else:
        alpha = crossing(
            lambda a: _mesh_error(settings, spacing, order, a), 0.8 * allowed, 0.15 / spacing, 1.2 / spacing
        )
        alpha = min(alpha, round(sharpest_alpha(settings), 3))
    error, split = _mesh_error(settings, spacing, order, alpha), GaussianSplit(potential, alpha)
    cutoff = cutoff_for(settings, split, math.sqrt(max(allowed**2 - error**2, 0.1 * allowed**2)))
    return P3MParameters(alpha, cutoff, mesh, order, 0.0, math.hypot(error, split.cutoff_error(cutoff)))


def _candidates(settings: Settings, allowed: float) -> Iterator[P3MParameters]:
    yield from without_mesh(settings, allowed)
    if not may_have_mesh(settings):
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


def tune(
    settings: Settings,
    ranks: int,
    check: ForceCheck | StandInCheck | None = None,
    pause: Callable[[], None] = lambda: None,
) -> P3MParameters:
    """Checks on uncorrelated positions unless told otherwise: a fluid's errors are smaller.

    Values that the settings fix are kept even if they miss the tolerance. `force_error` then shows by how much.
    It takes seconds at any N. `pause` is called between its stages, and may raise to stop it.
    """
    margin = 0.05  # for checking a sample of the particles
    if check is None:
        margin = max(margin, 1.2 / math.sqrt(settings.particles))  # a small box's error varies with the configuration
        check = check_on_a_gas(settings)
    wanted = (1 - margin) * settings.tolerance
    allowed, tried = 0.9 * wanted / check.mean_square_charge, []  # the estimates are for unit charges
    for _ in range(_ATTEMPTS):
        pause()
        choice = _choose(settings, allowed)
        pause()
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
