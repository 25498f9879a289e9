"""How long to run for a given accuracy."""

import math
import os

from ocpflow.errors import InputError
from ocpflow.model.settings import REVERSE_NEMD, SHEAR
from ocpflow.stats.green_kubo import MIN_SAMPLES, integral
from ocpflow.store import StoredRun, open_run
from ocpflow.transport import conditions
from ocpflow.transport.checks import flags
from ocpflow.transport.driven.homogeneous_shear import measure_rungs
from ocpflow.transport.driven.limits import fit_response
from ocpflow.transport.driven.reverse_nemd import shear_flow
from ocpflow.transport.viscosity import StressAmplitudes

LEAST_GROWTH, MOST_GROWTH = 1.15, 2.0  # the error is itself uncertain, so a long way is gone in stages
# Aiming a little past the target makes the stop depend less on a lucky dip of the error, which tends
# to come with a low value.
MARGIN = 1.1


def growth(error: float, target: float) -> float | None:
    """The factor by which to lengthen a run with this relative error; None if it is long enough."""
    excess = error / min(target, flags.LARGEST_ERROR)
    return None if excess <= 1 else min(MOST_GROWTH, max(LEAST_GROWTH, MARGIN * excess**2))


def next_length(
    store_path: str | os.PathLike[str], t_run: float, target_error: float, max_t_run: float
) -> float | None:
    """The length to which to extend a run of `t_run`, or None if it is done.

    It is done when the relative error of η* (of η∞, for a ladder of shear rates) is at most `target_error`, at
    `max_t_run`, or once it has frozen. Only the first `t_run` of the store is read, so a resumed job retraces the
    same lengths.
    """
    run = open_run(store_path, t_run)
    settings = run.settings
    if run.records >= settings.blocks_in(max_t_run):
        return None
    if flags.frozen(conditions.bond_order(run), settings.particles):
        return None
    factor = growth(_relative_error(run), target_error)
    if factor is None:
        return None
    return min(math.ceil(factor * run.records) * settings.block_interval, max_t_run)


def _relative_error(run: StoredRun) -> float:
    if run.samples < MIN_SAMPLES:
        return math.inf
    if run.settings.method == REVERSE_NEMD:
        run.verify("flow", "thermo")
        try:
            estimate = shear_flow(run).eta
        except InputError:  # the flow is still lost in noise
            return math.inf
    elif run.settings.method == SHEAR:
        return _shear_error(run)
    else:
        estimate = integral(StressAmplitudes.of_run(run).spectrum())
    return estimate.error / estimate.value


def _shear_error(run: StoredRun) -> float:
    rungs = measure_rungs(run)
    estimate = rungs[0].eta
    if not run.settings.shear_rate:
        etas, errors = [rung.eta.value for rung in rungs], [rung.eta.error for rung in rungs]
        fit = fit_response(run.settings, [rung.rate for rung in rungs], etas, errors)
        if fit is None:
            return math.inf
        estimate = fit.infinite
    return estimate.error / estimate.value if estimate.value > 0 else math.inf
