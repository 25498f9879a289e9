"""How long the cut-off must be, and how sharp the Ewald split may be. The tuner and the cost model share these."""

import math
from collections.abc import Callable

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model import units
from ocpflow.model.settings import Settings
from ocpflow.model.solver import SHORTEST_CUTOFF, P3MParameters
from ocpflow.potentials.choose_split import is_yukawa, unsplit
from ocpflow.potentials.split import Split

LONGEST_CUTOFF = 30.0
_NEARLY = 0.9
_STANDARD_PARTICLES, _STANDARD_LENGTH, _ALLOWED_DRIFT = 500, 83886.08, 3e-4


def crossing(error: Callable[[float], float], allowed: float, good: float, bad: float) -> float:
    """The value nearest to `bad`, to three decimals, whose error is allowed. `good` if there is none."""
    while abs(good - bad) > 2e-3 * min(good, bad):
        middle = math.sqrt(good * bad)
        good, bad = (middle, bad) if error(middle) <= allowed else (good, middle)
    return round(good, 3)


def cutoff_drift(settings: Settings, cutoff: float, split: Split) -> float:
    """The rms energy drift, over the kinetic energy, that the force's jump at the cut-off causes in a standard run.

    Each pair that crosses the cut-off within a step leaves a random error, and these add up as a random walk.
    """
    jump = split.force_jump(cutoff)
    temperature = units.temperature(settings.gamma)
    crossings = 4 * math.pi * cutoff**2 * units.DENSITY * math.sqrt(temperature / math.pi) * _STANDARD_LENGTH
    each = jump**2 * temperature * settings.dt**2 / 3
    if mixture := settings.mixture:  # the cube of a pair's relative speed goes as this mean to the power 3/2
        squares = 1.0 if settings.potential.of_pairs else mixture.charges**2
        weights, inverse_masses = mixture.fractions * squares, 1 / mixture.masses
        each *= weights @ (np.add.outer(inverse_masses, inverse_masses) / 2) ** 1.5 @ weights
    return math.sqrt(crossings * each / _STANDARD_PARTICLES) / (1.5 * temperature)


def cutoff_for(settings: Settings, split: Split, allowed: float) -> float:
    """The shortest cut-off that keeps the force error `allowed` and the energy steady, unless the settings fix one."""

    def excess(cutoff: float) -> float:
        error = split.cutoff_error(cutoff)
        if settings.is_sheared:  # the thermostat stays on, so the energy cannot drift
            return error / allowed
        return max(error / allowed, cutoff_drift(settings, cutoff, split) / _ALLOWED_DRIFT)

    shortest = max(SHORTEST_CUTOFF, 1.5 * settings.core_radius)
    cutoff = crossing(excess, 1.0, LONGEST_CUTOFF, shortest)
    if cutoff > _NEARLY * split.end:  # the whole potential then costs little more
        cutoff = max(split.end, shortest)
    return settings.cutoff or cutoff


def sharpest_alpha(settings: Settings) -> float:
    """A mesh force that is held back must change little along a particle's path in that time."""
    path = math.sqrt(units.temperature(settings.gamma) / settings.lightest_mass) * settings.dt * settings.mesh_every
    return max(0.16 / path, 0.4) if settings.mesh_every > 1 else math.inf


def may_have_mesh(settings: Settings) -> bool:
    """Whether the potential and the settings allow a mesh."""
    return settings.potential.transform(np.ones(1)) is not None and settings.mesh != 0 and settings.alpha != 0


def without_mesh(settings: Settings, allowed: float) -> list[P3MParameters]:
    """The plain cut-off, with an estimate of its error, unless the settings or a Coulomb tail call for a mesh."""
    asks_for_mesh = settings.alpha or settings.mesh or settings.order
    if may_have_mesh(settings) and (asks_for_mesh or (settings.kappa == 0 and is_yukawa(settings.potential))):
        return []
    if asks_for_mesh:
        raise InputError(f"the potential {settings.potential.name} has no mesh, so leave out alpha, mesh and order")
    split = unsplit(settings.potential)
    cutoff = cutoff_for(settings, split, allowed)
    return [P3MParameters(0.0, cutoff, 0, 0, 0.0, split.cutoff_error(cutoff))]
