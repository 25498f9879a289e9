"""The potential of a noble gas."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model.potential import PairPotential


@dataclass(frozen=True)
class LennardJones(PairPotential):
    """V(r) = 4ε [(σ/r)¹² - (σ/r)⁶] out to `cutoff` times σ, shifted to end at zero energy."""

    name = "lennard-jones"
    epsilon: float
    sigma: float
    cutoff: float = 2.5
    kappa: float = 0.0

    def __post_init__(self) -> None:
        if not (0 < self.epsilon < np.inf and 0 < self.sigma < np.inf and 1 < self.cutoff <= 20):
            raise InputError("lennard-jones needs epsilon and sigma above 0, and a cutoff between 1 and 20 sigma")

    def rescaled(self, length: float, energy: float, kappa: float) -> Self:
        return replace(self, epsilon=self.epsilon * energy, sigma=self.sigma * length, kappa=kappa)

    @property
    def nearest_kappa(self) -> float:
        return self.kappa

    @property
    def inner_radius(self) -> float:
        """The energy there is 16,000 ε. Nearer still, the force would overflow a kernel's table."""
        return self.sigma / 2

    @property
    def reach(self) -> float:
        return self.cutoff * self.sigma

    def derivatives(self, r: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        sixth, at_cutoff = (self.sigma / r) ** 6, self.cutoff**-6
        scale = 4 * self.epsilon * (r <= self.reach * (1 + 1e-12))
        value = scale * (sixth * (sixth - 1) - at_cutoff * (at_cutoff - 1))
        return value, scale * sixth * (6 - 12 * sixth) / r, scale * sixth * (156 * sixth - 42) / r**2
