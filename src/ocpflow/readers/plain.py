"""Tables of text that no one code defines, and the runs that they hold."""

import re
import statistics
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from pathlib import Path

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model.textfiles import read_lines
from ocpflow.readers.columns import WANTED, Choice, NoPressure, columns_of, find_columns
from ocpflow.readers.restarts import OTHER_STRIDE, join
from ocpflow.readers.runs import check_run_count, chosen_run
from ocpflow.readers.segment import Rows, Segment, cut_short, is_number
from ocpflow.readers.text.csvtable import TextTable
from ocpflow.readers.text.headings import header_splits
from ocpflow.readers.text.sections import split_tables
from ocpflow.readers.text.titles import read_titles

MAX_TITLES = 100  # lines above the rows that are searched for units
LONGEST_PAGE = 200  # rows
LASTING = 10  # equal gaps in a row, which make an interval and not a slip of the clock

_GREP_PREFIX = re.compile(r"(\S*[./]\S*?|OUTCAR\S*?):")  # the file's name, which `grep` puts first if given several


def read_table(
    path: Path, choice: Choice, run: str | None, notices: list[str], lines: Iterator[tuple[int, str]] | None = None
) -> tuple[Segment, str]:
    """Read the chosen run of a table, whose columns are found by their names or given by their numbers.

    `lines` stand in for the file's own.
    """
    by_number = bool(choice.columns) and all(name.isdigit() for name in choice.columns)
    by_name = Choice(() if by_number else choice.columns)

    def is_header(cells: list[str]) -> bool:
        try:
            find_columns(cells, by_name, bare=True)
        except InputError as error:
            return not isinstance(error, NoPressure)
        return True

    @lru_cache(maxsize=100)
    def is_header_line(text: str) -> bool:
        return any(cells[1:] and is_header(cells) for cells, _ in header_splits(text, choice.names))

    wanted = f"the columns {', '.join(choice.columns)}" if choice.columns else WANTED
    pieces: list[Segment] = []
    for part in split_tables(lines or read_lines(path), is_header_line, by_number):
        table = TextTable(path, is_header, wanted, headerless=by_number, phrases=choice.names, lines=part)
        segment, label_changes = _read_rows(table, choice, by_number, notices)
        if pieces:  # the units in a file's title hold until another states its own
            above, own = pieces[-1].metadata, segment.metadata
            units = own.pressure_units or above.pressure_units, own.time_units or above.time_units
            averaged = above.averaged if own.averaged is False else own.averaged
            own = replace(own, pressure_units=units[0], time_units=units[1], averaged=averaged)
            segment = replace(segment, metadata=own)
        starts = sorted({0, *label_changes, *_clock_changes(segment)})
        pieces += [segment[start:stop] for start, stop in pairwise([*starts, len(segment)])]
        check_run_count(path, segment.lines[-1] if len(segment) else 0, len(pieces) - 1)
    if not pieces:
        raise InputError(f"{path} has no rows of numbers")
    # Some programs print their header again on every page.
    if len(pieces) > 2 and not pieces[0].clock and max(map(len, pieces)) <= LONGEST_PAGE:
        pieces = [join(path, pieces, notices)]
    return chosen_run(path, pieces, run, notices)


def _read_rows(table: TextTable, choice: Choice, by_number: bool, notices: list[str]) -> tuple[Segment, list[int]]:
    """Return the rows of one table, and those at which the label before the numbers changes."""
    columns = columns_of(table.path, table.header, choice, bare=True)
    for role in ("temperature", "volume"):  # a spreadsheet may give these in one row, or in any unit
        columns.pop(role, None)
    rows, indices = Rows(table.path, table.header, columns), list(columns.values())
    labels: dict[str, int] = {}  # each with its first row

    def add(line: int, cells: list[str]) -> None:
        if by_number and any(map(str.isalpha, cells[0])) and not is_number(cells[0].replace(",", ".")):
            _note_label(table.path, line, cells, indices, labels, len(rows.lines))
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
    metadata = read_titles(table.titles[-MAX_TITLES:], table.header[0] == "1", notices)
    return rows.segment(metadata), list(labels.values())


def _note_label(path: Path, line: int, cells: list[str], used: list[int], labels: dict[str, int], row: int) -> None:
    """Keep the words of a row that begins with some. Labels that take turns belong to different quantities."""
    words = [index for index, cell in enumerate(cells) if re.search(r"[^\W\d_eEdD]|^\D+$", cell)]
    if row == 0 and (taken := [index for index in used if index in words]):
        raise InputError(
            f"{path}, line {line}: column {taken[0] + 1} holds {cells[taken[0]][:40]!r}. Each word of a label counts "
            f"as a column, so the numbers are in {','.join(str(i + 1) for i in range(len(cells)) if i not in words)}"
        )
    source = _GREP_PREFIX.match(cells[0])
    label = re.sub(r"\d", "", " ".join(cells[index] for index in words if index not in used))
    label = f"{source[1]}: {label}" if source else label
    if labels.setdefault(label, row) != labels[last := next(reversed(labels))]:
        raise InputError(
            f"{path}, line {line}: rows labelled {label[:40]!r} and {last[:40]!r} take turns: keep only one kind"
        )


def _clock_changes(segment: Segment) -> Iterator[int]:
    """Yield the rows at which the clock goes back, or takes up another interval for good."""
    for role in {"step", "time"} & set(segment.names):
        gaps = np.diff(segment.column(role))
        if len(gaps) < 2 * LASTING or np.count_nonzero(gaps < 0) > len(gaps) / LASTING:
            continue
        yield from (np.flatnonzero(gaps < 0) + 1).tolist()
        edges = np.flatnonzero(np.r_[True, ~np.isclose(gaps[1:], gaps[:-1], rtol=0.05, atol=0), True])
        stretches = [(edges[i], edges[i + 1]) for i in np.flatnonzero(np.diff(edges) >= LASTING) if gaps[edges[i]] > 0]
        for (first, end), (start, _) in pairwise(stretches):
            if not 1 / OTHER_STRIDE < gaps[start] / gaps[first] < OTHER_STRIDE:
                yield int(end) + 1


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
