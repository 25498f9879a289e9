"""The short-range heat current over 4 × 4 cluster pairs.

A pair with separation d and summed velocity w = v_i + v_j carries φ w/2 of potential energy, and passes on work at
the rate -(dφ/ds) d (d·w), where s = d². Lengths are in core radii. Inside the core, φ goes on as a straight line in s.

This is a pass of its own, since the velocities on the step are known only once the forces are.
"""

from functools import cache
from typing import Any

import numpy as np

from ocpflow.engine.jit.compiled import inlined, kernel
from ocpflow.engine.jit.simd import (
    expand,
    fill16,
    load16,
    load_columns,
    load_rows,
    maximum,
    rsqrt_estimate,
    store,
    total,
    where_below,
)
from ocpflow.engine.jit.tables import load_table, piecewise_with_slope
from ocpflow.engine.pair.batches import bits_of, empty_batch, fill_batch, find_rows, from_fine_table
from ocpflow.engine.pair.list_layout import (
    CLUSTER_FLOATS,
    I_CLUSTER,
    J_END,
    OFFSET,
    charge_products,
    open_entry,
    separate,
)


@inlined
def _from_polynomial(coefficients: np.ndarray, degree: int, s: Any) -> Any:
    """φ and dφ/ds. Coefficients: two that map r onto [-1, 1], then those of r φ."""
    outside = maximum(s, fill16(1.0))
    inverse = rsqrt_estimate(outside)
    inverse *= 1.5 - 0.5 * inverse * inverse * outside
    u = outside * inverse * coefficients[0] + coefficients[1]
    value, derivative = fill16(coefficients[2 + degree]), fill16(0.0)
    for n in range(degree - 1, -1, -1):
        derivative = derivative * u + value
        value = value * u + coefficients[np.uintp(2 + n)]
    value *= inverse
    slope = (derivative * coefficients[0] - value) * (0.5 * inverse * inverse)
    return value + slope * (s - outside), slope


@inlined
def _own_velocities(packed_velocities: np.ndarray, i: int) -> Any:
    at = CLUSTER_FLOATS * i
    return load_rows(packed_velocities, at), load_rows(packed_velocities, at + 4), load_rows(packed_velocities, at + 8)


@inlined
def _summed_velocities(packed_velocities: np.ndarray, own: Any, j: int) -> Any:
    return (
        own[0] + load_columns(packed_velocities, CLUSTER_FLOATS * j),
        own[1] + load_columns(packed_velocities, CLUSTER_FLOATS * j + 4),
        own[2] + load_columns(packed_velocities, CLUSTER_FLOATS * j + 8),
    )


@inlined
def _add_scaled(sums: Any, factor: Any, x: Any, y: Any, z: Any) -> Any:
    return sums[0] + factor * x, sums[1] + factor * y, sums[2] + factor * z


@inlined
def _add_totals(carried: Any, work: Any, potential: np.ndarray, virial: np.ndarray) -> None:
    for axis in range(3):
        potential[axis] += total(carried[axis]) / 2
        virial[axis] -= total(work[axis])


@cache
def one_pass_heat_kernel(degree: int, charged: bool) -> Any:
    """The kernel for a polynomial of this degree, or for the table if it is 0. `charged` is for unequal charges."""
    offset = 0.0 if degree else OFFSET

    def sum_pair_heat(
        listed: tuple[np.ndarray, ...],
        packed_velocities: np.ndarray,
        c: np.ndarray,
        cutoff: float,
        box: float,
        potential: np.ndarray,
        virial: np.ndarray,
    ) -> None:
        """Add to the three components of the `potential` and the `virial` part."""
        packed, packed_charges, i_entries, j_clusters = listed
        if degree == 0:
            table = load_table(c)
        zero, limit = fill16(0.0), fill16(cutoff * cutoff + offset)
        carried = work = (zero, zero, zero)
        begin = 0
        for entry in range(len(i_entries)):
            xi, yi, zi, base = open_entry(packed, i_entries, entry, box, 0.0)
            i, end = i_entries[entry, I_CLUSTER], i_entries[entry, J_END]
            own = _own_velocities(packed_velocities, i)
            base += offset
            for slot in range(begin, end):
                j, dx, dy, dz, s = separate(packed, j_clusters, slot, xi, yi, zi, base)
                base = fill16(offset)
                if degree == 0:
                    value, slope = piecewise_with_slope(table, s)
                else:
                    value, slope = _from_polynomial(c, degree, s)
                if charged:
                    products = charge_products(packed_charges, i, j)
                    value, slope = value * products, slope * products
                wx, wy, wz = _summed_velocities(packed_velocities, own, j)
                carried = _add_scaled(carried, where_below(s, limit, value, zero), wx, wy, wz)
                power = where_below(s, limit, slope * (dx * wx + (dy * wy + dz * wz)), zero)
                work = _add_scaled(work, power, dx, dy, dz)
            begin = end
        _add_totals(carried, work, potential, virial)

    return kernel(sum_pair_heat, f"{degree}_{charged}")


@cache
def compressing_heat_kernel(degree: int, charged: bool, by_pair: bool = False) -> Any:
    """The same sum in the three passes of `pair_kernel.compressing_kernel`, and for the same cases."""
    offset = 0.0 if degree else OFFSET

    def sum_compressed_heat(
        listed: tuple[np.ndarray, ...],
        packed_velocities: np.ndarray,
        c: np.ndarray,
        cutoff: float,
        box: float,
        potential: np.ndarray,
        virial: np.ndarray,
    ) -> None:
        packed, packed_charges, i_entries, j_clusters = listed
        batch, unused = empty_batch(packed), np.empty(len(i_entries), np.int32)
        values, slopes, _, within = batch
        zero, limit = fill16(0.0), fill16(cutoff * cutoff + offset)
        carried = work = (zero, zero, zero)
        first = start = 0
        while first < len(i_entries):
            after, count, _ = fill_batch(listed, first, box, 0.0, offset, limit, by_pair, c, batch, unused, 0)
            if degree == 0:
                find_rows(c, by_pair, batch, count)
            for at in range(0, count, 16):
                if degree == 0:
                    value, slope = from_fine_table(c, batch, at)
                else:
                    value, slope = _from_polynomial(c, degree, load16(values, at))
                store(values, at, value)
                store(slopes, at, slope)

            begin, count = start, 0
            for entry in range(first, after):
                xi, yi, zi, _ = open_entry(packed, i_entries, entry, box, 0.0)
                i, end = i_entries[entry, I_CLUSTER], i_entries[entry, J_END]
                own = _own_velocities(packed_velocities, i)
                for slot in range(begin, end):
                    j, dx, dy, dz, _ = separate(packed, j_clusters, slot, xi, yi, zi, zero)
                    lower, upper = bits_of(within, slot - start)
                    slope = expand(slopes, count, lower, upper)[0]
                    value, count = expand(values, count, lower, upper)
                    if charged:
                        products = charge_products(packed_charges, i, j)
                        value, slope = value * products, slope * products
                    wx, wy, wz = _summed_velocities(packed_velocities, own, j)
                    carried = _add_scaled(carried, value, wx, wy, wz)
                    work = _add_scaled(work, slope * (dx * wx + (dy * wy + dz * wz)), dx, dy, dz)
                begin = end
            first, start = after, begin
        _add_totals(carried, work, potential, virial)

    return kernel(sum_compressed_heat, f"{degree}_{charged}_{by_pair}")
