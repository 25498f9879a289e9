"""Kinetic theories, closed forms and fits for η* and D*. docs/theory.md describes them."""

from ocpflow.theory.hnc import Structure, solve_hnc
from ocpflow.theory.models import DIFFUSION_MODELS, VISCOSITY_MODELS, diffusion, viscosity

__all__ = ["DIFFUSION_MODELS", "VISCOSITY_MODELS", "Structure", "diffusion", "solve_hnc", "viscosity"]
