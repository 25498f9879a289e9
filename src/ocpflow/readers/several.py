"""Several pressure files: which are restarts of one run, which are replicas, and which repeat another."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import combinations
from typing import Any

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model.flag import Doubt, Flag, raised
from ocpflow.readers.pressure import MIN_ROWS, Pressure, read_pressure
from ocpflow.readers.restarts import changed_state, find_row, seam_by_clock, seam_by_values

REPLICAS, RESTARTS = "replicas", "restarts"


@dataclass(frozen=True)
class Runs:
    """Independent runs of one state, each joined from one file or more."""

    series: tuple[Pressure, ...]
    combined: str  # REPLICAS or RESTARTS
    reason: str
    notices: tuple[str, ...]
    flags: tuple[Flag, ...]


def read_runs(paths: Sequence[str], combine: str | None = None, skip: int = 0, **options: Any) -> Runs:
    """Read several files, and join those that continue one another. `combine` overrules what they show.

    `skip` leaves out the start of each run. `options` are those of `read_pressure`.
    """
    if skip < 0:
        raise InputError(f"--skip must be zero or more, not {skip}")
    notices: list[str] = []
    files = _without_copies([read_pressure(path, **options) for path in paths], notices)
    if all(file.start is not None for file in files):
        files.sort(key=lambda file: round((file.start or 0) / file.interval) * file.interval)
    runs, reasons = (files, []) if combine == REPLICAS else _join_restarts(files, skip, notices)
    if combine == RESTARTS:
        runs = [reduce(lambda run, later: _joined(run, _forced_seam(run, later), later, skip, notices), runs)]
    runs = [run[skip:] for run in runs]
    if short := [run for run in runs if len(run.values) < MIN_ROWS]:
        raise InputError(f"--skip {skip} leaves only {len(short[0].values)} rows of {short[0].files[0]}")
    for pair in combinations(runs, 2):
        _check_state(*pair)
        if _shares_rows(*pair) or _shares_rows(*pair[::-1]):
            names = " and ".join(run.files[0] for run in pair)
            raise InputError(f"{names} share rows, so they are no independent replicas: give each run once")
    combined, reason = _verdict(len(files), len(runs), reasons)
    if combine and len(files) > 1:
        reason = f"--combine {combine} says so"
    parts = [file[skip:] if file.files[0] == runs[0].files[0] else file for file in files]
    compared = runs if len(runs) > 1 else [part for part in parts if len(part.values)]
    return Runs(tuple(runs), combined, reason, tuple(notices), raised(_other_fluid(compared)))


def _join_restarts(files: list[Pressure], skip: int, notices: list[str]) -> tuple[list[Pressure], list[str]]:
    """Return the runs that the files make up, and what showed each seam.

    A file may continue any other, since a shell puts OUTCAR.10 before OUTCAR.2.
    """
    runs, reasons = dict(enumerate(files)), []  # by the index of each run's first file
    count = 0
    while count != len(runs):  # a seam that a short file leaves in doubt may show once that is part of a run
        count = len(runs)
        for index in list(runs):
            later = runs[index]
            if seams := [(key, *seam) for key, run in runs.items() if key != index and (seam := _seam(run, later))]:
                key, kept, reason = min(seams, key=lambda seam: _jump(runs[seam[0]], later, seam[1]))
                runs[key] = _joined(runs[key], kept, runs.pop(index), skip, notices)
                reasons.append(reason)
    return list(runs.values()), reasons


def _verdict(files: int, runs: int, reasons: list[str]) -> tuple[str, str]:
    joining = ", or ".join(dict.fromkeys(reasons))
    if files == 1:
        return RESTARTS, "all the files hold the same run"
    if runs == 1:
        return RESTARTS, joining
    if runs == files:
        return REPLICAS, "no file's clock or stress carries on from another's"
    return REPLICAS, f"the files make up {runs} separate runs, within which {joining}"


def _shear(pressure: Pressure) -> np.ndarray:
    return pressure.values[:, -3:]


def _without_copies(files: list[Pressure], notices: list[str]) -> list[Pressure]:
    """Leave out each file whose rows are all in another, under whatever name, format or interval."""
    kept: list[Pressure] = []
    for file in sorted(files, key=lambda file: -file.values.size):
        ends = _shear(file)[[0, len(file.values) // 2, -1]]
        if holders := [other for other in kept if all(find_row(_shear(other), row) is not None for row in ends)]:
            notices.append(f"the rows of {file.files[0]} are already in {holders[0].files[0]}, and count once")
        else:
            kept.append(file)
    return [file for file in files if any(file is other for other in kept)]


def _shares_rows(first: Pressure, second: Pressure) -> bool:
    """Tell whether the opening of one series is in another. Replicas may share their first few rows."""
    rows = _shear(second)
    found = [find_row(_shear(first), row) for row in rows[[1, 2, len(rows) // 2]]]
    return None not in found[:2] and (found[0] != 1 or found[2] is not None)


def _seam(run: Pressure, file: Pressure) -> tuple[int, str] | None:
    """Return how many rows of a run precede a file that continues it, and what shows that it does."""
    if not math.isclose(run.interval, file.interval, rel_tol=0.01):
        return None
    width = min(run.values.shape[1], file.values.shape[1])
    earlier, later = run.values[:, -width:], file.values[:, -width:]
    if run.start is not None and file.start is not None:
        clock = run.start + run.interval * np.arange(len(earlier))
        if kept := seam_by_clock(earlier, later, clock, np.array([file.start])):
            return kept, "each file's steps or times carry on from the last one's"
    kept = seam_by_values(earlier, later)
    return (kept, "each file's stress carries on from the last one's") if kept else None


def _forced_seam(run: Pressure, file: Pressure) -> int:
    """Put a file after a run that it is said to continue, unless their clocks belie that."""
    names = f"{run.files[-1]} and {file.files[0]} cannot be joined"
    if not math.isclose(run.interval, file.interval, rel_tol=0.01):
        raise InputError(f"{names}: their rows are {run.interval:g} and {file.interval:g} apart")
    if run.start is None or file.start is None:
        return len(run.values)
    offset = round((file.start - run.start) / run.interval)
    if offset > len(run.values):
        raise InputError(f"{names}: {offset - len(run.values)} row(s) are missing between them")
    return offset if offset > 1 else len(run.values)  # each may count from its own start


def _jump(run: Pressure, file: Pressure, kept: int) -> float:
    return float(np.abs(_shear(run)[min(kept, len(run.values) - 1)] - _shear(file)[0]).sum())


def _joined(run: Pressure, kept: int, file: Pressure, skip: int, notices: list[str]) -> Pressure:
    """Put a file after the first `kept` rows of a run, whose first `skip` rows may be of another state."""
    _check_state(run[skip:] if skip + MIN_ROWS < kept else run, file)
    if dropped := len(run.values) - kept:
        notices.append(f"{dropped} row(s) of {run.files[-1]} gave way to those of {file.files[0]}")
    run = run[:kept]
    width = min(run.values.shape[1], file.values.shape[1])

    def locate(row: int) -> str:
        part, row = (run, row) if row < kept else (file, row - kept)
        return part.locate(row) + (f" of {part.files[0]}" if len(part.files) == 1 else "")

    shared = run.conditions.keys() & file.conditions.keys()
    return replace(
        run,
        values=np.concatenate([run.values[:, -width:], file.values[:, -width:]]),
        conditions={name: np.r_[run.conditions[name], file.conditions[name]] for name in shared},
        files=run.files + file.files,
        columns=dict(list(run.columns.items())[-width:]),
        averaged=run.averaged if run.averaged == file.averaged else False,
        locate=locate,
        notices=tuple(dict.fromkeys(run.notices + file.notices)),
        flags=tuple(dict.fromkeys(run.flags + file.flags)),
    )


def _check_state(first: Pressure, second: Pressure) -> None:
    if change := changed_state(first.conditions, second.conditions):
        raise InputError(
            f"{first.files[-1]} and {second.files[0]} are of different states: {change}. Analyse them one by one"
        )


def _other_fluid(series: list[Pressure]) -> Flag | None:
    """Flag series whose stress shows different states, or units, where the files do not give their conditions."""

    def traits(pressure: Pressure) -> dict[str, np.ndarray]:
        shear = _shear(pressure)
        found = {"shear stress's variance": ((shear - shear.mean(axis=0)) ** 2).mean(axis=1)}
        return found | ({"pressure": pressure.values[:, :3].mean(axis=1)} if pressure.values.shape[1] == 6 else {})

    first = traits(series[0])
    for other in series[1:]:
        if change := changed_state(first, traits(other)):
            return Doubt.DIFFERENT_STATES.flag(
                f"of {series[0].files[0]} and {other.files[0]}, {change}, so check that they have "
                "one state and one unit, or analyse them one by one"
            )
    return None
