"""Viscosity under homogeneous shear: η* = -⟨σ_yz⟩/(N R) at each rate R, and the checks that the flow was sound."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ocpflow.model import units
from ocpflow.model.blocks import COMPONENTS, KINETIC
from ocpflow.planning.shear import scales as shear_scales
from ocpflow.stats.green_kubo import MIN_SAMPLES, Estimate, error_of_mean
from ocpflow.transport import conditions
from ocpflow.transport.checks import flags
from ocpflow.transport.driven.limits import ResponseFit, fit_response
from ocpflow.transport.findings import Findings, to_digits
from ocpflow.transport.flag import Doubt, Flag

if TYPE_CHECKING:
    from ocpflow.store import StoredRun

# The limits of docs/shear.md.
STRONG_STRESS = 1.0  # W, at which η* has fallen by a fifth or more
STRING_ORDER = 40.0  # a liquid's highest S(k) across the flow is 8 to 15
BENT_PROFILE = 0.1  # the amplitude of the local shear rate's variation, over the imposed rate
THERMAL_MARGIN = 12  # a thermal wave has this many times its mean energy with a chance of exp(-12)
POOR_FIT_CHANCE = 1e-4
SETTLING_CORRELATION_TIMES = 32  # the stress's correlation times that a stored settling time is taken to span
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
        raise conditions.too_few_samples(run)
    return rungs


def analyse(run: "StoredRun", findings: Findings) -> None:
    """Add η* at each rate, and check the flow. `limits.with_limits` then takes the limits."""
    settings, rungs = run.settings, measure_rungs(run)
    lowest, fit = rungs[0], _fit(run, rungs)
    findings.add("eta", lowest.eta)
    findings.entries |= {
        "shear_rate": settings.shear_rate,
        "shear_rates": tuple(rung.rate for rung in rungs),
        "shear_etas": tuple(rung.eta.value for rung in rungs),
        "shear_eta_errors": tuple(rung.eta.error for rung in rungs),
        "shear_durations": tuple(rung.duration for rung in rungs),
        "flow_profile": to_digits(rungs[-1].profiles.mean(axis=0)),
    }
    if settings.shear_rate:
        for name, series in ("eta_kinetic", lowest.kinetic), ("eta_potential", lowest.potential):
            findings.add(name, Estimate(float(series.mean()), error_of_mean(series)))
    answer = fit.infinite if fit and not settings.shear_rate else lowest.eta
    correlation_time = settings.settling_time / SETTLING_CORRELATION_TIMES
    findings.check(
        _weak_shear(run, lowest) or flags.too_short(answer, run.t_run, correlation_time),
        _strong_shear(run, lowest) if settings.state.is_yukawa_or_mixture else _strong_stress(run, rungs[-1]),
        _strings(conditions.highest_held(run.read("string_order"))),
        _not_steady(run, rungs),
        next(filter(None, (_bent_profile(run, rung) for rung in rungs)), None),
        _poor_fit(fit.chi_squared, len(rungs) - 1) if fit else None,
    )


def relative_error(run: "StoredRun") -> float:
    """That of η* at the run's one rate, or of η∞ for a ladder of rates."""
    rungs = measure_rungs(run)
    answer = rungs[0].eta if run.settings.shear_rate else (fit := _fit(run, rungs)) and fit.infinite
    return answer.error / answer.value if answer and answer.value > 0 else math.inf


def _fit(run: "StoredRun", rungs: list[Rung]) -> ResponseFit | None:
    etas, errors = [rung.eta.value for rung in rungs], [rung.eta.error for rung in rungs]
    return fit_response(run.settings, [rung.rate for rung in rungs], etas, errors)


