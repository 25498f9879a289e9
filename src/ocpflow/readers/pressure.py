"""From a file of any known format to a checked series of the pressure, with all that was assumed on the way."""

import math
import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import combinations
from pathlib import Path
from typing import Self

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model.flag import Doubt, Flag, raised
from ocpflow.readers.clock import row_interval
from ocpflow.readers.columns import Choice, judge_by_name, unread_ending, vector_of
from ocpflow.readers.formats import format_of
from ocpflow.readers.order import wrong_order
from ocpflow.readers.segment import Segment
from ocpflow.readers.text.headings import split_heading, split_list
from ocpflow.readers.units.systems import UNIT_SYSTEMS, UnitChooser, UnitSystem, UnitUsed

MIN_ROWS = 10
MAX_NOTICES = 20
OWN_UNITS = "metal"  # of the answer, for a file that needs no --units
# In equilibrium ⟨P_xy²⟩ (V/kT)² is the number of particles times G∞/(n kT), a ratio of 1 in a gas and of some
# hundreds in a liquid. So no simulation lies outside this range, unless its rows are means over long times.
PLAUSIBLE_VARIANCE = (1.0, 1e11)


@dataclass(frozen=True)
class Pressure:
    """An evenly sampled series of the pressure tensor, in the units of `system`."""

    values: np.ndarray  # (n, 3) as xy, xz, yz, or (n, 6) as xx, yy, zz, xy, xz, yz
    interval: float  # between rows
    start: float | None  # the time of the first row, if the file has a clock
    given: dict[str, float]  # the volume and the temperature, where flags state them
    conditions: dict[str, np.ndarray]  # the same in each row, where the file does
    system: UnitSystem
    files: tuple[str, ...]
    kind: str  # the format and the run that were read
    quantity: str  # that the file's columns hold
    columns: dict[str, str]  # the file's heading for each component
    pressure_units: dict[str, UnitUsed]  # in which the file has each component
    time_unit: UnitUsed  # in which the file has its times, or else that of the time step
    interval_origin: str
    averaged: bool | None  # whether each row is the mean over its interval; None if it may be
    locate: Callable[[int], str]  # names a row by its step and line
    notices: tuple[str, ...]
    flags: tuple[Flag, ...]

    def __getitem__(self, rows: slice) -> Self:
        first = rows.start or 0
        return replace(
            self,
            values=self.values[rows],
            start=None if self.start is None else self.start + first * self.interval,
            conditions={name: series[rows] for name, series in self.conditions.items()},
            locate=lambda row: self.locate(first + row),
        )

    def state(self, name: str) -> float:
        """Return the volume or the temperature: the flag's, or else the mean of the file's."""
        return self.given.get(name) or float(self.conditions[name].mean())

    @property
    def scale(self) -> float:
        """What turns the time integral of a shear component's autocorrelation into η."""
        return self.system.green_kubo_scale(self.state("volume"), self.state("temperature"))

    @property
    def unit(self) -> str:
        """The unit of η."""
        return self.system.viscosity_unit

    @property
    def source(self) -> str:
        """The format, run and columns that were read."""
        return f"{self.kind}: {len(self.values)} rows of {', '.join(self.columns.values())}, read as {self.quantity}"


