"""The Yukawa plasma whose ions repel each other most as those of a given potential do."""

import math

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model.formatting import significant
from ocpflow.model.potential import PairPotential

LARGEST_KAPPA = 5.0  # a steeper core would give a Γ, and so a unit of time, that says nothing of the motion
_NEIGHBOURS = 1.8  # their distance in a liquid, in a
_SOFT, _HARD = 1.0, 10.0  # two collisions, in kT
_CROWDING = 3.0  # the work, in kT, that brings two particles into contact


def repulsive_core(potential: PairPotential) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Rising distances over which the potential first falls, the work to come in to each, and the force there.

    They end at the first well or at the neighbours' distance, so no well or oscillation enters.
    """
    nearest = max(potential.inner_radius, 1e-5)
    r = np.geomspace(nearest, min(max(_NEIGHBOURS, 1.2 * nearest), potential.reach), 4000)
    energy, slope, _ = potential.derivatives(r)
    top = int(energy.argmax())
    # A ripple high on the wall, such as noise in a table, is no well.
    lowest = np.minimum.accumulate(energy[top:])
    end = top + int(lowest.argmin()) + 1
    falls = np.flatnonzero((energy[top:end] == lowest[: end - top]) & (slope[top:end] < 0)) + top
    if len(falls) < 4:
        raise InputError(
            "the potential does not repel at the particles' spacing or nearer, so they would fall together. "
            "Check its sign, its units and the density"
        )
    return r[falls], energy[falls] - energy[falls[-1]], -slope[falls]


def nearest_yukawa(potential: PairPotential, temperature: float) -> tuple[float, float]:
    """Γ and κ, to four digits, for r in a and kT in the potential's unit. A Yukawa potential gives back its own.

    The two forces agree where a thermal collision turns, and as far as κ can make them where a hard one does.
    """
    r, work, force = repulsive_core(potential)
    # A bounded core may be lower than either collision, and its force falls again towards r = 0.
    steepest = int(force.argmax())
    soft = min(int(np.searchsorted(-work, -min(_SOFT * temperature, work[steepest] / 2))), len(r) - 1)
    hard = max(0, min(max(steepest, int(np.searchsorted(-work, -_HARD * temperature))), soft - 20))
    kappas = np.linspace(0, LARGEST_KAPPA, 5001)

    def log_gamma(at: int) -> np.ndarray:
        return np.asarray(math.log(force[at] * r[at] ** 2 / temperature) + kappas * r[at] - np.log1p(kappas * r[at]))

    best = int(abs(log_gamma(hard) - log_gamma(soft)).argmin())
    gamma = math.exp(min(log_gamma(soft)[best], 700))
    if best == len(kappas) - 1 and work[0] > _CROWDING * temperature:
        # The core is steeper than κ can follow. Its size then says more than its force, so the two are given one size.
        ends = np.array([np.interp(-_CROWDING * temperature, -work, r), max(r[-1], _NEIGHBOURS)])
        gamma = _CROWDING / float(-np.diff(np.exp(-LARGEST_KAPPA * ends) / ends)[0])
    return significant(gamma, 4), round(float(kappas[best]), 3)
