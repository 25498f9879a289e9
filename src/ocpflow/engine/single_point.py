"""`ocpflow.forces`: the production kernels on one configuration."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ocpflow.engine.integrate.encounters import overlapping_pairs
from ocpflow.engine.measure import structure
from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.engine.particles import Particles, wrap
from ocpflow.engine.tuning.tuner import ForceCheck, tune
from ocpflow.errors import InputError
from ocpflow.model import units
from ocpflow.model.defaults import make_settings
from ocpflow.model.settings import P3MParameters

_CHECKED_PARTICLES = 2000
_NEAREST = 1e-5  # float32 cannot tell closer particles apart
_SYMMETRIC = [[0, 3, 4], [3, 1, 5], [4, 5, 2]]


@dataclass(frozen=True)
class Forces:
    forces: np.ndarray  # (N, 3), in the input's order
    energy: float
    stress: np.ndarray  # (3, 3): the potential part, not divided by volume


def forces(positions: ArrayLike, kappa: float = 0.0, tolerance: float = 1e-5, *, alpha: float | None = None) -> Forces:
    """Forces, energy and stress of N particles in a periodic cube of edge (4πN/3)^(1/3), in reduced units.

    `tolerance` bounds sqrt(mean |ΔF|²), and is checked against a direct Ewald sum. `alpha` fixes the Ewald
    splitting parameter. Energy and stress include the neutralising background at every κ.
    """
    x = _checked_positions(positions)
    settings = make_settings(
        1.0,
        kappa,
        particles=len(x),
        tolerance=tolerance,
        alpha=alpha,
        core_radius=0.0,
        mesh_every=1,
        skin=0.0,
    )
    box = units.box_length(len(x))
    wrap(x, np.zeros_like(x), box)
    if len(twins := overlapping_pairs(x, np.full(len(x), _NEAREST / 2), box)):
        raise InputError(f"positions {min(twins[0])} and {max(twins[0])} coincide, so their force is infinite")
    solver = tune(settings, 1, ForceCheck(x, settings.kappa, _CHECKED_PARTICLES))
    if solver.force_error > settings.tolerance:
        raise InputError(f"with alpha = {alpha:g} the force error is {solver.force_error:.2g}, above the tolerance")
    return evaluate(x, settings.kappa, solver)


def evaluate(positions: np.ndarray, kappa: float, solver: P3MParameters, tilt: float | None = None) -> Forces:
    """The forces with given P3M parameters, in a box with Lees-Edwards images if there is a `tilt`."""
    ions = Particles(positions, np.zeros_like(positions), kappa, solver, SerialComm(), tilt=tilt)
    short, long = np.zeros((2, 6))
    ions.evaluate(short, long, measure=True)
    return Forces(ions.force[np.argsort(ions.ids)], structure.energy(ions.accumulate()), (short + long)[_SYMMETRIC])


def _checked_positions(positions: ArrayLike) -> np.ndarray:
    try:
        x = np.array(np.asarray(positions).astype(np.float64, casting="same_kind"), order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"positions must be an (N, 3) array of real numbers: {error}") from None
    if x.ndim != 2 or x.shape[1] != 3:
        raise InputError(f"positions must have shape (N, 3), not {x.shape}")
    if not np.isfinite(x).all():
        raise InputError(f"position {np.flatnonzero(~np.isfinite(x).all(1))[0]} is not finite")
    return x
