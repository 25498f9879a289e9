"""Fits the softened short-range force in the form that this CPU's pair kernel evaluates."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev, polynomial

from ocpflow.engine.jit.compiled import HAS_AVX2, HAS_AVX512
from ocpflow.engine.jit.simd import PIECE_TERMS, PIECES, piece_bounds
from ocpflow.engine.pair.inner_force import InnerForce
from ocpflow.engine.pair.pair_kernel import OFFSET, compressing_kernel, one_pass_kernel
from ocpflow.model.splitting import short_range

TABLE_REACH = 7.98  # in core radii
DEGREES = (7, 9, 11, 13, 15, 19)


def _table(force: Callable[[np.ndarray], np.ndarray], cutoff: float) -> np.ndarray:
    table = np.zeros((PIECE_TERMS, PIECES))
    nodes = (chebyshev.chebpts2(PIECE_TERMS) + 1) / 2  # with both ends, so that the pieces join
    for index, start, end in piece_bounds(OFFSET):
        if start < cutoff**2 + OFFSET + 1e-3:
            offsets = nodes * (end - start)
            table[::-1, index] = polynomial.polyfit(offsets, force(start + offsets - OFFSET), PIECE_TERMS - 1)
    return table.ravel()


def _polynomial(force: Callable[[np.ndarray], np.ndarray], cutoff: float) -> tuple[int, np.ndarray]:
    """The lowest degree whose error is small beside that of the cut-off itself."""
    u = chebyshev.chebpts1(100)
    r = 1 + (u + 1) * (cutoff - 1) / 2
    wanted = r**3 * force(r * r)
    allowed = max(0.03 * wanted[-1] / cutoff, 1e-7 * wanted[0])
    for degree in DEGREES:
        series = chebyshev.chebfit(u, wanted, degree, w=1 / r)
        if np.std((chebyshev.chebval(u, series) - wanted) / r) < allowed:
            break
    inside = np.linspace(0, 0.9, 3)
    mapping = [2 / (cutoff - 1), -(cutoff + 1) / (cutoff - 1)]
    return degree, np.concatenate([polynomial.polyfit(inside, force(inside), 2), mapping, chebyshev.cheb2poly(series)])


def pair_kernel(core: InnerForce, alpha: float, kappa: float, cutoff: float) -> tuple[Any, np.ndarray]:
    """The fastest kernel for this CPU, and its coefficients."""
    unit = core.radius

    def force(s: np.ndarray) -> np.ndarray:
        r = unit * np.sqrt(np.maximum(s, 1))
        inside = polynomial.polyval(unit**2 * (s - 1), core.softened[0, 1:])
        return unit * np.where(s < 1, inside, -short_range(r, alpha, kappa)[1] / r)

    if HAS_AVX512 and cutoff <= TABLE_REACH * unit:
        degree, coefficients = 0, _table(force, cutoff / unit)
    else:
        degree, coefficients = _polynomial(force, cutoff / unit)
    compile_kernel = compressing_kernel if HAS_AVX2 and not HAS_AVX512 else one_pass_kernel
    return compile_kernel(degree), coefficients.astype(np.float32)
