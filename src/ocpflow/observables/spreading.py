"""How far all the particles spread, over windows of 1, 2, 4, ... blocks, for self-diffusion."""

from typing import TYPE_CHECKING

import numpy as np

from ocpflow.model.observable import Observable, Rows
from ocpflow.model.settings import Settings
from ocpflow.model.species import particle_species
from ocpflow.stats.spreading import LEVELS, Windows
from ocpflow.store.layout import StoredArray, by_block

if TYPE_CHECKING:
    from ocpflow.engine.methods.simulation import Simulation


class Spreading(Observable):
    """Rank 0 keeps the windows in particle order, so they need not follow a particle from rank to rank."""

    def __init__(self, simulation: "Simulation") -> None:
        super().__init__(simulation)
        self._windows = Windows(particle_species(self.settings.mixture, self.ions.count))

    @staticmethod
    def follows_from(settings: Settings) -> bool:
        return settings.spreading

    @staticmethod
    def arrays(settings: Settings) -> list[StoredArray]:
        meaning = (
            "means over the particles of X² and of X X' (a²), where X is the displacement over the 2^level records "
            "that end here, and X' that over the window before; zero where no window ends"
        )
        species = max(1, len(settings.species))
        return [by_block("spreading", "float32", meaning, level=LEVELS, product=2, species=species, axis=3)]

    def end_block(self) -> Rows:
        ions, simulation = self.ions, self.simulation
        steps = ions.collect(ions.x - ions.x_at_start)  # `Displacements` sets the start
        ended = simulation.blocks + 1 - self.settings.equilibration_blocks
        return {"spreading": simulation.comm.bcast(None if steps is None else self._windows.add(steps, ended))}

    def remembered(self) -> dict[str, np.ndarray]:
        return {"spreading": self._windows.latest} if len(self._windows.latest) else {}

    def recall(self, remembered: dict[str, np.ndarray]) -> None:
        if "spreading" in remembered and self.simulation.comm.rank == 0:
            self._windows.latest = remembered["spreading"].copy()
