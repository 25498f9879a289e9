"""How long to run for a given accuracy."""

import math
import os

from ocpflow.stats.green_kubo import MIN_SAMPLES
from ocpflow.store import open_run
from ocpflow.transport import conditions
from ocpflow.transport.checks import flags
from ocpflow.transport.coefficients import interdiffusion

LEAST_GROWTH, MOST_GROWTH = 1.15, 2.0  # the error is itself uncertain, so a long way is gone in stages
# Aiming a little past the target makes the stop depend less on a lucky dip of the error, which tends
# to come with a low value.
MARGIN = 1.1


def growth(error: float, target: float) -> float | None:
    """The factor by which to lengthen a run with this relative error; None if it is long enough."""
    excess = error / min(target, flags.LARGEST_ERROR)
    return None if excess <= 1 else min(MOST_GROWTH, max(LEAST_GROWTH, MARGIN * excess**2))


def next_length(
    store_path: str | os.PathLike[str], t_run: float, target_error: float, max_t_run: float, target_of: str = "eta"
) -> float | None:
    """The length to which to extend a run of `t_run`, or None if it is done.

    It is done when the relative error of η* (of η∞, for a ladder of shear rates), or of the Đ that `target_of` may
    name, is at most `target_error`, at `max_t_run`, or once it has frozen. Only the first `t_run` of the store is read,
    so a resumed job retraces the same lengths.
    """
    run = open_run(store_path, t_run)
    settings = run.settings
    if run.records >= settings.blocks_in(max_t_run):
        return None
    if flags.frozen(conditions.bond_order(run), settings.particles):
        return None
    error_of = interdiffusion.relative_error if target_of == "interdiffusion" else settings.method_kind.relative_error
    factor = growth(error_of(run) if run.samples >= MIN_SAMPLES else math.inf, target_error)
    if factor is None:
        return None
    return min(math.ceil(factor * run.records) * settings.block_interval, max_t_run)
