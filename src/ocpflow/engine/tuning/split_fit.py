"""Fits the optimised split, so that P3M's rms force error among uncorrelated particles is least.

The mesh gets a share W(k) of each wave's force wrong: little of a long wave, more towards the mesh's limit, and all of
a wave that it leaves out. The squared error is n ∫ W k² ψ² d³k/(2π)³, plus the force of a particle on itself. ψ is
linear in the split's coefficients, so this is linear least squares.
"""

import math
from dataclasses import replace
from functools import cache, lru_cache

import numpy as np

from ocpflow.engine.mesh.window import ALIASES, window_transform
from ocpflow.model import units
from ocpflow.model.potential import PairPotential
from ocpflow.model.settings import Settings
from ocpflow.model.solver import ORDERS, P3MParameters
from ocpflow.planning.cutoffs import LONGEST_CUTOFF, crossing
from ocpflow.planning.meshes import checked_tilt, least_cutoff
from ocpflow.potentials.optimised_split import OptimisedSplit, beyond, free_term, shells

PRUNING_ERROR = 0.3  # of the whole error: the rms force of the waves that the mesh could hold, but leaves out
_PHASES = np.arange(0.125, 100, 0.25)  # k times the cut-off
_RADII = np.linspace(0, math.pi * math.sqrt(3), 70)[1:]  # k times the spacing, out to a corner of the mesh's zone
_NODES, _DIRECTIONS = 96, 150
_RESOLUTION_STEP, _MOST_STEPS = 0.02, 35  # of the window; it stops changing at 0.7


@cache
def _transforms() -> tuple[np.ndarray, np.ndarray]:
    """The matrix that transforms a function on the unit ball, and its product with the free terms."""
    x, volumes = shells(_NODES)
    matrix = np.sinc(np.outer(_PHASES / math.pi, x)) * volumes
    return matrix, matrix @ np.transpose([free_term(n)(x) for n in range(max(ORDERS))])


@lru_cache(maxsize=16)
def _terms(potential: PairPotential, cutoff: float) -> np.ndarray:
    """ψ at _PHASES with no free term, and then what each of those adds."""
    matrix, free = _transforms()
    joining = matrix @ OptimisedSplit(potential, cutoff, ()).inside(shells(_NODES)[0])
    return np.column_stack([beyond(potential, (_PHASES / cutoff) ** 2, cutoff) + cutoff**3 * joining, cutoff**3 * free])


@lru_cache(maxsize=256)
def _mesh_response(order: int, resolution: float, tilt: float) -> tuple[np.ndarray, np.ndarray]:
    """At each of _RADII, as means over directions: W, and what a wave adds to the self-energy's ripples.

    A ripple has the period of the mesh, or half of it, along one axis. Lengths are in mesh spacings.
    """
    n = np.arange(_DIRECTIONS) + 0.5  # a Fibonacci spiral over half a sphere
    height, turn = n / _DIRECTIONS, math.pi * (1 + math.sqrt(5)) * n
    directions = np.array([height, *np.sqrt(1 - height**2) * np.array([np.cos(turn), np.sin(turn)])])
    directions[1] += tilt * directions[2]  # in the coordinates of the mesh
    k = directions[:, None] * _RADII[:, None]

    line = np.linspace(-math.pi, math.pi, 257)
    aliases = line + 2 * math.pi * np.sort(ALIASES)[:, None]
    u = window_transform(aliases, order, resolution)
    power = (u * u).sum(0)

    def along_axes(values: np.ndarray) -> np.ndarray:
        return np.interp(k, line, values / power)

    # Each alias adds to the true wave's k² and takes from its weight. Only these small differences are interpolated.
    lost = along_axes((u * u * (aliases != line)).sum(0))
    shift, spread = (along_axes((u * u * (aliases**p - line**p)).sum(0)) for p in (1, 2))
    cross = k[1] * shift[2] + k[2] * shift[1] + shift[1] * shift[2]
    added = spread.sum(0) + tilt**2 * spread[2] - 2 * tilt * cross
    gain = (1 - lost).prod(0) / (1 + added / _RADII[:, None] ** 2) * (abs(k).max(0) < math.pi)
    ripples = [(gain * along_axes((u[m:] * u[:-m]).sum(0))).mean(2) * 2 * math.pi * m for m in (1, 2)]
    return (1 - gain * (1 - lost).prod(0)).mean(1), np.concatenate(ripples)


