"""The viscosity at zero shear rate and in an infinite box, from what a run measured.

`planning.shear.response` says how a measurement depends on the rate, the box and the time step. Here that model is
fitted to a run's own values, with priors on its shape, so the error of η∞ holds both the noise and the doubt about it.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ocpflow.data.calibrated import calibration
from ocpflow.model import units
from ocpflow.model.settings import Settings
from ocpflow.planning.calibrated_step import step_over_calibrated
from ocpflow.planning.shear import response as shear_response
from ocpflow.planning.shear.response import PRIOR_MEAN, PRIOR_WIDTH, Shape
from ocpflow.stats.green_kubo import Estimate
from ocpflow.transport.result import Result

# The model was established within these bounds. Outside them there is no η∞.
_BOUNDS = calibration("shear_response")["established"]
LEAST_PARTICLES: int = _BOUNDS["least_particles"]
LEAST_PARTICLES_NEAR_MELTING: int = _BOUNDS["least_particles_near_melting"]  # above half of Γ_melt
LEAST_SCREENING_LENGTHS: int = _BOUNDS["least_screening_lengths"]
MOST_OVER_MELTING: float = _BOUNDS["most_over_melting"]  # Γ/Γ_melt
MOST_STEP: float = _BOUNDS["most_step"]  # dt over the calibrated one
MOST_STRESS: float = _BOUNDS["most_stress"]  # W of a run at one rate
# How far Green-Kubo at N = 500 misses the model near the minimum of η*, and at melting.
GREEN_KUBO_MISS, GREEN_KUBO_MISS_AT_MELTING = calibration("shear_response")["green_kubo_miss"]
_POLISHING_STEPS = 3


@dataclass(frozen=True)
class ResponseFit:
    """The most probable η∞ and shape, with their covariance in the variables of `shear_response.sensitivities`."""

    settings: Settings
    eta_infinite: float
    shape: Shape
    covariance: np.ndarray
    chi_squared: float  # priors included; it has one degree of freedom less than there are measurements

    @property
    def infinite(self) -> Estimate:
        return Estimate(self.eta_infinite, self.eta_infinite * math.sqrt(self.covariance[0, 0]))

    def at(self, rate: float | None) -> Estimate:
        """What this run's box would measure at `rate`."""
        value = shear_response.measured_viscosity(self.eta_infinite, self.shape, self.settings, rate)
        slopes = shear_response.sensitivities(self.eta_infinite, self.shape, self.settings, rate)
        return Estimate(value, abs(value) * math.sqrt(slopes @ self.covariance @ slopes))


def fit_response(
    settings: Settings, rates: Sequence[float | None], etas: Sequence[float], errors: Sequence[float]
) -> ResponseFit | None:
    """Fit η* and its error at each rate by least squares. None if the measurements do not fix η∞."""
    from scipy.optimize import least_squares  # slow to load, and most commands fit nothing

    measured, noise = np.array(etas), np.array(errors)
    if not (np.isfinite(measured).all() and (noise > 0).all()):
        return None
    start = float(np.average(measured, weights=noise**-2))
    if not start > 2 / math.sqrt((noise**-2).sum()):
        return None
    prior = np.sqrt(shear_response.prior_precision())

    def parameters(point: np.ndarray) -> tuple[float, Shape]:
        return start * math.exp(point[0]), Shape(*(PRIOR_MEAN + point[1:] * PRIOR_WIDTH))

    def at_rates(function: Callable[..., Any], point: np.ndarray) -> np.ndarray:
        return np.array([function(*parameters(point), settings, rate) for rate in rates])

    def misses(point: np.ndarray) -> np.ndarray:
        return np.concatenate([(at_rates(shear_response.measured_viscosity, point) - measured) / noise, prior @ point])

    def slopes(point: np.ndarray) -> np.ndarray:
        scale = at_rates(shear_response.measured_viscosity, point) / noise
        return np.vstack([scale[:, None] * at_rates(shear_response.sensitivities, point), prior])

    fit = least_squares(misses, np.zeros(len(prior)), slopes, ftol=1e-12)
    covariance = np.linalg.inv(fit.jac.T @ fit.jac)
    # Far past the linear range no η∞ gives so high an η*, and the fit stops at a peak where only the prior holds η∞.
    if not fit.success or covariance[0, 0] * prior[0, 0] ** 2 > 0.1:
        return None
    # SciPy stops where the cost is level to rounding, which is 1e-9 apart from one CPU to another and can change a
    # table's last digit. Steps to the zero of the gradient do not compare costs.
    point = fit.x
    for _ in range(_POLISHING_STEPS):
        design = slopes(point)
        covariance = np.linalg.inv(design.T @ design)
        point = point - covariance @ (design.T @ misses(point))
    return ResponseFit(settings, *parameters(point), covariance, float(2 * fit.cost))


