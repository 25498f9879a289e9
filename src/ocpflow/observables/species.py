"""What a mixture records for each species: its structure, its temperature and its current."""

from typing import TYPE_CHECKING

import numpy as np

from ocpflow.model.blocks import PAIR_BINS, WAVE_SHELLS
from ocpflow.model.observable import Observable, Rows
from ocpflow.model.settings import Settings
from ocpflow.model.species import mixture_of, species_pairs
from ocpflow.store.layout import StoredArray, by_block, by_sample

if TYPE_CHECKING:
    from ocpflow.engine.methods.simulation import Simulation

SHEARED_SAMPLES = 8  # a thermostatted temperature changes slowly, so one sample in this many measures it


class _OfSpecies(Observable):
    def __init__(self, simulation: "Simulation") -> None:
        from ocpflow.engine.measure import by_species

        super().__init__(simulation)
        self._by_species, self._mixture = by_species, mixture_of(self.settings.species, self.settings.particles)

    def begin_block(self) -> None:
        self._squares: list[np.ndarray] = []  # each species' Σ v² on this rank

    @staticmethod
    def arrays(settings: Settings) -> list[StoredArray]:
        meaning = "kT of each species, mean over the record"
        return [by_block("species_temperature", "float64", meaning, species=len(settings.species))]

    def end_block(self) -> Rows:
        squares = self.simulation.summed(np.mean(self._squares, axis=0))
        return {"species_temperature": self._by_species.temperatures(squares, self._mixture)}


class SpeciesCurrents(_OfSpecies):
    """The temperature and the Σ v of each species, in a box that is not sheared."""

    def begin_block(self) -> None:
        super().begin_block()
        self._currents: list[np.ndarray] = []

    @staticmethod
    def follows_from(settings: Settings) -> bool:
        return bool(settings.species) and not settings.is_sheared

    @staticmethod
    def arrays(settings: Settings) -> list[StoredArray]:
        meaning = "sum of the velocities of each species (a ω_p)"
        current = by_sample(settings, "species_current", "float32", meaning, species=len(settings.species), axis=3)
        return [*_OfSpecies.arrays(settings), current]

    def sample(self, sample: int) -> None:
        currents, squares = self._by_species.motion(self.simulation.verlet, len(self._mixture))
        self._currents.append(currents)
        self._squares.append(squares)

    def end_block(self) -> Rows:
        return super().end_block() | {"species_current": self.simulation.summed(np.array(self._currents))}


class ShearedSpecies(_OfSpecies):
    """The temperature of each species, without the imposed flow."""

    @staticmethod
    def follows_from(settings: Settings) -> bool:
        return bool(settings.species) and settings.is_sheared

    def sample(self, sample: int) -> None:
        if sample % SHEARED_SAMPLES == 0:
            squares = self.simulation.verlet.peculiar_squares()  # type: ignore[attr-defined]  # a ShearedVerlet
            self._squares.append(np.bincount(self.ions.species, squares, len(self._mixture)))


class SpeciesStructure(Observable):
    """The partial g(r), and the partial S(k) of the longest waves, at the end of each block."""

    @staticmethod
    def follows_from(settings: Settings) -> bool:
        return bool(settings.species)

    @staticmethod
    def arrays(settings: Settings) -> list[StoredArray]:
        pairs = len(species_pairs(len(settings.species)))
        waves = "partial S(k) at k = (2π/L) √(shell + 1)"
        return [
            by_block("species_pair_counts", "int32", "pair_counts by pair of species", pair=pairs, bin=PAIR_BINS),
            by_block("species_waves", "float32", waves, pair=pairs, shell=WAVE_SHELLS),
        ]

    def end_block(self) -> Rows:
        from ocpflow.engine.measure import by_species, structure

        mixture = mixture_of(self.settings.species, self.settings.particles)
        return {
            "species_pair_counts": structure.partial_pair_counts(self.simulation.pair_totals),
            "species_waves": by_species.longest_waves(self.ions, mixture),
        }