def read_pressure(
    path: str | os.PathLike[str],
    *,
    units: str | None = None,
    volume: float | None = None,
    temperature: float | None = None,
    timestep: float | None = None,
    pressure_unit: str | None = None,
    time_unit: str | None = None,
    columns: str | None = None,
    step_column: str | None = None,
    time_column: str | None = None,
    times_volume: bool = False,
    sampling: str | None = None,
    run: str | None = None,
    skip: int = 0,
) -> Pressure:
    """Read a pressure file, or raise InputError if it cannot be trusted.

    The keywords are the flags of `ocpflow viscosity`, which docs/other-codes.md describes.
    """
    path = Path(path)
    _check_flags(units or OWN_UNITS, skip, volume=volume, temperature=temperature, timestep=timestep)
    given = {name: value for name, value in {"volume": volume, "temperature": temperature}.items() if value}
    file_format = format_of(path)
    if not file_format.gives_state:
        _require(path, units=units, volume=volume, temperature=temperature)
    has_units, units = units is not None, units or OWN_UNITS
    named = tuple(split_list(columns)) if columns is not None else ()
    if len(named) not in (0, 3, 6):
        raise InputError("--columns takes three columns (xy,xz,yz) or six (xx,yy,zz,xy,xz,yz), with commas")
    choice = Choice(named, step_column, time_column, units, times_volume)

    reading: list[str] = []  # of these there may be one for each of many runs
    segment, which = file_format.read(path, choice, run, reading)
    kind = f"{file_format.name}, {which}" if which else file_format.name
    notices = list(dict.fromkeys(reading))[:MAX_NOTICES]
    segment, metadata, system = segment[skip:], segment.metadata, UNIT_SYSTEMS[units]
    if len(segment) < MIN_ROWS:
        raise InputError(f"{path} has only {len(segment)} rows to use ({kind})")
    if metadata.units not in ("", units):
        raise InputError(f"{path} was written with `units {metadata.units}`, not --units {units}")

    chooser = UnitChooser("pressure", units, pressure_unit, times_volume)
    pressure_units = _pressure_units(path, segment, chooser, notices if has_units or pressure_unit else [])
    time_used = _time_unit(path, segment, UnitChooser("time", units, time_unit), notices)
    if not has_units and time_unit is None:
        time_used = replace(time_used, origin="the file's format")
    for role, stated in (("xy", pressure_unit), ("time", time_unit)):
        if not stated and (ending := unread_ending(segment.names.get(role, ""))):
            notices.append(f"{ending!r} in the heading {segment.names[role]} is no known unit, and was not used")
    _check_components(path, segment)
    if timestep and time_unit is not None:
        timestep *= time_used.factor
    flags = list(metadata.flags)
    interval, origin = row_interval(path, segment, timestep, time_used.factor, notices, flags)

    conditions = segment.conditions
    if metadata.gives_state and "volume" in conditions:
        flags += raised(_variable_cell(conditions["volume"]))
        conditions["volume"] = conditions["volume"] * (1e-10 / system.metres) ** 3
    state = {name: float(series.mean()) for name, series in conditions.items() if series.mean() > 0} | given
    _require(path, volume=state.get("volume"), temperature=state.get("temperature"))
    factors = np.array([unit.factor for unit in pressure_units.values()]) / (state["volume"] if times_volume else 1)
    values = segment.tensor if (factors == 1).all() else segment.tensor * factors
    flags += raised(_doubtful_columns(segment, choice, pressure_units["xy"], notices))
    if len(named) == values.shape[1] and (cause := wrong_order(values, named)):
        flags.append(Doubt.COLUMN_ORDER.flag(cause))
    contradictions = [
        f"--{name} is {given[name]:g}, but the file's {segment.names[name]} averages {conditions[name].mean():g}"
        for name in ("temperature", "volume")
        if name in given and name in conditions and not math.isclose(conditions[name].mean(), given[name], rel_tol=0.05)
    ]
    notices += contradictions
    if not contradictions and not system.is_reduced:
        notices += _implausible_size(values, system.thermal_pressure(state["volume"], state["temperature"]))
    clock = segment.column(segment.clock) if segment.clock else None
    return Pressure(
        values=values,
        interval=interval,
        start=None if clock is None else float(clock[0] / np.ptp(clock)) * (len(clock) - 1) * interval,
        given=given,
        conditions=conditions,
        system=system,
        files=(str(path),),
        kind=kind,
        quantity="pressure times volume" if times_volume else "pressure",
        columns={role: segment.names[role] for role in segment.components},
        pressure_units=pressure_units,
        time_unit=time_used,
        interval_origin=origin,
        averaged=metadata.averaged if sampling is None else sampling == "means",
        locate=segment.locate,
        notices=tuple(dict.fromkeys(notices)),
        flags=tuple(flags),
    )


