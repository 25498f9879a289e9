"""Picks the cheapest split, cut-off, mesh, spline order and skin that meet a tolerance.

Error estimates and a cost model make the choice, and a direct Ewald sum checks it. The cost model knows each
instruction set. The rank count moves the skin alone, so that it changes no force.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from ocpflow.engine.jit.compiled import INSTRUCTION_SET
from ocpflow.engine.mesh.influence import mesh_error
from ocpflow.engine.tuning.force_check import ForceCheck, StandInCheck, check_on_a_gas
from ocpflow.engine.tuning.split_fit import with_shortest_cutoff
from ocpflow.errors import InputError
from ocpflow.model import units
from ocpflow.model.settings import Settings
from ocpflow.model.solver import ORDERS, P3MParameters
from ocpflow.planning.cost import kernel_costs
from ocpflow.planning.cost.step_work import TALL_BOX
from ocpflow.planning.cutoffs import cutoff_for, may_have_mesh, without_mesh
from ocpflow.planning.meshes import checked_tilt, likely_solvers
from ocpflow.potentials.choose_split import is_yukawa
from ocpflow.potentials.gaussian_split import GaussianSplit

_ATTEMPTS = 6
_FITTED = 6  # of the likeliest meshes


def _with_given_alpha(settings: Settings, alpha: float, allowed: float) -> Iterator[P3MParameters]:
    """The Gaussian split on each mesh. Its `force_error` is an estimate."""
    if not is_yukawa(settings.potential):
        raise InputError(f"alpha is for the Yukawa potential, and this run's is {settings.potential.name}")
    split, box = GaussianSplit(settings.potential, alpha), units.box_length(settings.particles)
    finest = min(0.45, 0.2 / alpha, 0.06 * (settings.cutoff or 10))
    meshes = [m for m in kernel_costs.MESHES if finest < box / m < 1.7 or box / 1.7 < m == 8]
    for mesh in [settings.mesh] if settings.mesh else meshes or kernel_costs.MESHES[-1:]:
        for order in [settings.order] if settings.order else ORDERS:
            error = mesh_error(box / mesh, order, split)
            if tilt := checked_tilt(settings):  # it stretches one of the three axes of a mesh cell
                error = math.sqrt((2 * error**2 + mesh_error(box / mesh * math.hypot(1, tilt), order, split) ** 2) / 3)
            cutoff = cutoff_for(settings, split, math.sqrt(max(allowed**2 - error**2, 0.1 * allowed**2)))
            yield P3MParameters(alpha, cutoff, mesh, order, 0.0, math.hypot(error, split.cutoff_error(cutoff)))


def _choose(settings: Settings, allowed: float) -> P3MParameters:
    """The cheapest whose estimate is within the allowed error, or else the most accurate."""
    candidates = without_mesh(settings, allowed)
    if may_have_mesh(settings) and settings.alpha:
        candidates += _with_given_alpha(settings, settings.alpha, allowed)
    elif may_have_mesh(settings):
        guesses = likely_solvers(settings, allowed, INSTRUCTION_SET)[:_FITTED]
        if candidates and candidates[0].force_error <= allowed:  # a fit can take a second, so spare hopeless ones
            limit = 1.3 * kernel_costs.tuning_cost(
                settings, replace(candidates[0], skin=guesses[0].skin), 1, INSTRUCTION_SET
            )
            guesses = [each for each in guesses if kernel_costs.tuning_cost(settings, each, 1, INSTRUCTION_SET) < limit]
        candidates += [with_shortest_cutoff(settings, guess, allowed) for guess in guesses]
    candidates = [kernel_costs.with_best_skin(settings, each, 1, INSTRUCTION_SET) for each in candidates]
    return kernel_costs.ranked(settings, candidates, allowed, INSTRUCTION_SET)[0]


def tune(
    settings: Settings,
    ranks: int,
    check: ForceCheck | StandInCheck | None = None,
    pause: Callable[[], None] = lambda: None,
    aim: float = 0.97,
) -> P3MParameters:
    """Checks on uncorrelated positions unless told otherwise: a fluid's errors are smaller.

    Values that the settings fix are kept even if they miss the tolerance. `force_error` then shows by how much.
    It takes seconds at any N. `pause` is called between its stages, and may raise to stop it. `aim` is the share of
    the tolerance that its first estimate spends.
    """
    margin = 0.05  # for checking a sample of the particles
    if check is None:
        margin = max(margin, 1.2 / math.sqrt(settings.particles))  # a small box's error varies with the configuration
        check = check_on_a_gas(settings)
    aim = aim if settings.alpha is None else 0.9  # the Gaussian split's estimates are rougher
    wanted = (1 - margin) * settings.tolerance
    allowed, tried = aim * wanted / check.mean_square_charge, []  # the estimates are for unit charges
    for _ in range(_ATTEMPTS):
        pause()
        choice = _choose(settings, allowed)
        pause()
        tried.append(replace(choice, force_error=check.of_solver(choice)))
        if not is_yukawa(settings.potential) and tried[-1].force_error > 0.3 * wanted:
            pause()
            fine = replace(choice, fine_table=True)
            fine = replace(fine, force_error=check.of_solver(fine))
            if fine.force_error < (1.0 if tried[-1].force_error > wanted else 0.7) * tried[-1].force_error:
                tried[-1] = fine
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
    is_tall = units.box_length(settings.particles) > TALL_BOX
    best = replace(best, layered=is_tall and settings.core_radius > 0 and settings.alpha is None)
    return kernel_costs.with_best_skin(settings, best, ranks, INSTRUCTION_SET)
