"""Files that no one code defines: CSV or blank-separated tables, and NumPy arrays."""

import re
import statistics
import tokenize
import warnings
from collections import deque
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model.blocks import COMPONENTS
from ocpflow.readers.columns import WANTED, Choice, NoPressure, find_columns
from ocpflow.readers.segment import Rows, Segment, cut_short
from ocpflow.readers.text.csvtable import TextTable
from ocpflow.readers.text.titles import read_titles

MAX_TITLES = 100  # lines above the rows that are searched for units
_ORDERS = {3: COMPONENTS[3:], 6: COMPONENTS, 9: tuple(a + b for a in "xyz" for b in "xyz")}


def read_table(path: Path, choice: Choice, notices: list[str]) -> Segment:
    """Read a table of text, whose columns are found by their names or given by their numbers."""
    by_number = bool(choice.columns) and all(name.isdigit() for name in choice.columns)

    def is_header(cells: list[str]) -> bool:
        try:
            find_columns(cells, Choice(choice.columns), bare=True)
        except InputError as error:
            return not isinstance(error, NoPressure)
        return True

    wanted = f"the columns {', '.join(choice.columns)}" if choice.columns else WANTED
    table = TextTable(path, is_header, wanted, headerless=by_number, phrases=choice.names)
    columns = _columns(path, table.header, choice)
    for role in ("temperature", "volume"):  # a spreadsheet may give these in one row, or in any unit
        columns.pop(role, None)
    rows, indices = Rows(path, table.header, columns), list(columns.values())

    def add(line: int, cells: list[str]) -> None:
        if len(cells) != rows.width:
            table.check_width(line, cells)
        rows.values.extend([table.number(line, cells, index) for index in indices])
        rows.lines.append(line)

    recent: deque[tuple[int, list[str]]] = deque(maxlen=50)
    for row in table.rows():
        if recent:
            add(*recent[-1])
        recent.append(row)
    if recent:
        line, cells = recent.pop()
        is_open = not table.ends_in_newline and len(cells) == rows.width and rows.width - 1 in indices
        above = [earlier[rows.width - 1] for _, earlier in recent]
        if len(cells) < rows.width or (is_open and not _looks_whole(cells[-1], above)):
            notices.append(cut_short(line))
        else:
            add(line, cells)
    return rows.segment(read_titles(table.titles[-MAX_TITLES:], table.header[0] == "1", notices))


def _looks_whole(cell: str, above: Sequence[str]) -> bool:
    """Editors often leave the last line open, so it stands if its last number is like those above."""
    try:
        sizes = [abs(float(text.replace(",", "."))) for text in (cell, *above)]
    except ValueError:
        return False
    if not above or sizes[0] > 5 * max(sizes[1:]):  # it lost its exponent
        return False
    shapes = [re.sub(r"\d", "0", re.sub(r"^[^.,]*|[+-]", "", text.strip())) for text in (cell, *above)]
    if len(set(shapes[1:])) == 1:
        return shapes[0] == shapes[1]
    digits = [len(re.sub(r"[eE].*|\D", "", text).lstrip("0")) for text in (cell, *above)]
    return digits[0] >= statistics.median_low(digits[1:])


def read_npy(path: Path, choice: Choice, max_rows: int) -> Segment:
    """Read a NumPy array, of which only the columns that are used come into memory."""
    try:
        with warnings.catch_warnings(action="ignore"):  # on a damaged header, from Python's parser
            stored = np.load(path, mmap_mode="r", allow_pickle=False)
    except (
        ValueError,
        OSError,
        EOFError,
        OverflowError,
        SyntaxError,
        TypeError,
        tokenize.TokenError,
    ) as error:
        raise InputError(f"{path} is cut short, or is no array of numbers: {str(error)[:100]}") from None
    header, series = _npy_columns(path, stored, choice)
    if len(series[0]) > max_rows:
        raise InputError(f"{path} has more than the limit of {max_rows} rows")
    columns = _columns(path, header, choice)
    values = np.empty((len(series[0]), len(columns)))
    for place, index in enumerate(columns.values()):
        if series[index].dtype.kind not in "fiu" or series[index].ndim != 1:
            raise InputError(f"{path} holds {series[index].dtype}, not real numbers")
        with np.errstate(invalid="ignore", over="ignore"):
            values[:, place] = series[index]
    names = {role: header[index] for role, index in columns.items()}
    return Segment(names, values, np.arange(1, len(values) + 1, dtype=np.intc), place="row")


def _npy_columns(path: Path, stored: np.ndarray, choice: Choice) -> tuple[list[str], list[np.ndarray]]:
    shape = stored.shape
    if stored.dtype.names and stored.ndim == 1:
        return list(stored.dtype.names), [stored[name] for name in stored.dtype.names]
    series = []
    if shape[1:] == (3, 3):
        series = [stored[:, a, b] for a in range(3) for b in range(3)]
    elif stored.ndim == 2 and min(shape) <= 1000:
        series = list(stored.T if shape[0] >= shape[1] else stored)  # time is the longer axis
    if series and choice.columns:
        return [str(index + 1) for index in range(len(series))], series
    if len(series) not in _ORDERS:
        raise InputError(
            f"{path} has the shape {shape}; it must be (n, 3) for xy, xz, yz, (n, 6) for xx, yy, zz, xy, xz, "
            "yz, or (n, 3, 3), or else give the columns' numbers with --columns"
        )
    return list(_ORDERS[len(series)]), series


def _columns(path: Path, header: list[str], choice: Choice) -> dict[str, int]:
    try:
        return find_columns(header, choice, bare=True)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
