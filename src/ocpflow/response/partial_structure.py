"""The partial structure factors of a mixture."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ocpflow.model.species import Mixture, species_pairs
from ocpflow.response.frames import Frame
from ocpflow.response.structure import structure_factor


def partial_structure_factors(frames: Iterable[Frame], mixture: Mixture, k_max: float) -> tuple[np.ndarray, np.ndarray]:
    """Return k and S_st(k) = ⟨Re ρ_s ρ_t*⟩/√(N_s N_t), with shape (species, species, k).

    This is the form of Ashcroft and Langreth, Phys. Rev. 156, 685 (1967). It tends to the unit matrix at large k.
    """
    kept, species = list(frames), mixture.species_of_particles()
    powers = {}  # ⟨|ρ|²⟩ of each one or two species taken together
    for pair in species_pairs(len(mixture)):
        members = np.isin(species, pair)
        k, together, _ = structure_factor((replace(each, positions=each.positions[members]) for each in kept), k_max)
        powers[pair] = together * members.sum()
    products = np.empty((len(mixture), len(mixture), len(k)))
    for (s, t), power in powers.items():
        products[s, t] = products[t, s] = power if s == t else (power - powers[s, s] - powers[t, t]) / 2
    return k, products / np.sqrt(np.outer(mixture.counts, mixture.counts))[:, :, None]
