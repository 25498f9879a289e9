"""How the viscosity that a run measures depends on its shear rate, its box and its time step.

With W = R η∞/kT, a run at rate R in a box of N particles measures

    η*/η∞ = (1 + c W²/p)^(-p)                 Carreau's law of shear thinning
            - slow × W²/(W² + 0.1²)           any slower relaxation, which thins at lower rates
            - (shear_modes × Δη_t + sound × Δη_s)/η∞        long waves cut off, from `mode_coupling`
            + screening × (λ/L)³              a box of few screening lengths λ, which shortens the Coulomb logarithm
            - packing × (Γ/Γ_melt) × 500/N    a liquid's structure in a small box
            + step × (dt/dt_automatic)².

Each parameter has a Gaussian prior. A run's own rates fix c, and the doubt about the others enters its error.
"""

import math
from typing import NamedTuple

import numpy as np

from ocpflow.model import mode_coupling, units
from ocpflow.model.settings import Settings
from ocpflow.model.time_scales import automatic_time_step

SLOW_STRESS = 0.1  # the W at which the slow relaxation has half gone


class Shape(NamedTuple):
    """The parameters of the formula above. c and p are held as logarithms, which keeps them positive."""

    log_curvature: float
    log_exponent: float
    slow: float
    shear_modes: float
    sound: float
    screening: float
    packing: float
    step: float


# Printed by benchmarks/shear/calibrate.py.
PRIOR_MEAN = Shape(-0.6, -1.5, 0.0, 1.0, 1.0, 4.6, 0.0, 0.0)
PRIOR_WIDTH = Shape(1.0, 0.6, 0.004, 0.15, 0.4, 4.0, 0.01, 0.002)


def measured_viscosity(eta_infinite: float, shape: Shape, settings: Settings, rate: float | None) -> float:
    """The η* that a run with these settings measures at this shear `rate`. None is Green-Kubo, in a cube at rest."""
    gamma, kappa, particles = settings.gamma, settings.kappa, settings.particles
    stress = (rate or 0.0) * eta_infinite / units.temperature(gamma)
    exponent = math.exp(shape.log_exponent)
    thinning = (1 + math.exp(shape.log_curvature) * stress**2 / exponent) ** -exponent
    slow = shape.slow * stress**2 / (stress**2 + SLOW_STRESS**2)
    shear_modes, sound = mode_coupling.losses(eta_infinite, gamma, kappa, particles, rate)
    waves = (shape.shear_modes * shear_modes + shape.sound * sound) / eta_infinite
    screening = shape.screening * (units.screening_length(gamma, kappa) / units.box_length(particles)) ** 3
    packing = shape.packing * gamma / units.melting_gamma(kappa) * 500 / particles
    step = shape.step * (settings.dt / automatic_time_step(gamma, kappa, settings.core_radius > 0)) ** 2
    return eta_infinite * thinning * (1 - slow - waves + screening - packing + step)


def sensitivities(eta_infinite: float, shape: Shape, settings: Settings, rate: float | None) -> np.ndarray:
    """The derivatives of ln η* by ln η∞, and then by each parameter of the shape in units of its prior width."""
    step, centre = 1e-5, measured_viscosity(eta_infinite, shape, settings, rate)
    shifted = [measured_viscosity(eta_infinite * math.exp(step), shape, settings, rate)]
    for shift in step * np.diag(PRIOR_WIDTH):
        shifted.append(measured_viscosity(eta_infinite, Shape(*(shape + shift)), settings, rate))
    return (np.array(shifted) / centre - 1) / step


def prior_precision() -> np.ndarray:
    """The inverse covariance before any run, in the variables of `sensitivities`. η∞ is all but free."""
    return np.diag([1e-6, *[1.0] * len(PRIOR_WIDTH)])
