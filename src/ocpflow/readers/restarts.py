"""Making one series out of a file's rows: repeats are dropped, and restarts are joined."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from ocpflow.readers.clock import AGREEMENT
from ocpflow.readers.segment import Segment

OTHER_STRIDE = 1.1  # the ratio from which two intervals are those of two runs
RESTART_ODDS = 1000  # so at most one in as many independent runs is taken for a restart
FEWEST_COMPARED = 10  # rows that show how large a step is
SAME_VALUE = 1e-3  # standard deviations
# The relative differences within which two series are of one state, however small their noise.
SAME_STATE = {"temperature": 0.05, "volume": 0.01, "pressure": 0.05, "shear stress's variance": 0.2}


def tidy(segment: Segment, notices: list[str]) -> Segment:
    """Drop repeated rows, and the off-beat rows that MD codes print at the ends of a run."""
    clock = segment.clock
    if clock is None or len(segment) < 2:
        return segment
    repeats = np.flatnonzero(np.diff(segment.column(clock)) == 0)
    if clock == "time":  # equal times with other values are times printed too coarsely
        repeats = repeats[np.isclose(segment.values[repeats], segment.values[repeats + 1], 1e-9, 0).all(axis=1)]
    if len(repeats):
        where = f"{segment.place} {segment.lines[repeats[0] + 1]}"
        notices.append(f"{len(repeats)} repeated row(s), the first at {where}, count once")
        segment = segment[np.delete(np.arange(len(segment)), repeats)]
    if len(segment) < 5:
        return segment
    gaps = np.diff(segment.column(clock))
    stride = np.median(gaps[1:-1])
    shortest = stride if clock == "step" else min(gaps[1:-1].min(), stride) * (1 - 1e-3)
    head, tail = (bool(0 < gap < shortest) for gap in gaps[[0, -1]])
    for line in segment.lines[[0, -1]][[head, tail]]:
        notices.append(f"{segment.place} {line} is off the sampling interval and was left out")
    return segment[int(head) : len(segment) - int(tail)]


def join(path: Path, segments: list[Segment], notices: list[str]) -> Segment:
    """Chain the pieces of a restarted run. Where they overlap the later one stands, as it goes on."""
    segments = [segment for segment in segments if len(segment)] or segments[:1]
    first, clock = segments[0], segments[0].clock
    if len(segments) == 1:
        return first
    pieces = [first]
    for segment in segments[1:]:
        if cause := _obstacle(first, segment):
            raise segment.refusal(path, 0, f"{cause}; choose one run with --run")
        if clock:
            _check_continues(path, pieces, segment, clock)
            start = segment.column(clock)[0]
            while pieces and pieces[-1].column(clock)[0] >= start:
                pieces.pop()
            if pieces:
                pieces[-1] = pieces[-1][: int(np.searchsorted(pieces[-1].column(clock), start))]
        else:
            pieces[-1] = pieces[-1][: find_row(pieces[-1].tensor, segment.tensor[0])]
        pieces.append(segment)
    dropped = sum(map(len, segments)) - sum(map(len, pieces))
    notices.append(f"{len(segments)} runs were joined; {dropped} row(s) gave way to a restart's")
    values = np.concatenate([piece.values for piece in pieces])
    flags = tuple(dict.fromkeys(flag for piece in pieces for flag in piece.metadata.flags))
    lines = np.concatenate([piece.lines for piece in pieces])
    return replace(first, values=values, lines=lines, metadata=replace(first.metadata, flags=flags))


def _obstacle(first: Segment, second: Segment) -> str:
    """Say why the rows of two pieces cannot stand in one series, if they cannot."""
    if list(first.names) != list(second.names):
        return "these rows have other columns than those above"
    one, other = first.metadata, second.metadata
    if first.stated_units != second.stated_units or not math.isclose(one.timestep, other.timestep, rel_tol=AGREEMENT):
        return "the units or the time step changed"
    if not first.clock and one.steps_per_row != other.steps_per_row:
        return "the interval between rows changed"
    return ""


def _check_continues(path: Path, pieces: list[Segment], segment: Segment, clock: str) -> None:
    """A run that starts over is a second run, unless it repeats the first."""
    origin = pieces[0]
    if segment.column(clock)[0] > origin.column(clock)[0] or (len(origin) == 1 and len(pieces) == 1):
        return
    repeats = np.array_equal(segment.values[0], origin.values[0])
    if not repeats or segment.column(clock)[-1] < pieces[-1].column(clock)[-1]:
        raise segment.refusal(path, 0, f"the {clock} count starts over; choose one run with --run")


def is_restart(earlier: Segment, later: Segment) -> bool:
    """Tell whether one piece of a file carries on from another, at the same interval and in the same state."""
    if _obstacle(earlier, later) or changed_state(earlier.conditions, later.conditions):
        return False
    if not earlier.clock:
        return seam_by_values(earlier.tensor, later.tensor) is not None
    for role in {"step", "time"} & set(earlier.names):
        strides = [np.ptp(piece.column(role)) / (len(piece) - 1) for piece in (earlier, later) if len(piece) > 1]
        if strides and max(strides) > OTHER_STRIDE * min(strides):
            return False
    clocks = earlier.column(earlier.clock), later.column(earlier.clock)
    return seam_by_clock(earlier.tensor, later.tensor, *clocks) is not None


def seam_by_clock(earlier: np.ndarray, later: np.ndarray, clock: np.ndarray, later_clock: np.ndarray) -> int | None:
    """Return how many rows of `earlier` precede `later`, if their clocks make that a restart of it."""
    stride = np.ptp(clock) / (len(clock) - 1) if len(clock) > 1 else math.inf
    kept = int(np.searchsorted(clock, later_clock[0] - stride / 2)) if len(clock) > 1 else 1
    if not clock[0] < later_clock[0] < clock[-1] + 1.5 * stride:
        return None
    # Replicas that were equilibrated for unequal times overlap too, but widely and with other values.
    is_wide = len(earlier) - kept > max(1, min(len(earlier), len(later)) / 2)
    return None if is_wide and (np.abs(later[0] - earlier[kept]) > earlier.std(axis=0) / 4).any() else kept


def seam_by_values(earlier: np.ndarray, later: np.ndarray) -> int | None:
    """Return how many rows of `earlier` precede `later`, if that repeats its last rows or runs on from them.

    Running on shows only in rows that are much closer than the stress's decay, as first-principles steps are.
    """
    if (repeated := find_row(earlier, later[0])) is not None:
        return repeated or None  # runs that share only their start are replicas
    if len(earlier) < FEWEST_COMPARED:
        return None
    # The odds that the first row is an ordinary step from the last, and not a fresh draw from the whole range.
    sizes = np.diff(earlier, axis=0).std(axis=0), earlier.std(axis=0)
    with np.errstate(all="ignore"):
        step, fresh = (later[0] - earlier[-1]) / sizes[0], (later[0] - earlier.mean(axis=0)) / sizes[1]
        log_odds = (np.log(sizes[1] / sizes[0]) + (fresh**2 - step**2) / 2).sum()
    return len(earlier) if log_odds > math.log(RESTART_ODDS) and np.abs(step).max() < 6 else None


def find_row(rows: np.ndarray, row: np.ndarray) -> int | None:
    """Return the index of the last of `rows` that equals `row`, but for the digits that were printed."""
    found = np.flatnonzero((np.abs(rows - row) <= SAME_VALUE * rows.std(axis=0)).all(axis=1))
    return int(found[-1]) if len(found) else None


def changed_state(first: dict[str, np.ndarray], second: dict[str, np.ndarray]) -> str:
    """Say which condition, such as the temperature, differs between two series by more than its noise."""
    for name in sorted(first.keys() & second.keys()):
        one, other = first[name].mean(), second[name].mean()
        noise = math.hypot(_error_of_mean(first[name]), _error_of_mean(second[name]))
        if abs(one - other) > max(SAME_STATE[name] * abs(one), 5 * noise):
            return f"the {name} is {one:.5g} in one and {other:.5g} in the other"
    return ""


def _error_of_mean(series: np.ndarray) -> float:
    means = [part.mean() for part in np.array_split(series, min(8, len(series)))]
    return float(np.std(means) / math.sqrt(max(1, len(means) - 1)))
