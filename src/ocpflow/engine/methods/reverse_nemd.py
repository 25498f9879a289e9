"""A run of reverse non-equilibrium MD, in which swaps of momentum between two slabs drive a shear flow."""

import numpy as np

from ocpflow.engine.integrate.momentum_swap import add_flow, swap_momentum
from ocpflow.engine.methods.constant_energy import ConstantEnergySimulation
from ocpflow.model.blocks import Block

SWAP_GAIN = 0.05  # a swap keeps the energy, but not Verlet's slightly different invariant, and that adds up


class SwappingSimulation(ConstantEnergySimulation):
    """Swaps at every `swap_samples`-th sample, in equilibration too."""

    def _drive(self, sample: int) -> None:
        settings, ions = self.settings, self.ions
        add_flow(ions.x, ions.v, ions.box.length, self._flow_sums)
        if (self.blocks * settings.record_samples + sample + 1) % settings.swap_samples == 0:
            self.verlet.synchronise()
            self._momentum_moved += swap_momentum(ions)

    def _measure(self, stress: np.ndarray, flow: np.ndarray) -> Block:
        self._rescale(stress, flow, SWAP_GAIN)
        return super()._measure(stress, flow)
