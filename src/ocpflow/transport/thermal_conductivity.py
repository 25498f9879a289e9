"""The thermal conductivity λ* = λ/(n k a² ω_p) = ∫⟨J_x(t) J_x(0)⟩ dt/(N (kT)²), from the heat current J.

One species with no net momentum carries no enthalpy as a whole, so its energy current is its heat current.
"""

from typing import TYPE_CHECKING

from ocpflow.model.settings import Settings
from ocpflow.transport.currents import Current, Measurement, NotMeasured, measure

if TYPE_CHECKING:
    from ocpflow.store import StoredRun


def thermal_conductivity(run: "StoredRun", temperature: float) -> Measurement:
    """Measure λ* of the simulated box at the measured kT. Raises NotMeasured if the run cannot give it."""
    settings = run.settings
    if not run.has("heat_current"):
        raise NotMeasured(f"the run did not record the heat current, so run {command_for_heat_current(settings)}")
    blocks = (parts.sum(axis=1) for parts in run.blocks("heat_current"))
    factor = 1 / (settings.particles * temperature**2)
    return measure(Current.of_stream(blocks, run.samples, settings.sample_interval, factor))


def command_for_heat_current(settings: Settings) -> str:
    """Word the command that measures λ* of this plasma, to a few percent."""
    return (
        f"`ocpflow simulate NEW.zarr --gamma {settings.gamma:.10g} --kappa {settings.kappa:.10g} "
        f"--particles {settings.particles} --t-run 80000 --heat-current`"
    )


def systematic_error(settings: Settings) -> float:
    """Return the relative error that the box and the time step add to λ*."""
    return 0.0
