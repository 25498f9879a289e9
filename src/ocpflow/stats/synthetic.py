"""Gaussian series whose Green-Kubo integral is known, for calibration."""

import math
from collections.abc import Callable

import numpy as np
from scipy.integrate import quad

Correlation = Callable[[np.ndarray], np.ndarray]

# Time in samples. The estimator's constants were not tuned on any of these.
KINDS: dict[str, Correlation] = {
    "exponential": lambda t: np.exp(-t / 12),
    "slow weak tail": lambda t: 0.96 * np.exp(-t / 2.5) + 0.04 * np.exp(-t / 25),
    "damped ringing": lambda t: np.exp(-t / 10) * np.cos(0.25 * t),
    "stretched exponential": lambda t: np.exp(-((t / 6) ** 0.55)),
}


def true_integral(correlation: Correlation) -> float:
    """∫₀^∞ of a correlation function by trapezoids, with a sample as the unit of time."""
    values = correlation(np.arange(2.0**16))
    # What lies beyond is smooth, so it is integrated in ln t.
    tail, _ = quad(lambda s: correlation(np.exp([s]))[0] * math.exp(s), math.log(len(values) - 0.5), 100)
    return float(values.sum() - values[0] / 2 + tail)


class Signal:
    """Draws series of a given autocorrelation, by circulant embedding."""

    def __init__(self, correlation: Correlation, samples: int) -> None:
        # Twice the length and then cut, so that the series is not periodic.
        lags = np.arange(2.0 * samples)
        power = np.maximum(np.fft.rfft(correlation(np.minimum(lags, 2 * samples - lags))).real, 0)
        self.samples = samples
        self._correlation = correlation
        self._filter = np.sqrt(power)

    @property
    def integral(self) -> float:
        """The true Green-Kubo integral, with any tail that outlasts the series."""
        return true_integral(self._correlation)

    def draw(self, components: int, rng: np.random.Generator) -> np.ndarray:
        """Draw independent series, as an array of shape (samples, components)."""
        noise = np.fft.rfft(rng.standard_normal((components, 2 * self.samples)))
        return np.fft.irfft(noise * self._filter)[:, : self.samples].T
