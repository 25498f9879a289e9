"""How long the cut-off must be, and how sharp the Ewald split may be. The tuner and the cost model share these."""

import math
from collections.abc import Callable

import numpy as np

from ocpflow.model import units
from ocpflow.model.settings import SHEAR, Settings
from ocpflow.model.solver import SHORTEST_CUTOFF
from ocpflow.potentials.splitting import short_range

LONGEST_CUTOFF = 30.0
_STANDARD_PARTICLES, _STANDARD_LENGTH, _ALLOWED_DRIFT = 500, 83886.08, 3e-4


def cutoff_error(cutoff: float, alpha: float, kappa: float) -> float:
    """The rms force from uncorrelated particles beyond the cut-off, where the force falls off exponentially."""
    _, slope, curvature = (float(a[0]) for a in short_range(np.array([cutoff]), alpha, kappa))
    decay = -2 * curvature / slope - 2 / cutoff if slope else 1.0
    return math.sqrt(4 * math.pi * units.DENSITY * (cutoff * slope) ** 2 / decay)


def crossing(error: Callable[[float], float], allowed: float, good: float, bad: float) -> float:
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


def cutoff_for(settings: Settings, alpha: float, allowed: float) -> float:
    """The shortest cut-off that keeps the force error `allowed` and the energy steady, unless the settings fix one."""

    def excess(cutoff: float) -> float:
        error = cutoff_error(cutoff, alpha, settings.kappa)
        if settings.method == SHEAR:  # the thermostat stays on, so the energy cannot drift
            return error / allowed
        return max(error / allowed, cutoff_drift(settings, cutoff, alpha) / _ALLOWED_DRIFT)

    shortest = max(SHORTEST_CUTOFF, 1.5 * settings.core_radius)
    return settings.cutoff or crossing(excess, 1.0, LONGEST_CUTOFF, shortest)


def sharpest_alpha(settings: Settings) -> float:
    """A mesh force that is held back must change little along a particle's path in that time."""
    path = math.sqrt(units.temperature(settings.gamma) / settings.lightest_mass) * settings.dt * settings.mesh_every
    return max(0.16 / path, 0.4) if settings.mesh_every > 1 else math.inf
