"""Gaussian series whose Green-Kubo integral is known, for calibration."""

from collections.abc import Callable

import numpy as np

Correlation = Callable[[np.ndarray], np.ndarray]

# Time in samples. None of these was among the spectra on which the estimator's constants were set.
KINDS: dict[str, Correlation] = {
    "exponential": lambda t: np.exp(-t / 12),
    "slow weak tail": lambda t: 0.96 * np.exp(-t / 2.5) + 0.04 * np.exp(-t / 25),
    "damped ringing": lambda t: np.exp(-t / 10) * np.cos(0.25 * t),
    "stretched exponential": lambda t: np.exp(-((t / 6) ** 0.55)),
}


class Signal:
    """Draws series of a given autocorrelation, by circulant embedding."""

    def __init__(self, correlation: Correlation, samples: int) -> None:
        # Twice the length and then cut, so that the series is not periodic.
        lags = np.arange(2.0 * samples)
        power = np.maximum(np.fft.rfft(correlation(np.minimum(lags, 2 * samples - lags))).real, 0)
        self.samples = samples
        self.integral = float(power[0] / 2)  # by trapezoids, with a sample as the unit of time
        self._filter = np.sqrt(power)

    def draw(self, components: int, rng: np.random.Generator) -> np.ndarray:
        """(samples, components)."""
        noise = np.fft.rfft(rng.standard_normal((components, 2 * self.samples)))
        return np.fft.irfft(noise * self._filter)[:, : self.samples].T
