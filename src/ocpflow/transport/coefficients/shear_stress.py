"""The shear stress: its five independent components, and what one spectrum of them says."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import fdtrc

from ocpflow.stats.green_kubo import Estimate, integral
from ocpflow.stats.spectrum import Spectrum

if TYPE_CHECKING:
    from ocpflow.store import StoredRun

SHEAR_COMPONENTS = 5
NOISE_WIDTHS = 3.0  # a correlation within so many σ of zero has died


def shear_components(tensor: np.ndarray) -> np.ndarray:
    """The five traceless combinations of a symmetric tensor that are equivalent to xy in a fluid.

    Takes (..., 6) as xx yy zz xy xz yz, and returns (..., 5) as xy, xz, yz, (xx - yy)/2, (2zz - xx - yy)/(2√3).
    """
    xx, yy, zz, xy, xz, yz = np.moveaxis(tensor, -1, 0)
    return np.stack([xy, xz, yz, (xx - yy) / 2, (2 * zz - xx - yy) / (2 * math.sqrt(3))], axis=-1)


def shear_blocks(run: "StoredRun", records: int | None = None) -> Iterator[np.ndarray]:
    """Stream a run's shear stress as (samples, kinetic and potential, SHEAR_COMPONENTS)."""
    for stress in run.stress_blocks(records):
        yield shear_components(np.stack([stress[:, 0], stress[:, 1] + stress[:, 2]], axis=1))


@dataclass(frozen=True)
class ShearStatistics:
    """What the spectrum of a shear stress says, with J(t) its autocorrelation and times in the series' unit."""

    viscosity: Estimate
    plateau: Estimate  # the viscosity from the running integral, as a cross-check
    plateau_time: float  # from which J is lost in noise
    correlation_time: float  # ∫J dt / J(0)
    duration: float
    offset: float  # the components' rms mean, over their rms fluctuation
    offset_chance: float  # that a series of zero true mean shows as large an offset


def shear_statistics(spectrum: Spectrum, factor: float) -> ShearStatistics:
    """Analyse the spectrum of a shear stress. `factor` turns the integral of its autocorrelation into a viscosity."""
    estimate, variance = integral(spectrum), spectrum.autocorrelation()[0]
    level, time = plateau(spectrum)
    # The zero-frequency term of the periodogram is the squared mean, and the estimate is its expectation.
    freedoms = 2 * (estimate.value / estimate.error) ** 2
    return ShearStatistics(
        viscosity=replace(estimate, value=factor * estimate.value, error=factor * estimate.error),
        plateau=Estimate(factor * level.value, factor * level.error),
        plateau_time=time,
        correlation_time=float(estimate.value / variance),
        duration=spectrum.duration,
        offset=math.sqrt(2 * spectrum.power[0] / spectrum.duration / variance),
        offset_chance=float(fdtrc(spectrum.components, freedoms, spectrum.power[0] / estimate.value)),
    )


def plateau(spectrum: Spectrum) -> tuple[Estimate, float]:
    """The integral as the running integral's plateau, and the time t from which the correlation is lost in noise.

    It is the mean of the running integral from t to 2t, so it misses whatever tail lies under the noise.
    """
    samples, components = spectrum.samples, spectrum.components
    correlation = spectrum.autocorrelation()
    # A squared periodogram exceeds the squared spectrum by its own variance.
    per_term = 1 / (samples * (components + 1))
    noise = math.sqrt(correlation @ correlation * per_term)
    start = 1
    while start < samples // 8 and np.abs(correlation[start : 2 * start + 1]).max() > NOISE_WIDTHS * noise:
        start = math.ceil(1.1 * start)
    lags = np.minimum(np.arange(samples), samples - np.arange(samples))
    window = np.clip((2 * start + 0.5 - lags) / (start + 1), 0, 1)
    terms = spectrum.power[1:] * np.fft.rfft(window).real[1:]
    value = spectrum.interval / 2 * correlation @ window
    error = 2 * math.sqrt(terms @ terms * per_term / samples)
    return Estimate(float(value), error), start * spectrum.interval
