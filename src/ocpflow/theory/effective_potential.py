"""Effective potential theory: binary collisions in the potential of mean force φ = −ln g.

Baalrud and Daligault, Phys. Rev. Lett. 110, 235001 (2013). For relative energy ξ² kT,

    χ(b, ξ) = π − 2b ∫ dr r⁻² [1 − b²/r² − φ/ξ²]^(−1/2)    from the outermost turning point,
    σ_l(ξ) = 2π ∫ db b (1 − cos^l χ),
    Ξ^(l,l) = (2/πΓ²) ∫ dξ ξ^(2l+3) exp(−ξ²) σ_l.
"""

import math
from functools import lru_cache

import numpy as np

from ocpflow.theory.closed_forms import eta0
from ocpflow.theory.hnc import solve_hnc

_FASTEST = 5.5  # ξ; the Maxwellian weight beyond it is below 1e-9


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
    nodes, weights = _gauss_legendre(32 * refine)
    speeds, weights = _FASTEST * nodes**2, 2 * _FASTEST * nodes * weights  # dense where σ varies fastest
    sections = np.array([_cross_sections(potential, speed**2, refine) for speed in speeds])
    maxwellian = 2 / (math.pi * gamma**2) * weights * np.exp(-(speeds**2))
    return float(maxwellian * speeds**5 @ sections[:, 0]), float(maxwellian * speeds**7 @ sections[:, 1])


class _Potential:
    """φ(r) at any r, by cubic interpolation of the smooth function r φ."""

    def __init__(self, r: np.ndarray, phi: np.ndarray, gamma: float) -> None:
        self._dr = r[0]
        self._table = np.concatenate([[gamma], r * phi, np.zeros(4)])
        self.reach = r[np.abs(r * phi) > 1e-5 * min(gamma, 1)][-1]
        self.radii = np.geomspace(1e-3 * min(gamma, 1), 1.1 * self.reach, 4000)  # to bracket turning points
        self.values = self(self.radii)

    def __call__(self, r: np.ndarray) -> np.ndarray:
        position = np.minimum(r / self._dr, len(self._table) - 3)
        first = np.maximum(position.astype(int) - 1, 0)
        x = position - first
        f0, f1, f2, f3 = (self._table[first + offset] for offset in range(4))
        return (f0 + x * (f1 - f0 + (x - 1) / 2 * (f2 - 2 * f1 + f0 + (x - 2) / 3 * (f3 - 3 * (f2 - f1) - f0)))) / r


def _cross_sections(potential: _Potential, energy: float, refine: int) -> tuple[float, float]:
    """σ_1 and σ_2 at one energy."""
    # r is a turning point for b² = r² (1 − φ/E). Where g oscillates there are several, and the
    # running minimum from outside picks the one that an incoming particle meets first.
    radii = potential.radii
    floor = np.minimum.accumulate((radii**2 * (1 - potential.values / energy))[::-1])[::-1]

    # b is spaced evenly up to the head-on distance, and geometrically beyond it.
    scale = radii[min(int(np.searchsorted(floor, 0.0)), len(radii) - 1)] / 2
    orbiting = np.any((np.diff(floor) == 0) & (floor[1:] > 0))  # χ then jumps with b
    count = (640 if orbiting and energy > 0.1 else 160) * refine
    step = math.asinh(potential.reach / scale) / count
    x = step * (np.arange(count) + 0.5)
    impact, widths = scale * np.sinh(x), scale * np.cosh(x) * step

    above = np.clip(np.searchsorted(floor, impact**2), 1, len(radii) - 1)
    inner, outer = radii[above - 1], radii[above]
    for _ in range(20):
        middle = (inner + outer) / 2
        allowed = middle**2 * (1 - potential(middle) / energy) > impact**2
        inner, outer = np.where(allowed, inner, middle), np.where(allowed, middle, outer)

    # With r = r0/(1 − y²) the integrand is finite at the turning point r0.
    y, weights = _gauss_legendre(32 * refine)
    turning, u = outer[:, None], 1 - y**2
    at_turning = potential(turning)
    sine_squared = np.maximum(1 - at_turning / energy, 0)  # (b/r0)²
    radial = sine_squared * (1 - u**2) + (at_turning - potential(turning / u)) / energy
    half_sweep = np.sqrt(sine_squared / np.maximum(radial, 1e-30)) @ (2 * y * weights)
    cosine = -np.cos(2 * half_sweep)
    rings = 2 * math.pi * impact * widths
    return float(rings @ (1 - cosine)), float(rings @ (1 - cosine**2))


@lru_cache
def _gauss_legendre(count: int) -> tuple[np.ndarray, np.ndarray]:
    """Nodes and weights on [0, 1]."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2
