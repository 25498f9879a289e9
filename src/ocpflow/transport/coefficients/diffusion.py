"""Self-diffusion: measured in the periodic box from the tracers' displacements, then corrected for that box.

A tagged particle drags a flow with it, which the periodic images hinder. The particle and the shear mode that carries
it decay together, at the rate (η* + D*) k², so the waves that are too long for a box of edge L would have added

    D* - D*_box = c/(η* + D*),    c = 2.837297 kT/(6π n L).

Yeh and Hummer, J. Phys. Chem. B 108, 15873 (2004), have the limit D* ≪ η* of this, which overshoots in a plasma.
"""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ocpflow.model import units
from ocpflow.model.settings import Settings
from ocpflow.stats.green_kubo import MIN_SAMPLES, Estimate, green_kubo
from ocpflow.stats.spectrum import block_means
from ocpflow.transport.result import Result

if TYPE_CHECKING:
    from ocpflow.store import StoredRun

MAX_STEPS = 4096  # displacements are summed down to this many, which bounds the memory
SELF_INTERACTION = 2.837297  # the Ewald sum of a periodic cube

# What the correction leaves, as one standard deviation. benchmarks/transport/diffusion_box.py measures both.
FORM_RESIDUAL = 0.07  # of the correction
SCREENING_RESIDUAL = 4.6  # of D*, times (screening length/L)³: a narrow box shortens the Coulomb logarithm


def diffusion_in_box(run: "StoredRun", tracers: np.ndarray | slice = slice(None)) -> Estimate | None:
    """Estimate D* of the periodic box from these tracers, or return None for a run of too few blocks.

    It is the Green-Kubo integral of each tracer's velocity. Averaging that over a block loses none of the integral.
    """
    if run.records < MIN_SAMPLES:
        return None
    steps, width = block_means((each[:, tracers] for each in run.blocks("displacement")), run.records, MAX_STEPS)
    interval = run.settings.block_interval
    velocities = steps.reshape(len(steps), -1) / interval
    estimate = green_kubo(velocities, interval * width)
    if estimate.value == 0:
        return None
    # Tracers ride the same flows, so their squared steps are not quite independent.
    squares = velocities**2
    dependence = squares.sum(axis=1).var() / squares.var(axis=0).sum()
    return Estimate(estimate.value, estimate.error * math.sqrt(max(1.0, dependence)))


def box_correction(diffusion_box: float, eta: float, temperature: float, particles: int) -> float:
    """Return D* - D*_box, the positive root of the quadratic above. `temperature` is kT."""
    c = SELF_INTERACTION * temperature / (6 * math.pi * units.DENSITY * units.box_length(particles))
    damping = eta + diffusion_box
    return 2 * c / (damping + math.sqrt(damping**2 + 4 * c))


def screening_residual(settings: Settings) -> float:
    """Return the relative error of a gas's transport coefficient in a box of so few screening lengths."""
    narrowness = units.screening_length(settings.gamma, settings.kappa) / units.box_length(settings.particles)
    return SCREENING_RESIDUAL * narrowness**3


def infinite_system(box: Estimate, eta: Estimate, temperature: float, settings: Settings) -> tuple[Estimate, Estimate]:
    """Return D* of an infinite system and the Stokes-Einstein product a D η/kT, each with its total error."""
    correction = box_correction(box.value, eta.value, temperature, settings.particles)
    diffusion = box.value + correction
    slope = -correction / (eta.value + diffusion + correction)  # of the correction, by η* and by D*_box alike
    apart_from_eta = math.hypot(
        (1 + slope) * box.error, FORM_RESIDUAL * correction, screening_residual(settings) * diffusion
    )
    per_kt = units.DENSITY / temperature
    product_error = math.hypot(eta.value * apart_from_eta, (diffusion + slope * eta.value) * eta.error)
    return (
        Estimate(diffusion, math.hypot(apart_from_eta, slope * eta.error)),
        Estimate(per_kt * diffusion * eta.value, per_kt * product_error),
    )


def with_infinite_diffusion(result: Result) -> Result:
    """Return the result with `diffusion` and `stokes_einstein` derived afresh from `diffusion_box`.

    They use `eta_infinite` where it is known, and otherwise the box's η*.
    """
    box, eta = result.estimate("diffusion_box"), result.estimate("eta_infinite") or result.estimate("eta")
    if box is None:
        return result
    if eta is None or not (eta.value > 0 and result.gamma_measured > 0):
        return replace(result, diffusion=None, diffusion_error=None, stokes_einstein=None, stokes_einstein_error=None)
    diffusion, product = infinite_system(box, eta, units.temperature(result.gamma_measured), result.settings)
    return replace(
        result,
        diffusion=diffusion.value,
        diffusion_error=diffusion.error,
        stokes_einstein=product.value,
        stokes_einstein_error=product.error,
    )
