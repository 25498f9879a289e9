"""Forces from a converged float64 Ewald sum, which shares no kernel with P3M. It measures P3M's error."""

import math

import numpy as np

from ocpflow.model import units
from ocpflow.potentials.splitting import long_range, short_range

_DIGITS = 4.2  # α r_c and k_max/2α; the sum is good to about 1e-8
_BATCH = 2048


def direct_forces(
    x: np.ndarray, kappa: float, chosen: np.ndarray, tilt: float = 0.0, charges: np.ndarray | None = None
) -> np.ndarray:
    """The forces on the `chosen` particles, in a box whose images in y are displaced along z by `tilt` boxes."""
    box = units.box_length(len(x))
    cutoff = box * min(0.5, 1.4 * len(x) ** (-1 / 6))  # balances the two sums
    alpha = _DIGITS / cutoff
    charges = np.ones(len(x)) if charges is None else charges
    system = x, charges, kappa, chosen, box, tilt, alpha
    return charges[chosen, None] * (_real_space(*system, cutoff) + _reciprocal(*system))


def _real_space(
    x: np.ndarray,
    charges: np.ndarray,
    kappa: float,
    chosen: np.ndarray,
    box: float,
    tilt: float,
    alpha: float,
    cutoff: float,
) -> np.ndarray:
    cutoff = min(cutoff, 30 / kappa) if kappa else cutoff
    columns, forces = x.T / box, np.zeros((len(chosen), 3))
    for n, i in enumerate(chosen):
        apart = columns[:, i, None] - columns
        apart[2] -= tilt * np.rint(apart[1])
        apart -= np.rint(apart)
        squared = np.einsum("ij,ij->j", apart, apart) * box**2
        squared[i] = np.inf
        near = np.flatnonzero(squared < cutoff**2)
        r = np.sqrt(squared[near])
        forces[n] = -box * (apart[:, near] * (charges[near] * short_range(r, alpha, kappa)[1] / r)).sum(1)
    return forces


def _reciprocal(
    x: np.ndarray, charges: np.ndarray, kappa: float, chosen: np.ndarray, box: float, tilt: float, alpha: float
) -> np.ndarray:
    highest = math.ceil(_DIGITS * alpha * box * math.hypot(1, tilt) / math.pi)
    k = 2 * np.pi / box * np.arange(-highest, highest + 1)
    kx, ky, kz = np.repeat(k[highest:], len(k))[:, None], np.tile(k, highest + 1)[:, None] - tilt * k, k
    x = x - np.outer(x[:, 1], [0, 0, tilt])  # in these coordinates the waves are those of an untilted box

    def waves(part: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """exp(i k·x) as a factor for (k_x ≥ 0, k_y) and one for k_z."""
        along_x, along_y, along_z = np.exp(1j * part.T[:, None] * k[:, None])
        return (along_x[highest:, None] * along_y).reshape(-1, len(part)), along_z

    density = np.zeros((len(kx), len(kz)), complex)
    for start in range(0, len(x), _BATCH):
        across, along = waves(x[start : start + _BATCH])
        density += across @ (along * charges[start : start + _BATCH]).T
    k_squared = kx**2 + ky**2 + kz**2
    k_squared[k_squared == 0] = np.inf
    potential = long_range(k_squared, alpha, kappa) * np.where(kx > 0, 2, 1) * density.conj() / box**3
    forces = np.empty((len(chosen), 3))
    for start in range(0, len(chosen), _BATCH):
        across, along = waves(x[chosen[start : start + _BATCH]])
        for c, wavenumber in enumerate((kx, ky, kz)):
            forces[start : start + _BATCH, c] = (across * ((potential * wavenumber) @ along)).imag.sum(0)
    return forces
