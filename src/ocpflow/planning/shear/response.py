"""How the viscosity that a run measures depends on its shear rate, its box and its time step.

With W = R η∞/kT, a run at rate R in a box of N particles measures

    η*/η∞ = (1 + a² W²)^(-c/a²)                         Carreau's law of shear thinning, 1 - c W² at first
            - (shear_modes × Δη_t + sound × Δη_s)/η∞    long waves that are cut off, from `mode_coupling`
            - slow × (Γ/Γ_melt) × W²/(W² + 0.1²)        a liquid's slow relaxation, which would thin at lower rates
            + screening × (λ_s/L)³                      a box of few screening lengths λ_s
            + small_box × 500/N                         any other effect of the box
            + step × (dt/dt_calibrated)²            the time step, against that of `calibrated_step`.

Each parameter has a Gaussian prior. A run's own rates fix c, and the doubt about the others enters its error.
"""

import math
from typing import NamedTuple

import numpy as np

from ocpflow.data.calibrated import calibration
from ocpflow.model import units
from ocpflow.model.settings import Settings
from ocpflow.planning.calibrated_step import step_over_calibrated
from ocpflow.planning.shear import mode_coupling

_TUNED = calibration("shear_response")
SLOW_STRESS: float = _TUNED["slow_stress"]  # the W at which the slow relaxation has half gone


class Shape(NamedTuple):
    """The parameters of the formula above."""

    curvature: float  # c
    log_onset: float  # ln a
    slow: float
    shear_modes: float
    sound: float
    screening: float
    small_box: float
    step: float


PRIOR_MEAN, PRIOR_WIDTH = Shape(**_TUNED["prior_mean"]), Shape(**_TUNED["prior_width"])


def measured_viscosity(eta_infinite: float, shape: Shape, settings: Settings, rate: float | None) -> float:
    """The η* that a run with these settings measures at this shear `rate`. None is Green-Kubo, in a cube at rest."""
    gamma, kappa, particles = settings.gamma, settings.kappa, settings.particles
    stress = (rate or 0.0) * eta_infinite / units.temperature(gamma)
    onset = math.exp(shape.log_onset)
    thinning = (1 + (onset * stress) ** 2) ** (-shape.curvature / onset**2)
    slow = shape.slow * gamma / units.melting_gamma(kappa) * stress**2 / (stress**2 + SLOW_STRESS**2)
    shear_modes, sound = mode_coupling.losses(eta_infinite, gamma, kappa, particles, rate)
    waves = (shape.shear_modes * shear_modes + shape.sound * sound) / eta_infinite
    screening = shape.screening * (units.screening_length(gamma, kappa) / units.box_length(particles)) ** 3
    small_box = shape.small_box * 500 / particles
    step = shape.step * step_over_calibrated(settings) ** 2
    return eta_infinite * (thinning - waves - slow + screening + small_box + step)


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
