"""Finds the pairs of spheres that overlap in a periodic box."""

from typing import Any

import numpy as np

from ocpflow.engine.jit.compiled import inlined, kernel
from ocpflow.engine.jit.simd import append_set_bits, bits_below, load16, nearest_integer, store_copies
from ocpflow.planning.cost.step_work import TALL_BOX

X, Y, Z, RADIUS = range(4)  # the rows of `spheres`, in box lengths
_LAYER = 1.0  # the height of a cell in a tall box


@inlined
def _column_ranges(cx: int, cy: int, side: int, n: int) -> tuple[int, int]:
    """The n-th run of columns that a column is paired with. The first starts with the column itself."""
    here, above = cx * side, (cx + 1 if cx + 1 < side else 0) * side
    if n == 0:
        return here + cy, here + min(cy + 2, side)
    if n == 1:
        return above + max(cy - 1, 0), above + min(cy + 2, side)
    if n == 2:
        return (above + side - 1, above + side) if cy == 0 else (above, above + 1)
    return here, here + 1


@inlined
def _wrapped(x: np.ndarray, i: int, box: float, tilt: float) -> tuple[float, float, float]:
    """The place, in box lengths, of the image of particle i whose x and y are inside the box."""
    fx, fy, fz = x[i, 0] * (1 / box), x[i, 1] * (1 / box), x[i, 2] * (1 / box)
    return fx - np.floor(fx), fy - np.floor(fy), fz - np.floor(fy) * tilt


@inlined
def _in_columns(
    x: np.ndarray, radius: np.ndarray, box: float, tilt: float, side: int, layers: int
) -> tuple[np.ndarray, ...]:
    """Sort into side × side columns of `layers` cells. Returns the spheres, their particles, and each cell's first."""
    count = len(x)
    column, first = np.empty(count, np.uint32), np.zeros(side * side * layers + 2, np.int64)
    for i in range(count):
        fx, fy, fz = _wrapped(x, i, box, tilt)
        cell = min(int(fx * side), side - 1) * side + min(int(fy * side), side - 1)
        if layers > 1:
            cell = cell * layers + min(int((fz - np.floor(fz)) * layers), layers - 1)
        column[i] = cell
        first[column[i] + np.uintp(2)] += 1
    for n in range(2, len(first)):
        first[n] += first[n - 1]
    spheres, particle = np.zeros((4, count + 16), np.float32), np.empty(count, np.uint32)
    for i in range(count):
        at = np.uintp(first[column[i] + np.uintp(1)])
        first[column[i] + np.uintp(1)] += 1
        particle[at] = i
        fx, fy, fz = _wrapped(x, i, box, tilt)
        spheres[X, at], spheres[Y, at], spheres[Z, at] = fx, fy, fz - np.floor(fz) if layers > 1 else fz
        spheres[RADIUS, at] = radius[i] * (1 / box)
    return spheres, particle, first


@inlined
def _nearest_across(dx: Any, dy: Any, dz: Any, tilt: float) -> Any:
    """These separations, to the images that are nearest in x and y."""
    return dx - nearest_integer(dx), dy - nearest_integer(dy), dz - nearest_integer(dy) * tilt


@inlined
def _search(spheres: np.ndarray, first: np.ndarray, side: int, tilt: float, hits: np.ndarray) -> int:
    """Fill the two rows of `hits` with the spheres that overlap. Returns their number, or -1 if they do not fit."""
    stride, ones, others, found = spheres.shape[1], hits[0], hits[1], 0
    for cx in range(side):
        for cy in range(side):
            start, end = first[cx * side + cy], first[cx * side + cy + 1]
            middle_x, middle_y = (cx + 0.5) / side, (cy + 0.5) / side
            for run in range(1 if side == 1 else 4 if cy == side - 1 else 3 if cy == 0 else 2):
                low, high = _column_ranges(cx, cy, side, run)
                for b in range(first[low], first[high], 16):
                    if found + 16 * (end - start) > len(ones):
                        return -1
                    # In a box of several columns, one image of a sphere serves the whole of this column.
                    xb, yb = load16(spheres, X * stride + b), load16(spheres, Y * stride + b)
                    zb, radii = load16(spheres, Z * stride + b), load16(spheres, RADIUS * stride + b)
                    xb, yb, zb = _nearest_across(xb - middle_x, yb - middle_y, zb, tilt)
                    xb, yb = xb + middle_x, yb + middle_y
                    filled = (1 << min(16, first[high] - b)) - 1
                    for a in range(start, end if run else min(end, b + 15)):
                        at = np.uintp(a)
                        dx, dy, dz = xb - spheres[X, at], yb - spheres[Y, at], zb - spheres[Z, at]
                        if side == 1:
                            dx, dy, dz = _nearest_across(dx, dy, dz, tilt)
                        dz, reach = dz - nearest_integer(dz), radii + spheres[RADIUS, at]
                        store_copies(ones, found, a)
                        bits = bits_below(dx * dx + dy * dy + dz * dz, reach * reach) & filled
                        if not run:  # within a column, each pair counts once
                            bits &= -1 << max(a + 1 - b, 0)
                        found = append_set_bits(others, found, b, bits)
    return found