def _weak_shear(run: "StoredRun", lowest: Rung) -> Flag | None:
    if not shear_scales.is_lost_in_noise(run.settings, run.t_run):
        return None
    rate = shear_scales.ladder_rates(run.settings.gamma, run.settings.kappa, run.settings.mixture)[2]
    return Doubt.WEAK_SHEAR.flag(
        f"the stress that the rate {lowest.rate:g} drives is lost in the thermal noise, so this η* means nothing. "
        f"Use a rate near {rate:g}, where the response is still linear, or leave shear_rate out"
    )


def _strong_shear(run: "StoredRun", lowest: Rung) -> Flag | None:
    plasma = run.settings.gamma, run.settings.kappa, run.settings.mixture
    stress = lowest.rate * shear_scales.viscous_time(*plasma)
    if stress <= STRONG_STRESS:
        return None
    return Doubt.STRONG_SHEAR.flag(
        f"the rate {lowest.rate:g} is far past the linear range, so this η* is well below that of the "
        f"fluid at rest. Use a rate near {shear_scales.ladder_rates(*plasma)[2]:g}, or leave shear_rate out"
    )


def _strong_stress(run: "StoredRun", highest: Rung) -> Flag | None:
    """For a potential whose η* cannot be guessed from Yukawa's, the measured stress says how strong the shear was."""
    stress = highest.rate * highest.eta.value / units.temperature(run.settings.gamma)
    if stress <= STRONG_STRESS or highest.eta.value < flags.SIGMAS * highest.eta.error:
        return None
    return Doubt.STRONG_SHEAR.flag(
        f"the rate {highest.rate:g} is far past the linear range, so η* there is well below that of the "
        f"fluid at rest. Use a shear_rate near {0.15 * highest.rate / stress:.2g}"
    )


def _strings(order: float) -> Flag | None:
    if order <= STRING_ORDER:
        return None
    return Doubt.STRINGS.flag(
        f"the particles lined up in strings or layers along the flow (S(k) = {order:.0f}), "
        "so η* is not a liquid's. Use a lower shear_rate or gamma"
    )


def _not_steady(run: "StoredRun", rungs: list[Rung]) -> Flag | None:
    settings = run.settings
    if settings.t_eq < settings.settling_time:
        cause = f"t_eq is shorter than the {settings.settling_time:g}/ω_p that the stress takes to settle"
    elif drifting := [rung.rate for rung in rungs if abs(rung.drift_sigmas()) > flags.SIGMAS + 0.5]:
        cause = f"η* at the rate {drifting[0]:g} differs between the halves of the run"
    else:
        return None
    return Doubt.NOT_STEADY.flag(f"{cause}, so begin a new store with a longer t_eq")


def _bent_profile(run: "StoredRun", rung: Rung) -> Flag | None:
    """Judges the energy of the profile's two longest waves, so a shear band counts even if it wanders."""
    settings = run.settings
    power = (abs(np.fft.rfft(rung.profiles, norm="forward")[:, 1:3]) ** 2).mean(axis=0)
    thermal = units.temperature(settings.gamma) / settings.particles
    wavenumbers = 2 * math.pi / units.box_length(settings.particles) * np.array([1, 2])
    variation = float((2 * wavenumbers * np.sqrt(power) / rung.rate * (power > THERMAL_MARGIN * thermal)).max())
    if variation <= BENT_PROFILE:
        return None
    return Doubt.BENT_PROFILE.flag(
        f"at the rate {rung.rate:g} the local shear rate varies by {variation:.0%} across the box, "
        "so the flow is not homogeneous. Use a lower shear_rate or gamma"
    )


def _poor_fit(chi_squared: float, degrees_of_freedom: int) -> Flag | None:
    from scipy.special import chdtrc  # slow to load, and only a shear run needs it

    if degrees_of_freedom == 0 or chdtrc(degrees_of_freedom, chi_squared) > POOR_FIT_CHANCE:
        return None
    return Doubt.POOR_FIT.flag(
        f"η* does not follow the model of shear thinning (χ² = {chi_squared:.0f} for {degrees_of_freedom} "
        "degrees of freedom), so compare the limit with a run at one low shear_rate"
    )
