"""Particles grouped in clusters of four, and the list of cluster pairs within reach of each other."""

import math
from typing import Any

import numpy as np

from ocpflow.engine.jit.compiled import inlined, kernel
from ocpflow.engine.jit.simd import (
    aligned_zeros,
    append_set_bits,
    bits_below,
    fill16,
    load16,
    load_columns,
    maximum,
)
from ocpflow.engine.pair.list_layout import (
    CLUSTER_FLOATS,
    FAR,
    I_CLUSTER,
    J_END,
    SHIFT_X,
    SHIFT_Y,
    SHIFT_Z,
    open_entry,
)
from ocpflow.model.box import Box
from ocpflow.planning.cost.step_work import CLUSTER_EDGE, TALL_BOX

LOW_X, LOW_Y, LOW_Z, HIGH_X, HIGH_Y, HIGH_Z = range(6)  # the rows of `bounds`
_NO_LAYERS = np.empty((0, 0, 0, 2), np.int32)


@kernel
def pack(x: np.ndarray, place: np.ndarray, centre: float, unit: float, packed: np.ndarray) -> None:
    """Lay positions out as xxxx yyyy zzzz per cluster, centred on the box, where float32 is finest."""
    scale = 1 / unit
    for i in range(len(x)):
        for c in range(3):
            packed[np.uintp(place[i] + 4 * c)] = (x[i, c] - centre) * scale


@kernel
def _pack_charges(charges: np.ndarray, place: np.ndarray, packed_charges: np.ndarray) -> None:
    for i in range(len(charges)):
        packed_charges[np.uintp(place[i])] = charges[i]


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
        place[i] = CLUSTER_FLOATS * (taken >> 2) + (taken & 3)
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
    """Pack afresh, and find each cluster's bounding box."""
    for at in range(CLUSTER_FLOATS * count):
        packed[at] = FAR * (at + 1)
    pack(x, place, centre, unit, packed)
    for i in range(len(x)):
        particle[np.uintp(place[i])] = i
    for cluster in range(count):
        for c in range(3):
            at = CLUSTER_FLOATS * cluster + 4 * c
            low = high = packed[np.uintp(at)]
            for n in range(1, 4):
                value = packed[np.uintp(at + n)]
                low = min(low, value)
                high = max(high, value if value < FAR / 2 else low)
            bounds[LOW_X + c, cluster], bounds[HIGH_X + c, cluster] = low, high


@inlined
def _gap_squared(bounds: np.ndarray, axis: int, j: int, low: float, high: float) -> np.ndarray:
    stride = bounds.shape[1]
    gap = maximum(load16(bounds, axis * stride + j) - high, low - load16(bounds, (HIGH_X + axis) * stride + j))
    gap = maximum(gap, fill16(0.0))
    return gap * gap


@kernel
def _layers(bounds: np.ndarray, first: np.ndarray, box: float, count: int) -> np.ndarray:
    """For each column and each of `count` layers along z, the stretch of its clusters that can reach into the layer."""
    stretches = np.empty((first.shape[0], first.shape[1] - 1, count, 2), np.int32)
    for cx in range(stretches.shape[0]):
        for cy in range(stretches.shape[1]):
            begin, end = first[cx, cy], first[cx, cy + 1]
            low, high = begin, end
            for layer in range(count):
                while low < end and bounds[HIGH_Z, low] < ((layer - 0.01) / count - 0.5) * box:
                    low += 1
                while high > begin and bounds[LOW_Z, high - 1] > (0.5 - (layer - 0.01) / count) * box:
                    high -= 1
                stretches[cx, cy, layer, 0], stretches[cx, cy, count - 1 - layer, 1] = low, high
    return stretches


@inlined
def _append_near(
    bounds: np.ndarray, start: int, after: int, edges: tuple, limit: Any, out: np.ndarray, end: int
) -> int:
    x0, x1, y0, y1, z0, z1 = edges
    for j in range(start, after, 16):
        gap = _gap_squared(bounds, 0, j, x0, x1) + _gap_squared(bounds, 1, j, y0, y1)
        bits = bits_below(gap + _gap_squared(bounds, 2, j, z0, z1), limit)
        end = append_set_bits(out, end, j, bits & ((1 << min(16, after - j)) - 1))
    return end


