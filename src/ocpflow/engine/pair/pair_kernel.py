"""The softened short-range force over 4 × 4 cluster pairs, 16 particle pairs to an instruction.

Lengths are in core radii, and the force is f times the separation. AVX-512 looks f up in a piecewise polynomial
that stays in registers, with no square root. Other CPUs evaluate f = polynomial(r)/r³. Either serves every κ.
"""

from functools import cache
from typing import Any

import numpy as np

from ocpflow.engine.jit.compiled import inlined, kernel
from ocpflow.engine.jit.simd import (
    bits_below,
    expand,
    fill16,
    join,
    load8,
    load16,
    load_columns,
    load_rows,
    lower_half,
    minimum,
    multiply_add,
    negative,
    piecewise,
    rsqrt_estimate,
    squeeze,
    store,
    total,
    transpose,
    upper_half,
    where_below,
)

# Added to r², so that the table's eight octaves start at r = 0 and the core's edge falls between two pieces.
OFFSET = 0.25
BATCH_TILES = 256  # few enough that their squared distances stay in the first-level cache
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
def _open_row(packed: np.ndarray, rows: np.ndarray, row: int, box: float) -> Any:
    """A row's shifted positions, and what is added to r² in its first tile."""
    i = rows[row, 0]
    xi = load_rows(packed, 12 * i) + rows[row, 1] * box
    yi = load_rows(packed, 12 * i + 4) + rows[row, 2] * box
    zi = load_rows(packed, 12 * i + 8) + rows[row, 3] * box
    return xi, yi, zi, load16(SELF_MASK, 0) * np.float32((rows[row, 1] | rows[row, 2] | rows[row, 3]) == 0)


@inlined
def _close_row(wide: np.ndarray, rows: np.ndarray, row: int, fx: Any, fy: Any, fz: Any, sums: Any) -> Any:
    """Add a row's force to its cluster, and return `sums` plus its shift, in boxes, times that force."""
    at = 48 * rows[row, 0]
    store(wide, at, load16(wide, at) + transpose(fx))
    store(wide, at + 16, load16(wide, at + 16) + transpose(fy))
    store(wide, at + 32, load16(wide, at + 32) + transpose(fz))
    sx, sy, sz = fill16(rows[row, 1]), fill16(rows[row, 2]), fill16(rows[row, 3])
    xx, yy, zz, xy, xz, yz = sums
    return xx + sx * fx, yy + sy * fy, zz + sz * fz, xy + sx * fy, xz + sx * fz, yz + sy * fz


@inlined
def _set_virial(shift_virial: np.ndarray, sums: Any, box: float) -> None:
    for n in range(6):
        shift_virial[n] = box * total(sums[n])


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
def one_pass_kernel(degree: int) -> Any:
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
        sums = (zero, zero, zero, zero, zero, zero)
        begin = close = 0
        for row in range(len(rows)):
            xi, yi, zi, base = _open_row(packed, rows, row, box)
            end = rows[row, 4]
            fx = fy = fz = zero
            nearest = limit
            ahead = _separate(packed, partners, begin, xi, yi, zi, base + offset)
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
            sums = _close_row(wide, rows, row, fx, fy, fz, sums)
            close_rows[np.uintp(close)] = row
            close += bits_below(nearest, core) != 0
        _set_virial(shift_virial, sums, box)
        return close

    return kernel(sum_tiles, degree)


@inlined
def _react(wide: np.ndarray, at: int, f: Any, apart: Any) -> None:
    """Into eight of the partial sums, which halves the stores."""
    store(wide, at, load8(wide, at) - lower_half(f) * lower_half(apart) - upper_half(f) * upper_half(apart))


@cache
def squeezing_kernel(degree: int) -> Any:
    """The same sum for AVX2, where the polynomial is most of the cost.

    Only a quarter of a tile's pairs lie within the cut-off. Three passes over a batch of rows squeeze those
    together, evaluate them in full vectors, and put them back. Each pass fits AVX2's sixteen registers.
    """

    def sum_squeezed_tiles(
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
        room = BATCH_TILES + len(packed) // 12  # a row lists each cluster once at most
        values, within = np.empty(16 * room + 16, np.float32), np.empty((room, 2), np.uint8)
        zero, limit, core = fill16(0.0), fill16(cutoff * cutoff), fill16(1.001)
        sums = (zero, zero, zero, zero, zero, zero)
        first = start = close = 0
        while first < len(rows):
            after, begin, count = first, start, 0
            while after < len(rows) and begin - start < BATCH_TILES:
                xi, yi, zi, base = _open_row(packed, rows, after, box)
                nearest = limit
                for entry in range(begin, rows[after, 4]):
                    s = _separate(packed, partners, entry, xi, yi, zi, base)[4]
                    base, nearest = zero, minimum(nearest, s)
                    lower = bits_below(lower_half(s), lower_half(limit))
                    upper = bits_below(upper_half(s), lower_half(limit))
                    within[np.uintp(entry - start), 0], within[np.uintp(entry - start), 1] = lower, upper
                    count = squeeze(values, squeeze(values, count, lower_half(s), lower), upper_half(s), upper)
                close_rows[np.uintp(close)] = after
                close += bits_below(nearest, core) != 0
                after, begin = after + 1, rows[after, 4]

            store(values, count, limit)  # stale numbers in the last vector could be slow denormals
            for at in range(0, count, 16):
                store(values, at, _from_polynomial(c, degree, load16(values, at)))

            begin, count = start, 0
            for row in range(first, after):
                xi, yi, zi, _ = _open_row(packed, rows, row, box)
                fx = fy = fz = zero
                for entry in range(begin, rows[row, 4]):
                    j, dx, dy, dz, s = _separate(packed, partners, entry, xi, yi, zi, zero)
                    low, count = expand(values, count, np.int64(within[np.uintp(entry - start), 0]))
                    high, count = expand(values, count, np.int64(within[np.uintp(entry - start), 1]))
                    f = join(low, high)
                    fx, fy, fz = multiply_add(f, dx, fx), multiply_add(f, dy, fy), multiply_add(f, dz, fz)
                    _react(wide, 48 * j, f, dx)
                    _react(wide, 48 * j + 16, f, dy)
                    _react(wide, 48 * j + 32, f, dz)
                begin = rows[row, 4]
                sums = _close_row(wide, rows, row, fx, fy, fz, sums)
            first, start = after, begin
        _set_virial(shift_virial, sums, box)
        return close

    return kernel(sum_squeezed_tiles, degree)
