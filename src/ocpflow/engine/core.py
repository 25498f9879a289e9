"""The singular core of the pair force, which is handled apart and in float64.

Write a pair's force as f(s) times its separation, with s = r². Softened at radius R, f follows its quadratic
Taylor series in s inside R. The SIMD kernel sums the softened force, and the core is the rest: it vanishes
smoothly at R. Softening at R, R/2, R/4, ... cuts the core into shells, each with a time scale of its own.
"""

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from ocpflow.engine.compiled import inlined
from ocpflow.splitting import short_range

TERMS = 14
LEVELS = 16


class Core:
    def __init__(self, radius: float, alpha: float, kappa: float) -> None:
        self.radius = radius
        fit = Chebyshev.interpolate(
            lambda r: -(r**2) * short_range(r, alpha, kappa)[1], TERMS - 1, domain=[0, radius]
        )
        # r³ f as a polynomial in r
        self.polynomial = np.zeros(TERMS)
        coefficients = fit.convert(kind=Polynomial).coef
        self.polynomial[: len(coefficients)] = coefficients
        # Row n: s at the radius R/2ⁿ, then the Taylor coefficients of f there.
        self.softened = np.empty((LEVELS + 1, 4))
        powers = (np.arange(TERMS) - 3) / 2
        for level in range(LEVELS + 1):
            s = (radius / 2**level) ** 2
            terms = self.polynomial * s**powers
            self.softened[level] = (
                s,
                terms.sum(),
                terms @ powers / s,
                terms @ (powers * (powers - 1)) / (2 * s * s),
            )


@inlined
def exact_force(polynomial: np.ndarray, s: float) -> float:
    r = np.sqrt(s)
    even, odd = polynomial[TERMS - 2], polynomial[TERMS - 1]
    for n in range(TERMS - 4, -1, -2):
        even = even * s + polynomial[n]
        odd = odd * s + polynomial[n + 1]
    return (even + odd * r) / (s * r)


@inlined
def softened_force(softened: np.ndarray, level: int, s: float) -> float:
    """Valid inside that level's radius."""
    row = np.uintp(level)
    inward = s - softened[row, 0]
    return softened[row, 1] + inward * (softened[row, 2] + inward * softened[row, 3])
