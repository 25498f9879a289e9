"""Formulas from the literature, on arrays and with no check of range. models.py holds their ranges."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike

from ocpflow.data import PAPER_FIT
from ocpflow.model.collisions import collision_coupling
from ocpflow.theory.ranges import einstein_ratio, melting_gamma

ETA0 = 5 * math.sqrt(math.pi) / (3 * math.sqrt(3))

_erf = np.vectorize(math.erf, otypes=[float])

# Stanton and Murillo, Phys. Rev. E 93, 043203 (2016), Table IV: a1..a5 and b0..b4 of K_11 and K_22.
COLLISION_FITS = {
    1: ((1.4660, -1.7836, 1.4313, -0.55833, 0.061162), (0.081033, -0.091336, 0.051760, -0.50026, 0.17044)),
    2: ((0.85401, -0.22898, -0.60059, 0.80591, -0.30555), (0.43475, -0.21147, 0.11116, 0.19665, 0.15195)),
}


def eta0(gamma: ArrayLike) -> np.ndarray:
    """The Chapman-Enskog η* for a collision integral Ξ^(2,2) of one."""
    return ETA0 * np.asarray(gamma, float) ** -2.5


def landau_spitzer(gamma: np.ndarray) -> np.ndarray:
    """η₀/(2 ln Λ), with Λ = λ_D/r_L = 1/(√3 Γ^1.5)."""
    return eta0(gamma) / (-2 * np.log(math.sqrt(3) * gamma**1.5))


def landau_spitzer_corrected(gamma: np.ndarray) -> np.ndarray:
    """η* = a/[Γ^2.5 ln(b/Γ^1.5)], with the paper's a and b."""
    return PAPER_FIT["a"] / (gamma**2.5 * np.log(PAPER_FIT["b"] / gamma**1.5))


def landau_spitzer_extended(gamma: np.ndarray, fit: Mapping[str, float] = PAPER_FIT) -> np.ndarray:
    """η* = a/[Γ^2.5 ln(1 + b/Γ^1.5)], which has no pole."""
    return fit["a"] / (gamma**2.5 * np.log1p(fit["b"] / gamma**1.5))


def paper_form(gamma: np.ndarray, fit: Mapping[str, float] = PAPER_FIT) -> np.ndarray:
    """The paper's practical formula: extended Landau-Spitzer times a Padé ratio."""
    numerator, denominator = pade_polynomials(gamma, fit)
    return landau_spitzer_extended(gamma, fit) * numerator / denominator


def pade_polynomials(gamma: np.ndarray, fit: Mapping[str, float]) -> tuple[np.ndarray, np.ndarray]:
    """The numerator and the denominator of the ratio in the paper's formula."""
    return (
        1 + gamma * (fit["a1"] + gamma * (fit["a2"] + gamma * fit["a3"])),
        1 + gamma * (fit["b1"] + gamma * (fit["b2"] + gamma * (fit["b3"] + gamma * fit["b4"]))),
    )


def bastea(gamma: np.ndarray) -> np.ndarray:
    """Bastea's fit to η* from MD at κ = 0."""
    return 0.482 / gamma**2 + 0.629 / gamma**0.878 + 0.00188 * gamma


def wallenborn_baus(gamma: np.ndarray) -> np.ndarray:
    """η* = λ I₁ + (1 + λ I₂)²/(λ I₃), with λ = (4π/3)(3Γ)^1.5, as given by Murillo, Phys. Rev. E 62, 4115 (2000)."""
    coupling = 4 * math.pi / 3 * (3 * gamma) ** 1.5
    first = 1 / (180 * math.pi**1.5 * gamma)
    second = (0.49 - 2.23 / np.cbrt(gamma)) / (60 * math.pi**2)
    third = 0.241 * gamma ** (1 / 9) / math.pi**1.5
    return coupling * first + (1 + coupling * second) ** 2 / (coupling * third)


def murillo(gamma: np.ndarray, kappa: np.ndarray) -> np.ndarray:
    """Murillo's η* of a Yukawa liquid, a function of Γ/Γ_m scaled by the Einstein frequency."""
    to_melting = gamma / melting_gamma(kappa)
    return einstein_ratio(kappa) * (0.0051 / to_melting + 0.374 * to_melting + 0.022)


def screened_collision_integral(order: int, strength: np.ndarray) -> np.ndarray:
    """Stanton and Murillo's K_nn = Ξ^(n,n)/4 for the pair energy strength · exp(−r)/r."""
    a, b = COLLISION_FITS[order]
    weak = -order / 4 * np.log(polyval(np.minimum(strength, 1), [0, *a]))
    strong = polyval(np.log(strength), b[:3]) / polyval(strength, [1, *b[3:]])
    return np.where(strength < 1, weak, strong)


def stanton_murillo_viscosity(gamma: np.ndarray, kappa: np.ndarray) -> np.ndarray:
    """η* = η₀*/(4 K₂₂), from screened binary collisions."""
    return eta0(gamma) / (4 * screened_collision_integral(2, collision_coupling(gamma, kappa)))


def stanton_murillo_diffusion(gamma: np.ndarray, kappa: np.ndarray) -> np.ndarray:
    """D* = √(π/3)/(4 Γ^2.5 K₁₁), from screened binary collisions."""
    collisions = 4 * screened_collision_integral(1, collision_coupling(gamma, kappa))
    return math.sqrt(math.pi / 3) / (gamma**2.5 * collisions)


def caplan_diffusion(gamma: np.ndarray, kappa: np.ndarray) -> np.ndarray:
    """Caplan, Bauer and Freeman, MNRAS 513, L52 (2022), Eq. 5."""
    amplitude = math.pi / 3 * (1.55973 + 1.10941 * kappa**1.36909)
    caging = 0.0070782 * np.exp(-0.80499 * kappa**4.53523)
    cutoff = 2.20689 + 1.351594 * _erf(1.57138 * kappa**3.34187)
    return amplitude * np.exp(-caging * gamma) / (gamma**2.5 * np.log1p(cutoff / (math.sqrt(3) * gamma**1.5)))


def coulomb_energy(gamma: np.ndarray) -> np.ndarray:
    """U/(N kT): Potekhin and Chabrier, Phys. Rev. E 62, 8554 (2000), fitted to Caillol's Monte Carlo."""
    a1, a2 = -0.907347, 0.62849
    a3 = -math.sqrt(3) / 2 - a1 / math.sqrt(a2)
    leading = gamma**1.5 * (a1 / np.sqrt(a2 + gamma) + a3 / (1 + gamma))
    return leading + gamma**2 * (0.0045 / (170 + gamma) - 8.4e-5 / (0.0037 + gamma**2))