@kernel
def _list_cluster_pairs(
    bounds: np.ndarray,
    first: np.ndarray,
    stretches: np.ndarray,
    own_side: int,
    start: float,
    width: float,
    box: float,
    reach: float,
    tilt: float,
    i_entries: np.ndarray,
    j_clusters: np.ndarray,
) -> int:
    """List the cluster pairs whose boxes lie within reach, every image once.

    Returns the number of i-entries, or -1 if an array is full. An unshifted entry's first j-cluster is its own.
    The search runs along whole columns, unless there are `stretches`. Both give the same list.
    """
    x_side, y_side = first.shape[0], first.shape[1] - 1
    own, count = first[own_side - 1, y_side], first[x_side - 1, y_side]
    periodic_x = own_side == x_side
    limit = fill16(reach * reach)
    per_box, per_x, per_y = 1 / box, 1 / width, y_side / box
    margin = 0.5 + reach * per_box
    entry, end, layers = 0, 0, stretches.shape[2]
    i_column = 0
    for i in range(own):
        while first[i_column, y_side] <= i:
            i_column += 1
        # Of two opposite shifts, only the positive one pairs own clusters. Ghosts are met from one side anyway.
        last_sx = int(margin - bounds[LOW_X, i] * per_box) if periodic_x else 0
        first_sy, last_sy = -int(margin + bounds[HIGH_Y, i] * per_box), int(margin - bounds[LOW_Y, i] * per_box)
        for sx in range(last_sx + 1):
            x0, x1 = bounds[LOW_X, i] + sx * box, bounds[HIGH_X, i] + sx * box
            first_cx = max(0, int((x0 - reach - start) * per_x))
            last_cx = min(x_side - 1, int((x1 + reach - start) * per_x))
            for sy in range(0 if periodic_x and sx == 0 else first_sy, last_sy + 1):
                y0, y1 = bounds[LOW_Y, i] + sy * box, bounds[HIGH_Y, i] + sy * box
                first_cy = np.uintp(min(y_side - 1, max(0, int((y0 - reach + box / 2) * per_y))))
                after_cy = np.uintp(min(y_side, max(1, int((y1 + reach + box / 2) * per_y) + 1)))
                first_sz = -int(np.floor(margin + bounds[HIGH_Z, i] * per_box + sy * tilt))
                last_sz = int(np.floor(margin - bounds[LOW_Z, i] * per_box - sy * tilt))
                for sz in range(0 if periodic_x and sx == 0 and sy == 0 else first_sz, last_sz + 1):
                    if entry == len(i_entries) or end + count + 16 > len(j_clusters):
                        return -1
                    shift = (sz + sy * tilt) * box
                    z0, z1 = bounds[LOW_Z, i] + shift, bounds[HIGH_Z, i] + shift
                    sign = sx if sx else sy if sy else sz
                    lowest = 0 if sign > 0 else i if sign == 0 else own
                    begin, edges = end, (x0, x1, y0, y1, z0, z1)
                    if layers:
                        bottom = np.uintp(min(layers - 1, max(0, int(((z0 - reach) * per_box + 0.5) * layers))))
                        top = np.uintp(min(layers - 1, max(0, int(((z1 + reach) * per_box + 0.5) * layers))))
                        for cx in range(max(first_cx, i_column if sign == 0 else 0), last_cx + 1):
                            for cy in range(first_cy, after_cy):
                                low = max(lowest, stretches[np.uintp(cx), cy, bottom, 0])
                                high = stretches[np.uintp(cx), cy, top, 1]
                                end = _append_near(bounds, low, high, edges, limit, j_clusters, end)
                    else:
                        for cx in range(first_cx, last_cx + 1):
                            low, high = max(lowest, first[np.uintp(cx), first_cy]), first[np.uintp(cx), after_cy]
                            end = _append_near(bounds, low, high, edges, limit, j_clusters, end)
                    at = np.uintp(entry)
                    i_entries[at, I_CLUSTER], i_entries[at, J_END] = i, end
                    i_entries[at, SHIFT_X], i_entries[at, SHIFT_Y], i_entries[at, SHIFT_Z] = sx, sy, sz
                    entry += end > begin
    return entry


