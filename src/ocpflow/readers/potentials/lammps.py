"""The files of LAMMPS's `pair_style table`: sections of a keyword, a line of parameters, and rows of i, r, V and F."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model.textfiles import read_lines
from ocpflow.readers.potentials.rows import Rows
from ocpflow.readers.potentials.units import settled_units, tagged_units

PARAMETERS = re.compile(r"\s*(N\s+\d+(\s+(R|RSQ|BITMAP|FPRIME|FP|EQ)\b.*)?|(R|RSQ|FPRIME)\s.*\sN\s+\d+.*)\s*(#.*)?\s*")
_Line = tuple[int, list[str]]


def read_sections(path: Path, units: str | None) -> dict[str, Callable[[], Rows]]:
    """A reader for each keyword. A fault in a section that is not used does no harm."""
    lines: list[_Line] = []
    comments, starts = [], []
    for number, text in read_lines(path):
        content, _, comment = text.partition("#")
        comments += [comment] * bool(comment)
        if words := content.split():
            if words[0][0] in "NRF" and PARAMETERS.fullmatch(content):
                starts.append(len(lines) - 1)
            lines.append((number, words))
    if starts[0] < 0:
        raise InputError(f"{path}, line {lines[0][0]}: a LAMMPS table needs a keyword on the line above its N")
    sections: dict[str, Callable[[], Rows]] = {}
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        number, (keyword, *_) = lines[start]
        if keyword in sections or end < start + 2:
            raise InputError(f"{path}, line {number}: the keyword {keyword[:40]} is there twice")
        source = f"{path}:{keyword[:40]}" if len(starts) > 1 else str(path)
        sections[keyword] = partial(_section, source, lines[start + 1], lines[start + 2 : end], comments, units)
    return sections


def _section(source: str, header: _Line, body: list[_Line], comments: list[str], typed_units: str | None) -> Rows:
    promised, grid = _parameters(source, header)
    if len(body) != promised:
        raise InputError(f"{source} has {len(body)} rows, and its line {header[0]} promises {promised}")
    _, r, energy, force = np.array([_numbers(source, line, 4) for line in body]).reshape(-1, 4).T
    remarks: list[str] = []
    units = settled_units(tagged_units(comments, source, typed_units), typed_units, source, remarks)
    if grid:
        power, low, high = grid
        listed, r = r, np.linspace(low**power, high**power, promised) ** (1 / power)
        if (differs := ~np.isclose(listed, r, rtol=1e-4, atol=1e-6 * high)).any():
            remarks.append(
                f"{differs.sum()} distances differ from the grid of line {header[0]}, first on line "
                f"{body[differs.argmax()][0]}; as in LAMMPS, that grid is used"
            )
    lines = np.array([number for number, _ in body])
    in_units = r * units.length, energy * units.energy, force * units.energy / units.length
    return Rows(source, lines, *in_units, (f"the potential is read in {units.names}", *remarks))


def _parameters(source: str, header: _Line) -> tuple[int, tuple[int, float, float] | None]:
    """The count of rows, and for an even grid the power of r in which it is even, with its first and last r."""
    number, words = header
    if "FP" in words or "EQ" in words:
        raise InputError(f"{source} is a LAMMPS table for bonds or angles, and no pair potential")
    if "BITMAP" in words:
        raise InputError(f"{source} is a LAMMPS BITMAP table, which is not read: write it with pair_write's r or rsq")
    grid = None
    for power, name in enumerate(("R", "RSQ"), start=1):
        if name in words:
            low, high = _numbers(source, (number, words[words.index(name) + 1 :][:2]), 2)
            if not 0 <= low < high < 1e100:
                raise InputError(f"{source}, line {number}: {name} must be followed by two rising distances")
            grid = power, low, high
    return int(words[words.index("N") + 1][:18]), grid


def _numbers(source: str, line: _Line, count: int) -> list[float]:
    number, words = line
    try:
        if len(words) == count:
            return [float(word.replace("D", "e").replace("d", "e")) for word in words]
    except ValueError:
        pass
    raise InputError(f"{source}, line {number}: expected {count} numbers, and found {' '.join(words)[:80]!r}")
