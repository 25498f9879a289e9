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
    chebyshev_with_slope,
    fill16,
    load_columns,
    load_rows,
    load_table,
    maximum,
    piecewise_with_slope,
    rsqrt_estimate,
    total,
    where_below,
)
from ocpflow.engine.pair.list_layout import (
    CLUSTER_FLOATS,
    I_CLUSTER,
    J_END,
    OFFSET,
    charge_products,
    open_entry,
    separate,
)
from ocpflow.engine.pair.pair_kernel import HIGHEST_POWER


@inlined
def _from_polynomial(coefficients: np.ndarray, degree: int, s: Any) -> Any:
    """φ and dφ/ds. Coefficients: two that map r onto [-1, 1], then those of r φ."""
    outside = maximum(s, fill16(1.0))
    inverse = rsqrt_estimate(outside)
    inverse *= 1.5 - 0.5 * inverse * inverse * outside
    u = outside * inverse * coefficients[0] + coefficients[1]
    if degree > HIGHEST_POWER:
        value, derivative = chebyshev_with_slope(coefficients, 2, degree, u)
    else:
        value, derivative = fill16(coefficients[2 + degree]), fill16(0.0)
        for n in range(degree - 1, -1, -1):
            derivative = derivative * u + value
            value = value * u + coefficients[np.uintp(2 + n)]
    value *= inverse
    slope = (derivative * coefficients[0] - value) * (0.5 * inverse * inverse)
    return value + slope * (s - outside), slope


@cache
def pair_heat_kernel(degree: int, charged: bool) -> Any:
    """The kernel for a polynomial of this degree, or for the table if it is 0. `charged` is for unequal charges."""
    offset = 0.0 if degree else OFFSET

    def sum_pair_heat(
        packed: np.ndarray,
        packed_charges: np.ndarray,
        packed_velocities: np.ndarray,
        i_entries: np.ndarray,
        j_clusters: np.ndarray,
        c: np.ndarray,
        cutoff: float,
        box: float,
        potential: np.ndarray,
        virial: np.ndarray,
    ) -> None:
        """Add to the three components of the `potential` and the `virial` part."""
        if degree == 0:
            table = load_table(c)
        zero, limit = fill16(0.0), fill16(cutoff * cutoff + offset)
        carried_x = carried_y = carried_z = work_x = work_y = work_z = zero
        begin = 0
        for entry in range(len(i_entries)):
            xi, yi, zi, base = open_entry(packed, i_entries, entry, box, 0.0)
            i, end = i_entries[entry, I_CLUSTER], i_entries[entry, J_END]
            vx = load_rows(packed_velocities, CLUSTER_FLOATS * i)
            vy = load_rows(packed_velocities, CLUSTER_FLOATS * i + 4)
            vz = load_rows(packed_velocities, CLUSTER_FLOATS * i + 8)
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
                wx = vx + load_columns(packed_velocities, CLUSTER_FLOATS * j)
                wy = vy + load_columns(packed_velocities, CLUSTER_FLOATS * j + 4)
                wz = vz + load_columns(packed_velocities, CLUSTER_FLOATS * j + 8)
                value = where_below(s, limit, value, zero)
                power = where_below(s, limit, slope * (dx * wx + (dy * wy + dz * wz)), zero)
                carried_x, carried_y, carried_z = carried_x + value * wx, carried_y + value * wy, carried_z + value * wz
                work_x, work_y, work_z = work_x + power * dx, work_y + power * dy, work_z + power * dz
            begin = end
        carried, work = (carried_x, carried_y, carried_z), (work_x, work_y, work_z)
        for axis in range(3):
            potential[axis] += total(carried[axis]) / 2
            virial[axis] -= total(work[axis])

    return kernel(sum_pair_heat, f"{degree}_{charged}")
