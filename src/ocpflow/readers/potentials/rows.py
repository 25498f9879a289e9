"""From a table's rows to a potential: what is wrong is refused, and what is done at either end is said."""

from dataclasses import dataclass

import numpy as np

from ocpflow.errors import InputError
from ocpflow.potentials.physical import PhysicalPotential
from ocpflow.potentials.table import Table, outward_largest, roughness, scatter

FEWEST_ROWS = 8
_CORE_ENERGY = 1.0  # eV; a rough row below this is noise or a coarse grid, and no wall
_ROUGH = 0.2  # a cubic cannot follow rows that change by more than a factor of 2.2 each
_STRETCHES = 40  # over each, the force's work is compared with the change of energy


@dataclass(frozen=True)
class Rows:
    """One potential as it was read, in Å and eV."""

    source: str
    lines: np.ndarray  # of the file, or the rows' numbers
    r: np.ndarray
    energy: np.ndarray
    force: np.ndarray | None = None
    remarks: tuple[str, ...] = ()
    line_word: str = "line"

    def place(self, row: int) -> str:
        return f"{self.source}, {self.line_word} {self.lines[row]}"


def potential_of(rows: Rows, tail: float | None = None) -> PhysicalPotential:
    """Raises InputError, with the line, for rows that are no potential. `tail` is that of `Table`."""
    remarks = list(rows.remarks)
    kept = _usable(rows)
    r, energy = rows.r[kept], rows.energy[kept]
    if not energy.any():
        raise InputError(f"{rows.source}: every energy is zero")
    r, energy = _without_padding(r, energy)
    _require_enough(rows, len(r))
    first = _first_resolved(r, energy)
    r, energy, kept = r[first:], energy[first:], kept[first : len(r)]
    _require_enough(rows, len(r))
    if rows.force is not None:
        remarks += _check_force(rows, kept[:-1])
    table = Table.through(_unrounded(r, energy), energy, tail)

    inner = int((rows.r < r[0]).sum())
    left_out = f" ({inner} row{'s' * (inner > 1)} nearer in cannot be interpolated)" if inner else ""
    remarks.append(
        f"the potential begins at {r[0]:.4g} Å and {energy[0]:.4g} eV{left_out}; a pair that comes nearer stops the run"
    )
    if tail is not None:
        remarks.append(f"beyond {r[-1]:.4g} Å the potential goes on as exp(-{tail:.4g} r/Å)/r")
    else:
        remarks.append(_at_cutoff(table, float(energy[-1])))
    return PhysicalPotential(table, rows.source, tuple(remarks))


def _at_cutoff(table: Table, last_energy: float) -> str:
    energies, slopes, _ = table.derivatives(np.array([table.reach / 2, table.reach]))
    if abs(last_energy) + abs(slopes[1]) * table.reach < 1e-5 * (abs(energies[0]) + abs(slopes[0]) * table.reach):
        return f"the potential's energy and force have fallen to zero at {table.reach:.4g} Å, where it ends"
    shift = f", and its energy is shifted by {-last_energy:.3g} eV to end at zero" if last_energy else ""
    jump = f"its force jumps from {-slopes[1]:.3g} eV/Å to zero"
    return f"the potential is cut off at {table.reach:.4g} Å, where {jump}{shift}"


def _require_enough(rows: Rows, count: int) -> None:
    if count < FEWEST_ROWS:
        raise InputError(f"{rows.source} has {count} usable rows, and a potential needs at least {FEWEST_ROWS}")


def _usable(rows: Rows) -> np.ndarray:
    """The rows in the order of rising r, without those at r = 0 and those of an infinite core."""
    _require_enough(rows, len(rows.r))
    order = np.arange(len(rows.r))[:: -1 if rows.r[0] > rows.r[-1] else 1]
    r = rows.r[order]
    if len(wrong := np.flatnonzero(~(np.isfinite(r) & (r >= 0)))):
        raise InputError(
            f"{rows.place(order[wrong[0]])}: the distance is {'negative' if r[wrong[0]] < 0 else 'not a finite number'}"
        )
    if len(wrong := np.flatnonzero(np.diff(r) <= 0)):
        raise InputError(
            f"{rows.place(order[wrong[0] + 1])}: the distances must rise from row to row, and "
            f"{r[wrong[0] + 1]:.8g} Å follows {r[wrong[0]]:.8g} Å"
        )
    order = order[~np.logical_and.accumulate((r == 0) | (rows.energy[order] > 1e100) | (rows.energy[order] == 0))]
    for name, column in ("energy", rows.energy), ("force", rows.force):
        if column is not None and len(wrong := order[~(abs(column[order]) < 1e150)]):
            raise InputError(
                f"{rows.place(wrong[0])}: the {name} is {column[wrong[0]]:g}, which is not a finite number"
            )
    return order


