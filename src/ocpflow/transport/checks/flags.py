"""Reasons not to trust a run. Each check returns a flag or None."""

import math

from ocpflow.model import units
from ocpflow.model.settings import Settings
from ocpflow.stats.green_kubo import Estimate
from ocpflow.transport.driven.limits import LEAST_SCREENING_LENGTHS, MOST_OVER_MELTING
from ocpflow.transport.flag import Doubt, Flag

# The limits of docs/accuracy.md.
LARGEST_ERROR = 0.2
CORRELATION_TIMES = 100
DRIFT = 0.01
TEMPERATURE_MISS = 0.01
SIGMAS = 4.0
OFFSET_CHANCE = 1e-5
FLOW_ENERGY = 0.1
VISCOUS_LENGTHS = 8


def too_short(estimate: Estimate, duration: float, correlation_time: float, symbol: str = "") -> Flag | None:
    """Flag an estimate whose error is too large to be itself reliable. `symbol` names a coefficient other than η*."""
    needed = CORRELATION_TIMES * correlation_time / duration
    error = estimate.error / estimate.value if estimate.value > 0 else math.inf
    if needed <= 1 and error <= LARGEST_ERROR:
        return None
    # So short a run underestimates its own correlation time, hence the margin.
    longer = 2 * max(needed, (min(error, 1) / LARGEST_ERROR) ** 2)
    return Doubt.TOO_SHORT.flag(
        "the run spans too few correlation times for its error bar to be trusted, "
        f"so make it at least {math.ceil(longer)} times as long",
        symbol,
    )


def slow_tail(integral: Estimate, symbol: str = "") -> Flag | None:
    """Flag a Green-Kubo integral that rests on times which the run does not resolve."""
    if integral.unresolved_tail:
        return Doubt.SLOW_TAIL.flag(
            "the correlation outlasts what the run can resolve, so the value may be "
            "off by more than its error. Make the run at least 4 times as long, and see whether the value holds",
            symbol,
        )
    return None


def energy_drift(drift: Estimate) -> Flag | None:
    """Flag a change of the total energy, given as a fraction of the kinetic energy."""
    if abs(drift.value) > DRIFT and not abs(drift.value) < SIGMAS * drift.error:
        return Doubt.ENERGY_DRIFT.flag(
            f"the total energy changed by {drift.value:+.1%} of the kinetic energy, "
            "so begin a new store with a smaller dt or tolerance"
        )
    return None


def missed_temperature(temperature: Estimate, target: float, drifting: bool = False) -> Flag | None:
    """Flag a mean kT that is not the `target`. If the energy is `drifting`, no equilibration would hold it there."""
    miss = temperature.value - target
    if abs(miss) > TEMPERATURE_MISS * target and not abs(miss) < SIGMAS * temperature.error:
        remedy = "cure the energy drift" if drifting else "begin a new store with a longer t_eq"
        return Doubt.MISSED_TEMPERATURE.flag(
            f"the run is {abs(miss) / target:.1%} too {'hot' if miss > 0 else 'cold'}, "
            f"so {remedy}, or read the result at gamma_measured"
        )
    return None


def failed_sum_rule(rule: str, miss: Estimate, total: float, particles: int) -> Flag | None:
    """Flag a sum rule whose two sides differ by `miss`, where J(0)/N is `total`."""
    # The right-hand sides leave out some terms of order 1/N and dt².
    allowance = (0.01 + 3 / particles) * total
    if abs(miss.value) > allowance + SIGMAS * miss.error:
        return Doubt.FAILED_SUM_RULE.flag(
            f"{rule} misses by {miss.value / total:+.1%} of J(0), "
            "so begin a new store with a longer t_eq, more particles, or a smaller dt or tolerance"
        )
    return None


def frozen(bond_order: float, particles: int, over_melting: float | None = 1.0) -> Flag | None:
    """Flag crystalline order, from the global Q6. `over_melting` is Γ/Γ_melt if known, and decides the advice."""
    # A liquid's 6N bonds point almost at random, and a crystal has 0.3 to 0.5.
    if not bond_order > min(0.27, max(0.1, 4.5 / math.sqrt(6 * particles))):
        return None
    if over_melting is None:
        remedy = "so raise the temperature or lower the density. Near melting, more particles or shorter replicas help"
    elif over_melting > MOST_OVER_MELTING:
        remedy = f"and gamma is {over_melting:.2g} times that of melting, so lower it"
    elif over_melting >= 1:
        remedy = "as a supercooled liquid in time will, so lower gamma, or use several shorter replicas"
    else:
        remedy = "which a small box favours, so use more particles"
    return Doubt.FROZEN.flag(
        f"the sample has crystalline order (Q6 = {bond_order:.2f}) for part or all of the run, {remedy}"
    )


def mean_stress(offset: float, chance: float) -> Flag | None:
    """Flag a mean shear stress that a fluid at rest would show with only this `chance`."""
    if chance < OFFSET_CHANCE:
        return Doubt.MEAN_STRESS.flag(
            f"the mean shear stress is {offset:.2g} of its fluctuation and was left out of the "
            "integral, so check that the sample is a fluid at rest and equilibrate for longer"
        )
    return None


def strong_shear(flow_share: float) -> Flag | None:
    """Flag reverse NEMD whose flow holds this share of the thermal energy."""
    if flow_share > FLOW_ENERGY:
        return Doubt.STRONG_SHEAR.flag(
            f"the flow holds {flow_share:.0%} as much energy as the thermal motion, so use a longer swap_interval"
        )
    return None


def small_box(viscous_length: float, box: float) -> Flag | None:
    """Flag reverse NEMD in a box of few lengths η*/√kT. That is a gas's mean free path, and grows near melting too."""
    if VISCOUS_LENGTHS * viscous_length > box:
        return Doubt.SMALL_BOX.flag(
            f"the viscous length is {viscous_length / box:.0%} of the box and η* may depend on its size, "
            "so use more particles or Green-Kubo"
        )
    return None


def narrow_box(settings: Settings) -> Flag | None:
    """Flag a box that cuts off the distant collisions of a weakly coupled plasma."""
    gamma, kappa = settings.gamma, settings.kappa
    lengths = units.box_length(settings.particles) / units.screening_length(gamma, kappa)
    if lengths >= LEAST_SCREENING_LENGTHS or holds_whole_potential(settings):
        return None
    return Doubt.NARROW_BOX.flag(
        f"the box is only {math.floor(10 * lengths) / 10:g} Debye lengths wide, which cuts off distant "
        f"collisions and so raises η*, D* and λ*. Use at least {particles_for_screening(gamma, kappa)} particles"
    )


def holds_whole_potential(settings: Settings) -> bool:
    """Whether the potential ends within half the box, which then cuts off no collision."""
    return 2 * settings.potential.reach <= units.box_length(settings.particles)


def particles_for_screening(gamma: float, kappa: float) -> int:
    """Return the fewest particles whose box is not narrow."""
    return math.ceil(units.DENSITY * (LEAST_SCREENING_LENGTHS * units.screening_length(gamma, kappa)) ** 3)
