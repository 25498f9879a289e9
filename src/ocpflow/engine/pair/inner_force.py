"""The singular core of the pair force, which is handled apart and in float64.

Write a pair's force as f(s) times its separation, with s = r². Softened at radius R, f follows a polynomial in s
inside R, which meets the true f with the same slope. The SIMD kernel sums the softened force, and the core is the
rest. Softening at R, R/2, R/4, ... cuts the core into shells, each with a time scale of its own.

The polynomial is f's quadratic Taylor series at R, unless pairs are so fast that they cross the core in a few steps.
Those keep their energy better with a quartic. Slow pairs do not, because the quartic is stiffer at the centre.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial, chebyshev

from ocpflow.engine.jit.compiled import inlined
from ocpflow.potentials.split import Split

TERMS = 14
LEVELS = 16
SOFT_TERMS = 5
# The quartic is f's Taylor series at R in u = s/R² - 1, with the term in u⁵ replaced by these multiples of u², u³ and
# u⁴. benchmarks/softening.py derives them.
FOLDED = (0.05, -0.29, 0.29)


def _power_series(function: Callable[[np.ndarray], np.ndarray], radius: float) -> np.ndarray:
    """The TERMS coefficients of a polynomial in r that follows `function` from 0 to `radius`."""
    coefficients = Chebyshev.interpolate(function, TERMS - 1, domain=[0, radius]).convert(kind=Polynomial).coef
    return np.pad(coefficients, (0, TERMS - len(coefficients)))


def _softened_series(s: float, split: Split, quartic: bool) -> np.ndarray:
    """The SOFT_TERMS coefficients of f, softened at s, in powers of the distance from s."""
    # A fit over the whole core would not do: under strong screening, its high derivatives at the edge are noise.
    u = 0.2 * chebyshev.chebpts1(TERMS)
    r = np.sqrt(s * (1 + u))
    fitted = Polynomial.fit(u, -split.short_range(r)[1] / r, TERMS - 1, domain=[-1, 1])
    taylor = np.asarray(fitted.coef, float)
    series = taylor[:SOFT_TERMS].copy()
    if quartic:
        series[2:] += taylor[SOFT_TERMS] * np.array(FOLDED)
    else:
        series[3:] = 0
    return np.asarray(series / s ** np.arange(SOFT_TERMS))


class InnerForce:
    """The force between two unit charges inside `radius`, and its softened forms."""

    def __init__(self, radius: float, split: Split, fast_pairs: bool = False) -> None:
        self.radius = radius
        self.polynomial = _power_series(lambda r: -(r**2) * split.short_range(r)[1], radius)  # of r³ f
        self.potential_polynomial = _power_series(lambda r: r * split.short_range(r)[0], radius)  # of r φ
        # Row n: s at the radius R/2ⁿ, then the series of f softened there.
        edges = (radius / 2 ** np.arange(LEVELS + 1)) ** 2
        self.softened = np.array([(s, *_softened_series(s, split, fast_pairs)) for s in edges])


# Coefficients pass as tuples, which stay in registers where an array would be read again after every store.


@inlined
def as_tuple(p: np.ndarray) -> tuple[float, ...]:
    return p[0], p[1], p[2], p[3], p[4], p[5], p[6], p[7], p[8], p[9], p[10], p[11], p[12], p[13]


@inlined
def soft_series(softened: np.ndarray, level: int) -> tuple[float, ...]:
    row = np.uintp(level)
    return softened[row, 0], softened[row, 1], softened[row, 2], softened[row, 3], softened[row, 4], softened[row, 5]


@inlined
def exact_force(p: tuple[float, ...], s: float) -> float:
    r = np.sqrt(s)
    even = p[0] + s * (p[2] + s * (p[4] + s * (p[6] + s * (p[8] + s * (p[10] + s * p[12])))))
    odd = p[1] + s * (p[3] + s * (p[5] + s * (p[7] + s * (p[9] + s * (p[11] + s * p[13])))))
    return (even + odd * r) / (s * r)


@inlined
def softened_force(series: tuple[float, ...], s: float) -> float:
    """Valid inside the series' radius."""
    inward = s - series[0]
    return series[1] + inward * (series[2] + inward * (series[3] + inward * (series[4] + inward * series[5])))
