"""The starting state, which depends on the seed alone."""

from itertools import cycle

import numpy as np

from ocpflow.engine.integrate.overlaps import overlapping_pairs
from ocpflow.engine.particles import Composition
from ocpflow.model import units
from ocpflow.model.blocks import Checkpoint
from ocpflow.model.potential import PairPotential
from ocpflow.model.settings import Settings
from ocpflow.potentials.choose_split import is_yukawa
from ocpflow.potentials.split import Split

CLEARANCE = 1.15  # keeps the first steps gentle, and is still far from jamming
_HARD = 5.0  # in kT: a pair is pushed apart until its energy is no more than this above its least
_DENSEST = 0.5  # the share of the volume that pushed spheres may fill; they jam at 0.64
_PUSHES = 400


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
    x = without_overlaps(x, settings, composition)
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


def _contact(potential: PairPotential, strength: float, temperature: float) -> float:
    """The distance within which a pair is unlikely to be found."""
    r = np.linspace(max(potential.inner_radius, 0.01), 2.0, 400)
    energy = strength * potential.derivatives(r)[0]
    return float(max(r[energy - energy.min() > _HARD * temperature].max(initial=0), 1.05 * potential.inner_radius))


def without_overlaps(
    x: np.ndarray, settings: Settings, composition: Composition | None, tilt: float = 0.0
) -> np.ndarray:
    """These positions, with the cores of any potential but Yukawa's pushed apart. Those may be very steep."""
    if is_yukawa(settings.potential):
        return x
    box, parts = units.box_length(len(x)), Split(settings.potential).parts
    species = composition.species if composition else np.zeros(len(x), np.intp)
    charges = settings.mixture.charges if settings.mixture else np.ones(1)
    strengths = np.ones(len(parts)) if len(parts) > 1 else np.outer(charges, charges).ravel()
    temperature = units.temperature(settings.gamma)
    contacts = [_contact(part.potential, strength, temperature) for part, strength in zip(cycle(parts), strengths)]
    contact = np.reshape(contacts, (len(charges), -1))
    fractions = np.bincount(species, minlength=len(charges)) / len(x)
    contact *= (_DENSEST / max(fractions @ contact**3 @ fractions / 8, _DENSEST)) ** (1 / 3)
    for _ in range(_PUSHES if contact.any() else 0):
        i, j = overlapping_pairs(x, contact.max(1)[species] / 2, box, tilt).T
        apart = x[i] - x[j]
        apart[:, 2] -= tilt * box * np.rint(apart[:, 1] / box)
        apart -= box * np.rint(apart / box)
        r, wanted = np.linalg.norm(apart, axis=1), contact[species[i], species[j]]
        if (r >= 0.99 * wanted).all():
            break
        push = apart * np.c_[np.maximum(wanted / r - 1, 0) / 2]
        x = x + np.transpose([np.bincount(i, each, len(x)) - np.bincount(j, each, len(x)) for each in push.T])
        x[:, 2] -= tilt * box * np.floor(x[:, 1] / box)
        x %= box
    return np.ascontiguousarray(x)
