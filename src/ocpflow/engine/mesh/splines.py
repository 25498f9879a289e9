"""Interpolation between particles and the mesh.

The mesh has the shape (y, z, plane). Its planes start at plane `first` of the box and do not wrap round, so that every
line of a stencil is one unbroken vector. In a tilted box it is laid out in the unsheared coordinates
(x, y, z - tilt × y).
"""

from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import polynomial

from ocpflow.engine.jit.compiled import inlined, kernel
from ocpflow.engine.jit.simd import (
    across_halves,
    fill8,
    fill16,
    four_totals,
    join,
    load8,
    load8_twice,
    load16,
    lower_half,
    store,
    unrolled,
    upper_half,
)
from ocpflow.engine.mesh.window import TERMS, weight_polynomials

WIDTH = 8  # lanes, and so the highest order
# Weights are prepared for this many particles at a time, so that no mesh access waits for their arithmetic.
BATCH = 32
# Where a particle's weights along each axis start in its row of the batch. Their slopes follow them, at SLOPE.
X, Y, Z, SPARE, ROW_FLOATS = range(0, 10 * WIDTH, 2 * WIDTH)
SLOPE = WIDTH


def spline_table(order: int, resolution: float) -> np.ndarray:
    """Each row holds one power's coefficient in each weight, and then in each weight's slope. The highest is first."""
    weights, table = weight_polynomials(order, resolution), np.zeros((TERMS, 2 * WIDTH), np.float32)
    table[:, :order], table[1:, SLOPE : SLOPE + order] = weights[::-1], polynomial.polyder(weights)[::-1]
    return table


def line_starts(mesh: np.ndarray, size: int) -> np.ndarray:
    """How far into the flat mesh each y, and each z, lies. Both rows go on past `size`, wrapped round."""
    return np.outer([mesh[0].size, mesh.shape[2]], np.arange(size + WIDTH) % size)


@inlined
def _cell(position: float, first: int, size: int) -> tuple[np.int32, np.float32]:
    whole = np.floor(position)
    cell = whole - first
    return np.int32(cell + (size if cell < 0 else -size if cell >= size else 0)), np.float32(position - whole)


@kernel
def locate(
    x: np.ndarray, scale: float, offset: float, first: int, size: int, tilt: float
) -> tuple[np.ndarray, np.ndarray]:
    """The first mesh point of each particle's stencil, and the particle's place in its cell. Rows are axes.

    `scale` is the number of mesh points in a unit of length, and x = 0 lies `offset` of them into the mesh.
    """
    corners, fractions = np.empty((3, len(x)), np.int32), np.empty((3, len(x)), np.float32)
    flat = x.reshape(-1)
    for n in range(len(x)):
        corners[0, n], fractions[0, n] = _cell(flat[3 * n] * scale + offset, first, size)
        corners[1, n], fractions[1, n] = _cell(flat[3 * n + 1] * scale, 0, size)
        corners[2, n], fractions[2, n] = _cell((flat[3 * n + 2] - tilt * flat[3 * n + 1]) * scale, 0, size)
    return corners, fractions


@unrolled
def _horner(n: int, value: Any, coefficients: Any, fraction: Any) -> Any:
    return value * fraction + coefficients[n]


@inlined
def _prepare(fractions: np.ndarray, start: int, table: np.ndarray, batch: np.ndarray) -> int:
    """Set the weights and slopes of the batch of particles from `start`, and return their number."""
    highest = load16(table, 0)
    lower = (
        load16(table, 16), load16(table, 32), load16(table, 48), load16(table, 64),
        load16(table, 80), load16(table, 96), load16(table, 112),
    )  # fmt: skip
    count = min(BATCH, fractions.shape[1] - start)
    for n in range(count):
        for axis in range(3):
            fraction = fill16(fractions[axis, np.uintp(start + n)])
            store(batch, ROW_FLOATS * n + Y * axis, _horner(TERMS - 1, highest, lower, fraction))
    return count


@inlined
def _eight(values: np.ndarray, row: int, first: int) -> Any:
    """Eight values of a row as a tuple, which stays in registers while the mesh is written."""
    return (
        values[row, np.uintp(first)], values[row, np.uintp(first + 1)], values[row, np.uintp(first + 2)],
        values[row, np.uintp(first + 3)], values[row, np.uintp(first + 4)], values[row, np.uintp(first + 5)],
        values[row, np.uintp(first + 6)], values[row, np.uintp(first + 7)],
    )  # fmt: skip


