"""The short-range forces and stress: the SIMD sum, the cores of close pairs, and the background."""

from collections.abc import Iterator

import numpy as np

from ocpflow.engine.jit.compiled import inlined, kernel
from ocpflow.engine.jit.simd import (
    aligned_zeros,
    bits_below,
    column_sums,
    fill16,
    load16,
    load_columns,
    load_rows,
    lowest_bit,
    store,
)
from ocpflow.engine.pair.clusters import FAR, ClusterList
from ocpflow.engine.pair.inner_force import InnerForce, as_tuple, exact_force, softened_force, taylor_series
from ocpflow.engine.pair.pair_fit import TABLE_REACH, pair_kernel
from ocpflow.engine.pair.pair_kernel import SELF_MASK
from ocpflow.model import units
from ocpflow.model.settings import P3MParameters
from ocpflow.model.splitting import short_range

PLAIN_CORE_RADIUS = 0.8  # farther apart than this, float32 positions give a pair's force to 1e-6
ROWS_AT_ONCE = 512  # bounds the memory of a list of particle pairs


@inlined
def _add_outer(sums: tuple, ax: float, ay: float, az: float, bx: float, by: float, bz: float) -> tuple:
    xx, yy, zz, xy, xz, yz = sums
    return xx + ax * bx, yy + ay * by, zz + az * bz, xy + ax * by, xz + ax * bz, yz + ay * bz


@kernel
def _collect(
    wide: np.ndarray,
    count: int,
    place: np.ndarray,
    packed: np.ndarray,
    unit: float,
    background: float,
    force: np.ndarray,
    stress: np.ndarray,
) -> None:
    """Reduce and clear `wide`, set `force`, and add Σ x f to the shift terms that `stress` holds."""
    narrow = np.empty(12 * count, np.float32)
    for n in range(3 * count):
        store(narrow, 4 * n, column_sums(load16(wide, 16 * n)))
        store(wide, 16 * n, fill16(0.0))
    sums = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    for i in range(len(force)):
        a, b, c = np.uintp(place[i]), np.uintp(place[i] + 4), np.uintp(place[i] + 8)
        fx, fy, fz = np.float64(narrow[a]), np.float64(narrow[b]), np.float64(narrow[c])
        force[i, 0], force[i, 1], force[i, 2] = fx, fy, fz
        sums = _add_outer(sums, packed[a], packed[b], packed[c], fx, fy, fz)
    for n in range(6):
        stress[n] = (stress[n] + sums[n]) * unit + (background if n < 3 else 0.0)


@kernel
def _pairs_within(
    radius: float,
    chosen: np.ndarray,
    rows: np.ndarray,
    partners: np.ndarray,
    packed: np.ndarray,
    particle: np.ndarray,
    x: np.ndarray,
    box: float,
    unit: float,
) -> tuple[np.ndarray, np.ndarray]:
    """The particle pairs of the `chosen` rows within `radius`: their indices and float64 separations."""
    room = 1
    for row in chosen:
        room += rows[row, 4] - (rows[row - 1, 4] if row else 0)
    hits = np.empty((room, 3), np.int32)
    limit = fill16((radius / unit) ** 2)
    tiles = 0
    for row in chosen:
        i = rows[row, 0]
        xi = load_rows(packed, 12 * i) + rows[row, 1] * box / unit
        yi = load_rows(packed, 12 * i + 4) + rows[row, 2] * box / unit
        zi = load_rows(packed, 12 * i + 8) + rows[row, 3] * box / unit
        filled = bits_below(xi, fill16(FAR / 2))
        base = load16(SELF_MASK, 0) * np.float32((rows[row, 1] | rows[row, 2] | rows[row, 3]) == 0)
        for entry in range(rows[row - 1, 4] if row else 0, rows[row, 4]):
            j = partners[np.uintp(entry)]
            dx = xi - load_columns(packed, 12 * j)
            dy = yi - load_columns(packed, 12 * j + 4)
            dz = zi - load_columns(packed, 12 * j + 8)
            bits = bits_below(dx * dx + (dy * dy + (dz * dz + base)), limit) & filled
            base = fill16(0.0)
            hits[np.uintp(tiles), 0], hits[np.uintp(tiles), 1], hits[np.uintp(tiles), 2] = row, j, bits
            tiles += bits != 0
    pairs, separations = np.empty((16 * tiles, 2), np.uint32), np.empty((16 * tiles, 3))
    count = 0
    for tile in range(tiles):
        row, bits = np.uintp(hits[tile, 0]), np.int64(hits[tile, 2])
        while bits:
            bit = lowest_bit(bits)
            bits &= bits - 1
            a = np.uintp(particle[np.uintp(12 * rows[row, 0] + (bit >> 2))])
            b = np.uintp(particle[np.uintp(12 * hits[tile, 1] + (bit & 3))])
            pairs[np.uintp(count), 0], pairs[np.uintp(count), 1] = a, b
            for c in range(3):
                separations[np.uintp(count), c] = x[a, c] - x[b, c] + rows[row, 1 + c] * box
            count += 1
    return pairs[:count], separations[:count]


