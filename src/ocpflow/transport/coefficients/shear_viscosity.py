"""The shear viscosity η* = η/(m n a² ω_p). The run's method measures it, and `driven.limits` takes its limits."""

import math
from dataclasses import replace

from ocpflow.planning.similar_plasmas import equivalents, rounded
from ocpflow.transport.checks import flags
from ocpflow.transport.checks.sampling import longest_interval
from ocpflow.transport.coefficients.coefficient import NOT_A_LIQUID, Coefficient
from ocpflow.transport.driven import limits
from ocpflow.transport.result import Result


class ShearViscosity(Coefficient):
    key, symbol, unit = "eta", "η*", "m n a² ω_p"

    def labels(self) -> dict[str, str]:
        return {"eta_infinite": "η*, infinite plasma", **super().labels()}

    def corrected(self, result: Result) -> Result:
        return _without_unresolved_potential(limits.with_limits(result))

    def why_missing(self, result: Result, name: str) -> str:
        settings = result.settings
        if name == "eta":
            return "the run gave no estimate, so extend it"
        if result.frozen:
            return NOT_A_LIQUID
        if not (settings.in_equilibrium or settings.is_sheared):
            return f"no correction for the box of a {result.method} run is known, so run --method shear"
        if not settings.state.is_yukawa_or_mixture:
            return "the correction for the box is established for Yukawa ions only"
        if limits.over_melting(settings) > limits.MOST_OVER_MELTING:
            return "no correction for the box is known so far past melting"
        least = max(limits.LEAST_PARTICLES, flags.particles_for_screening(settings.gamma, settings.kappa))
        if limits.over_melting(settings) >= 0.5:
            least = max(least, limits.LEAST_PARTICLES_NEAR_MELTING)
        if settings.particles < least:
            return f"no correction is known for so small a box, so run at least {least} particles"
        if settings.shear_rate:
            return (
                "the run is too noisy, or its rate too high, to extrapolate from, so extend it or leave out shear_rate"
            )
        return "the run is too noisy to extrapolate from, so extend it"


def _without_unresolved_potential(result: Result) -> Result:
    """Sparse samples spoil the potential part only. It is then too small a share of η* to matter there."""
    settings = result.settings
    plasmas = equivalents(settings.gamma, settings.kappa, settings.mixture)
    longest = rounded(min(unit * longest_interval(gamma, kappa) for gamma, kappa, unit in plasmas))
    if not settings.in_equilibrium or round(settings.sample_interval, 9) <= longest:
        return result
    step = min(settings.dt, longest)
    note = (
        f"samples that are {settings.sample_interval:.2g}/ω_p apart miss the course of a collision and would overstate "
        f"it, so run a new store with --dt {step:g} --sample-interval {step * math.floor(longest / step):.6g}"
    )
    return replace(result, eta_potential=None, eta_potential_error=None, notes=result.notes | {"eta_potential": note})