@inlined
def _halves(batch: np.ndarray, n: int, at: int) -> Any:
    """One weight in the lower eight lanes, and the next in the upper."""
    return join(fill8(batch[n, at]), fill8(batch[n, at + 1]))


@unrolled
def _add_along_z(b: int, line: int, mesh: np.ndarray, z_starts: Any, values: Any, wz: Any) -> int:
    store(mesh, line + z_starts[b], load8(mesh, line + z_starts[b]) + values * wz[b])
    return line


@unrolled
def _add_two_along_z(
    b: int, line: int, mesh: np.ndarray, z_starts: Any, plain: Any, wz: Any, sloped: Any, sz: Any
) -> int:
    store(mesh, line + z_starts[b], load8(mesh, line + z_starts[b]) + plain * wz[b] + sloped * sz[b])
    return line


@unrolled
def _sum_along_z(
    b: int, sums: Any, mesh: np.ndarray, line: int, next_line: int, z_starts: Any, wz: Any, sz: Any
) -> Any:
    values = join(load8(mesh, line + z_starts[b]), load8(mesh, next_line + z_starts[b]))
    return sums[0] + values * wz[b], sums[1] + values * sz[b]


@unrolled
def _sum_line(b: int, sums: Any, mesh: np.ndarray, line: int, z_starts: Any, weights: Any) -> Any:
    return sums + load8_twice(mesh, line + z_starts[b]) * weights[b]


@unrolled
def _sum_plane(
    a: int, sums: Any, order: int, mesh: np.ndarray, lines: Any, z_starts: Any, weights: Any, wy: Any, sy: Any
) -> Any:
    both = _sum_line(order, fill16(-0.0), mesh, lines[0] + lines[1][a], z_starts, weights)
    return sums[0] + both * wy[a], sums[1] + lower_half(both) * sy[a]


@inlined
def _gradient(order: int, mesh: np.ndarray, lines: Any, z_starts: Any, batch: np.ndarray, n: int) -> Any:
    """A particle's gradient and potential. Each line meets its weight along z and that weight's slope in one vector."""
    row, zeros = ROW_FLOATS * n, (fill16(-0.0), fill8(-0.0))
    weights = across_halves(load16(batch, row + Z)), _eight(batch, n, Y), _eight(batch, n, Y + SLOPE)
    both, sloped_y = _sum_plane(order, zeros, order, mesh, lines, z_starts, weights[0], weights[1], weights[2])
    wx, sx = load8(batch, row + X), load8(batch, row + X + SLOPE)
    return four_totals(lower_half(both) * sx, sloped_y * wx, upper_half(both) * wx, lower_half(both) * wx)


@inlined
def _gradient_by_two_lines(order: int, mesh: np.ndarray, lines: Any, z_starts: Any, batch: np.ndarray, n: int) -> Any:
    """The same, summed in the order that the Gaussian split's trajectories rest on."""
    row, wz, sz = ROW_FLOATS * n, _eight(batch, n, Z), _eight(batch, n, Z + SLOPE)
    gx = gy = gz = zero = fill16(0.0)
    for a in range(0, order, 2):  # past an odd order the weight is 0
        line, next_line = lines[0] + lines[1][a], lines[0] + lines[1][min(a + 1, order - 1)]
        plain, sloped = _sum_along_z(order, (zero, zero), mesh, line, next_line, z_starts, wz, sz)
        wy = _halves(batch, n, Y + a)
        gx, gy, gz = gx + plain * wy, gy + plain * _halves(batch, n, Y + SLOPE + a), gz + sloped * wy
    wx, sx = load8_twice(batch, row + X), load8_twice(batch, row + X + SLOPE)
    return four_totals(gx * sx, gy * wx, gz * wx, gx * wx)


