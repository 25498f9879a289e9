"""Viscosity under homogeneous shear: η* = -⟨σ_yz⟩/(N R) at each rate R, and the checks that the flow was sound."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model import units
from ocpflow.model.blocks import COMPONENTS, KINETIC
from ocpflow.planning.shear import scales as shear_scales
from ocpflow.stats.green_kubo import MIN_SAMPLES, Estimate, error_of_mean
from ocpflow.transport import conditions
from ocpflow.transport.checks import flags
from ocpflow.transport.driven.limits import fit_response

if TYPE_CHECKING:
    from ocpflow.store import StoredRun

# The limits of docs/shear.md.
STRONG_STRESS = 1.0  # W, at which η* has fallen by a fifth or more
STRING_ORDER = 40.0  # a liquid's highest S(k) across the flow is 8 to 15
BENT_PROFILE = 0.1  # the amplitude of the local shear rate's variation, over the imposed rate
THERMAL_MARGIN = 12  # a thermal wave has this many times its mean energy with a chance of exp(-12)
POOR_FIT_CHANCE = 1e-4
_LONGEST_SERIES = 2**16  # samples are averaged over whole blocks beyond this


@dataclass(frozen=True)
class Rung:
    """The measurements at one rate, without the blocks in which the stress was still settling."""

    rate: float
    duration: float
    eta: Estimate
    kinetic: np.ndarray  # the series of η*'s kinetic part
    potential: np.ndarray
    profiles: np.ndarray  # (blocks, FLOW_SLABS) of the peculiar v_z along y

    def drift_sigmas(self) -> float:
        """The later half's η* less the earlier half's, over the error of that difference."""
        early, late = np.array_split(self.kinetic + self.potential, 2)
        # A drift would inflate an error taken from the whole series.
        noise = error_of_mean(np.concatenate([early - early.mean(), late - late.mean()]))
        return float(late.mean() - early.mean()) / (2 * noise)


def measure_rungs(run: "StoredRun") -> list[Rung]:
    """One rung for each rate that has enough settled samples, in rising order."""
    settings = run.settings
    rates, profiles = run.read("shear_rate"), run.read("flow")
    settled = np.ones(len(rates), bool)
    for change in np.flatnonzero(np.diff(rates)) + 1:
        settled[change : change + settings.blocks_in(settings.settling_time)] = False
    per_block = settings.record_samples if run.samples <= _LONGEST_SERIES else 1
    pieces = []
    for stress in run.stress_blocks():
        parts = stress[:, :, COMPONENTS.index("yz")]
        split = np.column_stack([parts[:, KINETIC], parts.sum(axis=1) - parts[:, KINETIC]])
        pieces.append(split.reshape(-1, per_block, settings.record_samples // per_block, 2).mean(axis=2))
    shear_stress = np.concatenate(pieces)

    rungs = []
    for rate in np.unique(rates):
        kept = settled & (rates == rate)
        kinetic, potential = -shear_stress[kept].reshape(-1, 2).T / (settings.particles * rate)
        if len(kinetic) >= MIN_SAMPLES:
            eta = Estimate(float((kinetic + potential).mean()), error_of_mean(kinetic + potential))
            duration = float(kept.sum() * settings.block_interval)
            rungs.append(Rung(float(rate), duration, eta, kinetic, potential, profiles[kept]))
    if not rungs:
        raise InputError(
            f"{run.samples} stress samples of {run.path} are too few: extend the run to at least "
            f"t_run = {MIN_SAMPLES * settings.sample_interval:.6g}"
        )
    return rungs


def shear_findings(run: "StoredRun") -> tuple[dict[str, Any], list[str | None]]:
    """The entries of a shear run's Result, and its checks. `limits.with_limits` then takes the limits."""
    settings, rungs = run.settings, measure_rungs(run)
    lowest = rungs[0]
    entries: dict[str, Any] = {
        "eta": lowest.eta.value,
        "eta_error": lowest.eta.error,
        "shear_rates": tuple(rung.rate for rung in rungs),
        "shear_etas": tuple(rung.eta.value for rung in rungs),
        "shear_eta_errors": tuple(rung.eta.error for rung in rungs),
        "shear_durations": tuple(rung.duration for rung in rungs),
        "flow_profile": tuple(float(f"{value:.4g}") for value in rungs[-1].profiles.mean(axis=0)),
    }
    if settings.shear_rate:
        entries["shear_rate"] = settings.shear_rate
        for name, series in ("eta_kinetic", lowest.kinetic), ("eta_potential", lowest.potential):
            entries |= {name: float(series.mean()), f"{name}_error": error_of_mean(series)}
    fit = fit_response(settings, entries["shear_rates"], entries["shear_etas"], entries["shear_eta_errors"])
    answer = fit.infinite if fit and not settings.shear_rate else lowest.eta
    checks = [
        flags.too_short(answer, run.t_run, settings.settling_time / (4 * shear_scales.RELAXATION_TIMES)),
        _strong_shear(run, lowest),
        _strings(conditions.highest_held(run.read("string_order"))),
        _not_steady(run, rungs),
        next(filter(None, (_bent_profile(run, rung) for rung in rungs)), None),
        _poor_fit(fit.chi_squared, len(rungs) - 1) if fit else None,
    ]
    return entries, checks