def _without_padding(r: np.ndarray, energy: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """End at the first of the closing zeros. LAMMPS writes zero at its cut-off, whatever the energy just inside it."""
    end = int(np.flatnonzero(energy)[-1]) + 1
    if end == len(r) or end < 3:
        return r[: end + 1], energy[: end + 1]
    before = slice(end - 3, end)
    expected = float(np.polynomial.Polynomial.fit(r[before], energy[before], 2)(r[end]))
    jumps = abs(expected) > abs(np.diff(energy[before])).max() > 0
    return r[: end + 1], np.append(energy[:end], expected if jumps else 0.0)


def _first_resolved(r: np.ndarray, energy: np.ndarray) -> int:
    """The row outside any wall or filler that would make the spline ring."""
    y = r * energy
    weights, windows = roughness(r, y, 4)
    misses = abs((weights * windows).sum(axis=1) / weights[:, 0])  # of the cubic through the next four rows
    is_high = np.maximum(abs(energy[:-4]), abs(energy[1:-3])) > _CORE_ENERGY
    rough = np.flatnonzero((is_high & (misses > _ROUGH * outward_largest(y)[1:-3]))[: len(r) // 2])
    return int(rough[-1]) + 1 if len(rough) else 0


def _unrounded(r: np.ndarray, energy: np.ndarray) -> np.ndarray:
    """The even grid that the distances were rounded from, if the energies lie more smoothly on that."""
    rows = np.arange(len(r))
    even = np.polynomial.Polynomial.fit(rows, r, 1)(rows)
    if not 1e-9 < abs(even - r).max() / (even[1] - even[0]) < 0.3 or even[0] <= 0:
        return r
    misses = (abs(np.prod(roughness(grid, energy, 4), axis=0).sum(axis=1)) for grid in (even, r))
    on_even, as_given = (np.linalg.norm((each / outward_largest(energy)[:-4])[len(r) // 4 :]) for each in misses)
    return even if on_even < as_given else r


def _check_force(rows: Rows, kept: np.ndarray) -> list[str]:
    """The run takes its force from the energy. A column that disagrees shows that one of the two is misread."""
    from scipy.integrate import cumulative_simpson

    assert rows.force is not None
    kept = kept[min(10, len(kept) // 4) :]  # a force that was found by differences is poor in the first rows
    r, energy, force = rows.r[kept], rows.energy[kept], rows.force[kept]
    if not force.any():
        return ["the potential's force column holds only zeros, so the force is taken from the energy"]
    edges = np.unique(np.linspace(0, len(r) - 1, _STRETCHES + 1).astype(int))
    # Summed from the outside in, or the core would swallow the tail's digits.
    from_end = cumulative_simpson(force[::-1], x=-r[::-1], initial=0)[::-1]
    work, drop = -np.diff(from_end[edges]), -np.diff(energy[edges])
    size = outward_largest(np.maximum(abs(drop), abs(work)))
    noise = 10 * (scatter(r, energy)[edges[:-1]] + scatter(r, force)[edges[:-1]] * np.diff(r[edges]))
    noise += 1e-3 * np.median(size) + 1e-7 * size[0]

    def misses(sign: int) -> np.ndarray:
        """The largest from a stretch's start to any of its rows, so that one stray row shows."""
        gaps = sign * from_end - energy
        gaps = abs(gaps[1:] - np.repeat(gaps[edges[:-1]], np.diff(edges)))
        return np.asarray((np.maximum.reduceat(gaps, edges[:-1]) - noise) / (size + 1e-300))

    for sign in 1, -1:
        if misses(sign).max() < 0.2 and np.mean(misses(sign) > 0.02) < 0.25:
            return (
                []
                if sign > 0
                else ["the potential's force column has the wrong sign, +dV/dr; the force is taken from the energy"]
            )
    worst = int(misses(1).argmax())
    ends = edges[worst : worst + 2]
    raise InputError(
        f"{rows.place(kept[ends[0]])} to {rows.lines[kept[ends[1]]]}: the force is at odds with the energy. Its mean "
        f"there is {work[worst] / np.ptp(r[ends]):.4g} eV/Å, and that of -dV/dr is "
        f"{drop[worst] / np.ptp(r[ends]):.4g}. Check the columns and their units, and look for a stray row"
    )
