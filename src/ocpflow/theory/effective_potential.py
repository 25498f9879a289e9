"""Effective potential theory: binary collisions in the potential of mean force φ = −ln g.

Baalrud and Daligault, Phys. Rev. Lett. 110, 235001 (2013). Their Ξ^(l,l) is 2/πΓ² times the ω^(l,l) of scattering.py.
"""

import math
from functools import lru_cache

import numpy as np

from ocpflow.theory import scattering
from ocpflow.theory.closed_forms import eta0
from ocpflow.theory.hnc import solve_hnc


def viscosity(gamma: float, kappa: float) -> float:
    """The kinetic part of η*, in the first Chapman-Enskog approximation."""
    return float(eta0(gamma) / coulomb_logarithms(gamma, kappa)[1])


def diffusion(gamma: float, kappa: float) -> float:
    """D*, in the first Chapman-Enskog approximation."""
    return math.sqrt(math.pi / 3) / (gamma**2.5 * coulomb_logarithms(gamma, kappa)[0])


@lru_cache(maxsize=1024)
def coulomb_logarithms(gamma: float, kappa: float, refine: int = 1) -> tuple[float, float]:
    """Ξ^(1,1) and Ξ^(2,2) on plain HNC. `refine` multiplies the nodes of every grid."""
    structure = solve_hnc(gamma, kappa, refine=refine)
    return collision_integrals(structure.r, structure.mean_force_potential, gamma, refine)


def collision_integrals(r: np.ndarray, phi: np.ndarray, gamma: float, refine: int = 1) -> tuple[float, float]:
    """Ξ^(1,1) and Ξ^(2,2) for a potential on the grid r = dr, 2 dr, ... that tends to Γ/r at the origin."""
    potential = _Potential(r, phi, gamma)
    first, second = scattering.collision_integrals(potential, potential.radii, [(1, 1), (2, 2)], refine)
    return float(2 * first / (math.pi * gamma**2)), float(2 * second / (math.pi * gamma**2))


class _Potential:
    """φ(r) at any r, by cubic interpolation of the smooth function r φ."""

    def __init__(self, r: np.ndarray, phi: np.ndarray, gamma: float) -> None:
        self._dr = r[0]
        self._table = np.concatenate([[gamma], r * phi, np.zeros(4)])
        reach = r[np.abs(r * phi) > 1e-5 * min(gamma, 1)][-1]
        self.radii = np.geomspace(1e-3 * min(gamma, 1), reach, 4000)

    def __call__(self, r: np.ndarray) -> np.ndarray:
        position = np.minimum(r / self._dr, len(self._table) - 3)
        first = np.maximum(position.astype(int) - 1, 0)
        x = position - first
        f0, f1, f2, f3 = (self._table[first + offset] for offset in range(4))
        return (f0 + x * (f1 - f0 + (x - 1) / 2 * (f2 - 2 * f1 + f0 + (x - 2) / 3 * (f3 - 3 * (f2 - f1) - f0)))) / r
