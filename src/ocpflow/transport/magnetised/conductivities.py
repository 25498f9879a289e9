"""Braginskii's three thermal conductivities: q = -λ∥ ∇∥T - λ⊥ ∇⊥T + λ× ẑ × ∇T."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from ocpflow.transport.coefficients.coefficient import NotMeasured
from ocpflow.transport.coefficients.interdiffusion import heat_without_diffusion
from ocpflow.transport.coefficients.thermal_conductivity import command_for_heat_current
from ocpflow.transport.flag import Doubt, raised
from ocpflow.transport.magnetised import checks
from ocpflow.transport.magnetised.coefficient import TensorComponent
from ocpflow.transport.magnetised.currents import FieldCurrent
from ocpflow.transport.result import Result

if TYPE_CHECKING:
    from ocpflow.store import StoredRun

ALONG, ACROSS = slice(2, 3), slice(0, 2)


class _Conductivity(TensorComponent):
    unit, without_field = "n k a² ω_p", "thermal_conductivity"
    axes: ClassVar[slice]

    def current(self, run: "StoredRun", temperature: float) -> FieldCurrent:
        settings, mixture = run.settings, run.settings.mixture
        if mixture and self.axes == ACROSS:
            raise NotMeasured("across the field, the heat that a mixture's diffusion carries is not taken out")
        if not run.has("heat_current"):
            raise NotMeasured(f"the run did not record the heat current, so run {command_for_heat_current(settings)}")

        def blocks() -> Iterator[np.ndarray]:
            if mixture:
                return heat_without_diffusion(run, mixture, self.axes)
            return (parts.sum(axis=1)[:, self.axes] for parts in run.blocks("heat_current"))

        rows, interval = run.samples // settings.heat_samples, settings.heat_samples * settings.sample_interval
        return FieldCurrent(blocks, rows, interval, 1 / (settings.particles * temperature**2))

    def corrected(self, result: Result) -> Result:
        result, name = super().corrected(result), f"{self.key}_flags"
        if not result.estimate(self.key) or result.frozen:
            return result
        kept = (flag for flag in getattr(result, name, None) or () if not flag.startswith(Doubt.STRONG_FIELD))
        return result.with_entries({name: raised(*kept, checks.strong_field(result.settings, self.symbol))})


class Parallel(_Conductivity):
    key, symbol, axes = "thermal_conductivity_parallel", "λ∥*", ALONG


class Perpendicular(_Conductivity):
    key, symbol, axes = "thermal_conductivity_perpendicular", "λ⊥*", ACROSS
    # Sampled at the kicks, a free ion's response to a steady force is low by (ω_c dt)²/12, and its power by twice that.
    turn_error = 1 / 6


class Cross(_Conductivity):
    key, symbol, axes, is_odd = "thermal_conductivity_cross", "λ×*", ACROSS, True