def _strong_shear(run: "StoredRun", lowest: Rung) -> str | None:
    plasma = run.settings.gamma, run.settings.kappa, run.settings.mixture
    stress = lowest.rate * shear_scales.viscous_time(*plasma)
    if stress <= STRONG_STRESS:
        return None
    return (
        f"strong shear: the rate {lowest.rate:g} is far past the linear range, so this η* is well below that of the "
        f"fluid at rest. Use a rate near {shear_scales.ladder_rates(*plasma)[2]:g}, or leave shear_rate out"
    )


def _strings(order: float) -> str | None:
    if order <= STRING_ORDER:
        return None
    return (
        f"strings: the particles lined up in strings or layers along the flow (S(k) = {order:.0f}), "
        "so η* is not a liquid's. Use a lower shear_rate or gamma"
    )


def _not_steady(run: "StoredRun", rungs: list[Rung]) -> str | None:
    settings = run.settings
    if settings.t_eq < settings.settling_time:
        cause = f"t_eq is shorter than the {settings.settling_time:g}/ω_p that the stress takes to settle"
    elif drifting := [rung.rate for rung in rungs if abs(rung.drift_sigmas()) > flags.SIGMAS + 0.5]:
        cause = f"η* at the rate {drifting[0]:g} differs between the halves of the run"
    else:
        return None
    return f"not steady: {cause}, so begin a new store with a longer t_eq"


def _bent_profile(run: "StoredRun", rung: Rung) -> str | None:
    """Judges the energy of the profile's two longest waves, so a shear band counts even if it wanders."""
    settings = run.settings
    power = (abs(np.fft.rfft(rung.profiles, norm="forward")[:, 1:3]) ** 2).mean(axis=0)
    thermal = units.temperature(settings.gamma) / settings.particles
    wavenumbers = 2 * math.pi / units.box_length(settings.particles) * np.array([1, 2])
    variation = float((2 * wavenumbers * np.sqrt(power) / rung.rate * (power > THERMAL_MARGIN * thermal)).max())
    if variation <= BENT_PROFILE:
        return None
    return (
        f"bent profile: at the rate {rung.rate:g} the local shear rate varies by {variation:.0%} across the box, "
        "so the flow is not homogeneous. Use a lower shear_rate or gamma"
    )


def _poor_fit(chi_squared: float, degrees_of_freedom: int) -> str | None:
    from scipy.special import chdtrc  # slow to load, and only a shear run needs it

    if degrees_of_freedom == 0 or chdtrc(degrees_of_freedom, chi_squared) > POOR_FIT_CHANCE:
        return None
    return (
        f"poor fit: η* does not follow the model of shear thinning (χ² = {chi_squared:.0f} for {degrees_of_freedom} "
        "degrees of freedom), so compare the limit with a run at one low shear_rate"
    )
