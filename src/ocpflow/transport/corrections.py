"""All that follows from a result's measured values and its settings, with no need of the store.

It is worked out afresh whenever results are pooled or tabulated. Systematic errors therefore do not shrink with the
number of replicas, and a result that an earlier release wrote gets today's corrections.
"""

import math
from dataclasses import replace
from typing import Any

from ocpflow.model.settings import GREEN_KUBO
from ocpflow.planning.time_scales import equivalents, rounded, step_over_automatic
from ocpflow.transport.checks import flags
from ocpflow.transport.checks.sampling import longest_interval
from ocpflow.transport.coefficients.diffusion import with_infinite_diffusion
from ocpflow.transport.coefficients.thermal_conductivity import with_infinite_conductivity
from ocpflow.transport.driven.limits import with_limits
from ocpflow.transport.mixtures import with_mixture_corrections
from ocpflow.transport.result import Result, flag_name

# The relative error that the automatic time step and force tolerance leave, from benchmarks/transport/heat_and_bulk.py.
# A longer step raises it as dt². A shorter one is given no credit, since the tolerance has its share.
STEP_ERRORS = {"thermal_conductivity": 0.022, "bulk_viscosity": 0.034}


def corrected(result: Result) -> Result:
    """Return the result with its limits, total errors, flags and notes brought up to date. Twice is as once."""
    result = with_infinite_diffusion(with_limits(_with_current_flags(result)))
    result = with_infinite_conductivity(_with_step_errors(with_mixture_corrections(result)))
    return _without_unresolved_potential(result)


def _with_current_flags(result: Result) -> Result:
    kept = [flag for flag in result.flags if flag_name(flag) != flags.NARROW_BOX]
    result = replace(result, flags=flags.raised(*kept, flags.narrow_box(result.settings)))
    if not result.frozen:
        return result
    helpful = tuple(flag for flag in result.flags if flag_name(flag) not in flags.SYMPTOMS_OF_FREEZING)
    return replace(result, flags=helpful, thermal_conductivity_flags=(), bulk_viscosity_flags=())


def _with_step_errors(result: Result) -> Result:
    longer = max(1, step_over_automatic(result.settings))
    entries: dict[str, Any] = {}
    for name, step_error in STEP_ERRORS.items():
        if box := result.estimate(f"{name}_box"):
            error = math.hypot(box.error, box.value * step_error * longer**2)
            entries |= {name: box.value, f"{name}_error": error}
    return replace(result, **entries)


def _without_unresolved_potential(result: Result) -> Result:
    """Sparse samples spoil the potential part only. It is then too small a share of η* to matter there."""
    settings = result.settings
    plasmas = equivalents(settings.gamma, settings.kappa, settings.mixture)
    longest = rounded(min(unit * longest_interval(gamma, kappa) for gamma, kappa, unit in plasmas))
    if result.method != GREEN_KUBO or round(settings.sample_interval, 9) <= longest:
        return result
    step = min(settings.dt, longest)
    note = (
        f"samples that are {settings.sample_interval:.2g}/ω_p apart miss the course of a collision and would overstate "
        f"it, so run a new store with --dt {step:g} --sample-interval {step * math.floor(longest / step):.6g}"
    )
    return replace(result, eta_potential=None, eta_potential_error=None, notes=result.notes | {"eta_potential": note})
