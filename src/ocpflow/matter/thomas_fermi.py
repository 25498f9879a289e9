"""Static screening by an ideal electron gas, at any degeneracy and with special relativity.

k² = (e²/ε₀) ∂n/∂μ. This is Debye's wavenumber in a hot, thin gas, and Thomas and Fermi's in a cold,
dense one. Thermal positrons screen too, but only in matter that is in equilibrium with its radiation, as a star is.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import constants

KELVIN_PER_EV = constants.eV / constants.k
_REST_ENERGY = constants.m_e * constants.c**2
_COMPTON = constants.hbar / (constants.m_e * constants.c)
_TAIL = 40  # in kT: the width of the Fermi edge, to rounding error
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)
_BATCH = 256  # states whose quadrature nodes fit in the cache together
# Electrons per m³, or about 2000 and 10,000 g/cm³. No laboratory reaches the first, and its plasmas are far too small
# to hold their radiation. Stellar matter that is hot enough for pairs is mostly denser than the second.
_STELLAR_DENSITY = (6e32, 3e33)
_NO_PAIRS_BELOW = 5e3 * KELVIN_PER_EV  # where equilibrium has under 1e-10 pairs in a cubic metre


def smooth_step(x: Any, start: float, end: float) -> np.ndarray:
    """0 until x reaches `start` and 1 from `end` on, with no kink between. It is a cubic in ln x."""
    share = np.clip(np.log(x / start) / math.log(end / start), 0, 1)
    return np.asarray(share**2 * (3 - 2 * share))


def pair_share(density: ArrayLike) -> np.ndarray:
    """How much of the equilibrium pairs' screening counts, at this net electron density in 1/m³."""
    return smooth_step(np.asarray(density), *_STELLAR_DENSITY)


def electron_screening(density: np.ndarray, temperature: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The inverse screening length in 1/m: as it is used, without thermal pairs, and with all those of equilibrium."""
    alone = screening_wavenumber(density, temperature, pairs=False)
    equilibrium = alone if np.all(temperature < _NO_PAIRS_BELOW) else screening_wavenumber(density, temperature)
    return alone + pair_share(density) * (equilibrium - alone), alone, equilibrium


def screening_wavenumber(density: ArrayLike, temperature: ArrayLike, pairs: bool = True) -> np.ndarray:
    """The inverse screening length in 1/m, for a net electron density in 1/m³ and a temperature in K.

    The arguments broadcast. `pairs` includes the electrons and positrons of thermal equilibrium.
    """
    # Energies are in units of the rest energy, and lengths in units of ħ/mc.
    net, kT = np.broadcast_arrays(
        np.asarray(density, float) * _COMPTON**3, np.asarray(temperature, float) * constants.k / _REST_ENERGY
    )
    shape, net, kT = net.shape, net.ravel(), kT.ravel()
    momentum = np.cbrt(3 * math.pi**2 * net)
    fermi = momentum**2 / (1 + np.hypot(1, momentum))
    compressibility = momentum * (1 + fermi) / math.pi**2
    warm = np.flatnonzero(fermi <= 1e5 * kT)  # in the rest the thermal correction, (kT/E_F)², is below 1e-10
    for start in range(0, len(warm), _BATCH):
        batch = warm[start : start + _BATCH]
        compressibility[batch] = _compressibility(net[batch], kT[batch], fermi[batch], pairs)
    return (np.sqrt(4 * math.pi * constants.alpha * compressibility) / _COMPTON).reshape(shape)[()]


def _compressibility(net: np.ndarray, kT: np.ndarray, fermi: np.ndarray, pairs: bool) -> np.ndarray:
    """∂n/∂μ of electrons and positrons together, with μ from Newton's method on ln n₋ = ln(net + n₊)."""
    classical = np.log(net / (2 * (kT * (1 + kT) / (2 * math.pi)) ** 1.5))
    degeneracy = np.maximum(np.where(classical < 1, classical, fermi / kT), -1 / kT if pairs else -np.inf)
    hot = pairs & (kT > 1e-3)  # below this, exp(−2mc²/kT) underflows and there are no positrons
    positrons, positron_slope = np.zeros((2, len(net)))
    for _ in range(50):
        electrons, electron_slope = _gas(degeneracy, kT)
        positrons[hot], positron_slope[hot] = _gas(-degeneracy[hot] - 2 / kT[hot], kT[hot])
        excess = np.log(electrons / (net + positrons))
        if np.all(np.abs(excess) < 1e-10):
            break
        degeneracy = degeneracy - excess / (electron_slope / electrons + positron_slope / (net + positrons))
    return (electron_slope + positron_slope) / kT


def _gas(degeneracy: np.ndarray, kT: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """n and kT ∂n/∂μ of one species, where `degeneracy` is μ/kT without the rest energy."""
    # Quadrature in s = sqrt(E/kT), which is smooth at E = 0, with panels on either side of the Fermi edge.
    edge = np.maximum(degeneracy, 0)
    ends = np.sqrt([np.zeros_like(edge), np.maximum(edge - _TAIL, 0), edge, edge + _TAIL])[..., None]
    half_widths = np.diff(ends, axis=0) / 2
    s = ends[:-1] + half_widths * (1 + _NODES)
    energy = kT[:, None] * s**2
    states = np.sqrt(energy * (2 + energy)) * (1 + energy) * s * half_widths * _WEIGHTS
    holes_per_particle = np.exp(np.clip(s**2 - degeneracy[:, None], -300, 300))
    occupation = 1 / (1 + holes_per_particle)
    occupied, scale = states * occupation, 2 * kT / math.pi**2
    return scale * occupied.sum((0, 2)), scale * (occupied * (occupation * holes_per_particle)).sum((0, 2))
