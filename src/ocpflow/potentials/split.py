"""What the engine knows of a potential: the part that pairs sum, and the part that the mesh sums."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from numpy.polynomial import legendre

from ocpflow.model.potential import PairPotential
from ocpflow.model.species import species_pairs
from ocpflow.model.units import DENSITY

_TAIL = 30.0  # how far beyond a cut-off the force is looked at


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
        return self.potential.reach

    @cached_property
    def parts(self) -> tuple["Split", ...]:
        """One for each ordered pair of species, row by row, if they have potentials of their own. Else just this."""
        listed = self.potential.of_pairs
        count = math.isqrt(2 * len(listed))
        places = [species_pairs(count).index((min(pair), max(pair))) for pair in product(range(count), repeat=2)]
        return tuple(Split(listed[place]) for place in places) or (self,)

    def cutoff_error(self, cutoff: float) -> float:
        """The rms short-range force from uncorrelated particles beyond the cut-off, for the worst pair of species."""
        squares = (np.trapezoid((r * slope) ** 2, r) for r, slope in self._beyond(cutoff))
        return math.sqrt(4 * math.pi * DENSITY * max(squares, default=0.0))

    def force_jump(self, cutoff: float) -> float:
        """The largest force that the cut-off drops, so that a node of the force does not count."""
        return max((float(abs(slope).max()) for _, slope in self._beyond(cutoff)), default=0.0)

    def _beyond(self, cutoff: float) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        for part in dict.fromkeys(self.parts):
            if cutoff < part.end:
                r = np.linspace(cutoff, min(part.end, cutoff + _TAIL), 1501)
                yield r, part.short_range(r)[1]

    def mean_field(self, cutoff: float, particles: float) -> tuple[float, float]:
        """The energy and the diagonal stress of some unit charges that the sums over pairs and waves leave out.

        A potential of infinite reach has a background. Beyond the cut-off that cancels the mean of the neglected
        pairs, and so it too stops there. One of finite reach has none, and the neglected pairs count by their mean.
        """
        if self.potential.reach == math.inf:
            energy, stress = self._shell(0.0, cutoff, particles)
            return -energy, -stress
        return self._shell(cutoff, self.end, particles) if cutoff < self.end else (0.0, 0.0)

    def _shell(self, inner: float, outer: float, particles: float) -> tuple[float, float]:
        """Half the energy and the stress of some unit charges, each in a uniform shell."""
        nodes, weights = legendre.leggauss(48 if self.potential.name == "yukawa" else 200)
        r = inner + (nodes + 1) * (outer - inner) / 2
        value, slope, _ = self.short_range(r)
        charges = particles * DENSITY * math.pi * r**2 * weights * (outer - inner)
        return float(charges @ value), -float(charges @ (r * slope)) / 3
