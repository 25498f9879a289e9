"""`ocpflow.forces`: the production kernels on one configuration."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ocpflow.engine.integrate.overlaps import overlapping_pairs
from ocpflow.engine.measure import structure
from ocpflow.engine.measure.heat_current import HeatCurrent
from ocpflow.engine.pair.inner_force import TooNear
from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.engine.particles import Composition, Particles, wrap
from ocpflow.engine.tuning.tuner import ForceCheck, tune
from ocpflow.errors import InputError
from ocpflow.model import units
from ocpflow.model.blocks import HEAT_PARTS
from ocpflow.model.potential import PairPotential
from ocpflow.model.solver import P3MParameters
from ocpflow.planning.defaults import make_settings

_CHECKED_PARTICLES = 2000
_AIM = 0.3  # of the tolerance: at one force error, the optimised split's stress errs 2 to 3 times the Gaussian's
_NEAREST = 1e-5  # float32 cannot tell closer particles apart
_SINGULAR = {"positions": "position", "velocities": "velocity", "charges": "charge", "masses": "mass"}
_SYMMETRIC = [[0, 3, 4], [3, 1, 5], [4, 5, 2]]


@dataclass(frozen=True)
class Forces:
    """What `forces` returns, in reduced units. Stress and heat current are not divided by the volume."""

    forces: np.ndarray  # (N, 3), in the input's order
    energy: float
    stress: np.ndarray  # (3, 3): the potential part
    heat_current: np.ndarray | None = None  # (3,), if there were velocities
    heat_current_parts: np.ndarray | None = None  # (3, 3): rows for its kinetic, potential and virial parts


def forces(
    positions: ArrayLike,
    kappa: float = 0.0,
    tolerance: float = 1e-5,
    *,
    alpha: float | None = None,
    charges: ArrayLike | None = None,
    velocities: ArrayLike | None = None,
    masses: ArrayLike | None = None,
    potential: PairPotential | str | None = None,
) -> Forces:
    """Forces, energy and stress of N particles in a periodic cube of edge (4πN/3)^(1/3), in reduced units.

    `tolerance` bounds sqrt(mean |ΔF|²), and is checked against a direct Ewald sum. `alpha` fixes the Ewald
    splitting parameter. Energy and stress include the neutralising background at every κ. `potential` takes
    the place of Yukawa's, and has no background if it ends at a finite distance.

    `charges` and `masses` have shape (N,), and are divided by their means. With `velocities`, of shape (N, 3), the
    result also has the heat current Q = Σ_i (e_i v_i + σ_i·v_i). Here e_i is a particle's kinetic energy and its
    share of the potential energy, and σ_i is its share of the potential stress. Masses enter only e_i.
    """
    x = _checked_rows("positions", positions, None, (3,))
    v = None if velocities is None else _checked_rows("velocities", velocities, len(x), (3,))
    settings = make_settings(
        1.0,
        kappa,
        particles=len(x),
        tolerance=tolerance,
        alpha=alpha,
        potential=potential,
        core_radius=0.0,
        mesh_every=1,
        skin=0.0,
        **dict.fromkeys(("dt", "sample_interval", "t_eq"), 0.01) if potential else {},  # there is no temperature
    )
    composition = None
    if charges is not None or masses is not None:
        relative = _relative("charges", charges, len(x)), _relative("masses", masses, len(x))
        composition = Composition(*relative, np.zeros(len(x), np.intp))
    box = units.box_length(len(x))
    wrap(x, np.zeros_like(x), box)
    if len(twins := overlapping_pairs(x, np.full(len(x), _NEAREST / 2), box)):
        raise InputError(f"positions {min(twins[0])} and {max(twins[0])} coincide, so their force is infinite")
    check = ForceCheck(x, settings.potential, _CHECKED_PARTICLES, composition=composition)
    try:
        solver = tune(settings, 1, check, aim=_AIM)
    except TooNear as error:
        raise InputError(str(error).partition(":")[0]) from None
    if solver.force_error > settings.tolerance:
        raise InputError(f"with alpha = {alpha:g} the force error is {solver.force_error:.2g}, above the tolerance")
    return evaluate(x, settings.potential, solver, composition=composition, velocities=v)


def evaluate(
    positions: np.ndarray,
    potential: PairPotential,
    solver: P3MParameters,
    tilt: float | None = None,
    composition: Composition | None = None,
    velocities: np.ndarray | None = None,
) -> Forces:
    """The forces with given P3M parameters, in a box with Lees-Edwards images if there is a `tilt`."""
    v = np.zeros_like(positions) if velocities is None else velocities
    ions = Particles(positions, v, potential, solver, SerialComm(), 0.0, tilt, composition)
    heat_current = None if velocities is None else HeatCurrent(ions)
    ions.keeps_potential = heat_current is not None
    short, long = np.zeros((2, 6))
    ions.evaluate(short, long, measure=True)
    found = Forces(ions.force[np.argsort(ions.ids)], structure.energy(ions.accumulate()), (short + long)[_SYMMETRIC])
    if heat_current is None:
        return found
    parts = np.zeros((len(HEAT_PARTS), 3))
    heat_current.measure(ions.v, parts)
    return replace(found, heat_current=parts.sum(0), heat_current_parts=parts)


def _checked_rows(name: str, values: ArrayLike, count: int | None, row: tuple[int, ...]) -> np.ndarray:
    """`values` as a new float64 array of `count` finite rows of this shape, or of any number if that is None."""
    shape = f"({count or 'N'},{' 3' if row else ''})"
    try:
        rows = np.array(np.asarray(values).astype(np.float64, casting="same_kind"), order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be an array of real numbers of shape {shape}: {error}") from None
    if rows.ndim != 1 + len(row) or rows.shape != (count or len(rows), *row):
        raise InputError(f"{name} must have shape {shape}, not {rows.shape}")
    if not np.isfinite(rows).all():
        raise InputError(f"{_SINGULAR[name]} {np.argwhere(~np.isfinite(rows))[0, 0]} is not finite")
    return rows


def _relative(name: str, values: ArrayLike | None, count: int) -> np.ndarray:
    """Charges or masses over their mean. Charges may all be negative."""
    if values is None:
        return np.ones(count)
    rows = _checked_rows(name, values, count, ())
    if name == "charges" and rows.min() < 0 < rows.max():
        raise InputError("charges must all have one sign: opposite point charges would fall into each other")
    rows = abs(rows) if name == "charges" else rows
    if rows.min() <= 0:
        raise InputError(f"{_SINGULAR[name]} {rows.argmin()} is {rows.min():g}, and must be positive")
    return np.asarray(rows / rows.mean())