@inlined
def _search_layers(
    spheres: np.ndarray, first: np.ndarray, side: int, layers: int, tilt: float, widest: float, hits: np.ndarray
) -> int:
    """As `_search`, at a cost that does not grow with the columns' height. Sixteen spheres of one column are tried
    against those of another that lie within `widest` of their heights.
    """
    stride, ones, others, found = spheres.shape[1], hits[0], hits[1], 0
    for column in range(side * side):
        cx, cy = column // side, column % side
        start, end = first[column * layers], first[(column + 1) * layers]
        middle_x, middle_y = (cx + 0.5) / side, (cy + 0.5) / side
        for step_x, step_y in ((0, 0), (0, 1), (1, -1), (1, 0), (1, 1)):
            other = (cx + step_x) % side * side + (cy + step_y) % side
            slid, after = (cy + step_y) // side * tilt, first[(other + 1) * layers]
            for b in range(first[other * layers], after, 16):
                if found + 16 * (end - start) > len(ones):
                    return -1
                xb, yb = load16(spheres, X * stride + b), load16(spheres, Y * stride + b)
                zb, radii = load16(spheres, Z * stride + b), load16(spheres, RADIUS * stride + b)
                xb, yb, zb = _nearest_across(xb - middle_x, yb - middle_y, zb, tilt)
                xb, yb, filled = xb + middle_x, yb + middle_y, (1 << min(16, after - b)) - 1
                # Within a cell the spheres are in no order, so each end may be a layer further out.
                low, high = spheres[Z, np.uintp(b)], spheres[Z, np.uintp(min(b + 16, after) - 1)]
                lowest = int(np.floor((low + slid - widest) * layers)) - 1
                count = int(np.floor((high + slid + widest) * layers)) + 2 - lowest
                lowest = lowest % layers if count < layers else 0
                highest = lowest + min(count, layers)
                begin, stop = first[column * layers + lowest], first[column * layers + min(highest, layers)]
                for n in range(begin, stop + first[column * layers + max(highest - layers, 0)] - start):
                    a = n if n < stop else n - stop + start  # round the top of the box
                    at = np.uintp(a)
                    dx, dy, dz = xb - spheres[X, at], yb - spheres[Y, at], zb - spheres[Z, at]
                    dz, reach = dz - nearest_integer(dz), radii + spheres[RADIUS, at]
                    store_copies(ones, found, a)
                    bits = bits_below(dx * dx + dy * dy + dz * dz, reach * reach) & filled
                    if other == column:
                        bits &= -1 << min(max(a + 1 - b, 0), 16)
                    found = append_set_bits(others, found, b, bits)
    return found


def overlapping_pairs(
    x: np.ndarray, radius: np.ndarray, box: float, tilt: float = 0.0, layered: bool | None = None
) -> np.ndarray:
    """The indices, of shape (pairs, 2), of the spheres that overlap, between nearest images.

    `layered` chooses the search, and with it the order of the pairs. By default it is the quicker one.
    """
    return _overlapping_pairs(x, radius, box, tilt, box > TALL_BOX if layered is None else layered)


@kernel
def _overlapping_pairs(x: np.ndarray, radius: np.ndarray, box: float, tilt: float, layered: bool) -> np.ndarray:
    count, widest = len(x), 2 * radius.max() if len(x) else 0.0
    side = int(min(box / widest, np.sqrt(count / 4))) if count else 1
    layers = int(box / _LAYER) + 2 if layered and side >= 3 else 1
    side = side if side >= 3 else 1
    spheres, particle, first = _in_columns(x, radius, box, tilt, side, layers)
    room, found = 8 * count, -1
    while found < 0:
        hits = np.empty((2, room), np.int32)
        if layers > 1:
            found = _search_layers(spheres, first, side, layers, tilt, 1.001 * widest / box, hits)
        else:
            found = _search(spheres, first, side, tilt, hits)
        room *= 2
    pairs = np.empty((found, 2), np.uint32)
    for n in range(found):
        pairs[n, 0], pairs[n, 1] = particle[np.uintp(hits[0, n])], particle[np.uintp(hits[1, n])]
    return pairs
