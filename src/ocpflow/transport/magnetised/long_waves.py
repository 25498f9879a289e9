"""What the periodic box does to self-diffusion in a magnetic field, by mode-coupling theory.

A tagged ion rides the flows of wave vector k until they die or it diffuses out of them. The field makes a shear flow
oscillate at ω_c k_z/k, so that it carries the ion nowhere, unless it is uniform along z. A box has a whole plane of
such flows, where an infinite plasma has a vanishing share. So a strong field makes the box's D* too high, where
without one it is too low. As the field goes to zero this becomes `coefficients.diffusion.box_correction`.

A wave is given by its wave numbers `across` the field and `along` it. Every pair of values is along it, then across.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ocpflow.model import units

LARGEST_WAVE_NUMBER = (4.5 * math.pi) ** (1 / 3)  # Debye's, within which there are as many waves as ions
MOST_WAVES = 96  # along an axis. In a larger box, the sum over shorter waves equals their integral
_REACH = 1.8  # times the wave number at which waves are faded out: there they have gone
_DEAD = 8.0  # a wave that has decayed by this exponent carries nothing


class _Rates(NamedTuple):
    """What acts on the flows of some waves."""

    escape: np.ndarray  # the rate at which the tagged ion diffuses out of them
    of_z: np.ndarray  # the viscous damping of a flow along the field
    of_plane: np.ndarray  # and of one across it
    of_compression: np.ndarray  # a further viscosity, which acts on div v
    squared_speed: np.ndarray  # of sound
    couplings: np.ndarray  # the share of a flow's velocity correlation that the ion takes on, as a pair


@dataclass(frozen=True)
class Fluid:
    """What decides how a flow decays. η₂ stands in for η₀, whose slow part no such flow lives to feel."""

    temperature: float
    kappa: float
    magnetisation: float
    eta_1: float
    eta_2: float
    diffusion: tuple[float, float]
    stiffness: float  # the squared speed of sound, less the mean field's share
    short_range: float  # ℓ², with which short waves feel only η/(1 + k²ℓ²)

    def rates(self, across: np.ndarray, along: np.ndarray) -> _Rates:
        squared, thermal = across**2 + along**2, 5 / 3 * self.temperature
        eta_1, eta_2 = (each / (1 + self.short_range * squared) for each in (self.eta_1, self.eta_2))
        squared_speed = np.maximum(1 / (squared + self.kappa**2) + self.stiffness, thermal)
        # An ion that gyrates freely drifts with the electric field alone, and not with the flow that pressure drives.
        turn = self.magnetisation * self.diffusion[0] / self.temperature  # ω_c τ
        drift = 1 - thermal / squared_speed * turn**2 / (1 + turn**2)
        return _Rates(
            escape=self.diffusion[0] * along**2 + self.diffusion[1] * across**2,
            of_z=eta_2 * squared,
            of_plane=eta_1 * across**2 + eta_2 * along**2,
            of_compression=eta_2 / 3,
            squared_speed=squared_speed,
            couplings=np.array([np.ones_like(drift), drift**2]),
        )

    def mobility(self, across: np.ndarray, along: np.ndarray) -> np.ndarray:
        """The time integral of what each wave adds to the ion's velocity correlation, over kT/N."""
        rates = self.rates(across, along)
        stiff = rates.squared_speed / rates.escape + rates.of_compression
        zz, yy = rates.escape + rates.of_z, rates.escape + rates.of_plane
        xx = yy + self.magnetisation**2 / yy  # once v_y is eliminated
        determinant = xx * zz + stiff * (xx * along**2 + zz * across**2)
        of_x, of_z = (zz + stiff * along**2) / determinant, (xx + stiff * across**2) / determinant
        of_y = (1 - self.magnetisation**2 * of_x / yy) / yy
        return np.asarray(rates.couplings * [of_z, (of_x + of_y) / 2])

    def relaxations(self, across: np.ndarray, along: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The same correlation as Σ amplitude × exp(−rate t), over the four modes of v_x, v_y, v_z and the density."""
        rates, k = self.rates(across, along), np.column_stack([across, 0 * across, along])
        decay = np.zeros((len(k), 4, 4))
        decay[:, :3, :3] = rates.of_compression[:, None, None] * k[:, :, None] * k[:, None]
        decay[:, [0, 1, 2], [0, 1, 2]] += np.column_stack([rates.of_plane, rates.of_plane, rates.of_z])
        decay[:, 0, 1], decay[:, 1, 0] = -self.magnetisation, self.magnetisation
        decay[:, :3, 3] = np.sqrt(rates.squared_speed)[:, None] * k
        decay[:, 3, :3] = -decay[:, :3, 3]
        values, vectors = np.linalg.eig(decay)
        of_x, of_y, of_z, _ = np.swapaxes(vectors * np.swapaxes(np.linalg.inv(vectors), 1, 2), 0, 1)
        return rates.couplings[..., None] * [of_z, (of_x + of_y) / 2], values + rates.escape[:, None]


def box_shift(fluid: Fluid, particles: int) -> np.ndarray:
    """D* less D*_box."""
    across, along, weights, largest = _waves_of_box(particles)
    in_box = fluid.mobility(across, along) @ weights / particles

    # Gauss's rule in k, and in a root of cos θ, which resolves the flows that are nearly uniform along z.
    nodes, shares = np.polynomial.legendre.leggauss(64)
    nodes, shares, last = (nodes + 1) / 2, shares / 2, _REACH * largest
    k, cosine = last * nodes[:, None] ** 2, nodes**5
    volumes = _fade(k / largest) * k**2 * np.outer(2 * last * nodes * shares, 5 * nodes**4 * shares) / (2 * math.pi**2)
    infinite = (fluid.mobility(k * np.sqrt(1 - cosine**2), k * cosine) * volumes).sum(axis=(1, 2)) / units.DENSITY
    return np.asarray(fluid.temperature * (infinite - in_box))


def box_tails(fluid: Fluid, windows: np.ndarray, particles: int) -> np.ndarray:
    """What the box's own flows add to D*_box after the lags from a window to twice that, for each of `windows`."""
    across, along, weights, _ = _waves_of_box(particles)
    rates = fluid.rates(across, along)
    # A flow across the field that sound holds in balance outlives its viscous damping, by the energy that it stores.
    stored = 1 + fluid.magnetisation**2 / (rates.squared_speed * (across**2 + along**2))
    alive = (rates.escape + np.minimum(rates.of_z, rates.of_plane) / stored) * windows.min() < _DEAD
    amplitudes, decays = fluid.relaxations(across[alive], along[alive])
    phases = decays[..., None] * windows
    later = -np.exp(-phases) * np.expm1(-phases) / (phases * decays[..., None])
    return np.asarray(
        fluid.temperature / particles * np.einsum("k,dkm,kmw->dw", weights[alive], amplitudes, later).real
    )


def _fade(ratio: np.ndarray) -> np.ndarray:
    return np.exp(-(ratio**4))


@lru_cache(maxsize=4)
def _waves_of_box(particles: int) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
    """Each distinct pair of wave numbers, the faded number of its waves, and the wave number at which they fade."""
    spacing = 2 * math.pi / units.box_length(particles)
    largest = min(LARGEST_WAVE_NUMBER, MOST_WAVES * spacing / _REACH)
    most = math.ceil(_REACH * largest / spacing)
    squares = np.arange(-most, most + 1) ** 2
    in_plane, on_axis = np.bincount((squares[:, None] + squares).ravel()), np.bincount(squares)
    across, along = np.meshgrid(np.flatnonzero(in_plane), np.flatnonzero(on_axis))  # squared, in units of the spacing
    kept = (across + along > 0) & (across + along <= most**2)
    across, along = across[kept], along[kept]
    weights = in_plane[across] * on_axis[along] * _fade(spacing * np.sqrt(across + along) / largest)
    return spacing * np.sqrt(across), spacing * np.sqrt(along), weights, largest
