"""Reasons not to trust a run. Each check returns a flag, "name: cause and remedy", or None."""

import math

from ocpflow.stats.green_kubo import Estimate
from ocpflow.transport.result import FROZEN

# The limits of docs/accuracy.md.
LARGEST_ERROR = 0.2
CORRELATION_TIMES = 100
DRIFT = 0.01
TEMPERATURE_MISS = 0.01
SIGMAS = 4.0
OFFSET_CHANCE = 1e-5
FLOW_ENERGY = 0.1
VISCOUS_LENGTHS = 8


def raised(*flags: str | None) -> tuple[str, ...]:
    return tuple(flag for flag in flags if flag)


def too_short(viscosity: Estimate, duration: float, correlation_time: float) -> str | None:
    needed = CORRELATION_TIMES * correlation_time / duration
    error = viscosity.error / viscosity.value if viscosity.value > 0 else math.inf
    if needed <= 1 and error <= LARGEST_ERROR:
        return None
    # So short a run underestimates its own correlation time, hence the margin.
    longer = 2 * max(needed, (min(error, 1) / LARGEST_ERROR) ** 2)
    return (
        "too short: the run spans too few correlation times for its error bar to be trusted, "
        f"so make it at least {math.ceil(longer)} times as long"
    )


def energy_drift(drift: Estimate) -> str | None:
    if abs(drift.value) > DRIFT and not abs(drift.value) < SIGMAS * drift.error:
        return (
            f"energy drift: the total energy changed by {drift.value:+.1%} of the kinetic energy, "
            "so use a smaller dt or force tolerance"
        )
    return None


def missed_temperature(temperature: Estimate, target: float) -> str | None:
    miss = temperature.value - target
    if abs(miss) > TEMPERATURE_MISS * target and not abs(miss) < SIGMAS * temperature.error:
        return (
            f"missed temperature: the run is {abs(miss) / target:.1%} too {'hot' if miss > 0 else 'cold'}, "
            "so use a longer t_eq, or read the result at gamma_measured"
        )
    return None


def failed_sum_rule(rule: str, miss: Estimate, total: float, particles: int) -> str | None:
    # The right-hand sides leave out some terms of order 1/N and dt².
    allowance = (0.01 + 3 / particles) * total
    if abs(miss.value) > allowance + SIGMAS * miss.error:
        return (
            f"failed sum rule: {rule} misses by {miss.value / total:+.1%} of J(0), "
            "so use a longer t_eq, more particles, or a smaller dt or force tolerance"
        )
    return None


def frozen(bond_order: float, particles: int) -> str | None:
    # A liquid's 6N bonds point almost at random, and a crystal has 0.3 to 0.5.
    if bond_order > min(0.27, max(0.1, 4.5 / math.sqrt(6 * particles))):
        return (
            f"{FROZEN}: the sample has crystalline order (Q6 = {bond_order:.2f}) for part or all of the run, "
            "so lower gamma, or use shorter replicas or more particles"
        )
    return None


def mean_stress(offset: float, chance: float) -> str | None:
    if chance < OFFSET_CHANCE:
        return (
            f"mean stress: the mean shear stress is {offset:.2g} of its fluctuation and was left out of the "
            "integral, so check that the sample is a fluid at rest and equilibrate for longer"
        )
    return None


def strong_shear(flow_share: float) -> str | None:
    if flow_share > FLOW_ENERGY:
        return (
            f"strong shear: the flow holds {flow_share:.0%} as much energy as the thermal motion, "
            "so use a longer swap_interval"
        )
    return None


def small_box(viscous_length: float, box: float) -> str | None:
    """The length η*/√kT is a gas's mean free path, and grows again near melting."""
    if VISCOUS_LENGTHS * viscous_length > box:
        return (
            f"small box: the viscous length is {viscous_length / box:.0%} of the box and η* may depend on its size, "
            "so use more particles or Green-Kubo"
        )
    return None
