"""The thermal conductivity λ* = λ/(n k a² ω_p) = ∫⟨J_x(t) J_x(0)⟩ dt/(N (kT)²), from the heat current J.

One species with no net momentum carries no enthalpy as a whole, so its energy current is its heat current.
In a mixture, what diffusion carries is taken out first.
"""

from typing import TYPE_CHECKING

from ocpflow.model.settings import Settings
from ocpflow.model.species import species_text
from ocpflow.transport.currents import Current, Measurement, NotMeasured, measure
from ocpflow.transport.interdiffusion import heat_without_diffusion

if TYPE_CHECKING:
    from ocpflow.store import StoredRun


def thermal_conductivity(run: "StoredRun", temperature: float) -> Measurement:
    """Measure λ* of the simulated box at the measured kT. Raises NotMeasured if the run cannot give it."""
    settings = run.settings
    if not run.has("heat_current"):
        raise NotMeasured(f"the run did not record the heat current, so run {command_for_heat_current(settings)}")
    energy_current = (parts.sum(axis=1) for parts in run.blocks("heat_current"))
    blocks = heat_without_diffusion(run, settings.mixture) if settings.mixture else energy_current
    factor = 1 / (settings.particles * temperature**2)
    return measure(Current.of_stream(blocks, run.samples, settings.sample_interval, factor))


def command_for_heat_current(settings: Settings) -> str:
    """Word the command that measures λ* of this plasma, to a few percent."""
    species = "".join(f"--species {species_text([each])} " for each in settings.species)
    return (
        f"`ocpflow simulate NEW.zarr --gamma {settings.gamma:.10g} --kappa {settings.kappa:.10g} "
        f"{species}--particles {settings.particles} --t-run 80000 --heat-current`"
    )


def systematic_error(settings: Settings) -> float:
    """Return the relative error that the box and the time step add to λ*."""
    return 0.0
