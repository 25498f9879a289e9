"""How far the tracers move in each block, for self-diffusion."""

import numpy as np

from ocpflow.model.blocks import TRACERS
from ocpflow.model.observable import Observable, Rows
from ocpflow.model.settings import Settings
from ocpflow.store.layout import StoredArray, by_block


class Displacements(Observable):
    """Under shear the flow swamps diffusion, and they are stored as zero."""

    @staticmethod
    def follows_from(settings: Settings) -> bool:
        return True

    @staticmethod
    def arrays(settings: Settings) -> list[StoredArray]:
        tracers = min(settings.particles, TRACERS)
        return [by_block("displacement", "float32", "displacement over the record (a)", tracer=tracers, axis=3)]

    def begin_block(self) -> None:
        self.ions.x_at_start[:] = self.ions.x

    def end_block(self) -> Rows:
        ions = self.ions
        displacement = np.zeros((min(ions.count, TRACERS), 3))
        if not self.settings.is_sheared:
            traced = ions.ids < TRACERS
            displacement[ions.ids[traced]] = ions.x[traced] - ions.x_at_start[traced]
        return {"displacement": self.simulation.summed(displacement)}
