"""The whole analysis of a run: its conditions, its viscosity by its own method, and the other coefficients."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model import units
from ocpflow.model.settings import GREEN_KUBO, REVERSE_NEMD, SHEAR
from ocpflow.stats.green_kubo import MIN_SAMPLES, Estimate, error_of_mean, integral
from ocpflow.stats.spectrum import Spectrum, block_means
from ocpflow.transport import conditions
from ocpflow.transport.checks import flags
from ocpflow.transport.checks.sum_rules import sum_rules
from ocpflow.transport.coefficients.bulk_viscosity import bulk_viscosity
from ocpflow.transport.coefficients.currents import NotMeasured
from ocpflow.transport.coefficients.diffusion import diffusion_in_box
from ocpflow.transport.coefficients.shear_stress import ShearStatistics, shear_blocks, shear_statistics
from ocpflow.transport.coefficients.thermal_conductivity import thermal_conductivity
from ocpflow.transport.corrections import corrected
from ocpflow.transport.driven.homogeneous_shear import shear_findings
from ocpflow.transport.driven.reverse_nemd import shear_flow
from ocpflow.transport.mixtures import mixture_findings
from ocpflow.transport.result import Result

if TYPE_CHECKING:
    from ocpflow.store import StoredRun

# The coefficients that each have a current of their own, with their symbols.
_OTHER_CURRENTS = {"thermal_conductivity": (thermal_conductivity, "λ*"), "bulk_viscosity": (bulk_viscosity, "ζ*")}


@dataclass(frozen=True)
class StressAmplitudes:
    """The Fourier transforms of a run's kinetic and potential shear stress."""

    kinetic: np.ndarray
    potential: np.ndarray
    samples: int
    interval: float

    @classmethod
    def of_run(cls, run: "StoredRun") -> "StressAmplitudes":
        """Transform the run's stress. Each part is (frequencies, shear components)."""
        if run.samples < MIN_SAMPLES:
            raise InputError(
                f"{run.samples} stress samples of {run.path} are too few: extend the run to at least "
                f"t_run = {MIN_SAMPLES * run.settings.sample_interval:.6g}"
            )
        means, width = block_means(shear_blocks(run), run.samples)
        _require_fluctuation(means.sum(axis=1))
        kinetic, potential = (np.fft.rfft(means[:, part], axis=0) for part in range(2))
        return cls(kinetic, potential, len(means), width * run.settings.sample_interval)

    def spectrum(self, kinetic: float = 1.0, potential: float = 1.0) -> Spectrum:
        """Return the spectrum of the sum of the two parts, with these weights."""
        amplitudes = kinetic * self.kinetic + potential * self.potential
        return Spectrum.of_amplitudes(amplitudes, self.samples, self.interval)


def green_kubo_factor(run: "StoredRun", temperature: float) -> float:
    """Return 1/(N kT), which turns the integral of the stress autocorrelation into η*."""
    return 1 / (run.settings.particles * temperature)


def analyse_run(run: "StoredRun") -> Result:
    """Measure all that a run can give, check it, and correct it for its box."""
    settings = run.settings
    temperature, energy, order = (
        conditions.temperature(run),
        conditions.energy(run),
        conditions.bond_order(run),
    )
    if not temperature.value > 0:
        raise InputError(f"the store {run.path} has no positive temperature")
    if settings.method == SHEAR:  # the thermostat is on, and the energy follows the rate
        energy = conditions.Energy(Estimate(math.nan, math.nan), np.empty(0))
    method = {GREEN_KUBO: _green_kubo, SHEAR: _shear, REVERSE_NEMD: _reverse_nemd}[settings.method]
    entries, temperature, method_flags = method(run, temperature)
    if settings.mixture:
        added, mixture_flags = mixture_findings(run, settings.mixture)
        entries |= added | {"notes": entries.get("notes", {}) | added["notes"]}
        method_flags += mixture_flags
    radius, distribution = conditions.pair_distribution(run)
    drift_flag = flags.energy_drift(energy.drift)
    result = Result(
        t_run=run.t_run,
        gamma_measured=units.CHARGE_SQUARED / temperature.value,
        energy_drift=energy.drift.value,
        flags=flags.raised(
            flags.frozen(order, settings.particles, settings.effective_gamma / units.melting_gamma(settings.kappa)),
            drift_flag,
            flags.missed_temperature(temperature, units.temperature(settings.gamma), drifting=bool(drift_flag)),
            *method_flags,
        ),
        bond_order=order,
        pair_radius=_rounded(radius),
        pair_distribution=_rounded(distribution),
        energy_trace=_rounded(energy.trace, 3),
        settings=settings,
        solver=run.solver,
        code_version=run.code_version,
        core_seconds=run.core_seconds,
        **entries,
    )
    return corrected(result)


# What a method gives: entries of the Result, the thermal temperature, and its own checks.
_Findings = tuple[dict[str, Any], Estimate, list[str | None]]


