"""The exact gradient-corrected screening (EGS) of Stanton and Murillo, Phys. Rev. E 91, 033104 (2015)."""

import cmath
import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model.potential import PairPotential
from ocpflow.model.units import CHARGE_SQUARED


@dataclass(frozen=True)
class EGS(PairPotential):
    """With x = k/screening, its transform is that of `strength`/r times x² (b + ν x²/4)/(1 + b x² + ν x⁴/4).

    The two poles make it a sum of two Yukawa potentials. For ν > b² they are complex, and it oscillates.
    """

    name = "egs"
    screening: float  # Thomas and Fermi's wavenumber
    nu: float  # from the gradient of the electrons' density
    b: float = 1.0  # from their exchange
    strength: float = CHARGE_SQUARED
    kappa: float | None = None

    def __post_init__(self) -> None:
        if not all(
            0 < each < math.inf for each in (self.screening, self.nu, self.strength, self.b + abs(self.nu) ** 0.5)
        ):
            raise InputError(
                f"egs needs screening and nu above 0, and b above -√nu, not nu = {self.nu} and b = {self.b}"
            )

    def rescaled(self, length: float, energy: float, kappa: float) -> Self:
        return replace(self, screening=self.screening / length, strength=self.strength * length * energy, kappa=kappa)

    @property
    def nearest_kappa(self) -> float:
        return self.screening if self.kappa is None else self.kappa

    def derivatives(self, r: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        nu = self.nu - 2e-10 * (abs(self.b**2 - self.nu) < 1e-10)  # the poles merge at ν = b², where V is smooth in ν
        root = cmath.sqrt(self.b**2 - nu)
        squares = 2 / (self.b + root), 2 * (self.b + root) / nu
        terms = [
            (self.strength * (1 + sign * self.b / root) / 2, self.screening * cmath.sqrt(square))
            for sign, square in zip((1, -1), squares, strict=True)
        ]
        y, dy, d2y = (np.real(sum(weight * (-k) ** n * np.exp(-k * r) for weight, k in terms)) for n in range(3))
        value = y / r
        slope = (dy - value) / r
        return value, slope, (d2y - 2 * slope) / r

    def transform(self, k_squared: np.ndarray) -> np.ndarray:
        stiffness = self.b + self.nu * k_squared / (4 * self.screening**2)
        return 4 * math.pi * self.strength * stiffness / (self.screening**2 + stiffness * k_squared)
