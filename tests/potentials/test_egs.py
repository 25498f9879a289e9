"""EGS against its own transform, and its parameters against the electron gas's known limits."""

import math

import numpy as np
import pytest
from scipy import constants
from scipy.integrate import simpson

from ocpflow.matter.gradient_screening import gradient_screening
from ocpflow.potentials.egs import EGS

BOHR = constants.value("Bohr radius")


@pytest.mark.parametrize(("nu", "b"), [(1e-3, 1), (0.4, 1), (1, 1), (0.5, 0.6), (4, 1), (2, -0.3)])
def test_the_potential_and_its_transform_are_one(nu, b):
    potential, r, k = EGS(1.7, nu, b), np.linspace(1e-9, 40, 80001), np.array([0.1, 1, 5])
    value, slope, curvature = potential.derivatives(r)
    integral = 4 * np.pi / k * simpson(r * value * np.sin(np.outer(k, r)), x=r)
    assert integral == pytest.approx(potential.transform(k**2), rel=1e-6)
    outer = slice(1000, 9000)
    assert np.gradient(value, r)[outer] == pytest.approx(slope[outer], abs=1e-5)
    assert np.gradient(slope, r)[outer] == pytest.approx(curvature[outer], abs=1e-4)


def test_without_exchange_it_has_the_published_forms():
    r = np.linspace(0.2, 5, 20)
    root = math.sqrt(1 - 0.36)  # ν = 0.36: λ±² = ν/(2 ± 2√(1 - ν)) and α = 1/√(1 - ν)
    two = sum((1 - s / root) * np.exp(-r / math.sqrt(0.36 / (2 + 2 * s * root))) for s in (1, -1)) / (2 * r)
    assert EGS(1, 0.36, strength=1).derivatives(r)[0] == pytest.approx(two)
    wave = r / math.sqrt(4 / (2 - 1))  # ν = 4: γ±² = ν/(√ν ± 1) and α' = 1/√(ν - 1)
    ringing = (np.cos(wave) + np.sin(wave) / math.sqrt(3)) * np.exp(-r / math.sqrt(4 / 3)) / r
    assert EGS(1, 4, strength=1).derivatives(r)[0] == pytest.approx(ringing)


def test_cold_electrons_follow_lindhard_and_dirac():
    """χ = χ₀ (1 - k²/12k_F²), and the compressibility falls by 1/(π k_F a₀)."""
    fermi = (3 * math.pi**2 * 1e30) ** (1 / 3)
    _, nu, b = gradient_screening(1e30, 100.0)
    assert (nu, 1 - b) == pytest.approx(np.array([4 / 3, 1]) / (math.pi * fermi * BOHR), rel=1e-3)


def test_hot_electrons_follow_debye():
    """χ = χ₀ (1 - ħ²k²/12m kT)."""
    thermal = constants.k * 1e6
    wavenumber, nu, b = gradient_screening(1e25, 1e6)
    assert wavenumber**2 == pytest.approx(1e25 * constants.e**2 / (constants.epsilon_0 * thermal), rel=1e-3)
    assert nu == pytest.approx((constants.hbar * wavenumber) ** 2 / (3 * constants.m_e * thermal), rel=1e-3)
    assert b == pytest.approx(1, abs=1e-5)
