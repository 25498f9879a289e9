"""The runs in results/reference, and the statistics by which the scripts compare them."""

import math
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from calibration.writer import REPOSITORY
from ocpflow.model.formatting import significant
from ocpflow.planning.calibrated_step import step_over_calibrated
from ocpflow.results.rows import Results, Row, load_results
from ocpflow.stats.green_kubo import Estimate

REFERENCE = REPOSITORY / "results" / "reference"
CHECKS, TRANSPORT_CHECKS = REFERENCE / "checks", REFERENCE / "transport_checks"


@cache
def results(folder: Path = REFERENCE) -> Results:
    return load_results(folder)


def store_of(folder: Path, point: str) -> Path:
    """The store behind a point of a results folder. Its name is the point's, without the length."""
    return folder / "stores" / f"{point.rpartition('_t')[0]}.zarr"


def is_automatic(row: Row) -> bool:
    """Whether the runs had the automatic settings of the release that made them, whatever today's are.

    Any other row has a label, a fixed cut-off or half the step. A gas's automatic step was at least 2/3 of the
    calibrated one.
    """
    settings = row.result.settings
    return not row.label and settings.cutoff is None and step_over_calibrated(settings) > 0.6


def weighted_mean(values: ArrayLike, errors: ArrayLike, expected: ArrayLike | None = None) -> Estimate:
    """The weights follow from the `expected` errors, if the stated ones rise and fall with the values."""
    weights = np.asarray(errors if expected is None else expected) ** -2.0
    weights /= weights.sum()
    return Estimate(float(weights @ np.asarray(values)), math.hypot(*weights * np.asarray(errors)))


def line(x: np.ndarray, y: np.ndarray, errors: np.ndarray) -> tuple[Estimate, float]:
    """The slope and the intercept of a weighted fit."""
    (slope, intercept), covariance = np.polyfit(x, y, 1, w=1 / errors, cov="unscaled")
    return Estimate(float(slope), math.sqrt(covariance[0, 0])), float(intercept)


def ratio(above: Estimate, below: Estimate) -> Estimate:
    value = above.value / below.value
    return Estimate(value, value * math.hypot(above.error / above.value, below.error / below.value))


def stored(estimate: Estimate) -> list[float]:
    """A value and its error, as a file holds them."""
    return [significant(estimate.value, 3), significant(estimate.error, 2)]