def _green_kubo(run: "StoredRun", temperature: Estimate) -> _Findings:
    factor = green_kubo_factor(run, temperature.value)
    amplitudes = StressAmplitudes.of_run(run)
    spectrum = amplitudes.spectrum()
    shear = shear_statistics(spectrum, factor)
    rules = sum_rules(run)
    total = rules["total"]
    j0 = Estimate(float(total.measured.mean()), error_of_mean(total.measured))
    entries = {
        "method": GREEN_KUBO,
        **shear_fields(shear),
        **_parts(amplitudes, factor, shear.viscosity.value),
        **_with_error("j0", j0),
        "j0_sum_rule": float(total.expected.mean()),
        **_other_coefficients(run, temperature.value),
    }
    entries["spectra"]["eta"] = replace(spectrum, power=factor * spectrum.power).summary()
    if not run.settings.species and (diffusion := diffusion_in_box(run)):
        entries |= _with_error("diffusion_box", diffusion)
    # Averaging down a long series lowers its variance, so take J(0) from the samples themselves.
    entries["correlation_time"] = shear.viscosity.value * temperature.value / j0.value
    checks = list(shear_flags(shear))
    if run.records >= MIN_SAMPLES:  # fewer give no error to judge by
        particles = run.settings.particles
        failures = (flags.failed_sum_rule(name, rule.miss(), j0.value, particles) for name, rule in rules.items())
        checks += flags.raised(*failures)[:1]
    return entries, temperature, [*checks]


def _other_coefficients(run: "StoredRun", temperature: float) -> dict[str, Any]:
    entries: dict[str, Any] = {"notes": {}, "spectra": {}}
    for name, (measure, symbol) in _OTHER_CURRENTS.items():
        try:
            found = measure(run, temperature)
        except NotMeasured as reason:
            entries["notes"][name] = str(reason)
            continue
        entries |= _with_error(f"{name}_box", found.estimate)
        entries["spectra"][name] = found.spectrum.summary()
        too_short = flags.too_short(found.estimate, found.spectrum.duration, found.correlation_time, symbol)
        entries[f"{name}_flags"] = flags.raised(too_short, flags.slow_tail(found.estimate, symbol))
    return entries


def _parts(amplitudes: StressAmplitudes, factor: float, eta: float) -> dict[str, float]:
    kinetic, potential = (integral(amplitudes.spectrum(*pick), factor) for pick in ((1, 0), (0, 1)))
    cross = Estimate(0.0, 0.0)
    if kinetic.value and potential.value:
        # A cross spectrum may be negative, but is the difference of two that are not. Scaled to equal
        # power, the sum and the difference of the parts are independent.
        scale = (potential.value / kinetic.value) ** 0.25
        plus, minus = (integral(amplitudes.spectrum(scale, sign / scale), factor / 2) for sign in (1, -1))
        cross = Estimate(plus.value - minus.value, math.hypot(plus.error, minus.error))
    # Separate estimates need not add up to the total. The least certain takes most of the remainder.
    parts = {"eta_kinetic": kinetic, "eta_potential": potential, "eta_cross": cross}
    remainder = (eta - sum(p.value for p in parts.values())) / sum(p.error**2 for p in parts.values())
    entries: dict[str, float] = {}
    for name, part in parts.items():
        entries |= _with_error(name, Estimate(part.value + remainder * part.error**2, part.error))
    return entries


def _shear(run: "StoredRun", temperature: Estimate) -> _Findings:
    entries, checks = shear_findings(run)
    return {"method": SHEAR, **entries}, temperature, checks


def _reverse_nemd(run: "StoredRun", temperature: Estimate) -> _Findings:
    flow = shear_flow(run)
    thermal = Estimate(temperature.value - flow.temperature, temperature.error)
    entries = {
        "method": REVERSE_NEMD,
        **_with_error("eta", flow.eta),
        "shear_rate": flow.shear_rate,
        "flow_profile": _rounded(flow.profile),
    }
    checks = [
        flags.too_short(flow.eta, run.t_run, flow.settling_time),
        flags.strong_shear(flow.temperature / thermal.value),
        flags.small_box(flow.eta.value / math.sqrt(thermal.value), units.box_length(run.settings.particles)),
    ]
    return entries, thermal, checks


def shear_fields(shear: ShearStatistics) -> dict[str, float]:
    """Return the entries that a store's result shares with a pressure file's."""
    return {
        **_with_error("eta", shear.viscosity),
        **_with_error("eta_plateau", shear.plateau),
        "plateau_time": shear.plateau_time,
        "correlation_time": shear.correlation_time,
        "stress_offset": shear.offset,
    }


def shear_flags(shear: ShearStatistics) -> tuple[str, ...]:
    """Return the flags that a series of shear stress raises by itself."""
    return flags.raised(
        flags.too_short(shear.viscosity, shear.duration, shear.correlation_time),
        flags.slow_tail(shear.viscosity),
        flags.mean_stress(shear.offset, shear.offset_chance),
    )


def _require_fluctuation(shear: np.ndarray) -> None:
    if (shear == shear[0]).all():
        raise InputError("the shear stress never changes, so it holds no viscosity")


def _with_error(name: str, estimate: Estimate) -> dict[str, float]:
    return {name: estimate.value, f"{name}_error": estimate.error}


def _rounded(values: np.ndarray, digits: int = 4) -> tuple[float, ...]:
    return tuple(float(f"{value:.{digits}g}") for value in values)
