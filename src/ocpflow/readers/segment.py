"""The rows under one header, as every reader hands them on."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model.blocks import COMPONENTS
from ocpflow.model.flag import Flag
from ocpflow.model.textfiles import read_lines
from ocpflow.readers.text.headings import split_heading

MAX_ROWS = 20_000_000
LARGEST = 1e100  # its square must not overflow


@dataclass(frozen=True)
class Metadata:
    """What a file says of its rows, apart from the headings. Zero or empty means that it does not say."""

    units: str = ""  # of LAMMPS's `units` command
    timestep: float = 0.0  # in the time of --units
    steps_per_row: int = 0
    gives_state: bool = False  # the code's units are fixed, so its volumes are in Å³ and its temperatures in K
    pressure_units: tuple[str, ...] = ()  # as written; for the columns whose headings have none
    time_units: tuple[str, ...] = ()
    averaged: bool | None = False  # whether each row is the mean over its interval; None if it may be
    is_pressure: bool | None = None  # whether the columns' definitions show them to be the pressure
    formula: str = ""  # the definition of a column that was computed from others
    flags: tuple[Flag, ...] = ()


@dataclass(frozen=True)
class Segment:
    """The columns of a file that the analysis uses, with each row's place in the file."""

    names: dict[str, str]  # the file's name for each column, by role: xx ... yz, step, time and so on
    values: np.ndarray  # (rows, roles)
    lines: np.ndarray  # where each row stands in the file
    metadata: Metadata = Metadata()
    place: str = "line"

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, rows: slice | np.ndarray) -> Self:
        return replace(self, values=self.values[rows], lines=self.lines[rows])

    def column(self, role: str) -> np.ndarray:
        """Return the column that has a role, such as "xy" or "step"."""
        return self.values[:, list(self.names).index(role)]

    @property
    def components(self) -> list[str]:
        """The roles of the pressure columns, which come first in `values`."""
        return [role for role in self.names if role in COMPONENTS]

    @property
    def tensor(self) -> np.ndarray:
        """The pressure columns."""
        return self.values[:, : len(self.components)]

    @property
    def conditions(self) -> dict[str, np.ndarray]:
        """The columns of the volume and the temperature, where there are any."""
        return {role: self.column(role) for role in ("volume", "temperature") if role in self.names}

    @property
    def stated_units(self) -> tuple[object, ...]:
        """All that the headings and the metadata say of units."""
        in_headings = [split_heading(name)[1] for name in self.names.values()]
        return self.metadata.units, self.metadata.pressure_units, self.metadata.time_units, *in_headings

    @property
    def clock(self) -> str | None:
        """The role that orders the rows: the step if there is one, since it is exact, or else the time."""
        return next((role for role in ("step", "time") if role in self.names), None)

    def locate(self, row: int) -> str:
        """Name a row for the user, as in "step 1200 (line 125)"."""
        place = f"{self.place} {self.lines[row]}"
        return f"{self.clock} {self.column(self.clock)[row]:.12g} ({place})" if self.clock else place

    def refusal(self, path: Path, row: int, cause: str) -> InputError:
        """Make the error for a fault in one row, with the row's place in the file."""
        return InputError(f"{path}, {self.place} {self.lines[row]}: {cause}")

    def check_finite(self, path: Path) -> None:
        """Refuse the first row that holds a NaN, or a number too large to square."""
        is_bad = ~((self.values < LARGEST) & (self.values > -LARGEST))
        if is_bad.any():
            row, column = divmod(int(is_bad.argmax()), len(self.names))
            cause = f"{list(self.names.values())[column]} is {self.values[row, column]}: the run blew up"
            when = f" at {self.clock} {self.column(self.clock)[row]:.12g}" if self.clock else ""
            raise self.refusal(path, row, cause + when)


class Rows:
    """Collects a segment from lines of blank-separated numbers."""

    def __init__(self, path: Path, header: list[str], columns: dict[str, int]) -> None:
        self.names = {role: header[index] for role, index in columns.items()}
        self.width = len(header)
        self.lines = array("i")
        self.values = array("d")
        self._path = path
        self._indices = list(columns.values())

    def add(self, line: int, cells: list[str]) -> None:
        """Keep the wanted cells of one line, or refuse the line."""
        if len(cells) != self.width:
            raise InputError(f"{self._path}, line {line}: {len(cells)} values for {self.width} columns")
        try:
            self.values.extend([float(cells[index]) for index in self._indices])
        except ValueError:
            bad = next(cells[index] for index in self._indices if not is_number(cells[index]))
            raise InputError(f"{self._path}, line {line}: {bad[:40]!r} is not a number") from None
        self.lines.append(line)

    def segment(self, metadata: Metadata) -> Segment:
        """Return the rows so far, without copying them."""
        values = np.frombuffer(self.values, np.float64).reshape(-1, len(self.names))
        return Segment(self.names, values, np.frombuffer(self.lines, np.intc), metadata)


def is_number(cell: str) -> bool:
    """Tell whether Python reads a cell as a number, which `nan` and `inf` are too."""
    try:
        float(cell)
    except ValueError:
        return False
    return True


def cut_short(line: int) -> str:
    """Word the notice for an incomplete line."""
    return f"line {line} is cut short and was left out"


def filled_lines(path: Path) -> Iterator[tuple[int, str, bool]]:
    """Yield (number, line, whether it is the last) for the lines that are not blank."""
    held = None
    for item in read_lines(path):
        if not item[1].isspace():
            if held:
                yield *held, False
            held = item
    if held:
        yield *held, True


def is_cut(last_line: str, width: int) -> bool:
    """Tell whether a last line is incomplete. MD codes end every row, so an open one may stop inside a number."""
    return last_line[-1] != "\n" or len(last_line.split()) < width
