"""Classical collisions of two particles in any pair potential φ(r), given in units of kT.

For a relative energy ξ² kT and an impact parameter b,

    χ(b, ξ) = π − 2b ∫ dr r⁻² [1 − b²/r² − φ/ξ²]^(−1/2)    from the outermost turning point,
    σ_l(ξ) = 2π ∫ db b (1 − cos^l χ),
    ω^(l,s) = ∫ dξ ξ^(2s+3) exp(−ξ²) σ_l.

Chapman and Cowling's collision integral is Ω^(l,s) = ω^(l,s) √(kT/2πμ), for the reduced mass μ.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

Potential = Callable[[np.ndarray], np.ndarray]
Orders = Sequence[tuple[int, int]]


def collision_integrals(potential: Potential, radii: np.ndarray, orders: Orders, refine: int = 1) -> np.ndarray:
    """ω^(l,s) for each (l, s) of `orders`.

    `radii` rise in small steps from nearer than any collision comes, to where the potential has died away. `refine`
    multiplies the nodes of every quadrature.
    """
    powers, moments = np.transpose(orders)
    fastest = math.sqrt(24 + 3 * moments.max())  # the Maxwellian weight beyond it is below 1e-9
    nodes, weights = _gauss_legendre(32 * refine)
    speeds, weights = fastest * nodes**2, 2 * fastest * nodes * weights  # dense where σ varies fastest
    sections = np.array([cross_sections(potential, radii, speed**2, powers, refine) for speed in speeds])
    return np.asarray((weights * np.exp(-(speeds**2))) @ (speeds[:, None] ** (2 * moments + 3) * sections))


def cross_sections(
    potential: Potential, radii: np.ndarray, energy: float, powers: np.ndarray, refine: int = 1
) -> np.ndarray:
    """σ_l at one energy, for each l of `powers`."""
    # r is a turning point for b² = r² (1 − φ/E). Where φ oscillates there are several, and the
    # running minimum from outside picks the one that an incoming particle meets first.
    floor = np.minimum.accumulate((radii**2 * (1 - potential(radii) / energy))[::-1])[::-1]

    # b is spaced evenly up to the head-on distance, and geometrically beyond it.
    scale = radii[min(int(np.searchsorted(floor, 0.0)), len(radii) - 1)] / 2
    orbiting = np.any((np.diff(floor) == 0) & (floor[1:] > 0))  # χ then jumps with b
    count = (640 if orbiting and energy > 0.1 else 160) * refine
    step = math.asinh(radii[-1] / scale) / count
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
    return np.asarray((2 * math.pi * impact * widths) @ (1 - cosine[:, None] ** powers))


@cache
def _gauss_legendre(count: int) -> tuple[np.ndarray, np.ndarray]:
    """Nodes and weights on [0, 1]."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2
