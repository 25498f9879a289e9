"""Fits the softened short-range force and potential in the forms that this CPU's pair kernels evaluate."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev, polynomial

from ocpflow.engine.jit.compiled import HAS_AVX2, HAS_AVX512
from ocpflow.engine.jit.simd import PIECE_TERMS, PIECES, piece_bounds
from ocpflow.engine.pair.heat_kernel import pair_heat_kernel
from ocpflow.engine.pair.inner_force import SOFT_TERMS, InnerForce
from ocpflow.engine.pair.list_layout import OFFSET
from ocpflow.engine.pair.pair_kernel import HIGHEST_POWER, compressing_kernel, one_pass_kernel
from ocpflow.potentials.split import Split

TABLE_REACH = 7.98  # in core radii
DEGREES = (7, 9, 11, 13, 15, 19)
HIGH_DEGREES = (27, 39, 63)  # for wells and oscillations
POTENTIAL_ERROR = 1e-5
CUTOFF_SHARE = 0.03  # the polynomial then errs by about a tenth of what the cut-off does, which adds 1% in quadrature

_Potential = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]  # from s = r² to φ and dφ/ds


def _pieces(cutoff: float, end: float) -> list[tuple[int, float, float]]:
    """The index, start and width of each piece of the table that is in use. The last stops where the force does."""
    last = end**2 * (1 - 1e-12) + OFFSET
    used = [piece for piece in piece_bounds(OFFSET) if piece[1] < cutoff**2 + OFFSET + 1e-3]
    return [(index, start, min(stop, max(last, 1.01 * start)) - start) for index, start, stop in used]


def _table(force: Callable[[np.ndarray], np.ndarray], cutoff: float, end: float) -> np.ndarray:
    table = np.zeros((PIECE_TERMS, PIECES))
    nodes = (chebyshev.chebpts2(PIECE_TERMS) + 1) / 2  # with both ends, so that the pieces join
    for index, start, width in _pieces(cutoff, end):
        offsets = nodes * width
        table[::-1, index] = polynomial.polyfit(offsets, force(start + offsets - OFFSET), PIECE_TERMS - 1)
    return table.ravel()


def _as_evaluated(series: np.ndarray) -> np.ndarray:
    """The coefficients that the kernels take for this Chebyshev series."""
    return series if len(series) - 1 > HIGHEST_POWER else np.asarray(chebyshev.cheb2poly(series))


def _polynomial(force: Callable[[np.ndarray], np.ndarray], cutoff: float) -> tuple[int, np.ndarray]:
    """The lowest degree whose error is small beside that of the cut-off itself."""
    u = chebyshev.chebpts1(100)
    r = 1 + (u + 1) * (cutoff - 1) / 2
    wanted = r**3 * force(r * r)
    allowed = max(CUTOFF_SHARE * abs(wanted[-1]) / cutoff, 1e-7 * abs(wanted).max())
    for degree in DEGREES + HIGH_DEGREES:
        series = chebyshev.chebfit(u, wanted, degree, w=1 / r)
        miss = np.std((chebyshev.chebval(u, series) - wanted) / r)
        if miss < allowed or (degree >= DEGREES[-1] and miss < 1e-6 * abs(wanted).max()):
            break
    inside = np.linspace(0, 0.9, SOFT_TERMS)
    mapping = [2 / (cutoff - 1), -(cutoff + 1) / (cutoff - 1)]
    softened = polynomial.polyfit(inside, force(inside), SOFT_TERMS - 1)
    return degree, np.concatenate([softened, mapping, _as_evaluated(series)])


def pair_kernel(core: InnerForce, split: Split, cutoff: float, charged: bool) -> tuple[Any, np.ndarray]:
    """The fastest force kernel for this CPU, and its coefficients. `charged` is for unequal charges."""
    unit = core.radius

    def force(s: np.ndarray) -> np.ndarray:
        r = unit * np.sqrt(np.maximum(s, 1))
        inside = polynomial.polyval(unit**2 * (s - 1), core.softened[0, 1:])
        return unit * np.where(s < 1, inside, -split.short_range(r)[1] / r)

    if _has_table(cutoff / unit):
        degree, coefficients = 0, _table(force, cutoff / unit, split.end / unit)
    else:
        degree, coefficients = _polynomial(force, cutoff / unit)
    compile_kernel = compressing_kernel if HAS_AVX2 and not HAS_AVX512 else one_pass_kernel
    return compile_kernel(degree, charged), coefficients.astype(np.float32)


def _has_table(cutoff: float) -> bool:
    return HAS_AVX512 and cutoff <= TABLE_REACH


def _potential_table(potential: _Potential, cutoff: float, end: float) -> np.ndarray:
    """The kernel takes the slope from the same polynomial. So that is fitted, and the potential is its integral."""
    table = np.zeros((PIECE_TERMS, PIECES))
    nodes = (chebyshev.chebpts1(PIECE_TERMS - 1) + 1) / 2
    for index, start, width in _pieces(cutoff, end):
        offsets = nodes * width
        values, slopes = potential(start + offsets - OFFSET)
        series = polynomial.polyint(polynomial.polyfit(offsets, slopes, PIECE_TERMS - 2))
        series[0] = np.mean(values - polynomial.polyval(offsets, series))
        table[::-1, index] = series
    return table.ravel()


def _potential_polynomial(potential: _Potential, cutoff: float) -> tuple[int, np.ndarray]:
    """The lowest degree in r whose slope follows that of r φ to POTENTIAL_ERROR of the largest force."""
    u = chebyshev.chebpts1(100)
    half = (cutoff - 1) / 2
    r = 1 + (u + 1) * half
    values, slopes = potential(r * r)
    wanted = half * (values + 2 * r * r * slopes)  # d(r φ)/du
    for degree in DEGREES + HIGH_DEGREES:
        derivative = chebyshev.chebfit(u, wanted, degree - 1)
        if np.std(chebyshev.chebval(u, derivative) - wanted) < POTENTIAL_ERROR * half * abs(2 * slopes).max():
            break
    series = chebyshev.chebint(derivative)
    series[0] += np.mean(r * values - chebyshev.chebval(u, series))
    return degree, np.concatenate([[1 / half, -1 - 1 / half], _as_evaluated(series)])


def heat_kernel(core: InnerForce, split: Split, cutoff: float, charged: bool) -> tuple[Any, np.ndarray]:
    """The kernel that sums the pairs' heat current on this CPU, and its coefficients."""
    unit = core.radius

    def potential(s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        r = np.sqrt(np.maximum(s, 1))
        value, derivative, _ = split.short_range(unit * r)
        slope = unit * derivative / (2 * r)
        return value + slope * np.minimum(s - 1, 0), slope

    if _has_table(cutoff / unit):
        degree, coefficients = 0, _potential_table(potential, cutoff / unit, split.end / unit)
    else:
        degree, coefficients = _potential_polynomial(potential, cutoff / unit)
    return pair_heat_kernel(degree, charged), coefficients.astype(np.float32)
