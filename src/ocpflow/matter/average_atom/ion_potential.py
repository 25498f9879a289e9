"""The pair potential of a material's ions.

Two pseudo-atoms interact by V(k) = 4π Z̄²/k² − n(k)²/χ, where n is the screening cloud and 1/χ = 4π/k² + ∂μ/∂n is the
response of a uniform gas of their free electrons. That is a small difference of large terms, so it is computed as

    V(r) = Z̄ φ + n ∗ (φ − n ∂μ/∂n),

with φ the electrostatic potential of an ion and its cloud. The convolution vanishes if the screening is linear.
A compound has the mean cloud of its atoms, which gives the mean potential of its pairs.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import constants
from scipy.fft import dst, idst
from scipy.interpolate import CubicSpline

from ocpflow.matter.average_atom.electron_gas import degeneracy_at, gas
from ocpflow.matter.average_atom.limits import PointIons, electron_temperature, spacing
from ocpflow.matter.average_atom.pseudo_atom import PseudoAtom, solve_atom

_BOHR, _HARTREE = constants.value("Bohr radius"), constants.value("Hartree energy")
_POINTS, _TRANSFORM_POINTS = 400, 2048
_TAIL = 12  # in screening lengths


@dataclass(frozen=True)
class IonPotential:
    """The energy of two ions in kT, at distances in a that rise geometrically, and their constituents' charges."""

    r: np.ndarray
    energy: np.ndarray
    charges: np.ndarray

    @property
    def force(self) -> np.ndarray:
        """In kT/a."""
        return np.asarray((self.energy - CubicSpline(self.r, self.r * self.energy)(self.r, 1)) / self.r)


def ion_potential(ions: PointIons, exchange: bool = True) -> IonPotential:
    """The potential at one state: the average atom's, as far as it has not given way to that of these point ions."""
    gamma, kappa, share = float(ions.gamma), float(ions.kappa), float(ions.atom_share)
    nearest = min(0.05, gamma / 50)
    if not share:
        r = np.geomspace(nearest, 2 + _TAIL / kappa, _POINTS)
        return IonPotential(r, gamma * np.exp(-kappa * r) / r, ions.charges)

    a, kT = spacing(ions.number_density) / _BOHR, constants.k / _HARTREE * electron_temperature(float(ions.temperature))
    radii = a * np.cbrt(ions.charges / ions.charge)  # at which all atoms have the same density of free electrons
    numbers = [each.atomic_number for each in ions.material.constituents]
    atoms = [solve_atom(number, radius, kT, exchange) for number, radius in zip(numbers, radii, strict=True)]
    r = np.geomspace(nearest, 2 + _TAIL / (a * min(atom.wavenumber for atom in atoms)), _POINTS)
    energy = pair_energy(atoms, ions.material.fractions, a, kT, a * r, exchange) * _HARTREE / (constants.k * ions.temperature)
    return IonPotential(
        r,
        share * energy + (1 - share) * gamma * np.exp(-kappa * r) / r,
        share * np.array([atom.charge for atom in atoms]) + (1 - share) * ions.charges,
    )


def pair_energy(
    atoms: Sequence[PseudoAtom], fractions: np.ndarray, a: float, kT: float, r: np.ndarray, exchange: bool = True
) -> np.ndarray:
    """V at rising distances r, for the mean of these atoms at the Wigner-Seitz radius a, in atomic units."""
    step = 2 * r[-1] / _TRANSFORM_POINTS
    even = step * np.arange(1, _TRANSFORM_POINTS)
    fields = sum(fraction * _fields(atom, np.r_[even, r]) for fraction, atom in zip(fractions, atoms, strict=True))
    (cloud, potential), direct = np.asarray(fields)[:, : len(even)], np.asarray(fields)[1, len(even) :]
    charge = fractions @ [atom.charge for atom in atoms]
    response = gas(degeneracy_at(3 * charge / (4 * math.pi * a**3), kT), kT, exchange).compressibility
    k = math.pi / (2 * r[-1]) * np.arange(1, _TRANSFORM_POINTS)
    convolution = idst(2 * math.pi * step / k * dst(cloud, 1) * dst(potential - cloud / response, 1), 1)
    return np.asarray((charge * direct + CubicSpline(np.r_[0, even], np.r_[0, convolution])(r)) / r)


def _fields(atom: PseudoAtom, r: np.ndarray) -> np.ndarray:
    """r n(r) and r φ(r) of one atom."""
    mean_inverse_radius = 1.5 * np.diff(atom.faces**2) / np.diff(atom.faces**3)
    shells = np.array([np.r_[atom.screening, 0], np.r_[atom.screening * mean_inverse_radius, 0]])
    outside = CubicSpline(atom.faces, np.cumsum(shells[:, ::-1], axis=1)[:, ::-1], axis=1)
    within = np.minimum(r, atom.faces[-1])
    electrons, their_potential = outside(within)
    return np.array([-outside(within, 1)[1] / (4 * math.pi), electrons - r * their_potential]) * (r < atom.faces[-1])