@kernel
def _add_cores(
    pairs: np.ndarray,
    separations: np.ndarray,
    polynomial: np.ndarray,
    softened: np.ndarray,
    with_force: bool,
    force: np.ndarray,
    stress: np.ndarray,
) -> None:
    sums = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    terms, series = as_tuple(polynomial), taylor_series(softened, 0)
    for n in range(len(pairs)):
        dx, dy, dz = separations[n, 0], separations[n, 1], separations[n, 2]
        s = dx * dx + dy * dy + dz * dz
        f = exact_force(terms, s) - softened_force(series, s)
        sums = _add_outer(sums, dx, dy, dz, f * dx, f * dy, f * dz)
        if with_force:
            for c in range(3):
                force[pairs[n, 0], c] += f * separations[n, c]
                force[pairs[n, 1], c] -= f * separations[n, c]
    for n in range(6):
        stress[n] += sums[n]


class Pairs:
    """Short-range interactions of one slab, from `start` to `end` along x.

    With a `core_radius`, the cores are left out of the force for the integrator to sub-step. The stress always
    has them.
    """

    def __init__(
        self, particles: int, kappa: float, solver: P3MParameters, start: float, end: float, core_radius: float
    ) -> None:
        self.cutoff, self.box, self.substepped = solver.cutoff, units.box_length(particles), core_radius > 0
        radius = core_radius or max(PLAIN_CORE_RADIUS, 1.001 * solver.cutoff / TABLE_REACH)
        self.core = InnerForce(radius, solver.alpha, kappa)
        self.clusters = ClusterList(self.box, start, end, solver.cutoff, solver.skin, radius)
        self._sum_tiles, self._coefficients = pair_kernel(self.core, solver.alpha, kappa, solver.cutoff)
        self._wide = aligned_zeros(0)
        self._close_rows = np.empty(0, np.int32)
        # Beyond the cut-off the background cancels the mean of the neglected pairs, so it too stops there.
        nodes, weights = np.polynomial.legendre.leggauss(48)
        r = (nodes + 1) * solver.cutoff / 2
        value, slope, _ = short_range(r, solver.alpha, kappa)
        share = particles * (end - start) / self.box
        shells = share * units.DENSITY * np.pi * r**2 * weights * solver.cutoff
        self.background_energy = -float(shells @ value)
        self._background_stress = float(shells @ (r * slope)) / 3

    def rebuild(self, x: np.ndarray, own: int) -> None:
        clusters = self.clusters
        clusters.rebuild(x, own)
        if len(self._wide) != 4 * len(clusters.packed):
            self._wide = aligned_zeros(4 * len(clusters.packed))
        if len(self._close_rows) != len(clusters.all_rows):
            self._close_rows = np.empty(len(clusters.all_rows), np.int32)

    def evaluate(self, x: np.ndarray, force: np.ndarray, stress: np.ndarray, sampled: bool) -> None:
        """Set `force` on own particles and ghosts. Set this slab's share of `stress`, complete if `sampled`."""
        clusters, unit = self.clusters, self.core.radius
        close = self._sum_tiles(
            clusters.packed, clusters.rows, clusters.partners, self._coefficients,
            self.cutoff / unit, self.box / unit, self._wide, stress, self._close_rows,
        )  # fmt: skip
        _collect(
            self._wide,
            clusters.count,
            clusters.place,
            clusters.packed,
            unit,
            self._background_stress,
            force,
            stress,
        )
        if close and (sampled or not self.substepped):
            for pairs, separations in self._within(x, unit, self._close_rows[:close]):
                _add_cores(
                    pairs,
                    separations,
                    self.core.polynomial,
                    self.core.softened,
                    not self.substepped,
                    force,
                    stress,
                )

    def separations(self, x: np.ndarray) -> Iterator[np.ndarray]:
        """Every pair within the cut-off, in batches."""
        rows = np.arange(len(self.clusters.rows), dtype=np.int32)
        return (separations for _, separations in self._within(x, self.cutoff, rows))

    def _within(self, x: np.ndarray, radius: float, rows: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        clusters = self.clusters
        for first in range(0, len(rows), ROWS_AT_ONCE):
            yield _pairs_within(
                radius, rows[first : first + ROWS_AT_ONCE], clusters.rows, clusters.partners,
                clusters.packed, clusters.particle, x, self.box, clusters.unit,
            )  # fmt: skip
