"""Every model by name, with its source and its range."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike

from ocpflow.data import PAPER
from ocpflow.errors import InputError
from ocpflow.theory import closed_forms, effective_potential, tanaka_ichimaru, vieillefosse_hansen
from ocpflow.theory.hnc import HNC_RANGE
from ocpflow.theory.ranges import Range, box, melting_gamma, state_points

Formula = Callable[[np.ndarray, np.ndarray], np.ndarray]

TI_RANGE, TI_BRIDGE_RANGE = box(0.01, 200), box(5.3, 180)
_EVERYWHERE = Range("any Γ and κ", lambda gamma, kappa: np.full(gamma.shape, True))
_COULOMB = Range("κ = 0", lambda gamma, kappa: kappa == 0)
_EPT = "Baalrud and Daligault, Phys. Rev. Lett. 110, 235001 (2013)"
_STANTON_MURILLO = "Stanton and Murillo, Phys. Rev. E 93, 043203 (2016)"
_TANAKA_ICHIMARU = "Tanaka and Ichimaru, Phys. Rev. A 34, 4163 (1986)"


@dataclass(frozen=True)
class Model:
    """A theory or a published fit. Call it with Γ and κ; it gives NaN outside its range."""

    label: str
    source: str
    _formula: Formula
    _trusted: Range
    _computable: Range  # as far as `extrapolate` goes

    @property
    def validity(self) -> str:
        """The range in which the model holds, in words."""
        return self._trusted.text

    def __call__(self, gamma: ArrayLike, kappa: ArrayLike = 0.0, *, extrapolate: bool = False) -> np.ndarray:
        gamma, kappa = state_points(gamma, kappa)
        inside = (self._computable if extrapolate else self._trusted).covers(gamma, kappa)
        values = np.full(gamma.shape, np.nan)
        with np.errstate(all="ignore"):
            values[inside] = self._formula(gamma[inside], kappa[inside])
        return np.where((values > 0) & np.isfinite(values), values, np.nan)[()]


def _coulomb_formula(label: str, source: str, formula: Callable[[np.ndarray], np.ndarray], trusted: Range) -> Model:
    return Model(label, source, lambda gamma, kappa: formula(gamma), trusted, _COULOMB)


def _solved(label: str, source: str, at_point: Callable[[float, float], float], solvable: Range) -> Model:
    return Model(label, source, np.vectorize(at_point, otypes=[float]), solvable, solvable)


VISCOSITY_MODELS: Mapping[str, Model] = MappingProxyType(
    {
        "landau_spitzer": _coulomb_formula(
            "Landau-Spitzer",
            "Spitzer, Physics of Fully Ionized Gases (1962)",
            closed_forms.landau_spitzer,
            box(0, 0.1),
        ),
        "landau_spitzer_corrected": _coulomb_formula(
            "Landau-Spitzer, corrected", PAPER, closed_forms.landau_spitzer_corrected, box(0, 0.1)
        ),
        "landau_spitzer_extended": _coulomb_formula(
            "Landau-Spitzer, extended", PAPER, closed_forms.landau_spitzer_extended, box(0, 10)
        ),
        "bastea": _coulomb_formula(
            "Bastea's fit", "Bastea, Phys. Rev. E 71, 056405 (2005)", closed_forms.bastea, box(0.05, 100)
        ),
        "paper_fit": _coulomb_formula("the paper's fit, as printed", PAPER, closed_forms.paper_form, box(0, 200)),
        "wallenborn_baus": _coulomb_formula(
            "Wallenborn-Baus, closed form",
            "Wallenborn and Baus, Phys. Rev. A 18, 1737 (1978), as given by Murillo, Phys. Rev. E 62, 4115 (2000)",
            closed_forms.wallenborn_baus,
            box(2, 160),  # where it matches their published points
        ),
        "stanton_murillo": Model(
            "Stanton-Murillo",
            _STANTON_MURILLO,
            closed_forms.stanton_murillo_viscosity,
            box(0, 5, 3),
            _EVERYWHERE,
        ),
        "murillo": Model(
            "Murillo's Yukawa model",
            "Murillo, High Energy Density Phys. 4, 49 (2008)",
            closed_forms.murillo,
            Range(
                "0.01 ≤ Γ/Γ_m(κ) ≤ 1, κ ≤ 3",
                lambda gamma, kappa: (
                    (gamma >= 0.01 * melting_gamma(kappa)) & (gamma <= melting_gamma(kappa)) & (kappa <= 3)
                ),
            ),
            _EVERYWHERE,
        ),
        "ept": _solved("effective potential (kinetic part)", _EPT, effective_potential.viscosity, HNC_RANGE),
        "tanaka_ichimaru": _solved(
            "Tanaka-Ichimaru",
            _TANAKA_ICHIMARU,
            lambda gamma, kappa: tanaka_ichimaru.viscosity(gamma, bridge=False),
            Range("0.01 ≤ Γ while Ξ > 0, κ = 0", TI_RANGE.covers),
        ),
        "tanaka_ichimaru_bridge": _solved(
            "Tanaka-Ichimaru with the bridge",
            _TANAKA_ICHIMARU,
            lambda gamma, kappa: tanaka_ichimaru.viscosity(gamma, bridge=True),
            Range("5.3 ≤ Γ while Ξ > 0, κ = 0", TI_BRIDGE_RANGE.covers),
        ),
        "vieillefosse_hansen": _solved(
            "Gaussian J(t) (Vieillefosse-Hansen)",
            "Vieillefosse and Hansen, Phys. Rev. A 12, 1106 (1975)",
            lambda gamma, kappa: vieillefosse_hansen.viscosity(gamma),
            box(1, 180),  # from their first point to the end of the bridge function
        ),
    }
)

DIFFUSION_MODELS: Mapping[str, Model] = MappingProxyType(
    {
        "ept": _solved(
            "effective potential",
            _EPT,
            effective_potential.diffusion,
            box(0.01, 10, 4),  # beyond this, caging sets in and binary collisions miss it
        ),
        "stanton_murillo": Model(
            "Stanton-Murillo",
            _STANTON_MURILLO,
            closed_forms.stanton_murillo_diffusion,
            box(0, 5, 3),
            _EVERYWHERE,
        ),
        "caplan": Model(
            "Caplan-Bauer-Freeman fit",
            "Caplan, Bauer and Freeman, MNRAS 513, L52 (2022), Eq. 5",
            closed_forms.caplan_diffusion,
            Range(  # its caging term fades out between κ = 1 and 2
                "0.5 ≤ Γ ≤ 175 for κ ≤ 1, 0.5 ≤ Γ ≤ 5 for κ ≤ 2",
                lambda gamma, kappa: (gamma >= 0.5) & (gamma <= np.where(kappa <= 1, 175, 5)) & (kappa <= 2),
            ),
            _EVERYWHERE,
        ),
    }
)


def viscosity(model: str, gamma: ArrayLike, kappa: ArrayLike = 0.0, *, extrapolate: bool = False) -> np.ndarray:
    """η* from one of VISCOSITY_MODELS. Γ and κ may be arrays.

    NaN outside the model's range, unless `extrapolate`, and wherever its Coulomb logarithm is not positive.
    """
    return _named(VISCOSITY_MODELS, model)(gamma, kappa, extrapolate=extrapolate)


def diffusion(model: str, gamma: ArrayLike, kappa: ArrayLike = 0.0, *, extrapolate: bool = False) -> np.ndarray:
    """D* = D/(a² ω_p) from one of DIFFUSION_MODELS, under the same rules as `viscosity`."""
    return _named(DIFFUSION_MODELS, model)(gamma, kappa, extrapolate=extrapolate)


def _named(models: Mapping[str, Model], name: str) -> Model:
    if name not in models:
        raise InputError(f"there is no model {name!r}; choose from {', '.join(models)}")
    return models[name]
