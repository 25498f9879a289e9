"""The shape of a particle's charge on the mesh: an exponential B-spline (Unser and Blu, IEEE Trans. Signal Process. 53,
1425 (2005)).

The mesh mistakes a wave k for k ± 2π/h, unless the window's transform vanishes there. That of a plain B-spline of
order p is sinc(kh/2)^p, whose p zeros all lie at 2π/h, and serve only the longest waves. Here the p factors are
shifted apart. The waves that carry force have the weight exp(-k²/2α²), and for that weight the best shifts are α times
the roots of the Hermite polynomial He_p. At the same force error, α can then be about a tenth larger.

Lengths here are in mesh spacings h. `resolution` is α h, and 0 gives the plain B-spline. The optimised split has no α
of its own, and takes the one that gives it the least error.
"""

from functools import cache, lru_cache

import numpy as np
from numpy.polynomial import chebyshev, hermite_e, polynomial

TERMS = 8  # of the polynomial that gives a weight within one cell
ALIASES = np.array([0, -1, 1, -2, 2, -3, 3])  # those that count, in multiples of 2π
_FOURIER_TERMS = 1500


@cache
def _hermite_roots(order: int) -> np.ndarray:
    """An even order has no root at 0, and would let a particle feel its own charge. So its two innermost move there."""
    roots = hermite_e.hermegauss(order)[0]
    return np.where(abs(roots) < 1, 0.0, roots)


def window_transform(k: np.ndarray, order: int, resolution: float) -> np.ndarray:
    """The Fourier transform of the window, which is 1 at k = 0."""
    shifts = min(resolution, 0.7) * _hermite_roots(order)  # on a coarser mesh, the zeros would reach the waves in use
    return np.asarray((np.sinc((k[..., None] - shifts) / (2 * np.pi)) / np.sinc(shifts / (2 * np.pi))).prod(-1))


@lru_cache(maxsize=16)
def weight_polynomials(order: int, resolution: float) -> np.ndarray:
    """Entry [n, j] is the coefficient of fⁿ in the weight of the stencil's point j, for a particle at f in its cell."""
    fractions = (chebyshev.chebpts2(TERMS) + 1) / 2  # with both ends, so that the pieces join
    from_centre = np.arange(order) - (order / 2 - 1) - fractions[:, None]
    k = 2 * np.pi / order * np.arange(1, _FOURIER_TERMS)  # a Fourier series, over the window's width
    weights = (1 + 2 * np.cos(from_centre[..., None] * k) @ window_transform(k, order, resolution)) / order
    return np.asarray(polynomial.polyfit(fractions, weights, TERMS - 1))
