"""Particles grouped in clusters of four, and the list of cluster pairs within reach of each other."""

import math

import numpy as np

from ocpflow.engine.jit.compiled import inlined, kernel
from ocpflow.engine.jit.simd import (
    aligned_zeros,
    append_set_bits,
    bits_below,
    fill16,
    load16,
    load_columns,
    load_rows,
    maximum,
)
from ocpflow.model import units

CLUSTER_EDGE = (4 / units.DENSITY) ** (1 / 3)
# Empty slots sit at multiples of this, out of reach. It is so large that float32 drops a periodic shift, which puts
# a slot at no distance from its own image, and so at no force.
FAR = 1e11


@kernel
def pack(x: np.ndarray, place: np.ndarray, centre: float, unit: float, packed: np.ndarray) -> None:
    """Lay positions out as xxxx yyyy zzzz per cluster, centred on the box, where float32 is finest."""
    scale = 1 / unit
    for i in range(len(x)):
        for c in range(3):
            packed[np.uintp(place[i] + 4 * c)] = (x[i, c] - centre) * scale


@kernel
def _group(
    x: np.ndarray,
    own: int,
    start: float,
    width: float,
    own_side: int,
    box: float,
    first: np.ndarray,
    place: np.ndarray,
) -> int:
    """Bin into columns and sort each along z. Sets each column's `first` cluster and each particle's `place`.

    Ghosts fill columns of their own, so their clusters come last. Returns the number of clusters.
    """
    x_side, y_side = first.shape[0], first.shape[1] - 1
    z_bins = int(8 * box / CLUSTER_EDGE) + 1
    counts = np.zeros(x_side * y_side * z_bins, np.int32)
    per_x, per_y, per_z = 1 / width, y_side / box, z_bins / box
    for i in range(len(x)):
        cx = int((x[i, 0] - start) * per_x)
        cx = max(0, min(cx, own_side - 1)) if i < own else max(own_side, min(cx, x_side - 1))
        cy = min(int(x[i, 1] * per_y), y_side - 1)
        key = np.uintp((cx * y_side + cy) * z_bins + min(int(x[i, 2] * per_z), z_bins - 1))
        place[i] = key
        counts[key] += 1
    slot = at = 0
    for cx in range(x_side):
        for cy in range(y_side):
            first[cx, cy] = slot // 4
            for _ in range(z_bins):
                counts[np.uintp(at)], slot = slot, slot + counts[np.uintp(at)]
                at += 1
            slot = (slot + 3) & -4
        first[cx, y_side] = slot // 4
    for i in range(len(x)):
        key = np.uintp(place[i])
        taken = counts[key]
        counts[key] = taken + 1
        place[i] = 12 * (taken >> 2) + (taken & 3)
    return slot // 4


@kernel
def _bound(
    x: np.ndarray,
    place: np.ndarray,
    count: int,
    centre: float,
    unit: float,
    packed: np.ndarray,
    particle: np.ndarray,
    bounds: np.ndarray,
) -> None:
    """Pack afresh, and find each cluster's bounding box: rows of `bounds` are low x, y, z and high x, y, z."""
    for at in range(12 * count):
        packed[at] = FAR * (at + 1)
    pack(x, place, centre, unit, packed)
    for i in range(len(x)):
        particle[np.uintp(place[i])] = i
    for cluster in range(count):
        for c in range(3):
            at = 12 * cluster + 4 * c
            low = high = packed[np.uintp(at)]
            for n in range(1, 4):
                value = packed[np.uintp(at + n)]
                low = min(low, value)
                high = max(high, value if value < FAR / 2 else low)
            bounds[c, cluster], bounds[3 + c, cluster] = low, high


@inlined
def _gap_squared(bounds: np.ndarray, axis: int, j: int, low: float, high: float) -> np.ndarray:
    stride = bounds.shape[1]
    gap = maximum(load16(bounds, axis * stride + j) - high, low - load16(bounds, (3 + axis) * stride + j))
    gap = maximum(gap, fill16(0.0))
    return gap * gap