def fit_of_result(result: Result) -> ResponseFit | None:
    """The fit behind a result's η∞."""
    if result.settings.is_sheared:
        return fit_response(result.settings, result.shear_rates, result.shear_etas, result.shear_eta_errors)
    if result.settings.in_equilibrium and result.eta is not None and result.eta_error is not None:
        to_melting = over_melting(result.settings)
        unexplained = math.hypot(GREEN_KUBO_MISS, GREEN_KUBO_MISS_AT_MELTING * to_melting**2) * result.eta
        return fit_response(result.settings, [None], [result.eta], [math.hypot(result.eta_error, unexplained)])
    return None


def with_limits(result: Result) -> Result:
    """The result with `eta_infinite`, or with None where no correction is known.

    A run that climbs a ladder of rates also gets `eta`, the limit of zero rate in its own box.
    """
    fit = fit_of_result(result)
    if fit and result.settings.is_sheared and not result.settings.shear_rate:
        at_rest = fit.at(0.0)
        result = replace(result, eta=at_rest.value, eta_error=at_rest.error)
    if fit and not result.frozen and is_established(result.settings, fit.eta_infinite):
        value, error = fit.infinite.value, fit.infinite.error
        if result.settings.mixture:  # the model was not calibrated on mixtures, so its whole correction is in doubt
            error = math.hypot(error, value - fit.at(0.0 if result.settings.is_sheared else None).value)
        return replace(result, eta_infinite=value, eta_infinite_error=error)
    return replace(result, eta_infinite=None, eta_infinite_error=None)


def over_melting(settings: Settings) -> float:
    """Γ/Γ_melt. A mixture melts about where its ions' mean coupling does."""
    coupling = settings.gamma * (settings.mixture.mean_charge(5 / 3) if settings.mixture else 1)
    return coupling / units.melting_gamma(settings.kappa)


def is_established(settings: Settings, eta: float) -> bool:
    """Whether the model has been checked for such a run."""
    gamma, kappa = settings.gamma, settings.kappa
    to_melting = over_melting(settings)
    return (
        settings.state.is_yukawa_or_mixture
        and settings.particles >= (LEAST_PARTICLES if to_melting < 0.5 else LEAST_PARTICLES_NEAR_MELTING)
        and units.box_length(settings.particles) >= LEAST_SCREENING_LENGTHS * units.screening_length(gamma, kappa)
        and step_over_calibrated(settings) <= MOST_STEP
        and to_melting <= MOST_OVER_MELTING
        and (settings.shear_rate or 0.0) * eta / units.temperature(gamma) <= MOST_STRESS
    )


def fitted_curve(fit: ResponseFit, highest_rate: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Rates from zero to a little past `highest_rate`, with the fit's η* and error at each, for drawing."""
    rates = 1.05 * highest_rate * np.linspace(0, 1, 25) ** 1.5
    estimates = [fit.at(rate) for rate in rates]
    return rates, np.array([each.value for each in estimates]), np.array([each.error for each in estimates])
