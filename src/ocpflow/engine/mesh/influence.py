"""The influence function that minimises P3M's rms force error, and that error.

For analytic differentiation: Ballenegger, Cerdà and Holm, J. Chem. Theory Comput. 8, 936 (2012).
"""

from typing import Any

import numpy as np

from ocpflow.engine.mesh.window import ALIASES, window_transform
from ocpflow.model import units
from ocpflow.potentials.gaussian_split import GaussianSplit

PRUNING_ERROR = 0.15  # of the mesh's own error, to which it adds 1% in quadrature
_NEAR = 3  # the Gaussian leaves nothing in aliases past the first


def _outer(x: np.ndarray, y: np.ndarray, z: np.ndarray) -> np.ndarray:
    return x[:, None, None] * y[:, None] * z


def _windows(axes: tuple[np.ndarray, ...], spacing: float, order: int, alpha: float) -> tuple[Any, Any, np.ndarray]:
    """For each axis, k² and U² at the aliases of each mode. Then (Σ U²)(Σ k² U²). U is the window's transform."""
    aliases = [k + 2 * np.pi / spacing * ALIASES[:, None] for k in axes]
    ux, uy, uz = (window_transform(k * spacing, order, alpha * spacing) ** 2 for k in aliases)
    kx, ky, kz = (k * k for k in aliases)
    px, py, pz = ux.sum(0), uy.sum(0), uz.sum(0)
    wx, wy, wz = (kx * ux).sum(0), (ky * uy).sum(0), (kz * uz).sum(0)
    norm = _outer(px, py, pz) * (_outer(wx, py, pz) + _outer(px, wy, pz) + _outer(px, py, wz))
    return (kx, ky, kz), (ux, uy, uz), norm


def window_correction(axes: tuple[np.ndarray, ...], spacing: float, order: int, alpha: float) -> np.ndarray:
    """The influence function over ψ, if ψ is negligible at the aliases. It is zero at k = 0."""
    (kx, ky, kz), windows, norm = _windows(axes, spacing, order, alpha)
    overlap = (kx[0, :, None, None] + ky[0, :, None] + kz[0]) * _outer(*(u[0] for u in windows))
    return np.divide(overlap, norm, out=np.zeros_like(norm), where=overlap > 0)


def _alias_sums(
    axes: tuple[np.ndarray, ...], spacing: float, order: int, split: GaussianSplit, plain: bool = False
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Σ k² U² ψ, (Σ U²)(Σ k² U²) and Σ k² ψ² over the aliases of each mode."""
    (kx, ky, kz), (ux, uy, uz), norm = _windows(axes, spacing, order, 0.0 if plain else split.alpha)
    overlap, exact = np.zeros_like(norm), np.zeros_like(norm)
    across = (ky[:_NEAR, None, :, None] + kz[:_NEAR, None, :]).reshape(_NEAR**2, 1, *norm.shape[1:])
    window = (uy[:_NEAR, None, :, None] * uz[:_NEAR, None, :]).reshape(across.shape)
    for a in range(_NEAR):
        k_squared = np.maximum(kx[a, :, None, None] + across, 1e-30)
        potential = split.long_range(k_squared)
        overlap += ux[a, :, None, None] * (k_squared * potential * window).sum(0)
        exact += (k_squared * potential**2).sum(0)
    return overlap, norm, exact


def influence(axes: tuple[np.ndarray, ...], spacing: float, order: int, split: GaussianSplit) -> np.ndarray:
    """On the grid of wavenumbers that `axes` span. It is zero at k = 0, which the background cancels."""
    overlap, norm, _ = _alias_sums(axes, spacing, order, split)
    return np.divide(overlap, norm, out=np.zeros_like(norm), where=~_outer(*(k == 0 for k in axes)))


def deconvolution(axes: tuple[np.ndarray, ...], spacing: float, order: int, alpha: float) -> np.ndarray:
    """The influence function over the potential, U²/(Σ U²)², if the potential is negligible at the aliases.

    Unlike the full influence function it does not depend on the box's tilt. It is zero at k = 0.
    """
    windows = [window_transform(k * spacing + 2 * np.pi * ALIASES[:, None], order, alpha * spacing) ** 2 for k in axes]
    ratio = _outer(*(window[0] / window.sum(0) ** 2 for window in windows))
    return np.where(_outer(*(k == 0 for k in axes)), 0.0, ratio)


def mesh_error(spacing: float, order: int, split: GaussianSplit, plain: bool = False) -> float:
    """The rms force error among uncorrelated particles, without each one's force on itself.

    `plain` is for plain B-splines, which other codes use.
    """
    k = (np.arange(5) + 0.5) / 5 * np.pi / spacing
    overlap, norm, exact = _alias_sums((k, k, k), spacing, order, split, plain)
    return float(np.sqrt(units.DENSITY * max(np.mean(exact - overlap**2 / norm), 1e-30) / spacing**3))


def highest_wavenumber(spacing: float, order: int, split: GaussianSplit) -> float:
    """The k beyond which all waves together exert an rms force of PRUNING_ERROR times the mesh's error."""
    k, step = np.linspace(12 * split.alpha, 0, 240, endpoint=False, retstep=True)
    beyond = units.DENSITY / (2 * np.pi**2) * np.cumsum(k**4 * split.long_range(k * k) ** 2) * -step
    allowed = PRUNING_ERROR * min(mesh_error(spacing, order, split), 1e-3)
    return float(k[beyond <= allowed**2].min())
