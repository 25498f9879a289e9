"""The softened short-range force over 4 × 4 cluster pairs, 16 particle pairs to an instruction.

Lengths are in core radii, and the force is f times the separation. AVX-512 looks f up in a piecewise polynomial
that stays in registers, with no square root. Other CPUs evaluate f = polynomial(r)/r³. Either serves every κ.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev, polynomial

from ocpflow.engine.compiled import HAS_AVX512, inlined, kernel
from ocpflow.engine.core import Core
from ocpflow.engine.lanes import (
    PIECE_TERMS,
    PIECES,
    bits_below,
    fill16,
    load16,
    load_columns,
    load_rows,
    minimum,
    multiply_add,
    negative,
    piece_bounds,
    piecewise,
    rsqrt_estimate,
    store,
    total,
    transpose,
    where_below,
)
from ocpflow.splitting import short_range

# Added to r², so that the table's eight octaves start at r = 0 and the core's edge falls between two pieces.
OFFSET = 0.25
TABLE_REACH = 7.98  # in core radii
DEGREES = (7, 9, 11, 13, 15, 19)
# Added to r² where a cluster meets itself, so that each pair counts once and no particle meets itself.
SELF_MASK = np.where(np.triu(np.ones((4, 4)), 1), 0, 1e9).astype(np.float32).ravel()


@inlined
def _separate(packed: np.ndarray, partners: np.ndarray, entry: int, xi: Any, yi: Any, zi: Any, base: Any) -> Any:
    """A tile's partner, its separations, and their squares plus `base`."""
    j = np.intp(partners[np.uintp(entry)])
    dx = xi - load_columns(packed, 12 * j)
    dy = yi - load_columns(packed, 12 * j + 4)
    dz = zi - load_columns(packed, 12 * j + 8)
    return j, dx, dy, dz, dx * dx + (dy * dy + (dz * dz + base))


@inlined
def _from_polynomial(coefficients: np.ndarray, degree: int, s: Any) -> Any:
    """Coefficients: three for the softened inside, two that map r onto [-1, 1], then those of r³ f."""
    inverse = rsqrt_estimate(s)
    r = s * inverse
    correction = 1.5 - 0.5 * inverse * r
    inverse *= correction
    u = r * correction * coefficients[3] + coefficients[4]
    uu = u * u
    even, odd = fill16(coefficients[4 + degree]), fill16(coefficients[5 + degree])
    for n in range(degree - 3, -1, -2):
        even = even * uu + coefficients[np.uintp(5 + n)]
        odd = odd * uu + coefficients[np.uintp(6 + n)]
    inside = (s * coefficients[2] + coefficients[1]) * s + coefficients[0]
    return where_below(s, fill16(1.0), inside, (odd * u + even) * (inverse * inverse * inverse))


@cache
def _compile(degree: int) -> Any:
    """The kernel for a polynomial of this degree, or for the table if it is 0."""
    offset = 0.0 if degree else OFFSET

    def sum_tiles(
        packed: np.ndarray,
        rows: np.ndarray,
        partners: np.ndarray,
        c: np.ndarray,
        cutoff: float,
        box: float,
        wide: np.ndarray,
        shift_virial: np.ndarray,
        close_rows: np.ndarray,
    ) -> int:
        """Add 16 partial sums per cluster and axis to `wide`, so that the inner loop never reduces.

        Returns how many rows hold a pair inside the core, and lists them in `close_rows`.
        """
        if degree == 0:
            table = (load16(c, 0), load16(c, 16), load16(c, 32), load16(c, 48), load16(c, 64),
                     load16(c, 80), load16(c, 96), load16(c, 112), load16(c, 128), load16(c, 144))  # fmt: skip
        zero, limit, core = fill16(0.0), fill16(cutoff * cutoff + offset), fill16(1.001 + offset)
        xx = yy = zz = xy = xz = yz = zero
        begin = close = 0
        for row in range(len(rows)):
            i, end = rows[row, 0], rows[row, 4]
            sx, sy, sz = fill16(rows[row, 1] * box), fill16(rows[row, 2] * box), fill16(rows[row, 3] * box)
            xi = load_rows(packed, 12 * i) + sx
            yi = load_rows(packed, 12 * i + 4) + sy
            zi = load_rows(packed, 12 * i + 8) + sz
            unshifted = (rows[row, 1] | rows[row, 2] | rows[row, 3]) == 0
            base = load16(SELF_MASK, 0) * np.float32(unshifted) + offset
            fx = fy = fz = zero
            nearest = limit
            ahead = _separate(packed, partners, begin, xi, yi, zi, base)
            for entry in range(begin, end):
                # Working one tile ahead shortens the chain of dependent instructions.
                j, dx, dy, dz, s = ahead
                ahead = _separate(packed, partners, entry + 1, xi, yi, zi, fill16(offset))
                nearest = minimum(nearest, s)
                if degree == 0:  # noqa: SIM108  numba prunes a constant branch, so only one is compiled
                    f = piecewise(table, s)
                else:
                    f = _from_polynomial(c, degree, s)
                f = where_below(s, limit, f, zero)
                fx, fy, fz = multiply_add(f, dx, fx), multiply_add(f, dy, fy), multiply_add(f, dz, fz)
                store(wide, 48 * j, multiply_add(negative(f), dx, load16(wide, 48 * j)))
                store(wide, 48 * j + 16, multiply_add(negative(f), dy, load16(wide, 48 * j + 16)))
                store(wide, 48 * j + 32, multiply_add(negative(f), dz, load16(wide, 48 * j + 32)))
            begin = end
            store(wide, 48 * i, load16(wide, 48 * i) + transpose(fx))
            store(wide, 48 * i + 16, load16(wide, 48 * i + 16) + transpose(fy))
            store(wide, 48 * i + 32, load16(wide, 48 * i + 32) + transpose(fz))
            xx, yy, zz = xx + sx * fx, yy + sy * fy, zz + sz * fz
            xy, xz, yz = xy + sx * fy, xz + sx * fz, yz + sy * fz
            close_rows[np.uintp(close)] = row
            close += bits_below(nearest, core) != 0
        shift_virial[0], shift_virial[1], shift_virial[2] = total(xx), total(yy), total(zz)
        shift_virial[3], shift_virial[4], shift_virial[5] = total(xy), total(xz), total(yz)
        return close

    return kernel(sum_tiles, degree)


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


def pair_kernel(core: Core, alpha: float, kappa: float, cutoff: float) -> tuple[Any, np.ndarray]:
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
    return _compile(degree), coefficients.astype(np.float32)