@kernel
def _list_partners(
    bounds: np.ndarray,
    first: np.ndarray,
    own_side: int,
    start: float,
    width: float,
    box: float,
    reach: float,
    rows: np.ndarray,
    partners: np.ndarray,
) -> int:
    """List the cluster pairs whose boxes lie within reach, every image once. Returns the row count, or -1 if full.

    A row is (cluster, its shift along x, y and z in boxes, end of its partners). An unshifted row starts with the
    cluster itself.
    """
    x_side, y_side = first.shape[0], first.shape[1] - 1
    own, count = first[own_side - 1, y_side], first[x_side - 1, y_side]
    periodic_x = own_side == x_side
    limit = fill16(reach * reach)
    per_box, per_x, per_y = 1 / box, 1 / width, y_side / box
    margin = 0.5 + reach * per_box
    row = end = 0
    for i in range(own):
        # Of two opposite shifts, only the positive one pairs own clusters. Ghosts are met from one side anyway.
        last_sx = int(margin - bounds[0, i] * per_box) if periodic_x else 0
        first_sy, last_sy = -int(margin + bounds[4, i] * per_box), int(margin - bounds[1, i] * per_box)
        first_sz, last_sz = -int(margin + bounds[5, i] * per_box), int(margin - bounds[2, i] * per_box)
        for sx in range(last_sx + 1):
            x0, x1 = bounds[0, i] + sx * box, bounds[3, i] + sx * box
            first_cx = max(0, int((x0 - reach - start) * per_x))
            last_cx = min(x_side - 1, int((x1 + reach - start) * per_x))
            for sy in range(0 if periodic_x and sx == 0 else first_sy, last_sy + 1):
                y0, y1 = bounds[1, i] + sy * box, bounds[4, i] + sy * box
                first_cy = np.uintp(min(y_side - 1, max(0, int((y0 - reach + box / 2) * per_y))))
                after_cy = np.uintp(min(y_side, max(1, int((y1 + reach + box / 2) * per_y) + 1)))
                for sz in range(0 if periodic_x and sx == 0 and sy == 0 else first_sz, last_sz + 1):
                    if row == len(rows) or end + count + 16 > len(partners):
                        return -1
                    z0, z1 = bounds[2, i] + sz * box, bounds[5, i] + sz * box
                    sign = sx if sx else sy if sy else sz
                    lowest = 0 if sign > 0 else i if sign == 0 else own
                    begin = end
                    for cx in range(first_cx, last_cx + 1):
                        after = first[np.uintp(cx), after_cy]
                        for j in range(max(lowest, first[np.uintp(cx), first_cy]), after, 16):
                            gap = _gap_squared(bounds, 0, j, x0, x1) + _gap_squared(bounds, 1, j, y0, y1)
                            bits = bits_below(gap + _gap_squared(bounds, 2, j, z0, z1), limit)
                            end = append_set_bits(partners, end, j, bits & ((1 << min(16, after - j)) - 1))
                    at = np.uintp(row)
                    rows[at, 0], rows[at, 1], rows[at, 2], rows[at, 3], rows[at, 4] = i, sx, sy, sz, end
                    row += end > begin
    return row


@kernel
def _prune(packed: np.ndarray, box: float, reach: float, rows: np.ndarray, partners: np.ndarray) -> int:
    """Drop the cluster pairs in which no two particles are within reach. Returns the rows left."""
    limit = fill16(reach * reach)
    kept = begin = end = 0
    for row in range(len(rows)):
        i, after, before = rows[row, 0], rows[row, 4], end
        xi = load_rows(packed, 12 * i) + rows[row, 1] * box
        yi = load_rows(packed, 12 * i + 4) + rows[row, 2] * box
        zi = load_rows(packed, 12 * i + 8) + rows[row, 3] * box
        for entry in range(begin, after):
            j = partners[np.uintp(entry)]
            dx = xi - load_columns(packed, 12 * j)
            dy = yi - load_columns(packed, 12 * j + 4)
            dz = zi - load_columns(packed, 12 * j + 8)
            partners[np.uintp(end)] = j
            end += bits_below(dx * dx + dy * dy + dz * dz, limit) != 0
        begin = after
        for c in range(4):
            rows[np.uintp(kept), c] = rows[row, c]
        rows[np.uintp(kept), 4] = end
        kept += end > before
    return kept


class ClusterList:
    """A half list over the slab from `start` to `end` along x. Packed lengths are in multiples of `unit`.

    A slab thinner than the box takes its neighbours along x from ghosts beyond `end`.
    """

    def __init__(self, box: float, start: float, end: float, cutoff: float, skin: float, unit: float) -> None:
        self.box, self.start, self.unit = box, start, unit
        self.reach = cutoff + skin + 1e-4  # float32 rounding must not hide a pair
        self.pruned = skin > 0  # pruning costs more than it saves on a list that serves one step
        self.own_side = max(1, round((end - start) / CLUSTER_EDGE))
        self.width = (end - start) / self.own_side
        ghost_side = math.ceil(self.reach / self.width) if end - start < box else 0
        y_side = max(1, round(box * min(self.width, 1.5 * CLUSTER_EDGE) / CLUSTER_EDGE**2))
        self.first = np.zeros((self.own_side + ghost_side, y_side + 1), np.int64)
        self.all_rows = np.empty((1024, 5), np.int32)
        self.partners = np.empty(8192, np.int32)
        self.rows = self.all_rows[:0]
        self.count = 0
        self._reserve(0)

    def _reserve(self, particles: int) -> None:
        clusters = particles // 4 + self.first.size
        self.place = np.empty(particles, np.int32)
        self.packed = aligned_zeros(12 * clusters)
        self.particle = np.zeros(12 * clusters, np.int32)  # the inverse of `place`
        self.bounds = np.zeros((6, clusters + 16), np.float32)

    def rebuild(self, x: np.ndarray, own: int) -> None:
        """`x` holds `own` particles wrapped into the box, then the ghosts."""
        if len(x) > len(self.place):
            self._reserve(len(x) + len(x) // 8)
        box, unit = self.box, self.unit
        self.count = _group(x, own, self.start, self.width, self.own_side, box, self.first, self.place)
        _bound(x, self.place, self.count, box / 2, unit, self.packed, self.particle, self.bounds)
        geometry = (self.start - box / 2) / unit, self.width / unit, box / unit, self.reach / unit
        while (
            rows := _list_partners(self.bounds, self.first, self.own_side, *geometry, self.all_rows, self.partners)
        ) < 0:
            self.all_rows = np.empty((2 * len(self.all_rows), 5), np.int32)
            self.partners = np.empty(2 * len(self.partners), np.int32)
        if self.pruned:
            rows = _prune(self.packed, box / unit, self.reach / unit, self.all_rows[:rows], self.partners)
        self.rows = self.all_rows[:rows]
        self.partners[self.rows[-1, 4] if rows else 0] = 0  # the pair kernel reads one entry ahead

    def update(self, x: np.ndarray) -> None:
        """Follow the particles between rebuilds."""
        pack(x, self.place, self.box / 2, self.unit, self.packed)
