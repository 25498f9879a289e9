"""The pair potential of a material's ions.

Two pseudo-atoms interact by V(k) = 4π Z̄²/k² − n(k)²/χ, where n is the screening cloud and 1/χ = 4π/k² + ∂μ/∂n is the
response of a uniform gas of their free electrons. That is a small difference of large terms, so it is computed as

    V(r) = Z̄ φ + n ∗ (φ − n ∂μ/∂n),

with φ the electrostatic potential of an ion and its cloud. The convolution vanishes if the screening is linear.
The mean cloud of a compound's atoms gives the mean potential of its pairs.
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
from ocpflow.matter.average_atom.pseudo_atom import PseudoAtom, shared_radii, solve_atom

Pair = tuple[int, int] | None  # two of a compound's constituents, or None for the mean of all its pairs

_BOHR, _KELVIN_PER_HARTREE = constants.value("Bohr radius"), constants.value("hartree-kelvin relationship")
_POINTS, _TRANSFORM_POINTS = 600, 2048
_TAIL = 12  # in screening lengths


@dataclass(frozen=True)
class IonPotential:
    """The energy of two ions in kT, at distances in a that rise geometrically, and their constituents' charges."""

    r: np.ndarray
    energy: np.ndarray
    charges: np.ndarray
    of_each: Sequence[np.ndarray] = ()  # in a compound's mean potential, each constituent's energy with the mean ion

    @property
    def force(self) -> np.ndarray:
        """In kT/a."""
        return np.asarray((self.energy - CubicSpline(self.r, self.r * self.energy)(self.r, 1)) / self.r)


def ion_potential(ions: PointIons, pair: Pair = None) -> IonPotential:
    """The potential at one state: the average atom's, as far as it has not given way to that of these point ions.

    The two are joined as a weighted geometric mean, which takes two Yukawa potentials to a third.
    """
    share, kappa = float(ions.atom_share), float(ions.kappa)
    strength = ions.gamma * (np.prod(ions.charges[list(pair)]) / ions.charge**2 if pair else 1)
    atom = atom_potential(ions, pair)
    rest = (strength / atom.r) ** (1 - share) * np.exp(-(1 - share) * kappa * atom.r)
    energy = np.sign(atom.energy) * np.abs(atom.energy) ** share * rest
    return IonPotential(atom.r, energy, share * atom.charges + (1 - share) * ions.charges)


def yukawa_potential(gamma: float, kappa: float) -> IonPotential:
    """That of point ions. With little or no screening it is tabulated out to 120 a."""
    r = _distances(gamma, max(kappa, 0.1))
    return IonPotential(r, gamma * np.exp(-kappa * r) / r, np.empty(0))


def atom_potential(ions: PointIons, pair: Pair = None, exchange: bool = True) -> IonPotential:
    """The average atom's own potential at one state."""
    kelvin, material = float(ions.temperature), ions.material
    a, kT = float(spacing(ions.number_density)) / _BOHR, electron_temperature(kelvin) / _KELVIN_PER_HARTREE
    numbers = [each.atomic_number for each in material.constituents]
    radii = shared_radii(numbers, material.fractions, a * np.cbrt(ions.charges / ions.charge), kT, exchange)
    atoms = [solve_atom(number, radius, kT, exchange) for number, radius in zip(numbers, radii, strict=True)]
    charges = np.array([atom.charge for atom in atoms])
    charge = charges @ material.fractions
    response = gas(degeneracy_at(3 * charge / (4 * math.pi * a**3), kT), kT, exchange).compressibility
    unit = kelvin / _KELVIN_PER_HARTREE
    r = _distances(charges.min() ** 2 / (a * unit), a * min(atom.wavenumber for atom in atoms))
    own, mean = np.eye(len(atoms)), material.fractions
    first = own[[pair[0]]] if pair else own
    energies = _pair_energies(atoms, first, own[pair[1]] if pair else mean, float(response), a * r) / unit
    return IonPotential(r, energies[0], charges) if pair else IonPotential(r, mean @ energies, charges, list(energies))


def _distances(gamma: float, kappa: float) -> np.ndarray:
    """From nearer than any collision comes, to where the tail has died away."""
    return np.geomspace(min(0.02, gamma / 5e3), 2 + _TAIL / kappa, _POINTS)


def _pair_energies(
    atoms: Sequence[PseudoAtom], ions: np.ndarray, partner: np.ndarray, compressibility: float, r: np.ndarray
) -> np.ndarray:
    """V of each of `ions` with the `partner` at rising distances, in atomic units. Each is given as shares of atoms."""
    step = 2 * r[-1] / _TRANSFORM_POINTS
    even = step * np.arange(1, _TRANSFORM_POINTS)
    fields = np.array([_fields(atom, np.r_[even, r]) for atom in atoms])
    first, second = np.tensordot(ions, fields, 1), np.tensordot(partner, fields, 1)
    nonlinear = (first[:, 1] - first[:, 0] / compressibility)[:, : len(even)]
    k = math.pi / (2 * r[-1]) * np.arange(1, _TRANSFORM_POINTS)
    convolution = idst(2 * math.pi * step / k * dst(second[0, : len(even)], 1) * dst(nonlinear, 1), 1)
    direct = np.outer(ions @ [atom.charge for atom in atoms], second[1, len(even) :])
    return np.asarray((direct + CubicSpline(np.r_[0, even], np.pad(convolution, [(0, 0), (1, 0)]), axis=1)(r)) / r)


def _fields(atom: PseudoAtom, r: np.ndarray) -> np.ndarray:
    """r n(r) and r φ(r) of one atom."""
    mean_inverse_radius = 1.5 * np.diff(atom.faces**2) / np.diff(atom.faces**3)
    shells = np.array([np.r_[atom.screening, 0], np.r_[atom.screening * mean_inverse_radius, 0]])
    outside = CubicSpline(atom.faces, np.cumsum(shells[:, ::-1], axis=1)[:, ::-1], axis=1)
    within = np.minimum(r, atom.faces[-1])
    electrons, their_potential = outside(within)
    return np.array([-outside(within, 1)[1] / (4 * math.pi), electrons - r * their_potential]) * (r < atom.faces[-1])
