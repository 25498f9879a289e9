"""The time step and the other times of a new run. docs/method.md gives the reasons.

No analysis may use these, or retuning them would change the results of stored runs: see `calibrated_step`.
"""

import math

from ocpflow.data.calibrated import calibration
from ocpflow.model import units
from ocpflow.model.settings import Settings
from ocpflow.model.species import Mixture
from ocpflow.planning.similar_plasmas import StepRule, equivalents, interpolate, like_coulomb, rounded

_TUNED = calibration("time_scales")
_STEPS = StepRule.of(_TUNED)
_MESH = _TUNED["mesh_interval"]

automatic_time_step = _STEPS.step  # of a run that does not fix dt


def stable_time_step(
    gamma: float, kappa: float, mixture: Mixture | None, core_radius: float, mesh_every: int, sheared: bool
) -> float:
    """The automatic step, shortened for a core that is smaller or a mesh force that is rarer than it assumes."""
    dt = automatic_time_step(gamma, kappa, False, mixture)
    if core_radius:  # outside it, the force changes in a time that goes as the radius to the power 3/2
        smaller = min(1, core_radius / (_TUNED["small_core"] * usual_core_radius(gamma)))
        substepped = automatic_time_step(gamma, kappa, True, mixture, sheared)
        dt = max(min(dt, substepped), substepped * smaller**1.5)
    quickest = min(unit * like_coulomb(g, k)[1] for g, k, unit in equivalents(gamma, kappa, mixture))
    return rounded(min(dt, _MESH["longest"] * quickest / mesh_every))


def has_fast_pairs(settings: Settings) -> bool:
    """Whether a thermal particle goes so far in a step that the fastest pairs cross the core in a few."""
    stride = settings.dt * math.sqrt(units.temperature(settings.gamma) / settings.lightest_mass)
    return stride > _TUNED["fast_stride"] * settings.core_radius > 0


def usual_core_radius(gamma: float) -> float:
    """The radius inside which pairs take sub-steps, if the box allows it."""
    return interpolate(_TUNED["core_radius"], gamma, 0)


def sample_interval(gamma: float, kappa: float, mixture: Mixture | None) -> float:
    """A time between samples that resolves the decay of the stress."""
    table = _TUNED["sample_interval"]
    return min(unit * _STEPS.scaled(table, g, k, 0) for g, k, unit in equivalents(gamma, kappa, mixture))


def mesh_interval(gamma: float, kappa: float, mixture: Mixture | None) -> float:
    """Beyond this, holding the mesh force back heats the plasma. A liquid, with no hard collisions, bears more."""
    in_liquid = _MESH["liquid_steps"] * automatic_time_step(gamma, kappa, False, mixture)
    return min(
        in_liquid
        if like_coulomb(g, k)[0] >= _MESH["liquid_gamma"]
        else unit * min(_MESH["gas"], _MESH["gas_over_root_gamma"] * math.sqrt(g))
        for g, k, unit in equivalents(gamma, kappa, mixture)
    )


def equilibration_time(gamma: float, kappa: float, particles: int) -> float:
    """Long enough to fix the temperature to about 0.15%. Larger systems and gases fluctuate less."""
    coulomb_gamma, slower = like_coulomb(gamma, kappa)
    table = _TUNED["equilibration"]  # for 500 particles
    return rounded(max(table[0][1], slower * interpolate(table, coulomb_gamma, 0) * min(1, 500 / particles)))
