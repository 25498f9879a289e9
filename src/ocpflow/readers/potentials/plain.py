"""Tables of r, V and perhaps the force, as CSV or between blanks. Several columns of energy are several potentials."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model.textfiles import read_lines
from ocpflow.readers.potentials.rows import Rows
from ocpflow.readers.potentials.units import SIZE_OF, Units, settled_units, tagged_units
from ocpflow.readers.text.csvtable import TextTable, is_comment
from ocpflow.readers.text.headings import BRACKETED, MAX_HEADING, header_splits

_NAMES = {
    "r": re.compile(r"(r|x|r_?ij|dist|distance|radius|separation)"),
    "force": re.compile(r"(f|force|-? ?d[veu]/?dr)"),
    "energy": re.compile(
        r"([veuφϕ]|phi|pot|energy|(pair[ _])?potential([ _]energy)?)(_?\d\d|[ _][a-z\d]{1,2}[_-][a-z\d]{1,2})?"
    ),
}
_NOT_FINITE = re.compile(
    r"""[\s"]*([\d.][\d.,]*?(?:[ed][+-]?\d+)?)[\s,;|"]+(?:.*[\s,;|"])?([+-]?(?:inf(?:inity)?|nan))\b""", re.I
)
_ATOMIC = re.compile(r"a\.?\s?u\.?", re.IGNORECASE)  # hartrees to some codes and rydbergs to others


class _Column(NamedTuple):
    place: int
    name: str
    unit: str
    role: str | None


def read_columns(path: Path, units: str | None) -> dict[str, Callable[[], Rows]]:
    """A reader for each column of energies, by its name."""
    table = TextTable(path, lambda _: True, "a distance and an energy", headerless=True, lines=_finite_lines(path))
    _require_no_row_as_heading(table)
    cells = list(table.rows())
    for line, row in cells:
        table.check_width(line, row)
    columns = _with_roles(table, [row[0] for _, row in cells[:5]])
    r, energies, forces = ([each for each in columns if each.role == role] for role in SIZE_OF)
    if len(r) != 1 or not energies:
        raise InputError(
            f"{path}: cannot tell the distance and the energy among the columns {', '.join(table.header)[:200]}. "
            "Give it a heading such as 'r (Å), energy (eV), force (eV/Å)'"
        )
    force = forces[0] if len(forces) == len(energies) == 1 else None
    return {each.name: partial(_rows, table, cells, (r[0], each, force), units, len(energies) > 1) for each in energies}


def _finite_lines(path: Path) -> Iterator[tuple[int, str]]:
    """Without the rows of an infinite core, which would be taken for a heading."""
    has_begun = False
    for number, text in read_lines(path):
        if not has_begun and (found := _NOT_FINITE.match(text[:MAX_HEADING])):
            if "nan" in found[2].lower() and re.match(r"[0.,]*[1-9]", found[1]):
                raise InputError(f"{path}, line {number}: holds {found[2]!r}, which is not a finite number")
            continue
        has_begun = has_begun or bool(re.fullmatch(r"""[\s"]*[\d.][\d\s.,;|"eEdD+-]*""", text))
        if not text.startswith("```"):
            yield number, text


def _require_no_row_as_heading(table: TextTable) -> None:
    """A first row with one bad cell would pass for the heading, and hide the true one with its units."""
    is_numbered = table.header == [str(n + 1) for n in range(len(table.header))]
    numbers = sum(bool(re.fullmatch(r"[+-]?[\d.,]+([eEdD][+-]?\d+)?", cell)) for cell in table.header)
    if not is_numbered and numbers == len(table.header) - 1 and not any(map(is_comment, table.titles[-1:])):
        raise InputError(f"{table.path}: a cell of the first row, {' '.join(table.header)[:80]!r}, is not a number")


def _column(place: int, heading: str) -> _Column:
    """`V(r) [eV]`, `V/eV`, `V in eV` and `V_eV` are one. A known unit says what a column is, and else its name does."""
    text = re.sub(r"\s*\(r\)|\$", "", unicodedata.normalize("NFKC", heading[:MAX_HEADING])).strip()
    name, unit = text, ""
    if found := re.search(rf"\s*({BRACKETED})$", text):
        name, unit = text[: found.start()], found[1][1:-1].strip()
    else:
        for gap in re.finditer(r"[\s_]in[\s_]|\s*/\s*(?!dr)|[\s_]+|^", text):
            before, rest = text[: gap.start()], text[gap.end() :]
            is_known = any(size_of(rest) for size_of in SIZE_OF.values()) and not re.match(r"[\d.+-]", rest)
            if is_known or gap[0].strip() in ("/", "in"):
                name, unit = before, rest
                break
    roles = [role for role, size_of in SIZE_OF.items() if unit and size_of(unit)]
    roles += [role for role, pattern in _NAMES.items() if pattern.fullmatch(name.lower())]
    return _Column(place, name or text, "" if _ATOMIC.fullmatch(unit) else unit, roles[0] if roles else None)


def _with_roles(table: TextTable, first_cells: list[str]) -> list[_Column]:
    """Columns that say nothing of themselves are r, V and the force, after a count of the rows if there is one."""
    columns = [_column(*each) for each in enumerate(table.header)]
    if {"r", "energy"} <= {each.role for each in columns}:
        return columns
    for title in reversed(table.titles[-20:]):  # a heading of another width, or with more text below it
        for headings, _ in header_splits(title[: 5 * MAX_HEADING]):
            named = [_column(*each) for each in enumerate(headings[: len(columns)])]
            if [each.role for each in named[:2] if each.unit] == ["r", "energy"]:
                return named
    counts = [[str(start + step) for step in range(5)] for start in (0, 1)]
    if len(columns) > 2 and [cell.strip() for cell in first_cells] in counts:
        columns = columns[1:]
    if len(columns) > 3 or any(each.role not in (None, role) for each, role in zip(columns, SIZE_OF, strict=False)):
        return columns
    return [each._replace(role=role) for each, role in zip(columns, SIZE_OF, strict=False)]


def _rows(
    table: TextTable,
    cells: list[tuple[int, list[str]]],
    columns: tuple[_Column, _Column, _Column | None],
    typed_units: str | None,
    one_of_several: bool,
) -> Rows:
    r, energy, force = columns
    source = f"{table.path}:{energy.name}" if one_of_several else str(table.path)
    remarks: list[str] = []

    def size(column: _Column) -> float | None:
        found = SIZE_OF[column.role or ""](column.unit)
        if column.unit and not found:
            kind = "length" if column is r else column.role
            raise InputError(
                f"{source}: {column.unit[:40]!r} in the heading of {column.name[:40]} is no known unit of {kind}"
            )
        return found

    def values(column: _Column) -> np.ndarray:
        return np.array([table.number(line, row, column.place) for line, row in cells])

    length, scale = size(r), size(energy)
    stated = Units(length, scale, f"{r.unit} and {energy.unit}") if length and scale else None
    units = settled_units(stated or tagged_units(table.titles, source, typed_units), typed_units, source, remarks)
    length, scale = length or units.length, scale or units.energy
    names = " and ".join(
        own or other for own, other in zip((r.unit, energy.unit), units.names.split(" and "), strict=False)
    )
    forces = None
    if force:
        forces = values(force) * (size(force) or scale / length) * (-1 if force.name.lower().startswith("d") else 1)
    lines = np.array([line for line, _ in cells])
    return Rows(
        source,
        lines,
        values(r) * length,
        values(energy) * scale,
        forces,
        (f"the potential is read in {names}", *remarks),
    )
