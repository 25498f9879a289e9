"""Reasons not to trust a run in a magnetic field. docs/magnetic-field.md gives the limits."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from ocpflow.model import units
from ocpflow.model.blocks import KINETIC
from ocpflow.model.settings import Settings
from ocpflow.stats.green_kubo import MIN_SAMPLES, error_of_mean
from ocpflow.theory.magnetised_model import collision_rate
from ocpflow.transport.checks.flags import SIGMAS
from ocpflow.transport.flag import Doubt, Flag

if TYPE_CHECKING:
    from ocpflow.store import StoredRun

LEAST_GYRORADII = 4  # across the box
LEAST_SIDESTEP = 3.0  # in a: how far an ion diffuses across the field while it diffuses once round the box along it
LEAST_VARIANCE = 0.85  # of the kinetic stress of η₀, over its value in equilibrium
TEMPERATURE_GAP = 0.02
STRONG_TURN = 0.8  # radians in a collision: between the runs whose λ* held in a larger box and those where it doubled


def _particles_for(length: float) -> int:
    return math.ceil(units.DENSITY * length**3)


def collision_turn(settings: Settings) -> float:
    """The radians through which the field turns an ion in one collision."""
    return float(settings.magnetisation / collision_rate(np.array(settings.effective_gamma), np.array(settings.kappa)))


def strong_field(settings: Settings, symbol: str) -> Flag | None:
    """Flag a thermal conductivity in a field so strong that it depends on the box."""
    if (turn := collision_turn(settings)) < STRONG_TURN:
        return None
    return Doubt.STRONG_FIELD.flag(
        f"an ion turns {turn:.1f} radians in a collision, and in such fields a larger box has conducted twice as well. "
        "The error does not hold that, so run more particles and compare",
        symbol,
    )


def few_gyroradii(settings: Settings, along: np.ndarray) -> Flag | None:
    """Flag a box in which an orbit meets its own image. `along` holds each species' D∥*, which says if it has one."""
    temperature, rates = units.temperature(settings.gamma), settings.gyration_rates
    masses = settings.mixture.masses if settings.mixture else np.ones(1)
    gyrates = rates * masses * along / temperature > 1  # ω_c τ, with τ the time that a velocity lasts
    radius = float((np.sqrt(temperature / masses) / rates)[gyrates].max(initial=0))
    box = units.box_length(settings.particles)
    if box >= LEAST_GYRORADII * radius:
        return None
    return Doubt.FEW_GYRORADII.flag(
        f"the box is only {math.floor(10 * box / radius) / 10:g} gyroradii wide, so the values across the field may "
        f"depend on its size. Use at least {_particles_for(LEAST_GYRORADII * radius)} particles"
    )


def short_along_field(settings: Settings, along: np.ndarray, across: np.ndarray) -> Flag | None:
    """Flag a box round which ions travel along the field to meet the same neighbours, from each species' two D*."""
    slope = math.sqrt(float((across / along).min()))
    if (sidestep := slope * units.box_length(settings.particles)) >= LEAST_SIDESTEP:
        return None
    return Doubt.SHORT_ALONG_FIELD.flag(
        f"an ion goes round the box along the field while it moves only {sidestep:.2g} a across it, and so meets its "
        f"neighbours again. The values may depend on N, up to about {_particles_for(LEAST_SIDESTEP / slope)} particles"
    )


def slow_exchange(run: "StoredRun", kinetic: Iterable[np.ndarray], temperature: float) -> Flag | None:
    """Flag a run in which the energy of gyration does not fluctuate. `kinetic` streams η₀'s kinetic stress."""
    if run.records < MIN_SAMPLES:
        return None
    by_block = (each.reshape(-1, run.settings.record_samples) for each in kinetic)
    means, squares = np.concatenate([[each.mean(axis=1), (each**2).mean(axis=1)] for each in by_block], axis=1)
    variances = (squares - 2 * means * means.mean() + means.mean() ** 2) / (run.settings.particles * temperature**2)
    if variances.mean() > min(LEAST_VARIANCE, 1 - SIGMAS * error_of_mean(variances)):
        return None
    return Doubt.SLOW_EXCHANGE.flag(
        "the field keeps the energy of gyration from passing to the motion along it within this run. The value is "
        "that of flows too quick for this exchange, and a steady flow's is far higher",
        "η₀*",
    )


def unequal_temperatures(run: "StoredRun") -> Flag | None:
    """Flag a run whose temperatures along the field and across it differ."""
    diagonals = (stress[:, KINETIC, :3].reshape(-1, run.settings.record_samples, 3) for stress in run.stress_blocks())
    xx, yy, zz = np.concatenate([each.mean(axis=1) for each in diagonals]).T
    gaps = 2 * zz / (xx + yy).mean() - (xx + yy) / (xx + yy).mean()
    if run.records < MIN_SAMPLES or abs(gaps.mean()) < max(TEMPERATURE_GAP, SIGMAS * error_of_mean(gaps)):
        return None
    return Doubt.UNEQUAL_TEMPERATURES.flag(
        f"the motion along the field is {abs(gaps.mean()):.1%} {'hotter' if gaps.mean() > 0 else 'colder'} than that "
        "across it, so begin a new store with a longer t_eq"
    )
