"""The output of molecular dynamics with Quantum ESPRESSO's pw.x.

A step prints the stress of ions at rest, then its number, the next step's positions, the temperature and, in recent
versions, the ions' kinetic stress. Both stresses are positive under compression.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model.textfiles import read_lines
from ocpflow.readers.codes.first_principles import Run, Step, check_choice, components, fields, segment_of
from ocpflow.readers.columns import Choice
from ocpflow.readers.runs import check_run_count, chosen_run
from ocpflow.readers.segment import Segment, cut_short
from ocpflow.readers.units.names import BOHR, HARTREE

SIGN = r"\s*(Program PWSCF|total\s+stress\s+\(Ry)"

_ANGSTROMS = BOHR * 1e10  # in a bohr
_KILOBARS = HARTREE / 2 / BOHR**3 / 1e8  # in 1 Ry/bohr³
_FEMTOSECONDS = 0.048377686532  # in ħ/Ry, pw.x's atomic unit of time: twice that of cp.x
_LAST_DIGIT = 0.1  # fs, of the printed times
_LINE = re.compile(
    r"\s*(?:(?P<stress>total\s+stress)|(?P<kinetic>Ions kinetic stress)"
    r"|Entering Dynamics[:;]\s*it\w*\s*=\s*(?P<step>\d+|\*+)|time\s*=\s*(?P<time>\d+\.\d+) pico"
    r"|(?:temperature|Ekin =.* T)\s*=\s*(?P<temperature>\d+\.\d+) K|ATOMIC_POSITIONS\W*(?P<positions>\w*)"
    r"|(?:new )?unit-cell volume\s*=\s*(?P<volume>\d+\.\d+)|Time step\s*=\s*(?P<timestep>\d+\.\d+) a\.u\."
    r"|celldm\(1\)=\s*(?P<alat>\d+\.\d+)|(?P<cell>crystal axes:)|(?P<species>atomic species\s+valence)"
    r"|(?P<damped>Over-damped Langevin|Damped Dynamics|BFGS Geometry)|number of atoms/cell\s*=\s*(?P<atoms>\d+))"
)


@dataclass
class _Run(Run):
    settings: dict[str, float] = field(default_factory=dict)  # the atoms' count, the volume, alat and the time step
    masses: dict[str, float] = field(default_factory=dict)
    cell: np.ndarray = field(default_factory=lambda: np.empty(0))  # in alat
    times: dict[int, float] = field(default_factory=dict)  # in fs, by step
    is_dynamics: bool = True


def read_output(path: Path, choice: Choice, run: str | None, notices: list[str]) -> tuple[Segment, str]:
    """Return the chosen run of an output, to which restarts may have been appended, and a phrase that names it."""
    check_choice(path, choice)
    runs = [_Run()]
    lines = read_lines(path)
    for number, line in lines:
        if "Program PWSCF" in line:
            check_run_count(path, number, len(runs))
            runs.append(_Run())
        elif (match := _LINE.match(line)) and line[-1] == "\n":
            _read_line(runs[-1], number, match, lines)
    pieces = []
    for each in runs:
        steps = each.steps
        is_short = len(steps) > 1 and steps[-1].total is None and steps[-2].total is not None
        if steps and (is_short or math.isnan(steps[-1].temperature)):
            notices.append(cut_short(steps.pop().line))
        if each.is_dynamics and steps and all(step.number for step in steps):
            pieces.append(_segment(path, each, choice, notices))
    if not pieces:
        raise InputError(
            f"{path} has no series of stresses: run pw.x with calculation = 'md', Verlet's ion_dynamics and "
            "tstress = .true., and give its whole output: the lines that `grep` leaves lack the ions' kinetic stress"
        )
    return chosen_run(path, pieces, run, notices)


def _read_line(run: _Run, number: int, match: re.Match[str], lines: Iterator[tuple[int, str]]) -> None:
    kind = str(match.lastgroup)
    text, step = match[kind], run.steps[-1] if run.steps else None
    if kind in ("volume", "alat", "timestep", "atoms"):
        run.settings[kind] = float(text)
    elif kind == "cell":
        run.cell = _matrix((line.partition("= (")[2] for _, line in lines), decimals=6)
    elif kind == "species":
        while len(cells := next(lines, (0, ""))[1].split()) > 3:
            run.masses[cells[0]] = (fields(cells[2], 1, decimals=5, width=10) or [math.nan])[0]
    elif kind == "damped":
        run.is_dynamics = False
    elif kind == "stress":
        if step and not step.number:  # no move followed it
            run.steps.pop()
        if (tensor := _matrix((line for _, line in lines), decimals=8)).size:
            volume = run.settings.get("volume", math.nan) * _ANGSTROMS**3
            run.steps.append(Step(number, components(tensor) * _KILOBARS, volume))
    elif not step:
        return
    elif kind == "step":
        if not step.number:  # the count overflows its field at 100000
            step.number = int(text) if text.isdigit() else run.steps[-2].number + 1 if run.steps[1:] else 100_000
        if time := re.search(r"time\s*=\s*(\d+\.\d+)", match.string):
            run.times[step.number] = 1000 * float(time[1])
    elif kind == "time":
        run.times[step.number] = 1000 * float(text)
    elif kind == "temperature":
        step.temperature = float(text)
    elif kind == "kinetic":
        if (tensor := _matrix((line for _, line in lines), decimals=2)).size:
            step.total = step.static + components(tensor)
    elif run.steps[0].total is None:
        _read_positions(run, text, lines)


def _matrix(lines: Iterator[str], decimals: int) -> np.ndarray:
    """Read the first three numbers of the next three whole lines. The array is empty if any is missing."""
    rows = [fields(line, 3, decimals, width=13) for line in islice(lines, 3) if line.endswith("\n")]
    return np.array(rows if sum(map(len, rows)) == 9 else [])


def _read_positions(run: _Run, unit: str, lines: Iterator[tuple[int, str]]) -> None:
    rows = [line.split(maxsplit=1) for _, line in islice(lines, int(run.settings.get("atoms", 0)))]
    numbers = [fields(row[1], 3, decimals=9, width=20) for row in rows if row[1:] and row[0] in run.masses]
    alat = run.settings.get("alat", 0) * _ANGSTROMS
    if rows and alat and run.cell.size and sum(map(len, numbers)) == 3 * run.settings["atoms"]:
        cell = run.cell * alat
        axes = cell if unit == "crystal" else np.eye(3) * {"bohr": _ANGSTROMS, "angstrom": 1.0}.get(unit, alat)
        if np.isfinite(numbers).all() and np.isfinite(cell).all():
            run.flux.add(numbers @ axes, cell, np.array([run.masses[row[0]] for row in rows]))


def _segment(path: Path, run: _Run, choice: Choice, notices: list[str]) -> Segment:
    timestep, kinetic = _timestep(run), None
    volume = run.steps[0].volume
    if timestep and volume > 0 and volume == run.steps[-1].volume:
        kinetic = run.flux.stress(timestep, volume)
        kinetic = np.r_[kinetic[:1], kinetic[:-1]]  # each step printed the positions of the next
    remedy = "use calculation = 'md' in a version of pw.x that prints `Ions kinetic stress`"
    return segment_of(
        path, run.steps, kinetic, femtoseconds=timestep, steps_per_row=1, remedy=remedy, choice=choice, notices=notices
    )


def _timestep(run: _Run) -> float:
    """Return the time step in fs, or 0. A restart does not print it, and it is printed to only two decimals."""
    stated = run.settings.get("timestep", 0.0) * _FEMTOSECONDS
    first, last = min(run.times, default=0), max(run.times, default=0)
    if first == last:
        return stated
    span = run.times[last] - run.times[first]
    # The time since step 0 has the most digits, but holds only if no earlier run had another time step.
    fitting = (dt for dt in (stated, run.times[last] / last) if abs(dt * (last - first) - span) <= 1.01 * _LAST_DIGIT)
    return next(fitting, span / (last - first))
