"""What the readers of first-principles codes share: Fortran's fields, and the ions' kinetic stress."""

import math
import re
from array import array
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model.blocks import COMPONENTS
from ocpflow.model.flag import Doubt, Flag
from ocpflow.readers.columns import Choice
from ocpflow.readers.segment import Metadata, Segment, is_number
from ocpflow.readers.units.names import AVOGADRO
from ocpflow.readers.units.systems import UNIT_SYSTEMS

OVERFLOW = math.inf  # stands for a field that Fortran filled with asterisks
_AXES = ([0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2])  # of COMPONENTS in a 3 × 3 tensor
_KILOBARS = 1e-3 / AVOGADRO * 1e10 / 1e-30 / 1e8  # in 1 u (Å/fs)²/Å³


def fields(text: str, count: int, decimals: int, width: int) -> list[float]:
    """Read the first `count` numbers of a line, which may run into one another. Return fewer if it is damaged."""
    cells = text.split()[:count]
    if len(cells) < count or not all(map(is_number, cells)):
        cells = re.findall(rf"-?\d*\.\d{{{decimals}}}|\*{{1,{width}}}|NaN", text)[:count]
    return [OVERFLOW if cell[0] == "*" else float(cell) for cell in cells]


def components(tensor: np.ndarray) -> np.ndarray:
    """Return xx, yy, zz, xy, xz, yz of a 3 × 3 tensor."""
    return tensor[_AXES]


class MomentumFlux:
    """Σ m v v of each step, from the ions' positions. As in Verlet's scheme, v is their central difference."""

    def __init__(self) -> None:
        self._positions: np.ndarray | None = None
        self._move: np.ndarray | None = None
        self._sums = array("d")  # in u Å² per step²
        self._last = np.zeros(6)  # of the latest step, from its one neighbour

    def add(self, positions: np.ndarray, cell: np.ndarray, masses: np.ndarray) -> None:
        """Take the next step's Cartesian positions, with the cell's vectors as rows, in Å and u."""
        if self._positions is not None:
            move = positions - self._positions
            move -= np.round(move @ np.linalg.pinv(cell)) @ cell
            central = move if self._move is None else (move + self._move) / 2
            self._sums.extend(components(masses * central.T @ central))
            self._move, self._last = move, components(masses * move.T @ move)
        self._positions = positions

    def stress(self, femtoseconds: float, volume: float) -> np.ndarray:
        """Return the kinetic stress of each step, as (steps, 6) in kbar."""
        return np.r_[self._sums, self._last].reshape(-1, 6) * _KILOBARS / (femtoseconds**2 * volume)


@dataclass
class Step:
    """One MD step. Stresses are in kbar and positive under compression, in the order of COMPONENTS."""

    line: int
    static: np.ndarray  # of electrons and ions at rest
    volume: float  # Å³
    total: np.ndarray | None = None  # with the ions' kinetic part
    temperature: float = math.nan
    number: int = 0


@dataclass
class Run:
    """The steps that one start of a code printed."""

    steps: list[Step] = field(default_factory=list)
    flux: MomentumFlux = field(default_factory=MomentumFlux)


def check_choice(path: Path, choice: Choice) -> None:
    """Refuse the flags that describe columns, which these files do not have."""
    if choice.names or choice.times_volume:
        raise InputError(f"{path} names its own stress and steps: leave out the flags for columns and --times-volume")


def no_kinetic_part(remedy: str) -> Flag:
    """Flag the stress of ions at rest."""
    return Doubt.NO_KINETIC_PART.flag(
        "the stress lacks the ions' momentum flux, which is most of η in a hot plasma and little of it in a cold "
        f"liquid, so {remedy}"
    )


def segment_of(
    path: Path,
    steps: list[Step],
    kinetic: np.ndarray | None,
    *,
    femtoseconds: float,
    steps_per_row: int,
    remedy: str,
    choice: Choice,
    notices: list[str],
) -> Segment:
    """Make the series of a run. `kinetic` is added if the steps have no total; without it, `remedy` ends a flag."""
    flags: tuple[Flag, ...] = ()
    totals = [step.total for step in steps if step.total is not None]
    if totals and len(totals) < len(steps):
        line = next(step.line for step in steps if step.total is None)
        raise InputError(f"{path}, line {line}: this step lacks the ions' kinetic stress, which the others have")
    tensor = np.array(totals or [step.static for step in steps])
    if not totals and kinetic is not None and len(kinetic) >= len(steps) > 1:
        tensor += kinetic[: len(steps)]
        notices.append("the printed stress lacks the ions' kinetic part, which was added from their positions")
    elif not totals:
        flags = (no_kinetic_part(remedy),)
    columns = dict(zip(COMPONENTS, tensor.T, strict=True))
    lost = np.isinf(tensor)
    if lost[:, 3:].any():
        line = steps[lost[:, 3:].any(axis=1).argmax()].line
        raise InputError(f"{path}, line {line}: the shear stress overflows its field, so the run blew up")
    if lost.any():
        notices.append("the diagonal of the stress overflows its field, so only the three shear components are used")
        columns = {role: columns[role] for role in COMPONENTS[3:]}
    if steps[0].number:
        columns["step"] = np.array([step.number for step in steps])
    for role in ("volume", "temperature"):
        series = np.array([getattr(step, role) for step in steps])
        if (is_known := np.isfinite(series)).any():
            columns[role] = np.where(is_known, series, series[is_known].mean())
    timestep = UNIT_SYSTEMS[choice.units].from_femtoseconds(femtoseconds)
    metadata = Metadata("", timestep, steps_per_row, gives_state=True, pressure_units=("kbar",), flags=flags)
    lines = np.array([step.line for step in steps], np.intc)
    return Segment({role: role for role in columns}, np.column_stack([*columns.values()]), lines, metadata)
