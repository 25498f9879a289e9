"""The formulas that get fitted. Each takes (coefficients by name, Γ, κ), and broadcasts over all three."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ocpflow.data import PAPER_FIT
from ocpflow.theory import closed_forms

Coefficients = Mapping[str, Any]


@dataclass(frozen=True)
class Form:
    name: str
    text: str
    function: Callable[[Coefficients, np.ndarray, np.ndarray], np.ndarray]
    starts: tuple[Mapping[str, float], ...]
    positive: tuple[str, ...] = ()  # these are fitted through their logarithms
    # How far a coefficient may stray from the first start at a cost of one in χ². This loose tie
    # decides only what the data leave open. The default is 1.
    leeway: Mapping[str, float] | None = None
    admissible: Callable[[Coefficients, float], bool] = lambda coefficients, highest_gamma: True


def softening(kappa: np.ndarray) -> np.ndarray:
    """u = ln of the factor by which screening lowers the potential's curvature at the distance n^(−1/3).

    Yukawa liquids of equal Γ exp(−u) have nearly the same structure, and melt together.
    """
    x = (4 * math.pi / 3) ** (1 / 3) * kappa
    return np.maximum(x - np.log1p(x + x**2 / 2), 0)  # rounding could make it negative at tiny κ


def _blend(gamma: np.ndarray, kappa: np.ndarray, b: Any, c: Any, crossover: Any, liquid: Any) -> np.ndarray:
    """Collisions in a gas and caging in a liquid, added in quadrature."""
    logarithm = np.log1p(c + b / (gamma * np.sqrt(gamma + kappa**2 / 3)))
    gas = closed_forms.eta0(gamma) / (2 * logarithm) + crossover / np.sqrt(gamma)
    return gas * np.sqrt(1 + (liquid / gas) ** 2)  # np.hypot would refuse the complex step of optimum.py


def _coulomb(x: Coefficients, gamma: np.ndarray, kappa: np.ndarray) -> np.ndarray:
    liquid = x["f"] * gamma ** x["p"] * (1 + (gamma / x["d"]) ** 7)
    return _blend(gamma, kappa, x["b"], x["c"], x["e"], liquid)


def _yukawa(x: Coefficients, gamma: np.ndarray, kappa: np.ndarray) -> np.ndarray:
    u = softening(kappa)
    coupling = gamma * np.exp(-u)
    b, c = x["b"] * np.exp(x["b1"] * kappa), x["c"] * np.exp(x["c1"] * kappa)
    crossover = x["e"] * np.exp(x["e1"] * u + x["e2"] * u**2) * coupling ** (x["s"] + x["s1"] * u)
    liquid = x["f"] * np.exp(x["f1"] * u + x["f2"] * u**2) * coupling ** (x["p"] + x["p1"] * u)
    return _blend(gamma, kappa, b, c, crossover, liquid * (1 + (coupling / x["d"]) ** 3))


def _diffusion(x: Coefficients, gamma: np.ndarray, kappa: np.ndarray) -> np.ndarray:
    u = softening(kappa)
    coupling = gamma * np.exp(-u)
    z = np.log1p(coupling) / 5
    exponent = sum(x[f"d{i}{j}"] * z**i * u**j for i, j in _DIFFUSION_POWERS)
    logarithm = np.log1p(1 / (gamma * np.sqrt(gamma + kappa**2 / 3)))
    return math.sqrt(math.pi / 3) / (gamma**2.5 * logarithm) * np.exp(exponent)


def _pade_is_regular(x: Coefficients, highest_gamma: float) -> bool:
    """No pole or zero among the data: a fit would otherwise bend a pair of them around one noisy point."""
    gamma = highest_gamma * np.linspace(0, 1, 400) ** 2
    return bool(np.min(closed_forms.pade_polynomials(gamma, x)) > 0.01)


_COULOMB_START = {"b": 1.0, "c": 0.5, "e": 0.3, "f": 0.003, "p": 1.0, "d": 250.0}
_SCREENING_START = dict(b1=0.0, c1=-1.0, e1=0.0, e2=0.0, s=0.0, s1=0.0, f1=-0.5, f2=0.0, p1=0.0)
_DIFFUSION_POWERS = [(i, j) for j, degree in enumerate((4, 3, 2)) for i in range(degree + 1)]

PAPER_FORM = Form(
    "the paper's formula",
    "η* = a / [Γ^2.5 ln(1 + b/Γ^1.5)] × (1 + a1 Γ + a2 Γ² + a3 Γ³) / (1 + b1 Γ + b2 Γ² + b3 Γ³ + b4 Γ⁴)",
    lambda x, gamma, kappa: closed_forms.paper_form(gamma, x),
    (PAPER_FIT, {**PAPER_FIT, "b2": 0.0, "b3": 0.0, "b4": 0.0}),
    positive=("a", "b"),
    leeway={name: 100 * abs(value) for name, value in PAPER_FIT.items() if len(name) > 1},
    admissible=_pade_is_regular,
)
COULOMB = Form(
    "the six-coefficient formula",
    "η* = sqrt(A² + B²), A = 0.85277 / [Γ^2.5 ln(1 + c + b/Γ^1.5)] + e/√Γ, B = f Γ^p [1 + (Γ/d)^7]",
    _coulomb,
    (_COULOMB_START,),
    positive=tuple(_COULOMB_START),
)
YUKAWA = Form(
    "the formula in Γ and κ",
    "η* = sqrt(A² + B²), "
    "A = 0.85277 / [Γ^2.5 ln(1 + c exp(c1 κ) + b exp(b1 κ) / (Γ sqrt(Γ + κ²/3)))] "
    "+ e exp(e1 u + e2 u²) G^(s + s1 u) / √Γ, "
    "B = f exp(f1 u + f2 u²) G^(p + p1 u) [1 + (G/d)^3], "
    "G = Γ exp(−u), u = x − ln(1 + x + x²/2), x = 1.61199 κ",
    _yukawa,
    ({**_COULOMB_START, **_SCREENING_START},),
    positive=tuple(_COULOMB_START),
    leeway={"e2": 0.1, "f2": 0.1, "s1": 0.2, "p1": 0.2},
)
DIFFUSION = Form(
    "the formula for D*",
    "D* = √(π/3) exp(Σ d_ij z^i u^j) / [Γ^2.5 ln(1 + 1/(Γ sqrt(Γ + κ²/3)))], z = ln(1 + Γ exp(−u))/5",
    _diffusion,
    ({f"d{i}{j}": 0.0 for i, j in _DIFFUSION_POWERS},),
    leeway={f"d{i}{j}": 10 / 3**j for i, j in _DIFFUSION_POWERS},
)