def _require(path: Path, **stated: object) -> None:
    if missing := [f"--{name}" for name, value in stated.items() if value is None]:
        raise InputError(f"the pressure file {path} needs {', '.join(missing)}: these are never guessed")


def _check_flags(units: str, skip: int, **positive: float | None) -> None:
    if units not in UNIT_SYSTEMS:
        raise InputError(f"--units must be one of {', '.join(UNIT_SYSTEMS)}, not {units}")
    for name, value in positive.items():
        if value is not None and not 1e-60 < value < 1e60:
            raise InputError(f"--{name} must be a positive number, not {value:g}")
    if skip < 0:
        raise InputError(f"--skip must be zero or more, not {skip}")


def _pressure_units(path: Path, segment: Segment, chooser: UnitChooser, notices: list[str]) -> dict[str, UnitUsed]:
    """Choose each component's unit. One that has none in its heading takes its neighbours', or else the title's."""
    headings = {role: split_heading(segment.names[role]) for role in segment.components}
    shared = tuple(unit for _, unit in headings.values() if unit) or segment.metadata.pressure_units
    return {
        role: chooser.choose(f"{path} gives column {name}", (unit,) if unit else shared, notices)
        for role, (name, unit) in headings.items()
    }


def _time_unit(path: Path, segment: Segment, chooser: UnitChooser, notices: list[str]) -> UnitUsed:
    written: tuple[str, ...] = ()
    if "time" in segment.names:
        unit = split_heading(segment.names["time"])[1]
        written = (unit,) if unit else segment.metadata.time_units
    return chooser.choose(f"{path} gives its times", written, notices)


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


def _doubtful_columns(segment: Segment, choice: Choice, unit: UnitUsed, notices: list[str]) -> Flag | None:
    """Flag LAMMPS columns that may hold something else than the pressure in the unit that was assumed."""
    metadata, vector, flag = segment.metadata, vector_of(segment.names["xy"]), Doubt.UNCONFIRMED_COLUMNS.flag
    if metadata.formula:
        is_explained = unit.origin != f"--units {choice.units}" or choice.times_volume or "vol" in metadata.formula
        if not is_explained:
            return flag(f"{metadata.formula}, so state its unit with --pressure-unit")
        notices.append(f"{metadata.formula}, and is taken to be in {unit.name}")
        return None
    is_pressure = judge_by_name(vector) if vector and metadata.is_pressure is None else metadata.is_pressure
    if is_pressure is False:
        return flag(f"{segment.names['xy']} does not seem to be a pressure, so check --columns")
    if vector and is_pressure is None and not choice.columns and not choice.times_volume:
        return flag(
            f"nothing shows that {vector} is the pressure and not another vector of six, "
            "so name its columns with --columns if it is"
        )
    return None


def _variable_cell(volumes: np.ndarray) -> Flag | None:
    if not np.ptp(volumes) > 1e-4 * volumes.mean() > 0:
        return None
    return Doubt.VARIABLE_CELL.flag(
        f"the volume ranges over {np.ptp(volumes) / volumes.mean():.2%} of its mean, and a barostat "
        "alters the stress's fluctuations, so repeat the run at the mean volume"
    )


def _implausible_size(values: np.ndarray, thermal_pressure: float) -> list[str]:
    """Notice a wrong unit or volume by the size of the fluctuations, where no header reveals it."""
    shear = values[:: 1 + len(values) // 10_000, -3:]
    deviation = 1.4826 * float(np.median(np.abs(shear - np.median(shear, axis=0))))  # of a Gaussian
    ratio = deviation / thermal_pressure
    smallest, largest = map(math.sqrt, PLAUSIBLE_VARIANCE)
    if smallest <= ratio <= largest:
        return []
    return [
        f"the shear stress fluctuates by {ratio:.2g} kT/V, which is too {'little' if ratio < smallest else 'much'} "
        "for a simulated fluid: check --pressure-unit, --volume and --times-volume"
    ]
