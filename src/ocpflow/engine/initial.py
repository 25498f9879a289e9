"""The starting state, which depends on the seed alone."""

import numpy as np

from ocpflow.engine.integrate.encounters import overlapping_pairs
from ocpflow.model import units
from ocpflow.model.blocks import State
from ocpflow.model.settings import Settings

CLEARANCE = 1.15  # keeps the first steps gentle, and is still far from jamming


def initial_state(settings: Settings) -> State:
    """Random positions with no close pairs, and Maxwellian velocities with no net momentum.

    A lattice would be quicker, but near melting it might never melt.
    """
    count, box = settings.particles, units.box_length(settings.particles)
    random = np.random.default_rng(settings.seed)
    x = random.uniform(0, box, (count, 3))
    placed = np.zeros(count, bool)
    while not placed.all():
        pairs = overlapping_pairs(x, np.full(count, CLEARANCE / 2), box)
        # Of two that touch, the newcomer tries again; of two newcomers, the later one.
        earlier, later = pairs.min(1), pairs.max(1)
        retry = np.unique(np.where(placed[later], earlier, later))
        placed[:] = True
        placed[retry] = False
        x[retry] = random.uniform(0, box, (len(retry), 3))
    v = random.normal(size=(count, 3))
    v -= v.mean(0)
    v *= np.sqrt(3 * (count - 1) * units.temperature(settings.gamma) / (v * v).sum())
    return State(0, x, v)
