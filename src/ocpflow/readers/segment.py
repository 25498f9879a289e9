"""The rows under one header, as every reader hands them on."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model.blocks import COMPONENTS
from ocpflow.model.textfiles import read_lines

LARGEST = 1e100  # its square must not overflow


@dataclass(frozen=True)
class Segment:
    names: dict[str, str]  # the file's name for each column, by role: xx ... yz, step, time and so on
    values: np.ndarray  # (rows, roles)
    lines: np.ndarray  # where each row stands in the file
    stated: dict[str, str] = field(default_factory=dict)  # what the file says of itself: units, timestep
    place: str = "line"

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, rows: slice | np.ndarray) -> Self:
        return replace(self, values=self.values[rows], lines=self.lines[rows])

    def column(self, role: str) -> np.ndarray:
        return self.values[:, list(self.names).index(role)]

    @property
    def components(self) -> list[str]:
        """The first columns of `values`."""
        return [role for role in self.names if role in COMPONENTS]

    @property
    def clock(self) -> str | None:
        return next((role for role in ("step", "time") if role in self.names), None)

    def refusal(self, path: Path, row: int, cause: str) -> InputError:
        return InputError(f"{path}, {self.place} {self.lines[row]}: {cause}")

    def check_finite(self, path: Path) -> None:
        for role, name in self.names.items():
            bad = np.flatnonzero(~(np.abs(self.column(role)) < LARGEST))
            if len(bad):
                raise self.refusal(path, bad[0], f"{name} is {self.column(role)[bad[0]]}: the run blew up")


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
        if len(cells) != self.width:
            raise InputError(f"{self._path}, line {line}: {len(cells)} values for {self.width} columns")
        try:
            self.values.extend([float(cells[index]) for index in self._indices])
        except ValueError:
            bad = next(cells[index] for index in self._indices if not is_number(cells[index]))
            raise InputError(f"{self._path}, line {line}: {bad[:40]!r} is not a number") from None
        self.lines.append(line)

    def segment(self, **stated: str) -> Segment:
        values = np.frombuffer(self.values, np.float64).reshape(-1, len(self.names))
        return Segment(self.names, values, np.frombuffer(self.lines, np.intc), stated)


def is_number(cell: str) -> bool:
    try:
        float(cell)
    except ValueError:
        return False
    return True


def cut_short(line: int) -> str:
    return f"line {line} is cut short and was left out"


def filled_lines(path: Path) -> Iterator[tuple[int, str, bool]]:
    """(number, line, whether it is the last) for the lines that are not blank."""
    held = None
    for item in read_lines(path):
        if not item[1].isspace():
            if held:
                yield *held, False
            held = item
    if held:
        yield *held, True


def is_cut(last_line: str, width: int) -> bool:
    """MD codes end every row, so an open line may stop inside a number even if it looks whole."""
    return last_line[-1] != "\n" or len(last_line.split()) < width
