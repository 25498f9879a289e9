"""A split in which the mesh takes the whole potential beyond the cut-off, and a polynomial inside it.

The polynomial joins the potential with the same value and slope, so the pair force falls to zero at the cut-off.
`engine/tuning/split_fit.py` chooses its free terms. The idea is that of Natoli and Ceperley, J. Comput. Phys. 117, 171
(1995).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.polynomial import Legendre, legendre

from ocpflow.model.potential import PairPotential
from ocpflow.model.units import DENSITY
from ocpflow.potentials.split import Split

_STEP = 2e-4  # in ln k², for derivatives by differences
_INWARD = Legendre.fromroots([-1, 1])  # x² - 1, where x = r/cutoff


@cache
def free_term(n: int) -> Legendre:
    """(x² - 1)² P_2n(x), which vanishes with its slope at the cut-off. Stored coefficients refer to these."""
    return _INWARD**2 * Legendre.basis(2 * n)


@cache
def shells(count: int) -> tuple[np.ndarray, np.ndarray]:
    """Radii in the unit ball, and the volumes that they stand for, by Gauss's rule."""
    nodes, weights = legendre.leggauss(count)
    x = (nodes + 1) / 2
    return x, 2 * math.pi * x * x * weights


def _within(function: Callable[[np.ndarray], np.ndarray], k_squared: np.ndarray, radius: float) -> np.ndarray:
    """The Fourier transform of a function of r/radius that ends at the radius."""
    phases = np.sqrt(k_squared) * radius
    x, volumes = shells(32 * math.ceil(1 + phases.max(initial=0) / 64))
    return np.asarray(radius**3 * np.sinc(np.outer(phases / math.pi, x)) @ (volumes * function(x)))


def beyond(potential: PairPotential, k_squared: np.ndarray, radius: float) -> np.ndarray:
    """The Fourier transform of the potential outside the radius."""
    if (own := potential.transform_beyond(k_squared, radius)) is not None:
        return own
    inside = _within(lambda x: potential.derivatives(x * radius)[0], k_squared, radius)
    return np.asarray(potential.transform(k_squared) - inside)


@dataclass(frozen=True)
class OptimisedSplit(Split):
    """For any potential that has a transform."""

    cutoff: float
    coefficients: tuple[float, ...]  # of the free terms

    @cached_property
    def inside(self) -> Legendre:
        """φ_lr inside the cut-off, as a function of x."""
        value, slope, _ = (float(each[0]) for each in self.potential.derivatives(np.array([self.cutoff])))
        joining = _INWARD * (slope * self.cutoff / 2) + value
        return sum((free_term(n) * each for n, each in enumerate(self.coefficients)), joining)

    def short_range(self, r: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        x = np.minimum(r / self.cutoff, 1)
        value, slope, curvature = (
            np.where(r <= self.cutoff, whole - self.inside.deriv(n)(x) / self.cutoff**n, 0.0)
            for n, whole in enumerate(self.potential.derivatives(r))
        )
        return value, slope, curvature

    def long_range(self, k_squared: np.ndarray) -> np.ndarray:
        """On a mesh, few values of k² are distinct."""
        distinct, places = np.unique(np.maximum(k_squared, 1e-12), return_inverse=True)
        values = _within(self.inside, distinct, self.cutoff) + beyond(self.potential, distinct, self.cutoff)
        return np.asarray(values)[places].reshape(k_squared.shape)

    def relative_slopes(self, k_squared: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """These are huge near a zero of ψ, but are only used times ψ."""
        distinct, places = np.unique(np.maximum(k_squared, 1e-12), return_inverse=True)
        below, at, above = self.long_range(np.outer([1 - _STEP, 1, 1 + _STEP], distinct))
        step, at_or_one = _STEP * distinct, np.where(at == 0, 1.0, at)
        slope, curvature = (above - below) / (2 * step * at_or_one), (above - 2 * at + below) / (step**2 * at_or_one)
        return slope[places].reshape(k_squared.shape), curvature[places].reshape(k_squared.shape)

    @property
    def self_energy(self) -> float:
        return float(self.inside(0.0)) / 2

    @property
    def end(self) -> float:
        return self.cutoff

    def mean_field(self, cutoff: float, particles: float) -> tuple[float, float]:
        """Without a background, the wave of k = 0 counts too."""
        if self.potential.reach == math.inf:
            return super().mean_field(cutoff, particles)
        energy = particles * DENSITY * float(self.long_range(np.zeros(1))[0]) / 2
        return energy, energy
