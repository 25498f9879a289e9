"""Which split a run has."""

from ocpflow.model.potential import PairPotential
from ocpflow.model.solver import P3MParameters
from ocpflow.potentials.gaussian_split import GaussianSplit
from ocpflow.potentials.optimised_split import OptimisedSplit
from ocpflow.potentials.split import Split
from ocpflow.potentials.yukawa import Yukawa


def is_yukawa(potential: PairPotential) -> bool:
    """Whether the closed forms for Yukawa's potential apply. A subclass may have changed it."""
    return type(potential) is Yukawa


def unsplit(potential: PairPotential) -> Split:
    """All of the potential for the pairs, and no mesh."""
    return GaussianSplit(potential, 0.0) if is_yukawa(potential) else Split(potential)


def split_of(potential: PairPotential, solver: P3MParameters) -> Split:
    """The split that these parameters stand for."""
    if solver.coefficients:
        return OptimisedSplit(potential, solver.cutoff, solver.coefficients)
    return GaussianSplit(potential, solver.alpha) if solver.alpha else unsplit(potential)
