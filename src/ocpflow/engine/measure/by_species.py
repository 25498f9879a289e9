"""What a mixture measures for each species: its current, its temperature and its longest density waves."""

import itertools

import numpy as np

from ocpflow.engine.integrate.verlet import Verlet
from ocpflow.engine.jit.compiled import kernel
from ocpflow.engine.parallel.communicator import summed
from ocpflow.engine.particles import Particles
from ocpflow.model.blocks import WAVE_SHELLS
from ocpflow.model.species import Mixture, species_pairs

# Of each two opposite waves, one, in units of 2π/L.
_WAVES = np.array(
    [n for n in itertools.product(range(-2, 3), repeat=3) if n > (0, 0, 0) and np.dot(n, n) <= WAVE_SHELLS]
)
_IN_SHELL = np.equal.outer((_WAVES**2).sum(1), np.arange(1, WAVE_SHELLS + 1))


@kernel
def _add_motion(
    v: np.ndarray,
    acceleration: np.ndarray,
    species: np.ndarray,
    kick: float,
    half: float,
    currents: np.ndarray,
    squares: np.ndarray,
) -> None:
    """Add each species' Σ v to `currents` and Σ v² to `squares`, once `kick` has brought v onto the step.

    Like the kinetic stress, the squares are a mean over the two half steps that meet here, which last `half` each.
    """
    for i in range(len(v)):
        own, square = np.uintp(species[i]), 0.0
        for c in range(3):
            on_step = v[i, c] + kick * acceleration[i, c]
            currents[own, c] += on_step
            square += on_step**2 + (half * acceleration[i, c]) ** 2
        squares[own] += square


def motion(verlet: Verlet, species: int) -> tuple[np.ndarray, np.ndarray]:
    """This rank's share of Σ v and of Σ v² for each of so many species, on the step."""
    ions, currents, squares = verlet.ions, np.zeros((species, 3)), np.zeros(species)
    _add_motion(ions.v, ions.acceleration, ions.species, verlet.pending_kick, verlet.dt / 2, currents, squares)
    return currents, squares


def temperatures(squares: np.ndarray, mixture: Mixture) -> np.ndarray:
    """kT of each species from its Σ v². The fixed centre of mass takes freedom from each in proportion to its mass."""
    return np.asarray(mixture.masses * squares / (3 * mixture.counts * (1 - mixture.masses / mixture.counts.sum())))


def longest_waves(ions: Particles, mixture: Mixture) -> np.ndarray:
    """The partial S(k) = Re(ρ_s ρ_t*)/√(N_s N_t) at this instant, with shape (pairs, WAVE_SHELLS). Collective.

    A tilted box has the waves of its unsheared coordinates.
    """
    unsheared = ions.x - np.outer(ions.x[:, 1], [0, 0, ions.box.tilt])
    phases = (2 * np.pi / ions.box.length * unsheared @ _WAVES.T).astype(np.float32)
    members = np.equal.outer(np.arange(len(mixture)), ions.species) / np.sqrt(mixture.counts)[:, None]
    densities = summed(ions.comm, np.array([members @ np.cos(phases), members @ np.sin(phases)]))
    products = np.array([(densities[:, s] * densities[:, t]).sum(0) for s, t in species_pairs(len(mixture))])
    return np.asarray(products @ _IN_SHELL / _IN_SHELL.sum(0))
