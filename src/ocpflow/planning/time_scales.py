"""The time step and the other times of a run, chosen from its plasma. docs/method.md gives the reasons.

The tables are for the Coulomb plasma. A screened one is scaled from the Coulomb plasma that is as far from melting,
and a mixture takes the shortest time that any pair of its species would need as a one-component plasma.
"""

import math
from itertools import pairwise
from typing import NamedTuple

from ocpflow.model import units
from ocpflow.model.settings import SHEAR, Settings
from ocpflow.model.species import Mixture, species_pairs

# Against Γ at κ = 0. The steps hold the energy drift to about 0.1% of the kinetic energy per 83886/ω_p at N = 500.
_PLAIN_DT = {0.1: 0.001, 0.5: 0.007, 1: 0.01, 2: 0.05, 4: 0.1, 10: 0.15, 15: 0.24, 20: 0.3, 50: 0.37, 80: 0.4}
_SUBSTEPPED_DT = {0.1: 0.06, 1: 0.1, 4: 0.2, 10: 0.26, 20: 0.3}
_SHEARED_DT = _SUBSTEPPED_DT | {0.1: 0.04}  # the steps at which shear_response knows the bias of η*
_CORE_RADIUS = {0.1: 1.1, 1: 1.25, 10: 1.35}
_SAMPLE_INTERVAL = {0.1: 0.48, 1: 0.4, 15: 0.48, 30: 0.66, 100: 0.8}
_LONGEST_MESH_INTERVAL = 1.2  # kicks that are π apart resonate with the plasma oscillation
_FAST_STRIDE = 0.07  # in core radii; below it, crossing the core is the lesser part of the energy drift
_SOFT_KAPPA = 3.0  # up to here the tables hold once they are scaled by the thermal speed
_HARD_COLLISION = 5.0  # in kT
_EQUILIBRATION = {0.1: 500.0, 1: 1000.0, 20: 3000.0, 100: 6000.0}


class Equivalent(NamedTuple):
    """The one-component plasma whose collisions are those of one pair of species."""

    gamma: float
    kappa: float
    time_unit: float  # its 1/ω_p, in that of the mixture


def equivalents(gamma: float, kappa: float, mixture: Mixture | None, widest: float = math.inf) -> list[Equivalent]:
    """One for each pair of species, with the pair's charge product and twice its reduced mass.

    An ion takes up a volume in proportion to its charge. The equivalent's Wigner-Seitz radius is the mean of the two
    ions' radii, or `widest` if that is less.
    """
    if mixture is None:
        return [Equivalent(gamma, kappa, 1.0)]
    found = []
    for pair in species_pairs(len(mixture)):
        charges, masses = mixture.charges[list(pair)], mixture.masses[list(pair)]
        radius, strength = min(float((charges ** (1 / 3)).mean()), widest), float(charges.prod())
        time_unit = math.sqrt(radius**3 / (strength * (1 / masses).mean()))
        found.append(Equivalent(gamma * strength / radius, kappa * radius, time_unit))
    return found


def automatic_time_step(
    gamma: float, kappa: float, substepped: bool, mixture: Mixture | None = None, sheared: bool = False
) -> float:
    """The step of a run that does not fix dt, with or without sub-steps for close pairs."""
    steps = [unit * _scaled(_PLAIN_DT, g, k, 1.5) for g, k, unit in equivalents(gamma, kappa, mixture)]
    if substepped:  # the core has one radius for all pairs, so it does not grow with the large ions
        table = _SHEARED_DT if sheared else _SUBSTEPPED_DT
        with_core = [unit * _scaled(table, g, k, 0.5) for g, k, unit in equivalents(gamma, kappa, mixture, widest=1.0)]
        steps = list(map(max, steps, with_core)) if mixture else with_core
    return rounded(min(steps))


def step_over_automatic(settings: Settings) -> float:
    """A run's dt over the automatic one, by which the known biases of a finite step are scaled."""
    substepped, sheared = settings.core_radius > 0, settings.method == SHEAR
    return settings.dt / automatic_time_step(settings.gamma, settings.kappa, substepped, settings.mixture, sheared)


