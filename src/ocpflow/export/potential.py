"""A pair potential in Å and eV, as a table for LAMMPS or as CSV."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ocpflow.model.potential import PairPotential
from ocpflow.potentials.table import outward_largest

ROWS = 5000
_FARTHEST = 100.0  # in a, for a potential with no end
_HIGHEST, _LOWEST = 1e4, 1e-7  # in kT: the part of such a potential that is written


class Curve(NamedTuple):
    """In Å, eV and eV/Å."""

    r: np.ndarray
    energy: np.ndarray
    force: np.ndarray


def extent(potential: PairPotential, temperature: float) -> tuple[float, float]:
    """The potential's own ends. Where it has none, r is in a, and they are where it stops mattering at this kT."""
    r = np.geomspace(1e-9, _FARTHEST, 2000)
    size = (
        outward_largest(potential.derivatives(r)[0]) if not potential.inner_radius or potential.reach == math.inf else r
    )
    first, last = (float(r[max(0, (size > level * temperature).sum() - 1)]) for level in (_HIGHEST, _LOWEST))
    return potential.inner_radius or min(first, 0.5), potential.reach if potential.reach < math.inf else max(last, 3.0)


def distances(first: float, last: float) -> np.ndarray:
    """Even in ln r through the core, and in r through the tail."""
    fine = np.geomspace(first, last, 20 * ROWS)
    stretched = np.log(fine) + 6 * fine / last
    r = np.interp(np.linspace(stretched[0], stretched[-1], ROWS), stretched, fine)
    return np.concatenate([[first], r[1:-1], [last]])


def curve(potential: PairPotential, r: np.ndarray, length: float, energy: float) -> Curve:
    """At `r` in the potential's unit, which is `length` Å, where its unit of energy is `energy` eV."""
    value, slope, _ = potential.derivatives(r)
    return Curve(r * length, value * energy, -slope * energy / length)


def as_lammps(curves: Mapping[str, Curve], title: str) -> str:
    """For `pair_style table` in `units metal`, with a section for each keyword."""
    lines = ["# UNITS: metal", "# " + " ".join(title.encode("ascii", "replace").decode().split())[:200]]
    for keyword, each in curves.items():
        lines += ["", keyword, f"N {len(each.r)}", ""]
        lines += [f"{n} {r:.15g} {v:.15g} {f:.15g}" for n, (r, v, f) in enumerate(zip(*each, strict=True), start=1)]
    return "\n".join(lines) + "\n"


def as_csv(curves: Mapping[str, Curve]) -> str:
    """A mixture's curves must share their distances, and each has its own two columns."""
    heading, columns = ["r (Å)"], [next(iter(curves.values())).r]
    for keyword, each in curves.items():
        pair = f" {keyword}" if len(curves) > 1 else ""
        heading += [f"energy{pair} (eV)", f"force{pair} (eV/Å)"]
        columns += [each.energy, each.force]
    rows = (",".join(f"{value:.15g}" for value in row) for row in zip(*columns, strict=True))
    return "\n".join([",".join(heading), *rows]) + "\n"
