"""Making one series out of a file's rows: repeats are dropped, and restarts are joined."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ocpflow.errors import InputError
from ocpflow.readers.segment import Segment


def tidy(segment: Segment, notices: list[str]) -> Segment:
    """Drop repeated rows, and the off-beat rows that MD codes print at the ends of a run."""
    if segment.clock is None or len(segment) < 2:
        return segment
    repeats = np.flatnonzero(np.diff(segment.column(segment.clock)) == 0)
    if segment.clock == "time":  # equal times with other values are times printed too coarsely
        repeats = repeats[np.isclose(segment.values[repeats], segment.values[repeats + 1], 1e-9, 0).all(axis=1)]
    if len(repeats):
        where = f"{segment.place} {segment.lines[repeats[0] + 1]}"
        notices.append(f"{len(repeats)} repeated row(s), the first at {where}, count once")
        segment = segment[np.delete(np.arange(len(segment)), repeats)]
    if len(segment) < 5:
        return segment
    gaps = np.diff(segment.column(segment.clock or ""))
    stride = np.median(gaps[1:-1])
    shortest = stride if segment.clock == "step" else min(gaps[1:-1].min(), stride) * (1 - 1e-3)
    head, tail = (bool(0 < gap < shortest) for gap in gaps[[0, -1]])
    for line in segment.lines[[0, -1]][[head, tail]]:
        notices.append(f"{segment.place} {line} is off the sampling interval and was left out")
    return segment[int(head) : len(segment) - int(tail)]


def join(path: Path, segments: list[Segment], notices: list[str]) -> Segment:
    """Chain the pieces of a restarted run. Where they overlap the later one stands, as it goes on."""
    first, clock = segments[0], segments[0].clock
    if len(segments) == 1:
        return first
    pieces: list[Segment] = []
    for segment in segments:
        if clock is None or list(segment.names) != list(first.names):
            cause = "these rows have other columns than those above" if clock else "no steps to join runs by"
            raise segment.refusal(path, 0, f"{cause}; choose one run with --run")
        if (segment.metadata.units, segment.metadata.timestep) != (first.metadata.units, first.metadata.timestep):
            raise segment.refusal(path, 0, "the units or the time step changed; choose one run with --run")
        if pieces:
            _check_continues(path, pieces, segment, clock)
        start = segment.column(clock)[0]
        while pieces and pieces[-1].column(clock)[0] >= start:
            pieces.pop()
        if pieces:
            pieces[-1] = pieces[-1][: int(np.searchsorted(pieces[-1].column(clock), start))]
        pieces.append(segment)
    dropped = sum(map(len, segments)) - sum(map(len, pieces))
    notices.append(f"{len(segments)} runs were joined; {dropped} row(s) gave way to a restart's")
    values = np.concatenate([piece.values for piece in pieces])
    return replace(first, values=values, lines=np.concatenate([piece.lines for piece in pieces]))


def _check_continues(path: Path, pieces: list[Segment], segment: Segment, clock: str) -> None:
    """A run that starts over is a second run, unless it repeats the first."""
    origin = pieces[0]
    if segment.column(clock)[0] > origin.column(clock)[0] or (len(origin) == 1 and len(pieces) == 1):
        return
    repeats = np.array_equal(segment.values[0], origin.values[0])
    if not repeats or segment.column(clock)[-1] < pieces[-1].column(clock)[-1]:
        raise segment.refusal(path, 0, f"the {clock} count starts over; choose one run with --run")


def choose_runs(path: Path, run: str, count: int) -> range:
    """Turn `--run 2` or `--run 2-4` into indices."""
    first, _, last = run.partition("-")
    try:
        chosen = range(int(first) - 1, int(last or first))
    except ValueError:
        chosen = range(0)
    if not chosen or chosen[0] < 0 or chosen[-1] >= count:
        raise InputError(f"--run {run} is not among the {count} run(s) of {path}; write 1, or 1-2 to join two")
    return chosen
