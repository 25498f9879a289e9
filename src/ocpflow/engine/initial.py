"""The starting state, which depends on the seed alone."""

import numpy as np

from ocpflow.engine.integrate.overlaps import overlapping_pairs
from ocpflow.engine.particles import Composition
from ocpflow.model import units
from ocpflow.model.blocks import Checkpoint
from ocpflow.model.settings import Settings

CLEARANCE = 1.15  # keeps the first steps gentle, and is still far from jamming


def initial_state(settings: Settings) -> Checkpoint:
    """Random positions with no close pairs, and Maxwellian velocities with no net momentum.

    A lattice would be quicker, but near melting it might never melt.
    """
    count, box = settings.particles, units.box_length(settings.particles)
    random = np.random.default_rng(settings.seed)
    x = random.uniform(0, box, (count, 3))
    composition = Composition.of_run(settings)
    charges, masses = (composition.charges, composition.masses) if composition else np.ones((2, count))
    radii = CLEARANCE / 2 * charges ** (1 / 3)  # an ion's volume goes as its charge
    for radius in np.unique(radii)[::-1]:  # the large ones first, while there is room
        present = radii >= radius
        x[present] = _spread_out(x[present], radii[present], radii[present] > radius, box, random)
    masses = masses[:, None]
    v = random.normal(size=(count, 3)) / np.sqrt(masses)
    v -= (masses * v).mean(0)
    v *= np.sqrt(3 * (count - 1) * units.temperature(settings.gamma) / (masses * v * v).sum())
    return Checkpoint(0, x, v)


def _spread_out(
    x: np.ndarray, radii: np.ndarray, placed: np.ndarray, box: float, random: np.random.Generator
) -> np.ndarray:
    """Draw new positions for the spheres that are not yet `placed`, until none overlap."""
    while not placed.all():
        pairs = overlapping_pairs(x, radii, box)
        # Of two that overlap, the newcomer tries again; of two newcomers, the later one.
        earlier, later = pairs.min(1), pairs.max(1)
        retry = np.unique(np.where(placed[later], earlier, later))
        placed[:] = True
        placed[retry] = False
        x[retry] = random.uniform(0, box, (len(retry), 3))
    return x
