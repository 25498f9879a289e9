"""VASP's OUTCAR, whole or as the lines that `grep` leaves of it.

Each step prints the stress of ions at rest as `in kB`. Most builds add `Total+kin.`, with their kinetic part.
Both are positive under compression, and in the order xx, yy, zz, xy, yz, zx.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model.textfiles import read_lines
from ocpflow.readers.codes.first_principles import Run, Step, check_choice, fields, no_kinetic_part, segment_of
from ocpflow.readers.columns import Choice
from ocpflow.readers.plain import read_table
from ocpflow.readers.runs import check_run_count, chosen_run
from ocpflow.readers.segment import Segment, cut_short

SIGN = r"\s*(vasp\.\d|POTIM\s*=.*time-step|(ML )?FORCE on cell =-STRESS)"
STRESS_LINE = re.compile(r"(\S*:)?\s*(Total\+kin\.|in kB)(?=\s*[-\d*])")

_TOTAL = "Total+kin."
_ORDER = [0, 1, 2, 3, 5, 4]
_BANNER = re.compile(r"(?:^|\s)vasp\.\d")
_TAG = re.compile(r"\b(IBRION|ISIF|POTIM|NBLOCK|ML_OUTBLOCK|TEBEG|TEEND|LANGEVIN_GAMMA)\s*=\s*(-?\d*\.?\d+)")
_TEMPERATURE = re.compile(r"\(temperature\s*(\S+)\s*K\)")
_ENDS = ("kin. lattice", "kinetic Energy", "kinetic energy EKIN", "LOOP+")  # of a step, by version
_WANTED = ("in kB", _TOTAL, "volume of", "direct lattice", "POSITION", "FORCE on", "ML FORCE", *_ENDS)


@dataclass
class _Run(Run):
    tags: dict[str, float] = field(default_factory=dict)
    counts: list[int] = field(default_factory=list)  # of the ions of each species
    masses: list[float] = field(default_factory=list)
    cell: np.ndarray = field(default_factory=lambda: np.empty(0))
    volume: float = math.nan
    learned: set[int] = field(default_factory=set)  # the indices of the steps that a force field printed
    sources: set[str] = field(default_factory=set)  # which of "ML" and "DFT" printed the step that is still open
    source: str = "DFT"  # of the lines that are being read
    temperatures: int = 0  # one is printed at the end of every step


def read_outcar(path: Path, choice: Choice, run: str | None, notices: list[str]) -> tuple[Segment, str]:
    """Return the chosen run of an OUTCAR, or of several that were joined with `cat`, and a phrase that names it."""
    check_choice(path, choice)
    runs = [_Run()]
    lines = read_lines(path)
    for number, line in lines:
        text = line.lstrip()
        if "vasp." in line and _BANNER.search(line):
            check_run_count(path, number, len(runs))
            runs.append(_Run())
        elif text.startswith(_WANTED):
            if line[-1] == "\n":
                _read_step_line(path, runs[-1], number, text, lines)
        elif not runs[-1].steps:
            _read_setting(runs[-1], text)
    faults = [_fault(each) for each in runs]
    if all(faults):
        raise InputError(f"{path} {faults[-1]}")
    pieces = [_segment(path, each, choice, notices) for each, fault in zip(runs, faults, strict=True) if not fault]
    return chosen_run(path, pieces, run, notices)


def _read_setting(run: _Run, text: str) -> None:
    run.tags |= {tag: float(value) for tag, value in _TAG.findall(text)}
    if text.startswith("ions per type"):
        run.counts = [int(count) for count in re.findall(r"\d{1,6}", text)]
    elif text.startswith("POMASS") and "ZVAL" not in text:  # the masses in use, which come after the POTCAR's
        run.masses = fields(text.partition("=")[2], text.count("."), decimals=2, width=6)


def _read_step_line(path: Path, run: _Run, number: int, text: str, lines: Iterator[tuple[int, str]]) -> None:
    # While a force field is trained, a step may print its prediction and then the first-principles result.
    is_overruled = run.source == "ML" and "DFT" in run.sources
    if "FORCE on" in text[:11]:
        run.source = "ML" if text.startswith("ML") else "DFT"
    elif text.startswith("in kB"):
        if run.source in run.sources:
            run.sources, is_overruled = set(), False
        step = Step(number, _stress(path, number, text), run.volume)
        if not run.sources:
            run.steps.append(step)
        elif not is_overruled:
            run.steps[-1] = step
        run.sources.add(run.source)
        if run.source == "ML":
            run.learned.add(len(run.steps) - 1)
    elif text.startswith(_TOTAL):
        if not run.sources:  # the file was cut down to these lines
            run.steps.append(Step(number, np.zeros(6), run.volume))
        if not is_overruled:
            run.steps[-1].total = _stress(path, number, text)
    elif text.startswith("volume of cell"):
        run.volume = (fields(text.partition(":")[2], 1, decimals=2, width=12) or [math.nan])[0]
        if run.sources:
            run.steps[-1].volume = run.volume
    elif text.startswith("direct lattice"):
        if not run.steps:
            run.cell = _vectors(lines, 3, decimals=9)
    elif text.startswith("POSITION"):
        can_add = run.sources and not run.learned and len(run.masses) == len(run.counts) and run.cell.size
        if can_add and run.steps[-1].total is None:
            next(lines, None)
            if (positions := _vectors(lines, sum(run.counts), decimals=5)).size:
                run.flux.add(positions, run.cell, np.repeat(run.masses, run.counts))
    elif match := _TEMPERATURE.search(text):
        run.temperatures += 1
        if run.steps and math.isnan(run.steps[-1].temperature):
            run.steps[-1].temperature = (fields(match[1], 1, decimals=2, width=12) or [math.nan])[0]
        run.sources = set()
    elif text.startswith("LOOP+"):
        run.sources = set()


def _numbers(text: str, label: str) -> list[float]:
    """Read the six numbers after a label. The first field of `Total+kin.` is narrower than the others."""
    numbers = text.partition(label)[2]
    if label != _TOTAL:
        return fields(numbers, 6, decimals=5, width=12)
    return fields(re.sub(r"^ ?\*{9}", "* ", numbers), 6, decimals=3, width=12)


def _stress(path: Path, number: int, text: str) -> np.ndarray:
    values = _numbers(text, _TOTAL if text.startswith(_TOTAL) else "in kB")
    if len(values) < 6:
        raise InputError(f"{path}, line {number}: {len(values)} values for the 6 components of the stress")
    return np.array(values)[_ORDER]


def _vectors(lines: Iterator[tuple[int, str]], count: int, decimals: int) -> np.ndarray:
    """Read the first three numbers of the next lines. The array is empty if any is missing."""
    rows = [fields(line, 3, decimals, width=13) for _, line in islice(lines, count)]
    is_whole = sum(map(len, rows)) == 3 * count and np.isfinite(rows).all()
    return np.array(rows if is_whole else [])


def _fault(run: _Run) -> str:
    """Say why a run holds no series of the stress, if it holds none."""
    if run.tags.get("IBRION", 0) != 0:
        return f"has IBRION = {run.tags['IBRION']:g}, so it is no molecular dynamics, which has IBRION = 0"
    if run.tags.get("ISIF", 2) < 2:
        return f"has ISIF = {run.tags['ISIF']:g}, so VASP computed no shear stress: run with ISIF = 2"
    return "" if len(run.steps) > 1 else "has no series of stresses: run molecular dynamics with ISIF = 2"


def _segment(path: Path, run: _Run, choice: Choice, notices: list[str]) -> Segment:
    steps, tags, stride = run.steps, run.tags, 1
    if (run.sources and run.temperatures) or (steps[-1].total is None and steps[-2].total is not None):
        notices.append(cut_short(steps.pop().line))
    # NBLOCK thins out only a force field's stresses, and not in every version. ML_OUTBLOCK may thin out all else too.
    if run.learned and (tags.get("ML_OUTBLOCK", 1) > 1 or not 0 < run.temperatures < 1.5 * len(run.learned)):
        stride = int(max(tags.get("NBLOCK", 1), tags.get("ML_OUTBLOCK", 1)))
    if stride > 1:
        steps = [step for index, step in enumerate(steps) if index in run.learned]
    elif run.temperatures > len(steps) + 1:
        raise InputError(f"{path}: only {len(steps)} of {run.temperatures} steps print the stress: run with NWRITE = 2")
    if tags.get("TEBEG") != tags.get("TEEND", tags.get("TEBEG")):
        notices.append("TEBEG and TEEND differ, so the run may be a ramp and not one state")
    if tags.get("LANGEVIN_GAMMA"):
        friction = tags["LANGEVIN_GAMMA"]
        notices.append(f"the thermostat's friction of {friction:g}/ps changes η, unless the stress decays much faster")
    timestep = max(tags.get("POTIM", 0.0), 0.0)
    kinetic = run.flux.stress(timestep, run.volume) if timestep and run.volume > 0 else None
    remedy = f"use an OUTCAR that has `{_TOTAL}` lines or the ions' positions"
    return segment_of(
        path, steps, kinetic, femtoseconds=timestep, steps_per_row=stride, remedy=remedy, choice=choice, notices=notices
    )


def read_stress_lines(path: Path, choice: Choice, run: str | None, notices: list[str]) -> tuple[Segment, str]:
    """Read the `Total+kin.` or `in kB` lines of an OUTCAR as a table whose order and unit are known."""
    opening = [match for _, line in islice(read_lines(path), 2000) if (match := STRESS_LINE.match(line))]
    first = max(opening, key=lambda match: match[2] == _TOTAL)
    label = first[2]

    def rows() -> Iterator[tuple[int, str]]:
        for number, line in read_lines(path):
            if (match := STRESS_LINE.match(line)) and match[2] == label:
                cells = line[match.end() :].split()
                if len(cells) < 6 and line[-1] == "\n":  # numbers that ran into one another
                    cells = [str(value).replace("inf", "*") for value in _numbers(line, label)]
                yield number, " ".join([match[1] or "", label, *cells]).lstrip() + "\n" * (line[-1] == "\n")

    if not choice.columns:
        words = len(label.split()) + bool(first[1])
        choice = replace(choice, columns=tuple(str(words + 1 + index) for index in _ORDER))
    segment, which = read_table(path, choice, run, notices, rows())
    flags = () if label == _TOTAL else (no_kinetic_part(f"give the whole OUTCAR, or its `{_TOTAL}` lines"),)
    return replace(segment, metadata=replace(segment.metadata, pressure_units=("kbar",), flags=flags)), which
