"""What is measured once a block from the pairs: their energy, their histogram and the bond order."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.polynomial import legendre

from ocpflow.engine.jit.compiled import kernel
from ocpflow.engine.pair.inner_force import kind_and_strength
from ocpflow.model.blocks import PAIR_BINS
from ocpflow.model.solver import SHORTEST_CUTOFF
from ocpflow.potentials.split import Split

BOND_LENGTH = SHORTEST_CUTOFF  # just short of the first minimum of g(r)
DEGREE = 6


def _harmonics() -> np.ndarray:
    """Row m: the polynomial in z that times (x + iy)^m gives Y_6m, scaled so that Q6² = Σ |mean|²."""
    table = np.zeros((DEGREE + 1, DEGREE + 1))
    for m in range(DEGREE + 1):
        weight = (2 if m else 1) * math.factorial(DEGREE - m) / math.factorial(DEGREE + m)
        derivative = legendre.leg2poly(legendre.legder([0] * DEGREE + [1], m))
        table[m, : len(derivative)] = math.sqrt(weight) * derivative
    return table


HARMONICS = _harmonics()
_ENERGY, _BONDS, _FIRST_HARMONIC = 0, 1, 2
_FIRST_BIN = _FIRST_HARMONIC + 2 * (DEGREE + 1)
TOTALS_SIZE = _FIRST_BIN + PAIR_BINS


@kernel
def _accumulate(
    pairs: np.ndarray,
    separations: np.ndarray,
    labels: np.ndarray,
    species: np.ndarray,
    tabled_species: int,
    bin_width: float,
    taylor: np.ndarray,
    totals: np.ndarray,
) -> None:
    bonds = np.empty(len(separations) + 1, np.uint32)
    count, energy, is_charged = 0, 0.0, len(labels) > 0 and not tabled_species
    for n in range(len(separations)):
        r = np.sqrt(separations[n, 0] ** 2 + separations[n, 1] ** 2 + separations[n, 2] ** 2)
        at = np.uintp(min(int(r / bin_width), PAIR_BINS - 1))
        off = r - (at + 0.5) * bin_width
        row = np.uintp(kind_and_strength(labels, tabled_species, pairs[n, 0], pairs[n, 1])[0])
        pair_energy = (taylor[row, at, 0] + off * (taylor[row, at, 1] + off * taylor[row, at, 2])) / r
        energy += pair_energy * labels[pairs[n, 0]] * labels[pairs[n, 1]] if is_charged else pair_energy
        if len(species):
            a, b = species[pairs[n, 0]], species[pairs[n, 1]]
            kind = max(a, b) * (max(a, b) + 1) // 2 + min(a, b)  # the order of `species.species_pairs`
            totals[np.uintp(TOTALS_SIZE + PAIR_BINS * kind) + at] += 1
        totals[np.uintp(_FIRST_BIN) + at] += 1
        bonds[np.uintp(count)] = n
        count += r < BOND_LENGTH
    totals[_ENERGY] += energy
    totals[_BONDS] += count
    for n in bonds[:count]:
        inverse = 1 / np.sqrt(separations[n, 0] ** 2 + separations[n, 1] ** 2 + separations[n, 2] ** 2)
        turn, z = (
            complex(separations[n, 0] * inverse, separations[n, 1] * inverse),
            separations[n, 2] * inverse,
        )
        phase = 1 + 0j
        for m in range(DEGREE + 1):
            value = 0.0
            for power in range(DEGREE, -1, -1):
                value = value * z + HARMONICS[m, power]
            totals[_FIRST_HARMONIC + 2 * m] += value * phase.real
            totals[_FIRST_HARMONIC + 2 * m + 1] += value * phase.imag
            phase *= turn


class PairAccumulator:
    """Sums over a slab's pairs. The totals add up over ranks, and the functions below read the sum."""

    def __init__(self, split: Split, cutoff: float, tabled_species: int) -> None:
        self._bin_width = cutoff / PAIR_BINS
        r = (np.arange(PAIR_BINS) + 0.5) * self._bin_width
        value, slope, curvature = np.swapaxes([part.short_range(r) for part in split.parts], 0, 1)
        self._taylor = np.stack([r * value, value + r * slope, slope + r * curvature / 2], axis=-1)  # of r φ
        self._tabled_species = tabled_species

    def accumulate(
        self,
        batches: Iterable[tuple[np.ndarray, np.ndarray]],
        other_energy: float,
        labels: np.ndarray,
        species: np.ndarray,
        species_count: int,
    ) -> np.ndarray:
        """Sum over batches of indices and separations. `labels` and `species` are empty for one component."""
        totals = np.zeros(TOTALS_SIZE + PAIR_BINS * species_count * (species_count + 1) // 2)
        totals[_ENERGY] = other_energy
        for pairs, separations in batches:
            _accumulate(
                pairs, separations, labels, species, self._tabled_species, self._bin_width, self._taylor, totals
            )
        return totals


def energy(totals: np.ndarray) -> float:
    """The potential energy, with the background."""
    return float(totals[_ENERGY])


def bond_order(totals: np.ndarray) -> float:
    """Steinhardt's global Q6 over the pairs nearer than BOND_LENGTH."""
    return float(np.linalg.norm(totals[_FIRST_HARMONIC:_FIRST_BIN]) / max(totals[_BONDS], 1))


def pair_counts(totals: np.ndarray) -> np.ndarray:
    """The number of pairs in each of the PAIR_BINS."""
    return totals[_FIRST_BIN:TOTALS_SIZE].astype(np.int64)


def partial_pair_counts(totals: np.ndarray) -> np.ndarray:
    """The same for each pair of species, with shape (pairs of species, PAIR_BINS)."""
    return totals[TOTALS_SIZE:].reshape(-1, PAIR_BINS).astype(np.int64)
