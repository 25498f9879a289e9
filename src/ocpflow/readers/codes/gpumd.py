"""GPUMD's thermo.out, to which every run is appended under a header of its own."""

import math
import re
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from ocpflow.errors import InputError
from ocpflow.readers.columns import Choice
from ocpflow.readers.restarts import join
from ocpflow.readers.runs import RunTable, check_run_count, choose_runs, name_runs
from ocpflow.readers.segment import Metadata, Segment, cut_short, filled_lines, is_cut, is_number
from ocpflow.readers.units.systems import UNIT_SYSTEMS

SIGN = r"\s*#\s*dump_thermo\s"
_CELL = [vector + axis for vector in "abc" for axis in "xyz"]


def read_thermo(path: Path, choice: Choice, run: str | None, notices: list[str]) -> tuple[Segment, str]:
    """Return the rows of the chosen runs, or of the longest, and a phrase that names them."""
    tables: list[RunTable] = []
    headers: list[dict[str, list[str]]] = []  # of each run: the words after each comment's first
    for number, line, is_last in filled_lines(path):
        row, _, comment = line.replace(",", " ").partition("#")
        cells, words = row.split(), comment.split()
        if not tables or (words[:1] == ["dump_thermo"] and (tables[-1].length or tables[-1].width)):
            check_run_count(path, number, len(tables))
            if tables and cells:  # a killed job left its last row open
                tables[-1].notices.append(cut_short(number))
                cells = []
            tables.append(RunTable(path, number))
            headers.append({})
        table, header = tables[-1], headers[-1]
        has_cell = header.get("columns", [])[-9:] == _CELL
        if cells and is_last and is_cut(line, table.width - has_cell):
            table.notices.append(cut_short(number))
        elif cells and (table.width or is_number(cells[0])):
            table.add(number, [*cells, _volume(*cells[-9:])] if has_cell else cells)
        elif words:
            header[words[0]] = words[1:]
            if words[0] == "columns":
                names = words[1:] + ["Volume"] * (words[-9:] == _CELL)
                table.begin(names, choice, ["Temp" if name == "T" else name for name in names])
    chosen = choose_runs(path, run, [table.length for table in tables], notices)
    segments = [tables[i].segment(_metadata(tables[i], headers[i], choice), notices) for i in chosen]
    which = name_runs(chosen, len(tables), tables[chosen[0]].line) if len(tables) > 1 else ""
    return join(path, segments, notices), which


@lru_cache(maxsize=1)
def _volume(*cell: str) -> str:
    if len(cell) < 9 or not all(is_number(text) and math.isfinite(float(text)) for text in cell):
        return "nan"
    return str(abs(np.linalg.det(np.array(cell, float).reshape(3, 3))))


def _metadata(table: RunTable, header: dict[str, list[str]], choice: Choice) -> Metadata:
    if "columns" not in header:
        raise InputError(f"{table.path}, line {table.line}: these rows have no `# columns` line above them")
    metadata = Metadata(pressure_units=("GPa",), gives_state=True)
    stated = " ".join(header.get("dump_thermo", [])[:1] + header.get("dt_output", []))
    if match := re.fullmatch(r"([1-9]\d{0,9}) (\d+\.?\d*(?:[eE][+-]?\d{1,2})?) fs", stated):
        interval = UNIT_SYSTEMS[choice.units].from_femtoseconds(float(match[2]))
        return replace(metadata, timestep=interval / int(match[1]), steps_per_row=int(match[1]))
    return metadata
