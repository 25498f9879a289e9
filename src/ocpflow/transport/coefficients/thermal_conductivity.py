"""The thermal conductivity λ* = λ/(n k a² ω_p) = ∫⟨J_x(t) J_x(0)⟩ dt/(N (kT)²), from the heat current J.

One species with no net momentum carries no enthalpy as a whole, so its energy current is its heat current.
In a mixture, what diffusion carries is taken out first.
"""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ocpflow.model import units
from ocpflow.model.settings import Settings
from ocpflow.model.species import species_text
from ocpflow.transport.coefficients.currents import Current, CurrentIntegral, NotMeasured, measure
from ocpflow.transport.coefficients.diffusion import SELF_INTERACTION, screening_residual
from ocpflow.transport.coefficients.interdiffusion import heat_without_diffusion
from ocpflow.transport.result import Result

if TYPE_CHECKING:
    from ocpflow.store import StoredRun

# Round values for a liquid, which were not fitted. The loss matters only there.
HEAT_CAPACITY = 2.3  # c_p, in k for each particle
HOLE_RADIUS = 1.2
# benchmarks/transport/heat_and_bulk.py tests the loss against runs of several sizes.
LOSS_RESIDUAL = 0.5  # of the loss, as one standard deviation
LEAST_KAPPA = 1.0  # below this the loss grows as 1/κ, and no box that was run holds any of the sound that causes it


def thermal_conductivity(run: "StoredRun", temperature: float) -> CurrentIntegral:
    """Measure λ* of the simulated box at the measured kT. Raises NotMeasured if the run cannot give it."""
    settings = run.settings
    if not run.has("heat_current"):
        raise NotMeasured(f"the run did not record the heat current, so run {command_for_heat_current(settings)}")
    energy_current = (parts.sum(axis=1) for parts in run.blocks("heat_current"))
    blocks = heat_without_diffusion(run, settings.mixture) if settings.mixture else energy_current
    factor = 1 / (settings.particles * temperature**2)
    rows, interval = run.samples // settings.heat_samples, settings.heat_samples * settings.sample_interval
    return measure(Current.of_stream(blocks, rows, interval, factor))


def command_for_heat_current(settings: Settings) -> str:
    """Word the command that measures λ* of this plasma, to a few percent."""
    species = "".join(f"--species {species_text([each])} " for each in settings.species)
    return (
        f"`ocpflow simulate NEW.zarr --gamma {settings.gamma:.10g} --kappa {settings.kappa:.10g} "
        f"{species}--particles {settings.particles} --t-run 80000 --heat-current`"
    )


def box_loss(conductivity: float, eta: float, relaxation_time: float, settings: Settings) -> float:
    """Return the λ* that waves too long for the box would carry, given the box's λ* and the fluid's η*.

    In mode-coupling theory a pair of waves adds its squared current, over its damping rate, to the integral. The box
    lacks those below k_L = 2.837297 π/(2L), and so

        Δλ* = 1/(2π² n) ∫₀^k_L dk [ (2/3) c_p kT/(η* + λ*/c_p) + (dω/dk)²/(4η*(ω)) ].

    The first term is a heat mode that a shear mode carries along. The second is sound, with ω = c κ k/√(κ² + k²).
    It is damped at the rate (4/3) η*(ω) k², where η*(ω) = η*/(1 + ω²τ²) and τ is the stress's `relaxation_time`. This
    term outweighs the first in a screened liquid. The plasma oscillation does not travel, and has no such term.
    """
    kappa, temperature = settings.kappa, units.temperature(settings.gamma)
    cutoff = math.pi / 2 * SELF_INTERACTION / units.box_length(settings.particles)
    integral = cutoff * 2 / 3 * HEAT_CAPACITY * temperature / (eta + conductivity / HEAT_CAPACITY)
    if kappa:
        k = np.linspace(0, cutoff, 100)
        squared_speed, softening = _squared_sound_speed(kappa), kappa**2 / (kappa**2 + k**2)
        viscosity = eta / (1 + squared_speed * softening * (k * relaxation_time) ** 2)
        integral += float(np.trapezoid(squared_speed * softening**3 / (4 * viscosity), k))
    return integral / (2 * math.pi**2 * units.DENSITY)


def with_infinite_conductivity(result: Result) -> Result:
    """Return the result with λ* of an infinite system, where `box_loss` has been tested."""
    box, eta = result.estimate("thermal_conductivity"), result.estimate("eta_infinite") or result.estimate("eta")
    is_tested = not (result.frozen or result.settings.species or 0 < result.settings.kappa < LEAST_KAPPA)
    if not (box and eta and eta.value > 0 and is_tested):
        return replace(result, thermal_conductivity_infinite=None, thermal_conductivity_infinite_error=None)
    loss = box_loss(box.value, eta.value, result.correlation_time or 0.0, result.settings)
    error = math.hypot(box.error, LOSS_RESIDUAL * loss, screening_residual(result.settings) * box.value)
    return replace(result, thermal_conductivity_infinite=box.value + loss, thermal_conductivity_infinite_error=error)


def _squared_sound_speed(kappa: float) -> float:
    """The quasi-localised charge approximation, for a g(r) that steps from 0 to 1 at HOLE_RADIUS."""
    x = kappa * HOLE_RADIUS
    return (1 + x + 13 / 30 * x**2 + x**3 / 10) * math.exp(-x) / kappa**2
