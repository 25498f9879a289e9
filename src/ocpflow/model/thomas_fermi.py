"""Static screening by an ideal electron gas, at any degeneracy and with special relativity.

k² = (e²/ε₀) ∂n/∂μ. This is Debye's wavenumber in a hot, thin gas, and Thomas and Fermi's in a cold,
dense one. Positrons are included; they matter only as kT nears the electron's rest energy.
"""

import math

import numpy as np
from scipy import constants
from scipy.special import expit

_REST_ENERGY = constants.m_e * constants.c**2
_COMPTON = constants.hbar / (constants.m_e * constants.c)
_TAIL = 50  # in kT: the width of the Fermi edge, to rounding error
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(96)


def screening_wavenumber(density: float, temperature: float) -> float:
    """In 1/m, for a net electron density in 1/m³ and a temperature in K."""
    from scipy.optimize import brentq

    # Energies are in units of the rest energy, and lengths in units of ħ/mc.
    kT = constants.k * temperature / _REST_ENERGY
    wanted = density * _COMPTON**3
    momentum = (3 * math.pi**2 * wanted) ** (1 / 3)
    fermi = momentum**2 / (1 + math.hypot(1, momentum))

    def log_excess(degeneracy: float) -> float:
        electrons, positrons = (_gas(each, kT)[0] for each in (degeneracy, -degeneracy - 2 / kT))
        return math.log(max(electrons, 1e-300) / (wanted + positrons))

    if fermi > 1e5 * kT:  # the thermal correction, of order (kT/E_F)², is then below 1e-10
        compressibility = momentum * (1 + fermi) / math.pi**2
    else:
        degeneracy = brentq(log_excess, max(-600, -1 / kT - 1), fermi / kT + 1, xtol=1e-12)
        compressibility = _gas(degeneracy, kT)[1] + _gas(-degeneracy - 2 / kT, kT)[1]
    return math.sqrt(4 * math.pi * constants.alpha * compressibility) / _COMPTON


def _gas(degeneracy: float, kT: float) -> tuple[float, float]:
    """n and ∂n/∂μ of one species, where `degeneracy` is μ/kT without the rest energy."""
    # Quadrature in s = sqrt(E/kT), which is smooth at E = 0, with panels on either side of the Fermi edge.
    edge = max(degeneracy, 0)
    ends = np.sqrt([0, max(edge - _TAIL, 0), edge, edge + _TAIL])[:, None]
    half_widths = np.diff(ends, axis=0) / 2
    s = ends[:-1] + half_widths * (1 + _NODES)
    energy = kT * s**2
    states = np.sqrt(energy * (2 + energy)) * (1 + energy) / math.pi**2 * (2 * kT * s * half_widths * _WEIGHTS)
    occupied = states * expit(degeneracy - s**2)
    return float(occupied.sum()), float((occupied * expit(s**2 - degeneracy)).sum() / kT)
