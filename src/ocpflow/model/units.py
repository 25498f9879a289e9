"""Reduced units: length a (the Wigner-Seitz radius), time 1/ω_p and mass m."""

import math

DENSITY = 3 / (4 * math.pi)
CHARGE_SQUARED = 1 / 3


def temperature(gamma: float) -> float:
    """kT at coupling Γ."""
    return CHARGE_SQUARED / gamma


def volume(particles: int) -> float:
    return particles / DENSITY


def box_length(particles: int) -> float:
    return float(volume(particles) ** (1 / 3))


def melting_gamma(kappa: float) -> float:
    """Fit to the Yukawa melting line: Murillo, High Energy Density Phys. 4, 49 (2008)."""
    return 171.8 + 82.8 * math.expm1(0.565 * kappa**1.38)


def einstein_ratio(kappa: float) -> float:
    """The Einstein frequency over its Coulomb value ω_p/√3, from the same paper."""
    return math.exp(-0.2 * kappa**1.62)


def screening_length(gamma: float, kappa: float) -> float:
    """The Debye length of ions and electrons together, 1/√(3Γ + κ²). It screens a charge at weak coupling."""
    return 1 / math.sqrt(3 * gamma + kappa**2)
