"""Another package's potential, observable and coefficient. With this folder on the path, it counts as installed."""

from dataclasses import dataclass

import numpy as np

from ocpflow.model.observable import Observable
from ocpflow.model.potential import PairPotential
from ocpflow.potentials.yukawa import Yukawa
from ocpflow.store.layout import by_sample
from ocpflow.transport.coefficients.coefficient import NotMeasured
from ocpflow.transport.coefficients.currents import Current, CurrentCoefficient, integrate


@dataclass(frozen=True)
class BumpedYukawa(PairPotential):
    """Yukawa's potential plus height × exp(-r²)."""

    name = "bumped-yukawa"
    kappa: float
    height: float

    @property
    def nearest_kappa(self):
        return self.kappa

    def derivatives(self, r):
        value, slope, curvature = Yukawa(self.kappa).derivatives(r)
        bump = self.height * np.exp(-(r**2))
        return value + bump, slope - 2 * r * bump, curvature + (4 * r**2 - 2) * bump


class LeftHalf(Observable):
    """Σ v over the half of the particles whose numbers are lower."""

    @staticmethod
    def arrays(settings):
        return [by_sample(settings, "half_current", "float32", "sum of half the velocities", axis=3)]

    def begin_block(self):
        self.rows = np.zeros((self.settings.record_samples, 3))

    def sample(self, sample):
        velocities = self.simulation.verlet.velocities_on_step()
        self.rows[sample] = velocities[self.ions.ids < self.ions.count // 2].sum(axis=0)

    def end_block(self):
        return {"half_current": self.simulation.summed(self.rows)}


class HalfDiffusion(CurrentCoefficient):
    """The interdiffusion of two halves of one species, which is its self-diffusion times N/(N - 1)."""

    key, symbol, unit = "half_diffusion", "D½", "a² ω_p"

    def integral(self, run, temperature):
        if not run.has("half_current"):
            raise NotMeasured("it needs --observables left-half")
        factor = 4 / run.settings.particles
        current = Current.of_stream(run.blocks("half_current"), run.samples, run.settings.sample_interval, factor)
        return integrate(current)
