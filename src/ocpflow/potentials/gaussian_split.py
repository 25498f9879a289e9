"""The screened Ewald split of the Yukawa potential, by a Gaussian.

Salin and Caillol, Phys. Plasmas 10, 1220 (2003). `alpha = 0` leaves the whole potential short-ranged.
"""

import math
from dataclasses import dataclass

import numpy as np

from ocpflow.model.units import CHARGE_SQUARED, DENSITY
from ocpflow.potentials.split import Split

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


@dataclass(frozen=True)
class GaussianSplit(Split):
    """The paper's split, of a Yukawa potential only."""

    alpha: float

    @property
    def kappa(self) -> float:
        """The inverse screening length."""
        return self.potential.nearest_kappa

    def short_range(self, r: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        return short_range(r, self.alpha, self.kappa)

    def long_range(self, k_squared: np.ndarray) -> np.ndarray:
        return long_range(k_squared, self.alpha, self.kappa)

    def relative_slopes(self, k_squared: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        screened = np.maximum(k_squared + self.kappa**2, 1e-12)
        decay = 1 / screened + 1 / (4 * self.alpha**2)
        return -decay, decay**2 + screened**-2

    @property
    def self_energy(self) -> float:
        ratio = self.kappa / (2 * self.alpha)
        at_zero = 2 * self.alpha / math.sqrt(math.pi) * math.exp(-(ratio**2)) - self.kappa * math.erfc(ratio)
        return CHARGE_SQUARED * at_zero / 2

    def cutoff_error(self, cutoff: float) -> float:
        """In closed form, since the force falls off exponentially."""
        _, slope, curvature = (float(a[0]) for a in self.short_range(np.array([cutoff])))
        decay = -2 * curvature / slope - 2 / cutoff if slope else 1.0
        return math.sqrt(4 * math.pi * DENSITY * (cutoff * slope) ** 2 / decay)

    def force_jump(self, cutoff: float) -> float:
        return abs(float(self.short_range(np.array([cutoff]))[1][0]))
