"""The Thomas-Fermi-Dirac pseudo-atom of Starrett and Saumon, High Energy Density Phys. 10, 35 (2014).

A nucleus sits in an empty sphere, of the volume that one atom has, in a uniform background of the other ions. Its
pseudo-atom is the electrons that it adds to that cavity. Those that are not bound screen the ion, and their number
is its charge Z̄. Everything is in Hartree atomic units.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dgtsv

from ocpflow.errors import RunError
from ocpflow.matter.average_atom.electron_gas import degeneracy_at, density_below, gas

_INNER_CELLS, _OUTER_CELLS = 100, 160
_REACH = 16  # of the outer cells, in screening lengths


@dataclass(frozen=True)
class PseudoAtom:
    """The screening cloud of one ion, as the electrons in each of a set of concentric shells."""

    faces: np.ndarray  # the radii between the shells, from 0
    screening: np.ndarray
    edge_density: float  # of all electrons, at the sphere's surface
    wavenumber: float  # with which the cloud decays

    @property
    def charge(self) -> float:
        """Z̄. It includes the free electrons that the ion gathers, so it exceeds the edge density times the volume."""
        return float(self.screening.sum())


def solve_atom(atomic_number: float, radius: float, kT: float, exchange: bool = True, refine: int = 1) -> PseudoAtom:
    """The pseudo-atom in a sphere of this radius. `refine` multiplies the number of shells.

    Raises RunError if there is no stable solution: with exchange, a thin gas below about 0.6 eV has ∂μ/∂n < 0.
    """
    inner, atom = _solve_sphere(atomic_number, radius, kT, exchange, refine)

    edge = gas(atom[-1], kT, exchange)
    wavenumber = math.sqrt(4 * math.pi * edge.compressibility)
    reach, scale = radius + _REACH / wavenumber, min(radius, 1 / wavenumber) / 2
    outer = radius + scale * np.expm1(np.linspace(0, math.log1p(reach / scale), refine * _OUTER_CELLS + 1))
    faces = np.r_[inner, outer[1:]]
    background = np.r_[np.zeros(len(atom)), np.full(len(outer) - 1, edge.density)]
    cavity = _solve_poisson(faces, np.full(len(background), atom[-1]), kT, exchange, 0, background)

    # The sphere is neutral, so with the nucleus in it the gas outside is uniform.
    free = background.copy()
    free[: len(atom)] = gas(atom, kT, exchange).density - density_below(atom, np.maximum(atom - atom[-1], 0), kT)
    cloud = (free - gas(cavity, kT, exchange).density) * shell_volumes(faces)
    return PseudoAtom(faces, cloud, float(edge.density), wavenumber)


def shared_radii(
    atomic_numbers: Sequence[float], fractions: np.ndarray, radii: np.ndarray, kT: float, exchange: bool = True
) -> np.ndarray:
    """The spheres of a compound's atoms that fill the volume of these, with one chemical potential for all.

    Equal densities at the surfaces say the same. Their logarithms are nearly linear in ln r, so secants converge fast.
    """
    if len(radii) == 1:
        return radii
    volume, place, slopes = fractions @ radii**3, np.log(radii), np.full(len(radii), -4.0)
    step = before = np.zeros(len(radii))
    for _ in range(30):
        edges = [_solve_sphere(z, r, kT, exchange)[1][-1] for z, r in zip(atomic_numbers, np.exp(place), strict=True)]
        levels = np.log(gas(np.array(edges), kT, exchange).density)
        slopes = np.divide(levels - before, step, out=slopes, where=np.abs(step) > 1e-6)
        weights = fractions * np.exp(3 * place) / slopes
        step, before = (weights @ levels / weights.sum() - levels) / slopes, levels
        step -= math.log(fractions @ np.exp(3 * (place + step)) / volume) / 3
        place = place + step
        if np.abs(step).max() < 1e-3:  # the last step left far less
            return np.exp(place)
    raise RunError(f"the atoms of a compound found no common chemical potential at {kT:.3g} hartree")


def shell_volumes(faces: np.ndarray) -> np.ndarray:
    """The volumes between concentric spheres."""
    return 4 * math.pi / 3 * np.diff(faces**3)


def _solve_sphere(
    atomic_number: float, radius: float, kT: float, exchange: bool, refine: int = 1
) -> tuple[np.ndarray, np.ndarray]:
    """The faces of the shells in a neutral sphere, and the degeneracy in each shell."""
    # The density diverges as r^-1.5 at the nucleus. In a large sphere the shells crowd in further, to resolve the ion.
    crowding = math.log(2 + radius * min(atomic_number ** (1 / 3), 10 * kT / atomic_number + 1))
    inner = radius * (np.sinh(np.linspace(0, crowding, refine * _INNER_CELLS + 1)) / math.sinh(crowding)) ** 2
    r = (inner[1:] + inner[:-1]) / 2
    x = r / radius
    screened = atomic_number / r * (1 - 1.5 * x + x**3 / 2) / (1 + r * atomic_number ** (1 / 3) / 2) ** 2
    uniform = degeneracy_at(atomic_number / 2 / shell_volumes(inner).sum(), kT)
    return inner, _solve_poisson(inner, uniform + screened / kT, kT, exchange, atomic_number, np.zeros(len(r)))


def _solve_poisson(
    faces: np.ndarray, degeneracy: np.ndarray, kT: float, exchange: bool, nucleus: float, background: np.ndarray
) -> np.ndarray:
    """The degeneracy in each shell, by Newton's method from a guess.

    The local chemical potential follows the electrostatic one. No field leaves the last shell, which fixes its level.
    """
    r, volumes = (faces[1:] + faces[:-1]) / 2, shell_volumes(faces)
    capacitance = r[:-1] * r[1:] / np.diff(r)  # exact for a potential that goes as 1/r
    both_sides = np.r_[capacitance, 0] + np.r_[0, capacitance]
    enclosed = np.r_[nucleus, np.zeros(len(r))]
    for _ in range(200):
        density, density_slope, level, slope = gas(degeneracy, kT, exchange)
        enclosed[1:-1] = capacitance * (level[:-1] - level[1:])
        missing = enclosed[:-1] - enclosed[1:] - volumes * (density - background)
        diagonal = both_sides * slope + volumes * density_slope
        step = dgtsv(-capacitance * slope[:-1], diagonal, -capacitance * slope[1:], missing)[3]
        size = np.max(np.abs(step) / (2 + np.abs(degeneracy)))
        degeneracy = degeneracy + step / max(1, 2 * size)
        if size < 1e-6 and slope.min() > 0:  # the error is now the square of this
            return degeneracy
    raise RunError(f"the average atom has no stable solution in a sphere of {faces[-1]:.3g} bohr at {kT:.3g} hartree")
