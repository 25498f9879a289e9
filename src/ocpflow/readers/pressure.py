"""From a file of any known format to a checked series with its units."""

import math
import os
import re
from dataclasses import dataclass
from itertools import combinations, islice
from pathlib import Path

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model.textfiles import check_limits, check_size, read_lines
from ocpflow.readers.columns import Choice
from ocpflow.readers.csvtable import split_unit
from ocpflow.readers.gromacs import read_xvg
from ocpflow.readers.lammps import BEFORE_THERMO, read_ave_time, read_log
from ocpflow.readers.plain import read_npy, read_table
from ocpflow.readers.sampling import even_stride, tidy
from ocpflow.readers.segment import Segment
from ocpflow.readers.unit_systems import PASCALS, SECONDS, UNIT_SYSTEMS

MAX_BYTES = 4 * 2**30
MAX_ROWS = 20_000_000
MIN_ROWS = 10
MAX_NOTICES = 20
_SNIFFED_LINES = 2000
_LOG_SIGNS = ("LAMMPS (", "Loop time of", "thermo_style", "WARNING", *BEFORE_THERMO)
_AVE_TIME_SIGN = re.compile(r"#\s*(Time-averaged data|TimeStep\s[^,;]*$)")


@dataclass(frozen=True)
class Pressure:
    values: np.ndarray  # (n, 3) as xy, xz, yz, or (n, 6) as xx, yy, zz, xy, xz, yz; in the file's units
    interval: float  # between rows, in the unit system's time
    scale: float  # η = scale × the time integral of a shear component's autocorrelation
    unit: str  # of η
    source: str  # the format, run and columns that were read
    notices: tuple[str, ...]


def read_pressure(
    path: str | os.PathLike[str],
    *,
    units: str,
    volume: float,
    temperature: float,
    timestep: float | None = None,
    columns: str | None = None,
    step_column: str | None = None,
    time_column: str | None = None,
    times_volume: bool = False,
    run: str | None = None,
    skip: int = 0,
) -> Pressure:
    """The keywords are the flags of `ocpflow viscosity`. Raises InputError for what cannot be trusted."""
    path = Path(path)
    if units not in UNIT_SYSTEMS:
        raise InputError(f"--units must be one of {', '.join(UNIT_SYSTEMS)}, not {units}")
    for name, value in (("volume", volume), ("temperature", temperature), ("timestep", timestep)):
        if value is not None and not 1e-60 < value < 1e60:
            raise InputError(f"--{name} must be a positive number, not {value:g}")
    if skip < 0:
        raise InputError(f"--skip must be zero or more, not {skip}")
    named = tuple(name.strip() for name in columns.split(",")) if columns is not None else ()
    if len(named) not in (0, 3, 6):
        raise InputError("--columns takes three columns (xy,xz,yz) or six (xx,yy,zz,xy,xz,yz), with commas")

    notices: list[str] = []
    segment, kind = _read(path, Choice(named, step_column, time_column), run, notices)
    segment = segment[skip:]
    if len(segment) < MIN_ROWS:
        raise InputError(f"{path} has only {len(segment)} rows to use ({kind})")
    _check_units(path, segment, units)
    _check_components(path, segment)
    interval = _interval(path, segment, units, timestep, notices)
    notices = notices[:MAX_NOTICES] + _doubts(segment, {"temperature": temperature, "volume": volume})

    system = UNIT_SYSTEMS[units]
    values = segment.values[:, : len(segment.components)]
    used = ", ".join(segment.names[role] for role in segment.components)
    return Pressure(
        values=values / volume if times_volume else values,
        interval=interval,
        scale=system.green_kubo_scale(volume, temperature),
        unit=system.viscosity_unit,
        source=f"{kind}: {len(segment)} rows of {used}, read as pressure{' times volume' * times_volume}",
        notices=tuple(notices),
    )


def _read(path: Path, choice: Choice, run: str | None, notices: list[str]) -> tuple[Segment, str]:
    kind = _format_of(path)
    if kind == "log":
        return read_log(path, choice, run, notices)
    if kind == "ave/time":
        return read_ave_time(path, choice, run, notices)
    if run is not None:
        raise InputError(f"--run is for LAMMPS files, and {path} is a {kind}")
    if kind == "GROMACS .xvg file":
        return read_xvg(path, choice, notices), kind
    segment = read_npy(path, choice, MAX_ROWS) if kind == "NumPy array" else read_table(path, choice, notices)
    segment.check_finite(path)
    return tidy(segment, notices), kind


