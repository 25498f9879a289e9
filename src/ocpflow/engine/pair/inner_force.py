"""The singular core of the pair force, which is handled apart and in float64.

Write a pair's force as f(s) times its separation, with s = r². Softened at radius R, f follows a polynomial in s
inside R, which meets the true f with the same slope. The SIMD kernel sums the softened force, and the core is the
rest. Softening at R, R/2, R/4, ... cuts the core into shells, each with a time scale of its own.

The polynomial is f's quadratic Taylor series at R, unless pairs are so fast that they cross the core in a few steps.
Those keep their energy better with a quartic. Slow pairs do not, because the quartic is stiffer at the centre.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial, chebyshev

from ocpflow.engine.jit.compiled import inlined
from ocpflow.engine.jit.tables import fine_table, fine_value
from ocpflow.errors import RunError
from ocpflow.potentials.choose_split import is_yukawa
from ocpflow.potentials.split import Split

TERMS = 14
LEVELS = 16
SOFT_TERMS = 5
FORCE, ENERGY = range(2)
_LOWEST = 4.0 ** -(LEVELS + 2)  # the s at which the tables begin
# The quartic is f's Taylor series at R in u = s/R² - 1, with the term in u⁵ replaced by these multiples of u², u³ and
# u⁴. benchmarks/softening.py derives them.
FOLDED = (0.05, -0.29, 0.29)


class TooNear(RunError):
    """A pair is inside its potential's `inner_radius`."""


def _power_series(function: Callable[[np.ndarray], np.ndarray], radius: float) -> np.ndarray:
    """The TERMS coefficients of a polynomial in r that follows `function` from 0 to `radius`."""
    coefficients = Chebyshev.interpolate(function, TERMS - 1, domain=[0, radius]).convert(kind=Polynomial).coef
    return np.pad(coefficients, (0, TERMS - len(coefficients)))


def _softened_series(s: float, split: Split, quartic: bool) -> np.ndarray:
    """The SOFT_TERMS coefficients of f, softened at s, in powers of the distance from s."""
    # A fit over the whole core would not do: under strong screening, its high derivatives at the edge are noise.
    u = 0.2 * chebyshev.chebpts1(TERMS)
    r = np.sqrt(s * (1 + u))
    is_smooth = is_yukawa(split.potential)  # the high derivatives of a spline are noise too
    fitted = Polynomial.fit(u, -split.short_range(r)[1] / r, TERMS - 1 if is_smooth else SOFT_TERMS, domain=[-1, 1])
    taylor = np.asarray(fitted.coef, float)
    if not is_smooth:
        _, (slope,), (curvature,) = split.short_range(np.sqrt([s]))
        taylor[:2] = -slope / np.sqrt(s), (slope / np.sqrt(s) - curvature) / 2
    series = taylor[:SOFT_TERMS].copy()
    if quartic:
        series[2:] += taylor[SOFT_TERMS] * np.array(FOLDED)
    else:
        series[3:] = 0
    return np.asarray(series / s ** np.arange(SOFT_TERMS))


def _tables(split: Split, radius: float) -> list[np.ndarray]:
    """f and φ as fine tables in s."""
    return [
        fine_table(lambda s: -split.short_range(np.sqrt(s))[1] / np.sqrt(s), _LOWEST, radius**2, math.inf),
        fine_table(lambda s: split.short_range(np.sqrt(s))[0], _LOWEST, radius**2, math.inf),
    ]


class InnerForce:
    """The force between two unit charges inside `radius`, and its softened forms.

    Yukawa's is a power series. Any other has `tables`, of shape (kind of pair, FORCE or ENERGY, piece, power).
    The kinds are those of `Split.parts`. `species` is their number of rows, or 0 if charges scale one potential.
    """

    def __init__(self, radius: float, split: Split, fast_pairs: bool = False) -> None:
        self.radius, parts = radius, split.parts
        self.species = math.isqrt(len(parts)) if split.potential.of_pairs else 0
        self.polynomial = self.potential_polynomial = np.zeros(TERMS)
        self.tables = np.empty((0, 2, 0, 4))
        if is_yukawa(split.potential):
            self.polynomial = _power_series(lambda r: -(r**2) * split.short_range(r)[1], radius)  # of r³ f
            self.potential_polynomial = _power_series(lambda r: r * split.short_range(r)[0], radius)  # of r φ
        else:
            self.tables = np.array([_tables(part, radius) for part in parts])
        # For each kind, row n: s at the radius R/2ⁿ, then the series of f softened there.
        edges = (radius / 2 ** np.arange(LEVELS + 1)) ** 2
        self.softened = np.array([(s, *_softened_series(s, part, fast_pairs)) for part in parts for s in edges])
        self._inner_radii = np.array([part.potential.inner_radius for part in parts])

    def no_pairs_yet(self) -> np.ndarray:
        """For a kernel to fill with the least s of each kind of pair."""
        return np.full(len(self.tables), np.inf)

    def check(self, nearest: np.ndarray) -> None:
        """Stop the run if a pair has come nearer than its potential is known."""
        for s, known in zip(nearest, self._inner_radii, strict=False):
            if s < known**2:
                raise TooNear(
                    f"two particles came within {math.sqrt(s):.4g} a of each other, and their potential is known only "
                    f"from {known:.4g} a on: give one that reaches further in, or a shorter dt if the run was unstable"
                )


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


@inlined
def kind_and_strength(labels: np.ndarray, species: int, i: int, j: int) -> tuple[int, float]:
    """A pair's table and the factor on it, from `Particles.labels`."""
    if species:
        return int(labels[i] * species + labels[j]), 1.0
    return 0, labels[i] * labels[j] if len(labels) else 1.0


@inlined
def tabulated(tables: np.ndarray, kind: int, what: int, s: float) -> float:
    return float(fine_value(tables[kind, what], _LOWEST, s))
