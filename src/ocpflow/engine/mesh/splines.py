"""B-spline interpolation between particles and mesh planes.

Both directions work on a padded block, whose extra points stand for the periodic wrap, so that every line of a
stencil is one unbroken vector. The block starts at plane `first`. In a tilted box the mesh is laid out in the
unsheared coordinates (x, y, z - tilt × y).
"""

from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial

from ocpflow.engine.jit.compiled import inlined, kernel
from ocpflow.engine.jit.simd import fill8, lane, load8, store, total

WIDTH = 8  # lanes, and so the highest order


def spline_table(order: int) -> np.ndarray:
    """Row n: the coefficient of frac^(order - 1 - n) in each weight."""
    pieces, t, zero = [Polynomial([1.0])], Polynomial([0.0, 1.0]), Polynomial([0.0])
    for k in range(1, order):
        neighbours = zip([*pieces, zero], [zero, *pieces], strict=True)
        pieces = [((t + j) * a + (k + 1 - j - t) * b) / k for j, (a, b) in enumerate(neighbours)]
    table = np.zeros((order, WIDTH), np.float32)
    table[:, :order] = np.array([piece.coef[::-1] for piece in pieces[::-1]]).T
    return table


@inlined
def _weights(table: np.ndarray, order: int, position: float, first: int, size: int) -> tuple[int, Any, Any]:
    """The stencil's first point, its weights and their slopes. `position` is in mesh spacings."""
    cell = np.floor(position)
    frac = fill8(position - cell)
    slope = load8(table, 0)
    weight = slope * frac + load8(table, WIDTH)
    for n in range(2, order):
        slope = slope * frac + weight
        weight = weight * frac + load8(table, WIDTH * n)
    index = int(cell) - first
    return index + size * (int(index < 0) - int(index >= size)), weight, slope


@inlined
def _copy_line(source: np.ndarray, start: int, target: np.ndarray, at: int, size: int) -> None:
    for k in range(0, size - WIDTH, WIDTH):
        store(target, at + k, load8(source, start + k))
    store(target, at + size - WIDTH, load8(source, start + size - WIDTH))


@kernel
def _fold(padded: np.ndarray, plane_of: np.ndarray, planes: np.ndarray) -> None:
    """Wrap the padding back in, and set the planes. A mesh has at least WIDTH points along an edge."""
    size, rows, line = planes.shape[1], padded.shape[1], padded.shape[2]
    for at in range(0, padded.size, line):
        store(padded, at, load8(padded, at) + load8(padded, at + size))
    for i in range(len(padded) - 1, -1, -1):
        plane = padded[i].reshape(-1)
        for at in range((rows - size) * line):
            plane[at] += plane[np.uintp(at + size * line)]
        if i >= size:
            target = padded[i - size].reshape(-1)
            for at in range(size * line):
                target[at] += plane[at]
        else:
            for j in range(size):
                _copy_line(padded, (i * rows + j) * line, planes, (plane_of[i] * size + j) * size, size)


@kernel
def _unfold(planes: np.ndarray, plane_of: np.ndarray, padded: np.ndarray) -> None:
    size = planes.shape[1]
    for i in range(len(padded)):
        for j in range(padded.shape[1]):
            source = (plane_of[i] * size + (j if j < size else j - size)) * size
            target = (i * padded.shape[1] + j) * padded.shape[2]
            _copy_line(planes, source, padded, target, size)
            store(padded, target + size, load8(planes, source))


