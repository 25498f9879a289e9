"""The heat current, for the thermal conductivity."""

from typing import TYPE_CHECKING

import numpy as np

from ocpflow.model.blocks import HEAT_PARTS
from ocpflow.model.observable import Observable, Rows
from ocpflow.model.settings import Settings
from ocpflow.store.layout import StoredArray, by_sample

if TYPE_CHECKING:
    from ocpflow.engine.methods.simulation import Simulation


class HeatCurrent(Observable):
    """It is measured at every `heat_samples`-th sample of a block."""

    def __init__(self, simulation: "Simulation") -> None:
        from ocpflow.engine.measure import heat_current

        super().__init__(simulation)
        self._sums = heat_current.HeatCurrent(self.ions)
        self._every = self.settings.heat_samples

    @staticmethod
    def follows_from(settings: Settings) -> bool:
        return settings.heat_current

    @staticmethod
    def arrays(settings: Settings) -> list[StoredArray]:
        meaning = f"heat current, not divided by volume (m a³ ω_p³); its parts are {', '.join(HEAT_PARTS)}"
        if settings.heat_samples == 1:
            return [by_sample(settings, "heat_current", "float32", meaning, heat_part=len(HEAT_PARTS), axis=3)]
        interval = settings.heat_samples * settings.sample_interval
        attributes = {"long_name": f"{meaning}. Row n is at the production time (n + 1) × {interval:.12g}/ω_p"}
        dimensions, rows = ("heat_sample", "heat_part", "axis"), settings.record_samples // settings.heat_samples
        return [StoredArray("heat_current", dimensions, (len(HEAT_PARTS), 3), "float32", rows, attributes)]

    def begin_block(self) -> None:
        self._currents = np.zeros((self.settings.record_samples // self._every, len(HEAT_PARTS), 3))

    def before_sample(self, sample: int) -> None:
        self.ions.keeps_potential = (sample + 1) % self._every == 0

    def sample(self, sample: int) -> None:
        if self.ions.keeps_potential:
            self._sums.measure(self.simulation.verlet.velocities_on_step(), self._currents[sample // self._every])

    def end_block(self) -> Rows:
        return {"heat_current": self.simulation.summed(self._currents)}
