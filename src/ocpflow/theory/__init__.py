"""Kinetic theories, closed forms and fits for η* and D*. docs/theory.md describes them."""

from ocpflow.theory.fits import Fit, TooFewPoints, fit_coulomb, fit_paper_form, fit_yukawa
from ocpflow.theory.hnc import Structure, solve_hnc
from ocpflow.theory.models import DIFFUSION_MODELS, VISCOSITY_MODELS, diffusion, viscosity

__all__ = [
    "DIFFUSION_MODELS",
    "VISCOSITY_MODELS",
    "Fit",
    "Structure",
    "TooFewPoints",
    "diffusion",
    "fit_coulomb",
    "fit_paper_form",
    "fit_yukawa",
    "solve_hnc",
    "viscosity",
]