def stable_time_step(
    gamma: float, kappa: float, mixture: Mixture | None, core_radius: float, mesh_every: int, sheared: bool
) -> float:
    """The automatic step, shortened for a core that is smaller or a mesh force that is rarer than it assumes."""
    dt = automatic_time_step(gamma, kappa, False, mixture)
    if core_radius:  # outside it, the force changes in a time that goes as the radius to the power 3/2
        smaller = min(1, core_radius / (0.75 * usual_core_radius(gamma)))
        substepped = automatic_time_step(gamma, kappa, True, mixture, sheared)
        dt = max(min(dt, substepped), substepped * smaller**1.5)
    quickest = min(unit * _like_coulomb(g, k)[1] for g, k, unit in equivalents(gamma, kappa, mixture))
    return rounded(min(dt, _LONGEST_MESH_INTERVAL * quickest / mesh_every))


def has_fast_pairs(settings: Settings) -> bool:
    """Whether a thermal particle goes so far in a step that the fastest pairs cross the core in a few."""
    stride = settings.dt * math.sqrt(units.temperature(settings.gamma) / settings.lightest_mass)
    return stride > _FAST_STRIDE * settings.core_radius > 0


def usual_core_radius(gamma: float) -> float:
    """The radius inside which pairs take sub-steps, if the box allows it."""
    return _interpolate(_CORE_RADIUS, gamma, 0)


def sample_interval(gamma: float, kappa: float, mixture: Mixture | None) -> float:
    """A time between samples that resolves the decay of the stress."""
    return min(unit * _scaled(_SAMPLE_INTERVAL, g, k, 0) for g, k, unit in equivalents(gamma, kappa, mixture))


def mesh_interval(gamma: float, kappa: float, mixture: Mixture | None) -> float:
    """Beyond this, holding the mesh force back heats the plasma. A liquid, with no hard collisions, bears more."""
    in_liquid = 2.01 * automatic_time_step(gamma, kappa, False, mixture)
    return min(
        in_liquid if _like_coulomb(g, k)[0] >= 15 else unit * min(0.205, 0.39 * math.sqrt(g))
        for g, k, unit in equivalents(gamma, kappa, mixture)
    )


def equilibration_time(gamma: float, kappa: float, particles: int) -> float:
    """Long enough to fix the temperature to about 0.15%. Larger systems and gases fluctuate less."""
    coulomb_gamma, slower = _like_coulomb(gamma, kappa)
    return rounded(max(500, slower * _interpolate(_EQUILIBRATION, coulomb_gamma, 0) * min(1, 500 / particles)))


def rounded(value: float) -> float:
    """To two digits, so that a setting reads well and does not hang on a library's last bit."""
    return float(f"{value:.2g}")


def _scaled(table: dict[float, float], gamma: float, kappa: float, exponent_below: float) -> float:
    """A table's time for a screened plasma."""
    coulomb_gamma, slower = _like_coulomb(gamma, kappa)
    return slower * _collision_duration(gamma, kappa) * _interpolate(table, coulomb_gamma, exponent_below)


def _like_coulomb(gamma: float, kappa: float) -> tuple[float, float]:
    """The Γ of a Coulomb plasma as far from melting, and how many times slower this one's particles move."""
    ratio = units.melting_gamma(min(kappa, 4)) / units.melting_gamma(0)
    return gamma / ratio, math.sqrt(ratio)


def _interpolate(table: dict[float, float], gamma: float, exponent_below: float) -> float:
    """Between the entries on logarithmic axes, constant above them, and a power law below."""
    points = sorted(table.items())
    if gamma < points[0][0]:
        return float(points[0][1] * (gamma / points[0][0]) ** exponent_below)
    for (low, at_low), (high, at_high) in pairwise(points):
        if gamma < high:
            return float(at_low * (at_high / at_low) ** (math.log(gamma / low) / math.log(high / low)))
    return points[-1][1]


def _collision_duration(gamma: float, kappa: float) -> float:
    """How long a hard collision lasts, relative to one at κ = 3 that is as far from melting, and at most 1.

    Strong screening makes the particles hard spheres. Their thermal speed then no longer sets the step alone.
    """
    if kappa <= _SOFT_KAPPA:
        return 1.0
    alike = _like_coulomb(gamma, kappa)[0] * units.melting_gamma(_SOFT_KAPPA) / units.melting_gamma(0)
    return min(1.0, _steepness(alike, _SOFT_KAPPA) / _steepness(gamma, kappa))


def _steepness(gamma: float, kappa: float) -> float:
    """√(φ''/φ) at the distance where a pair's energy is _HARD_COLLISION times kT."""
    near, far = 1e-9, 10.0
    for _ in range(40):
        r = math.sqrt(near * far)
        near, far = (r, far) if gamma * math.exp(-kappa * r) / r > _HARD_COLLISION else (near, r)
    return math.hypot(kappa + 1 / r, 1 / r)