def fitted(potential: PairPotential, solver: P3MParameters, box: float, tilt: float = 0.0) -> P3MParameters:
    """`solver` with the best coefficients, the highest wavenumber to keep, and an estimate of its force error.

    There are as many free terms as the window has points. More would gain little, and make the force rougher.
    """
    cutoff, spacing = solver.cutoff, box / solver.mesh
    k, terms = _PHASES / cutoff, _terms(potential, cutoff)[:, : 1 + solver.order]
    wrong, ripples = _mesh_response(solver.order, round(solver.alpha * spacing, 2), tilt)
    wrong = np.interp(k * spacing, _RADII, wrong, right=1.0)
    ripples = np.array([np.interp(k * spacing, _RADII, each, right=0.0) for each in ripples])
    waves = k * k * (k[1] - k[0]) / (2 * math.pi**2)  # in each shell, per volume

    def solve(kept: np.ndarray) -> tuple[np.ndarray, float]:
        between = np.sqrt(units.DENSITY * waves * np.where(kept, wrong, 1.0))[:, None] * k[:, None] * terms
        errors = np.vstack([between, (ripples * waves * kept) @ terms / (math.sqrt(2) * spacing)])
        weights = np.append(1.0, np.linalg.lstsq(errors[:, 1:], -errors[:, 0])[0])
        return weights, float(np.linalg.norm(errors @ weights))

    weights, error = solve(np.ones(len(k), bool))
    gained = units.DENSITY * waves * (1 - wrong) * (k * (terms @ weights)) ** 2
    matters = np.cumsum(gained[::-1])[::-1] > (PRUNING_ERROR * error) ** 2
    highest = float(k[min(matters.sum(), len(k) - 1)])
    weights, error = solve(k < highest)
    # Rounded, so that the choice does not hang on a library's last bit.
    coefficients = tuple(round(float(each), 10) for each in weights[1:])
    return replace(solver, coefficients=coefficients, highest_wavenumber=round(highest, 3), force_error=error)


def with_best_window(potential: PairPotential, solver: P3MParameters, box: float, tilt: float) -> P3MParameters:
    """As `fitted`, with `alpha` moved in steps from its present value while that lowers the error."""
    step = _RESOLUTION_STEP * solver.mesh / box

    @cache
    def at(steps: int) -> P3MParameters:
        return fitted(potential, replace(solver, alpha=round(steps * step, 4)), box, tilt)

    def nearby(steps: int) -> range:
        return range(max(steps - 1, 1), min(steps + 1, _MOST_STEPS) + 1)

    steps = min(max(round(solver.alpha / step), 1), _MOST_STEPS)
    while (better := min(nearby(steps), key=lambda n: at(n).force_error)) != steps:
        steps = better
    return at(steps)


def with_shortest_cutoff(settings: Settings, guess: P3MParameters, allowed: float) -> P3MParameters:
    """The fitted split on the mesh of `guess`, with the shortest cut-off whose estimated error is `allowed`."""
    plasma = units.box_length(settings.particles), checked_tilt(settings)

    def error(cutoff: float) -> float:
        return fitted(settings.potential, replace(guess, cutoff=cutoff), *plasma).force_error

    guess = with_best_window(settings.potential, guess, *plasma)
    cutoff = settings.cutoff or crossing(error, allowed, min(2 * guess.cutoff, LONGEST_CUTOFF), least_cutoff(settings))
    return with_best_window(settings.potential, replace(guess, cutoff=cutoff), *plasma)
