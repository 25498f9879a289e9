"""The screened Ewald split of the pair potential, shared by the engine and the sum rules.

Salin and Caillol, Phys. Plasmas 10, 1220 (2003). `alpha = 0` leaves the whole potential short-ranged.
"""

import math

import numpy as np

from ocpflow.model.units import CHARGE_SQUARED

_erfc = np.vectorize(math.erfc, otypes=[float])  # scipy.special would add 0.3 s to every start


def short_range(r: np.ndarray, alpha: float, kappa: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """q² φ_sr(r) with its first and second derivatives."""
    if alpha == 0:
        up, down, gauss = np.zeros_like(r), np.exp(-kappa * r), np.zeros_like(r)
    else:
        up = _erfc(alpha * r + kappa / (2 * alpha)) * np.exp(kappa * r) / 2
        down = _erfc(alpha * r - kappa / (2 * alpha)) * np.exp(-kappa * r) / 2
        gauss = 2 * alpha / math.sqrt(math.pi) * np.exp(-((alpha * r) ** 2) - (kappa / (2 * alpha)) ** 2)
    value = CHARGE_SQUARED * (up + down) / r
    slope = (CHARGE_SQUARED * (kappa * (up - down) - gauss) - value) / r
    curvature = kappa**2 * value + 2 * CHARGE_SQUARED * alpha**2 * gauss - 2 * slope / r
    return value, slope, curvature


def long_range(k_squared: np.ndarray, alpha: float, kappa: float) -> np.ndarray:
    """The Fourier transform of q² φ_lr."""
    screened = k_squared + kappa**2
    return 4 * math.pi * CHARGE_SQUARED * np.exp(-screened / (4 * alpha**2)) / screened