@cache
def spline_kernels(order: int) -> tuple[Any, Any, Any]:
    """`spread`, `spread_rate` and `gather`, unrolled for this order. Their `charges` is empty if all are 1."""

    def spread(
        x: np.ndarray,
        charges: np.ndarray,
        scale: float,
        first: int,
        table: np.ndarray,
        padded: np.ndarray,
        plane_of: np.ndarray,
        planes: np.ndarray,
        tilt: float,
    ) -> None:
        """Set `planes` to the particles' density. Plane i of the block goes to planes[plane_of[i]]."""
        size, rows, line = planes.shape[1], padded.shape[1], padded.shape[2]
        flat = padded.reshape(-1)
        for at in range(len(flat)):
            flat[at] = 0
        for n in range(len(x)):
            i, wx, _ = _weights(table, order, x[n, 0] * scale, first, size)
            j, wy, _ = _weights(table, order, x[n, 1] * scale, 0, size)
            k, wz, _ = _weights(table, order, (x[n, 2] - tilt * x[n, 1]) * scale, 0, size)
            if len(charges):
                wz *= charges[n]
            for a in range(order):
                wxz = wz * lane(wx, a)
                for b in range(order):
                    at = ((i + a) * rows + j + b) * line + k
                    store(padded, at, load8(padded, at) + wxz * lane(wy, b))
        _fold(padded, plane_of, planes)

    def spread_rate(
        x: np.ndarray,
        charges: np.ndarray,
        scale: float,
        first: int,
        table: np.ndarray,
        padded: np.ndarray,
        plane_of: np.ndarray,
        planes: np.ndarray,
        v: np.ndarray,
    ) -> None:
        """Set `planes` to the rate at which the density changes as the particles move at `v`, in an untilted box."""
        size, rows, line = planes.shape[1], padded.shape[1], padded.shape[2]
        flat = padded.reshape(-1)
        for at in range(len(flat)):
            flat[at] = 0
        for n in range(len(x)):
            i, wx, sx = _weights(table, order, x[n, 0] * scale, first, size)
            j, wy, sy = _weights(table, order, x[n, 1] * scale, 0, size)
            k, wz, sz = _weights(table, order, x[n, 2] * scale, 0, size)
            factor = scale * charges[n] if len(charges) else scale
            moved_x, moved_y, moved_z = wz * (factor * v[n, 0]), wz * (factor * v[n, 1]), sz * (factor * v[n, 2])
            for a in range(order):
                plain, sloped = moved_x * lane(sx, a) + moved_z * lane(wx, a), moved_y * lane(wx, a)
                for b in range(order):
                    at = ((i + a) * rows + j + b) * line + k
                    store(padded, at, load8(padded, at) + plain * lane(wy, b) + sloped * lane(sy, b))
        _fold(padded, plane_of, planes)

    def gather(
        x: np.ndarray,
        charges: np.ndarray,
        scale: float,
        first: int,
        table: np.ndarray,
        padded: np.ndarray,
        plane_of: np.ndarray,
        planes: np.ndarray,
        tilt: float,
        weight: float,
        force: np.ndarray,
        net: np.ndarray,
        energies: np.ndarray,
    ) -> None:
        """Add `weight` times the force of the potential in `planes`, and set `net` to its sum.

        Unless `energies` is empty, set it to each particle's charge times the potential at its place.
        """
        _unfold(planes, plane_of, padded)
        size, rows, line = planes.shape[1], padded.shape[1], padded.shape[2]
        factor = -weight * scale
        net_x = net_y = net_z = 0.0
        for n in range(len(x)):
            i, wx, sx = _weights(table, order, x[n, 0] * scale, first, size)
            j, wy, sy = _weights(table, order, x[n, 1] * scale, 0, size)
            k, wz, sz = _weights(table, order, (x[n, 2] - tilt * x[n, 1]) * scale, 0, size)
            if len(charges):
                wz, sz = wz * charges[n], sz * charges[n]
            gx = gy = gz = fill8(0.0)
            for a in range(order):
                at = ((i + a) * rows + j) * line + k
                values = load8(padded, at)
                plain, sloped = values * lane(wy, 0), values * lane(sy, 0)
                for b in range(1, order):
                    values = load8(padded, at + b * line)
                    plain += values * lane(wy, b)
                    sloped += values * lane(sy, b)
                gx += plain * lane(sx, a)
                gy += sloped * lane(wx, a)
                gz += plain * lane(wx, a)
            fx, fy, fz = factor * total(gx * wz), factor * total(gy * wz), factor * total(gz * sz)
            fy -= tilt * fz  # from the unsheared coordinates back to space
            if len(energies):
                energies[n] = total(gz * wz)
            force[n, 0] += fx
            force[n, 1] += fy
            force[n, 2] += fz
            net_x, net_y, net_z = net_x + fx, net_y + fy, net_z + fz
        net[0], net[1], net[2] = net_x, net_y, net_z

    return kernel(spread, order), kernel(spread_rate, order), kernel(gather, order)
