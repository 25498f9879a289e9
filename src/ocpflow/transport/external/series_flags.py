"""Reasons not to trust another code's pressure series: blow-ups, spikes, drift, sparse rows and rounding.

`shear` is (rows, components) throughout.
benchmarks/series_flags.py measures how often each is raised on sound series and on faulty ones.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import fdtrc

from ocpflow.model.flag import Doubt, Flag

OUTLIER = 10.0  # standard deviations; a Gaussian row never lies so far out
BLOW_UP = 100.0  # standard deviations, which the end of a series must reach to be cut off
MOST_SPIKES = 0.01  # of the rows; more outliers than this are a change in the series
PARTS = 8  # a series is compared between so many parts, each of as many blocks
CHANCE = 1e-6  # that a stationary series differs as much between its parts
VARIANCE_RATIO = 1.5  # between two parts, below which the difference does not matter
RESOLVED = 0.5  # the correlation of neighbouring rows at which sampling adds 4% to an exponential's integral
UNRESOLVED_SHARE = 0.1  # of the integral, which may lie in the decay between neighbouring rows
MOST_REPEATS = 0.05  # of the rows

_SAMPLED_ROWS = 100_000  # that suffice for a median
_Locator = Callable[[int], str]  # names a row for the user


def rows_before_blow_up(shear: np.ndarray) -> int:
    """Return the number of rows before the series leaves its range for good, which is all of them if it never does."""
    # The range is taken from the opening too, since a blow-up may fill most of the file.
    opening = shear[: max(len(shear) // 10, 50)]
    distance = np.maximum(_distances(shear, shear), _distances(shear, opening))
    is_out = distance > OUTLIER
    share_out = np.cumsum(is_out[::-1])[::-1] / np.arange(len(shear), 0, -1)  # from each row to the end
    onsets = np.flatnonzero(is_out & (share_out > 0.9))
    if not len(onsets) or distance[onsets[0] :].max() < BLOW_UP:
        return len(shear)
    ordinary = np.flatnonzero(distance[: onsets[0]] < 3)  # the growth began before it was plain
    return int(ordinary[-1]) + 1 if len(ordinary) else len(shear)


def blow_up(kept: int, rows: int, locate: _Locator) -> Flag | None:
    """Flag a series of which only the first `kept` rows were used."""
    if kept == rows:
        return None
    return Doubt.BLOW_UP.flag(
        f"the stress leaves its range for good at {locate(kept)}, and the {rows - kept} row(s) from there "
        "on were left out, so check the time step and that the run was sound before"
    )


def not_stationary(shear: np.ndarray, locate: _Locator) -> Flag | None:
    """Flag a spike, or a series whose mean or variance changes along it."""
    distance = _distances(shear, shear)
    outliers = np.flatnonzero(distance > OUTLIER)
    if len(outliers):
        worst = int(distance.argmax())
        size = f"{distance[worst]:.3g} standard deviations out"
        if outliers[0] == 0 and len(outliers) > 1:
            return Doubt.NOT_STATIONARY.flag(
                f"the series starts up to {size} and decays, so it is not a stationary series; give "
                "the pressure itself and not its correlation function, or leave out the equilibration with --skip"
            )
        if len(outliers) <= max(MOST_SPIKES * len(shear), PARTS):
            return Doubt.SPIKE.flag(
                f"{len(outliers)} row(s) lie far outside the rest, {locate(worst)} by {size}, "
                "and are part of the integral, so check the run and the file there"
            )
        change = f"{len(outliers)} rows lie up to {size}, the first at {locate(int(outliers[0]))}"
    elif not (change := _change_between_parts(shear)):
        return None
    return Doubt.NOT_STATIONARY.flag(
        f"{change}, so this is not a stationary series or is too short to seem one; leave out the "
        "equilibration with --skip, and give the pressure itself and not a running mean or a correlation function"
    )


def unresolved_decay(shear: np.ndarray, interval: float, integral: float) -> float | None:
    """Return the correlation of neighbouring rows if it shows that they miss the decay, and otherwise None.

    Summing over rows takes the correlation C to fall linearly from one row to the next. If it falls at once
    instead, the `integral` is too high by interval × (C(0) − C(interval))/2.
    """
    centred = shear - shear.mean(axis=0)
    variance = np.einsum("ij,ij", centred, centred) / centred.size
    neighbours = np.einsum("ij,ij", centred[1:], centred[:-1]) / centred[1:].size
    is_resolved = neighbours > RESOLVED * variance
    is_minor = interval * (variance - neighbours) / 2 < UNRESOLVED_SHARE * integral
    return None if is_resolved or is_minor else float(neighbours / variance)


def sparse_rows(correlation: float) -> Flag:
    """Flag snapshots whose neighbours have only this correlation."""
    return Doubt.SPARSE_ROWS.flag(
        f"the rows are too far apart to resolve the decay of the stress (neighbours are correlated by "
        f"{correlation:z.2f}) and η may be many times too high, so write them more often, or add `--sampling means` if "
        "each is the mean over its whole interval"
    )


def means_assumed(correlation: float) -> str:
    """Word the notice that replaces `sparse_rows` for a file that may hold means, which look just the same."""
    return (
        f"neighbouring rows are correlated by only {correlation:z.2f}, so each is taken to be the mean over its whole "
        "interval (Nevery × Nrepeat = Nfreq in `fix ave/time`). If they are snapshots, they are too far apart and η "
        "may be many times too high; say which with --sampling"
    )


def coarse_digits(shear: np.ndarray) -> Flag | None:
    """Flag values that were printed with a last digit larger than their fluctuation."""
    for column in shear[:_SAMPLED_ROWS].T:
        levels = np.unique(column)
        if len(levels) > 1 and np.diff(levels).min() > column.std():
            return Doubt.COARSE_DIGITS.flag(
                "the last printed digit of the stress is larger than its fluctuation, so write it with more digits"
            )
    return None


def repeated_rows(shear: np.ndarray) -> Flag | None:
    """Flag rows that were written twice: next to each other they stretch time, and as a block they hide noise."""
    fingerprints = sum(np.pi**index * column for index, column in enumerate(shear.T[:-1]))
    without_last, distinct = len(np.unique(fingerprints)), len(np.unique(fingerprints + np.e * shear[:, -1]))
    # Few digits make rows equal by chance too, but then many others differ in their last component alone.
    if distinct > (1 - MOST_REPEATS) * len(shear) or without_last < (1 - MOST_REPEATS) * distinct:
        return None
    return Doubt.REPEATED_ROWS.flag(
        f"{1 - distinct / len(shear):.0%} of the rows are copies of others, which inflates η or shrinks its error, "
        "so give each step once, and compute the stress anew for each row"
    )


def _distances(shear: np.ndarray, reference: np.ndarray) -> np.ndarray:
    """Return how far each row lies from the bulk of `reference`, in its standard deviations.

    These come from the median absolute deviation, which outliers do not inflate.
    """
    sample = reference[:: 1 + len(reference) // _SAMPLED_ROWS]
    distance = np.zeros(len(shear))
    for column, bulk in zip(shear.T, sample.T, strict=True):
        centre = np.median(bulk)
        if deviation := 1.4826 * np.median(np.abs(bulk - centre)) or bulk.std():
            np.maximum(distance, np.abs(column - centre) / deviation, out=distance)
    return distance


def _change_between_parts(shear: np.ndarray) -> str:
    """Say how the parts of a series differ by more than the blocks within them explain, if they do."""
    width = (len(shear) - 1) // PARTS**2
    if width < 2:
        return ""

    def in_blocks(series: np.ndarray) -> np.ndarray:
        return series[: width * PARTS**2].reshape(PARTS, PARTS, width, -1)

    # The changes from row to row forget faster than the values, so their variance is the better known.
    variances = in_blocks(np.diff(shear, axis=0) ** 2).mean(axis=(2, 3))
    variances = np.maximum(variances, 1e-30 * variances.max() or 1.0)
    by_part = variances.mean(axis=1)
    ratio = by_part.max() / by_part.min()
    if ratio > VARIANCE_RATIO and _chance_of_parts(np.log(variances)[..., None]) < CHANCE:
        return f"the fluctuations are {np.sqrt(ratio):.2g} times as large in one part of the run as in another"

    # Blocks that are not much longer than the series' memory resemble their neighbours, and so understate the
    # scatter of the parts. They do so by about the ratio of the variance within a part to that within a block.
    blocks = in_blocks(shear)
    in_part, in_block = blocks.var(axis=(1, 2)).mean(), blocks.var(axis=2).mean()
    allowance = in_part / in_block if in_block else 1.0
    means = blocks.mean(axis=2)
    choices = [means, *np.split(means, means.shape[-1], axis=-1)]  # all components together, and each alone
    if min(_chance_of_parts(choice, allowance) for choice in choices) < CHANCE:
        return "the mean shear stress drifts along the run"
    return ""


def _chance_of_parts(blocks: np.ndarray, allowance: float = 1.0) -> float:
    """Return the p-value of a one-way analysis of variance of (parts, blocks, components).

    The variance within the parts is multiplied by `allowance` first.
    """
    parts, count, components = blocks.shape
    between = count * blocks.mean(axis=1).var(axis=0, ddof=1).mean()
    within = allowance * blocks.var(axis=1, ddof=1).mean()
    if not within:
        return 0.0 if between else 1.0
    return float(fdtrc(components * (parts - 1), components * parts * (count - 1), between / within))