@cache
def spline_kernels(order: int, by_two_lines: bool) -> tuple[Any, Any, Any]:
    """`spread`, `spread_rate` and `gather`, unrolled for this order.

    They take what `locate` returns, then `charges`, which is empty if all are 1, the `spline_table`, the
    `line_starts`, and room for a `batch` of shape (BATCH, ROW_FLOATS).
    """

    def spread(
        corners: np.ndarray,
        fractions: np.ndarray,
        charges: np.ndarray,
        table: np.ndarray,
        starts: np.ndarray,
        batch: np.ndarray,
        mesh: np.ndarray,
    ) -> None:
        """Set `mesh` to the particles' density."""
        mesh.reshape(-1)[:] = 0
        for start in range(0, corners.shape[1], BATCH):
            for n in range(_prepare(fractions, start, table, batch)):
                i, wx = np.uintp(start + n), load8(batch, ROW_FLOATS * n + X)
                if len(charges):
                    wx *= charges[i]
                plane, y, z_starts = corners[0, i], corners[1, i], _eight(starts, 1, corners[2, i])
                wz = _eight(batch, n, Z)
                for a in range(order):
                    line = plane + starts[0, np.uintp(y + a)]
                    _add_along_z(order, line, mesh, z_starts, wx * batch[n, Y + a], wz)

    def spread_rate(
        corners: np.ndarray,
        fractions: np.ndarray,
        charges: np.ndarray,
        table: np.ndarray,
        starts: np.ndarray,
        batch: np.ndarray,
        mesh: np.ndarray,
        v: np.ndarray,
        scale: float,
    ) -> None:
        """Set `mesh` to the rate at which the density changes as the particles move at `v`, in an untilted box."""
        mesh.reshape(-1)[:] = 0
        for start in range(0, corners.shape[1], BATCH):
            for n in range(_prepare(fractions, start, table, batch)):
                i = np.uintp(start + n)
                factor = scale * charges[i] if len(charges) else scale
                wx, sx = load8(batch, ROW_FLOATS * n + X), load8(batch, ROW_FLOATS * n + X + SLOPE)
                moved_x, moved_y, moved_z = sx * (factor * v[i, 0]), wx * (factor * v[i, 1]), wx * (factor * v[i, 2])
                plane, y, z_starts = corners[0, i], corners[1, i], _eight(starts, 1, corners[2, i])
                wz, sz = _eight(batch, n, Z), _eight(batch, n, Z + SLOPE)
                for a in range(order):
                    line, wy = plane + starts[0, np.uintp(y + a)], batch[n, Y + a]
                    plain = moved_x * wy + moved_y * batch[n, Y + SLOPE + a]
                    _add_two_along_z(order, line, mesh, z_starts, plain, wz, moved_z * wy, sz)

    def gather(
        corners: np.ndarray,
        fractions: np.ndarray,
        charges: np.ndarray,
        table: np.ndarray,
        starts: np.ndarray,
        batch: np.ndarray,
        mesh: np.ndarray,
        tilt: float,
        factor: float,
        force: np.ndarray,
        net: np.ndarray,
        energies: np.ndarray,
    ) -> None:
        """Add `factor` × charge × the gradient of `mesh`, per mesh spacing, to `force`. Set `net` to the sum of that.

        Unless `energies` is empty, set it to each particle's charge times the potential at its place.
        """
        net_x = net_y = net_z = 0.0
        for start in range(0, corners.shape[1], BATCH):
            count = _prepare(fractions, start, table, batch)
            for n in range(count):
                i = np.uintp(start + n)
                lines, z_starts = (corners[0, i], _eight(starts, 0, corners[1, i])), _eight(starts, 1, corners[2, i])
                if by_two_lines:
                    found = _gradient_by_two_lines(order, mesh, lines, z_starts, batch, n)
                else:
                    found = _gradient(order, mesh, lines, z_starts, batch, n)
                store(batch, ROW_FLOATS * n + SPARE, found)
            for n in range(count):
                i = np.uintp(start + n)
                charge = charges[i] if len(charges) else 1.0
                fx, fz = factor * charge * batch[n, SPARE], factor * charge * batch[n, SPARE + 2]
                fy = factor * charge * batch[n, SPARE + 1] - tilt * fz  # from the unsheared coordinates back to space
                if len(energies):
                    energies[i] = charge * batch[n, SPARE + 3]
                force[i, 0] += fx
                force[i, 1] += fy
                force[i, 2] += fz
                net_x, net_y, net_z = net_x + fx, net_y + fy, net_z + fz
        net[0], net[1], net[2] = net_x, net_y, net_z

    return kernel(spread, order), kernel(spread_rate, order), kernel(gather, f"{order}_{by_two_lines}")
