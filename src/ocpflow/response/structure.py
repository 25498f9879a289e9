"""The pair distribution g(r) and the static structure factor S(k), averaged over frames and over directions."""

import math
from collections.abc import Iterable

import numpy as np

from ocpflow.model import units
from ocpflow.response.frames import Frame

R_BIN = 0.05  # in a
K_BIN = 0.08  # in 1/a, between the first and the last wave number of a bin; the peak of S(k) is 0.5 wide at melting
LEAST_WAVES = 24  # in a bin beyond STEEP_K, so that a thousand independent frames give 0.65%
STEEP_K = 2.0  # in 1/a; below this S(k) rises as k², and a wide bin would distort it
BATCHES = 16  # stretches of the frames, whose scatter gives the error
_CHUNK = 2**19  # elements of a temporary array


def pair_distribution(frames: Iterable[Frame], r_max: float) -> tuple[np.ndarray, np.ndarray]:
    """Return the bin centres r and g(r) = pairs in a shell / (N n V_shell / 2), for `r_max` up to half the box.

    This is the normalisation of the stored pair counts. In a box of fixed N it tends to 1 - S(0)/N.
    """
    bins = math.ceil(r_max / R_BIN)
    counts, particles_seen = np.zeros(bins), 0
    for frame in frames:
        counts += _pair_counts(frame, r_max, bins)
        particles_seen += len(frame.positions)
    edges = np.linspace(0, r_max, bins + 1)
    ideal = particles_seen / 2 * units.DENSITY * 4 * math.pi / 3 * np.diff(edges**3)
    return (edges[1:] + edges[:-1]) / 2, counts / ideal


def _pair_counts(frame: Frame, r_max: float, bins: int) -> np.ndarray:
    """Unordered pairs by the distance of their nearest image. Removing y first makes that exact in a tilted cell."""
    x, y, z = frame.positions.T.astype(np.float32)
    length, slide = np.float32(frame.cell[0, 0]), np.float32(frame.cell[1, 2])
    counts, rows = np.zeros(bins), min(64, max(1, _CHUNK // len(x)))
    for first in range(0, len(x), rows):
        dx, dy, dz = (axis[first : first + rows, None] - axis[first:] for axis in (x, y, z))
        images = np.rint(dy / length)
        dy -= images * length
        dz -= images * slide
        dz -= np.rint(dz / length) * length
        dx -= np.rint(dx / length) * length
        squared = dx * dx + dy * dy + dz * dz
        squared[np.tril_indices(len(squared))] = np.inf  # a particle with itself, and pairs that would count twice
        distances = np.sqrt(squared[squared < r_max**2])
        counts += np.bincount(np.minimum((distances * (bins / r_max)).astype(np.intp), bins - 1), minlength=bins)
    return counts


def structure_factor(frames: Iterable[Frame], k_max: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return k, S(k) = ⟨|Σ_j exp(ik·r_j)|²⟩/N and its error, from every wave up to `k_max` that fits the cell.

    Waves of nearly equal length share a bin, and k is their mean length, in 1/a. The error comes from the scatter of
    `BATCHES` stretches of the frames, so it holds if a stretch outlasts the density's memory. One frame gives NaN.
    """
    per_frame, edges = [], None
    for frame in frames:
        if edges is None:
            edges = _bin_edges(frame.cell[0, 0], k_max)
        k, power = density_waves(frame, k_max)
        places = np.searchsorted(edges[1:-1], k)
        per_frame.append([np.bincount(places, weights, len(edges) - 1) for weights in (None, k, power)])
    batches = np.array([part.sum(axis=0) for part in np.array_split(per_frame, min(BATCHES, len(per_frame)))])
    waves, k_sums, power_sums = batches[:, :, batches[:, 0].any(axis=0)].transpose(1, 0, 2)
    total = waves.sum(axis=0)
    mean = power_sums.sum(axis=0) / total
    to_variance = len(batches) / (len(batches) - 1) if len(batches) > 1 else math.nan
    error = np.sqrt(to_variance * ((power_sums - mean * waves) ** 2).sum(axis=0)) / total
    return k_sums.sum(axis=0) / total, mean, error


def density_waves(frame: Frame, k_max: float) -> tuple[np.ndarray, np.ndarray]:
    """Return |k| and |Σ_j exp(ik·r_j)|²/N for one of each pair ±k of the cell's waves with 0 < |k| ≤ `k_max`.

    In fractional coordinates s the phase is exp(2πi n·s), a product over the three axes. So the sum over particles is
    a matrix product, and needs only a few exponentials for each particle.
    """
    inverse = np.linalg.inv(frame.cell)
    limits = (k_max * np.linalg.norm(frame.cell, axis=1) / (2 * math.pi) * (1 + 1e-12)).astype(int)
    indices = [np.arange(0 if axis == 0 else -limit, limit + 1) for axis, limit in enumerate(limits)]
    density = np.zeros((len(indices[0]) * len(indices[1]), len(indices[2])), np.complex64)
    fractions, rows = frame.positions @ inverse, max(64, _CHUNK // len(density))
    for first in range(0, len(fractions), rows):
        along_x, along_y, along_z = (
            np.exp(2j * math.pi * np.outer(n, fractions[first : first + rows, axis])).astype(np.complex64)
            for axis, n in enumerate(indices)
        )
        density += (along_x[:, None] * along_y).reshape(len(density), -1) @ along_z.T
    nx, ny, nz = np.meshgrid(*indices, indexing="ij", sparse=True)
    k = 2 * math.pi * np.sqrt(sum((nx * row[0] + ny * row[1] + nz * row[2]) ** 2 for row in inverse))
    in_half_space = (nx > 0) | (ny > 0) | ((ny == 0) & (nz > 0))
    kept = in_half_space & (k <= k_max * (1 + 1e-12))
    return k[kept], abs(density.reshape(k.shape)[kept]).astype(float) ** 2 / len(fractions)


def _bin_edges(length: float, k_max: float) -> np.ndarray:
    """Edges that fall between the shells of a cube's waves, k = (2π/L) √(n_x² + n_y² + n_z²)."""
    unit = 2 * math.pi / length
    squares = np.arange(-int(k_max / unit) - 1, int(k_max / unit) + 2) ** 2
    waves = np.bincount((squares[:, None, None] + squares[:, None] + squares).ravel()) // 2
    shells = [shell for shell in np.flatnonzero(waves) if unit * math.sqrt(shell) <= k_max * (1 + 1e-12)]
    edges, first, gathered = [0.0], 0.0, 0
    for shell in shells:
        k = unit * math.sqrt(shell)
        if gathered and k - first > K_BIN and (gathered >= LEAST_WAVES or first < STEEP_K):
            edges.append(unit * math.sqrt(shell - 0.5))
            gathered = 0
        first, gathered = first if gathered else k, gathered + waves[shell]
    if gathered < LEAST_WAVES and first >= STEEP_K and len(edges) > 1:
        edges.pop()  # the last few waves join the bin before them
    return np.array([*edges, k_max])
