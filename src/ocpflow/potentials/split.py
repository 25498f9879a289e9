"""What the engine knows of a potential: the part that pairs sum, and the part that the mesh sums."""

import math
from dataclasses import dataclass

import numpy as np

from ocpflow.model.potential import PairPotential
from ocpflow.model.units import DENSITY

_TAIL = np.linspace(0, 30, 1501)  # distances beyond a cut-off


@dataclass(frozen=True)
class Split:
    """V = φ_sr + φ_lr. This class leaves all of V to the pairs, and its subclasses give a share to the mesh."""

    potential: PairPotential

    def short_range(self, r: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """φ_sr(r) with its first and second derivatives."""
        return self.potential.derivatives(r)

    def long_range(self, k_squared: np.ndarray) -> np.ndarray:
        """ψ, the Fourier transform of φ_lr."""
        return np.zeros_like(k_squared)

    def relative_slopes(self, k_squared: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """ψ'/ψ and ψ''/ψ, with derivatives in k². The stress and the Born term need them."""
        return np.zeros_like(k_squared), np.zeros_like(k_squared)

    @property
    def self_energy(self) -> float:
        """φ_lr(0)/2, which the mesh adds to the energy of each unit charge."""
        return 0.0

    @property
    def end(self) -> float:
        """The distance from which φ_sr is exactly zero. A fit of it must not reach beyond."""
        return math.inf

    def cutoff_error(self, cutoff: float) -> float:
        """The rms short-range force from uncorrelated particles beyond the cut-off."""
        r = cutoff + _TAIL
        return math.sqrt(4 * math.pi * DENSITY * np.trapezoid((r * self.short_range(r)[1]) ** 2, r))

    def force_jump(self, cutoff: float) -> float:
        """The largest short-range force at the cut-off or beyond, so that a node of the force does not count."""
        return float(abs(self.short_range(cutoff + _TAIL)[1]).max())