def _format_of(path: Path) -> str:
    """By content: these files go by any name."""
    check_size(path, MAX_BYTES)
    if os.access(path, os.R_OK):
        with open(path, "rb") as file:
            if file.read(6) == b"\x93NUMPY":
                return "NumPy array"
    check_limits(path, MAX_BYTES, MAX_ROWS)
    is_empty = True
    for _, line in islice(read_lines(path), _SNIFFED_LINES):
        is_empty = is_empty and line.isspace()
        if line.startswith(_LOG_SIGNS):
            return "log"
        if _AVE_TIME_SIGN.match(line):
            return "ave/time"
        if re.match(r"@\s*(title|[xy]axis|TYPE|legend|s\d)", line):
            return "GROMACS .xvg file"
    if is_empty:
        raise InputError(f"{path} is empty")
    return "log" if path.name.startswith("log.lammps") else "table"


def _check_units(path: Path, segment: Segment, units: str) -> None:
    """Whatever the file says about its units has to agree with the flag."""
    if segment.stated.get("units", units) != units:
        raise InputError(f"{path} was written with `units {segment.stated['units']}`, not --units {units}")
    expected = UNIT_SYSTEMS[units].pressure
    spellings = {unit.lower(): unit for unit in PASCALS}
    for role in segment.components:
        written = split_unit(segment.names[role])[1] or segment.stated.get("pressure_unit", "")
        if spellings.get(written.lower(), expected) != expected:
            raise InputError(
                f"{path} gives {segment.names[role]} in {written}, but --units {units} means "
                f"{expected or 'reduced units'}"
            )


def _check_components(path: Path, segment: Segment) -> None:
    for role in segment.components:
        gaps = np.diff(segment.column(role))
        if not gaps.any():
            raise InputError(f"{path}: column {segment.names[role]} never changes, so it is no 3D pressure")
        if len(gaps) > 100 and (gaps > 0).all():
            raise InputError(f"{path}: column {segment.names[role]} only grows, like a time; check --columns")
    for pair in combinations(segment.components, 2):
        if np.array_equal(segment.column(pair[0]), segment.column(pair[1])):
            first, second = (segment.names[role] for role in pair)
            raise InputError(f"{path}: columns {first} and {second} are the same, and would count twice")


def _interval(path: Path, segment: Segment, units: str, timestep: float | None, notices: list[str]) -> float:
    stated = float(segment.stated.get("timestep", 0))
    if timestep and stated and not math.isclose(timestep, stated, rel_tol=1e-4):
        raise InputError(f"{path} was written with `timestep {stated:g}`, not --timestep {timestep:g}")
    steps = even_stride(path, segment, "step") if "step" in segment.names else None
    if "time" in segment.names:
        interval = even_stride(path, segment, "time") * _time_factor(path, segment.names["time"], units)
        if timestep and steps and not math.isclose(interval, steps * timestep, rel_tol=1e-3):
            raise InputError(f"the times in {path} mean a time step of {interval / steps:g}, not {timestep:g}")
        if timestep and not steps:
            notices.append(f"--timestep is not used: the file's own times are {interval:g} apart")
        return interval
    if timestep:
        return timestep * (steps or 1)
    if steps and 0 < stated < math.inf:
        notices.append(f"the time step {stated:g} is the log's own")
        return stated * steps
    meaning = "counts steps: give the MD time step" if steps else "has no times: give the time between rows"
    raise InputError(f"{path} {meaning} with --timestep")


def _time_factor(path: Path, name: str, units: str) -> float:
    """From the unit that a time column names, as in `Time (ns)` or `time_ns`, to the system's."""
    name, written = split_unit(name)
    written = written or name.lower().rpartition("_")[2]
    if written not in SECONDS:
        return 1.0
    if not UNIT_SYSTEMS[units].time:
        raise InputError(f"{path} gives its times in {written}, but --units {units} means reduced units")
    return SECONDS[written] / SECONDS[UNIT_SYSTEMS[units].time]


def _doubts(segment: Segment, given: dict[str, float]) -> list[str]:
    means = {role: float(segment.column(role).mean()) for role in given if role in segment.names}
    return [
        f"--{role} is {given[role]:g}, but the file's {segment.names[role]} averages {mean:g}"
        for role, mean in means.items()
        if not math.isclose(mean, given[role], rel_tol=0.05)
    ]
