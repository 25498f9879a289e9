"""The parameters of `potentials.egs` for free electrons: Stanton and Murillo, Phys. Rev. E 91, 033104 (2015)."""

import math

import numpy as np
from scipy import constants

from ocpflow.matter.thomas_fermi import screening_wavenumber

_STEP = np.array([1 - 1e-4, 1, 1 + 1e-4])


def gradient_screening(density: float, temperature: float, gradient: float = 1 / 9) -> tuple[float, float, float]:
    """The screening wavenumber in 1/m, ν and b, for electrons per m³ and a temperature in K.

    `gradient` multiplies von Weizsäcker's term. With 1/9, the response is Lindhard's to second order in k.
    """
    below, square, above = screening_wavenumber(density * _STEP, temperature, pairs=False) ** 2
    by_potential = (above - below) / (density * np.ptp(_STEP)) * square * constants.epsilon_0 / constants.e**2  # ∂k²/∂μ
    nu = 3 * gradient * constants.hbar**2 / constants.m_e * by_potential

    fermi = (3 * math.pi**2 * density) ** (1 / 3)
    theta = constants.k * temperature / ((constants.hbar * fermi) ** 2 / (2 * constants.m_e))
    colder, exchange, hotter = _exchange(theta * _STEP)
    b = 1 - square / (4 * fermi**2) * (exchange - 2 * (hotter - colder) / np.ptp(_STEP))
    return math.sqrt(square), float(nu), float(b)


def _exchange(theta: np.ndarray) -> np.ndarray:
    """The exchange potential at kT = θ E_F over that at 0, by Perrot and Dharma-wardana's fit."""
    above = 1 + 2.8343 * theta**2 - 0.2151 * theta**3 + 5.2759 * theta**4
    return np.asarray(np.tanh(1 / theta) * above / (1 + 3.9431 * theta**2 + 7.9138 * theta**4))
