"""The screened Coulomb potential."""

import math
from dataclasses import dataclass

import numpy as np

from ocpflow.model.potential import PairPotential
from ocpflow.model.units import CHARGE_SQUARED


@dataclass(frozen=True)
class Yukawa(PairPotential):
    """V(r) = q² exp(-κr)/r. κ = 0 is the Coulomb potential."""

    name = "yukawa"
    kappa: float

    @property
    def nearest_kappa(self) -> float:
        return self.kappa

    def derivatives(self, r: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        screened = np.exp(-self.kappa * r)
        value = CHARGE_SQUARED * screened / r
        slope = (CHARGE_SQUARED * (self.kappa * -screened) - value) / r
        return value, slope, self.kappa**2 * value - 2 * slope / r

    def transform(self, k_squared: np.ndarray) -> np.ndarray:
        return 4 * math.pi * CHARGE_SQUARED / (k_squared + self.kappa**2)

    def transform_beyond(self, k_squared: np.ndarray, radius: float) -> np.ndarray:
        phase = np.sqrt(k_squared) * radius
        edge = np.cos(phase) + self.kappa * radius * np.sinc(phase / math.pi)
        return np.asarray(self.transform(k_squared) * math.exp(-self.kappa * radius) * edge)