@kernel
def _prune(
    packed: np.ndarray, box: float, tilt: float, reach: float, i_entries: np.ndarray, j_clusters: np.ndarray
) -> int:
    """Drop the cluster pairs in which no two particles are within reach. Returns the number of i-entries left."""
    limit = fill16(reach * reach)
    kept = begin = end = 0
    for entry in range(len(i_entries)):
        after, before = i_entries[entry, J_END], end
        xi, yi, zi, _ = open_entry(packed, i_entries, entry, box, tilt)
        for slot in range(begin, after):
            j = j_clusters[np.uintp(slot)]
            dx = xi - load_columns(packed, CLUSTER_FLOATS * j)
            dy = yi - load_columns(packed, CLUSTER_FLOATS * j + 4)
            dz = zi - load_columns(packed, CLUSTER_FLOATS * j + 8)
            j_clusters[np.uintp(end)] = j
            end += bits_below(dx * dx + dy * dy + dz * dz, limit) != 0
        begin = after
        for c in range(J_END):
            i_entries[np.uintp(kept), c] = i_entries[entry, c]
        i_entries[np.uintp(kept), J_END] = end
        kept += end > before
    return kept


class ClusterList:
    """A half list over the slab from `start` to `end` along x. Packed lengths are in multiples of `unit`.

    A slab thinner than the box takes its neighbours along x from ghosts beyond `end`.
    """

    def __init__(self, box: Box, start: float, end: float, cutoff: float, skin: float, unit: float) -> None:
        self.box, self.start, self.unit = box, start, unit
        self.reach = cutoff + skin + 1e-4  # float32 rounding must not hide a pair
        self.pruned = skin > 0  # pruning costs more than it saves on a list that serves one step
        self.own_side = max(1, round((end - start) / CLUSTER_EDGE))
        self.width = (end - start) / self.own_side
        ghost_side = math.ceil(self.reach / self.width) if end - start < box.length else 0
        y_side = max(1, round(box.length * min(self.width, 1.5 * CLUSTER_EDGE) / CLUSTER_EDGE**2))
        self.first = np.zeros((self.own_side + ghost_side, y_side + 1), np.int64)
        self.all_entries = np.empty((1024, J_END + 1), np.int32)
        self.j_clusters = np.empty(8192, np.int32)
        self.i_entries = self.all_entries[:0]
        self.count = 0
        self._reserve(0)

    def _reserve(self, particles: int) -> None:
        clusters = particles // 4 + self.first.size
        self.place = np.empty(particles, np.int32)
        self.packed = aligned_zeros(CLUSTER_FLOATS * clusters)
        self.packed_charges = aligned_zeros(CLUSTER_FLOATS * clusters)  # stale in empty slots, which feel no force
        self.particle = np.zeros(CLUSTER_FLOATS * clusters, np.int32)  # the inverse of `place`
        self.bounds = np.zeros((6, clusters + 16), np.float32)

    def rebuild(self, x: np.ndarray, own: int, charges: np.ndarray) -> None:
        """`x` holds `own` particles wrapped into the box, then the ghosts. `charges` is empty if all are 1."""
        if len(x) > len(self.place):
            self._reserve(len(x) + len(x) // 8)
        box, tilt, unit = self.box.length, self.box.tilt, self.unit
        self.count = _group(x, own, self.start, self.width, self.own_side, box, self.first, self.place)
        _bound(x, self.place, self.count, box / 2, unit, self.packed, self.particle, self.bounds)
        if len(charges):
            _pack_charges(charges, self.place, self.packed_charges)
        stretches = (
            _layers(self.bounds, self.first, box / unit, int(box / CLUSTER_EDGE)) if box > TALL_BOX else _NO_LAYERS
        )
        columns = self.bounds, self.first, stretches, self.own_side
        geometry = (self.start - box / 2) / unit, self.width / unit, box / unit, self.reach / unit, tilt
        while (entries := _list_cluster_pairs(*columns, *geometry, self.all_entries, self.j_clusters)) < 0:
            self.all_entries = np.empty((2 * len(self.all_entries), J_END + 1), np.int32)
            self.j_clusters = np.empty(2 * len(self.j_clusters), np.int32)
        if self.pruned:
            listed = self.all_entries[:entries]
            entries = _prune(self.packed, box / unit, tilt, self.reach / unit, listed, self.j_clusters)
        self.i_entries = self.all_entries[:entries]
        self.j_clusters[self.i_entries[-1, J_END] if entries else 0] = 0  # the pair kernel reads one slot ahead

    def update(self, x: np.ndarray) -> None:
        """Follow the particles between rebuilds."""
        pack(x, self.place, self.box.length / 2, self.unit, self.packed)

    def ghost_share(self) -> float:
        """The share of the listed cluster pairs whose j-cluster holds ghosts."""
        if not len(self.i_entries):
            return 0.0
        return float(np.mean(self.j_clusters[: self.i_entries[-1, J_END]] >= self.first[self.own_side - 1, -1]))
