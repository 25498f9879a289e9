"""Other authors' points, from CSV files that the user supplies."""

import difflib
import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model.textfiles import check_limits
from ocpflow.readers.text.csvtable import TextTable, plain_name, split_unit

MAX_BYTES, MAX_LINES = 2**20, 10_000  # of one file
MAX_SERIES = 20  # beyond this the legend would crowd out the plot
_COLUMNS = ("gamma", "eta", "kappa", "eta_error", "source")
_OTHER_NAMES = {"error": "eta_error"}
_PHYSICAL_UNIT = re.compile(r"Pa|[Pp]oise|^c?P$|kg")
_SMALLEST, _LARGEST = 1e-30, 1e30  # of Γ and η*, for a logarithmic axis


@dataclass(frozen=True)
class Series:
    """One source's points at one κ. An error that is not given is 0."""

    source: str
    kappa: float
    gamma: np.ndarray
    eta: np.ndarray
    eta_error: np.ndarray


def load_literature(folder: Path) -> list[Series]:
    """Read the points of every CSV file in `folder`, which need not exist. docs/outputs.md gives the columns."""
    if folder.is_file():
        raise InputError(f"{folder} is a file; --literature takes the folder that holds the CSV files")
    points = defaultdict(list)
    for path in sorted(folder.glob("*.[cC][sS][vV]")):
        if not path.name.startswith((".", "~$")):  # the side files of macOS and of open spreadsheets
            for source, kappa, *point in _read(path):
                points[source, kappa].append(point)
    if len(points) > MAX_SERIES:
        raise InputError(f"{folder} holds {len(points)} pairs of source and κ, and a figure takes {MAX_SERIES}")
    return [Series(source, kappa, *np.array(rows).T) for (source, kappa), rows in points.items()]


def _name(heading: str) -> str:
    name = plain_name(heading.replace("*", ""))
    return _OTHER_NAMES.get(name, name)


def _read(path: Path) -> list[tuple[str, float, float, float, float]]:
    check_limits(path, MAX_BYTES, MAX_LINES)
    table = TextTable(path, lambda cells: {"gamma", "eta"} <= set(map(_name, cells)), "the columns gamma and eta")
    columns = _columns(table)

    def number(line: int, cells: list[str], name: str, least: float) -> float:
        if name not in columns or (name == "eta_error" and not cells[columns[name]].strip()):
            return 0.0
        value = table.number(line, cells, columns[name])
        if not least <= value <= _LARGEST:
            raise InputError(f"{path}, line {line}: {name} is {value:g}, outside {least:g} to {_LARGEST:g}")
        return value

    points = []
    for line, cells in table.rows():
        table.check_width(line, cells)
        source = " ".join(cells[columns["source"]].split()) if "source" in columns else ""
        if "\ufffd" in source:
            raise InputError(f"{path}, line {line}: the source is not Unicode text; save the file as UTF-8")
        gamma, eta = (number(line, cells, name, _SMALLEST) for name in ("gamma", "eta"))
        kappa, error = (number(line, cells, name, 0) for name in ("kappa", "eta_error"))
        points.append((source or path.stem, kappa, gamma, eta, error))
    if not points:
        raise InputError(f"{path} has a header and no points")
    return points


def _columns(table: TextTable) -> dict[str, int]:
    """Other columns are ignored, unless they look like a misspelling: a lost κ would pass for κ = 0."""
    names = [_name(heading) for heading in table.header]
    absent = [name for name in _COLUMNS if name not in names]
    for heading, name in zip(table.header, names, strict=True):
        if name in _COLUMNS and names.count(name) > 1:
            raise InputError(f"{table.path} has more than one column for {name}")
        if name not in _COLUMNS and (meant := difflib.get_close_matches(name[:40], absent, 1, 0.7)):
            raise InputError(f"{table.path}: unknown column {heading[:40]!r}; did you mean {meant[0]}?")
        if name == "eta" and _PHYSICAL_UNIT.search(split_unit(heading)[1]):
            raise InputError(f"{table.path}: column {heading[:40]!r} must be η* = η/(m n a² ω_p), with no unit")
    return {name: names.index(name) for name in _COLUMNS if name in names}
