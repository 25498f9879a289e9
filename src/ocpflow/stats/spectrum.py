"""The power spectrum of a long series, in constant memory."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

MAX_ROWS = 2**20  # a longer series is averaged down to this, which leaves its zero-frequency power as it is
BAND_RATIO = 1.2  # of a band's highest frequency to its lowest
BAND_TERMS = 6  # the fewest periodogram terms in a band, so that its logarithm is nearly Gaussian


def block_means(blocks: Iterable[np.ndarray], rows: int, limit: int = MAX_ROWS) -> tuple[np.ndarray, int]:
    """Average a stream of `rows` rows down to at most `limit`. Returns the means and the rows in each."""
    width = math.ceil(rows / limit)
    means, left = [], None
    for block in blocks:
        block = block if left is None else np.concatenate([left, block])
        whole = len(block) // width
        means.append(block[: whole * width].reshape(whole, width, *block.shape[1:]).mean(axis=1, dtype=float))
        left = block[whole * width :]
    return np.concatenate(means), width


def band_edges(samples: int, components: float) -> np.ndarray:
    """Frequency indices that bound the bands. Index 0 is left out, so a constant offset has no effect."""
    stop = (samples + 1) // 2
    narrowest = min(math.ceil(BAND_TERMS / components), max(1, stop // 8))
    edges = [1]
    while edges[-1] < stop:
        edges.append(min(stop, max(edges[-1] + narrowest, int(edges[-1] * BAND_RATIO))))
    return np.array(edges)


def band_means(values: np.ndarray, edges: np.ndarray) -> np.ndarray:
    return np.add.reduceat(values[: edges[-1]], edges[:-1]) / np.diff(edges)


@dataclass(frozen=True)
class Spectrum:
    """A periodogram, averaged over components and scaled so that it tends to ∫₀^∞ ACF dt at low frequency."""

    power: np.ndarray  # at the frequencies of a real FFT
    samples: int
    interval: float
    components: float  # those that count as independent

    @classmethod
    def of_series(cls, series: np.ndarray, interval: float) -> "Spectrum":
        """`series` is (samples, components)."""
        return cls.of_amplitudes(np.fft.rfft(series, axis=0), len(series), interval)

    @classmethod
    def of_amplitudes(cls, amplitudes: np.ndarray, samples: int, interval: float) -> "Spectrum":
        power = (amplitudes.real**2 + amplitudes.imag**2).mean(axis=1) * (interval / (2 * samples))
        return cls(power, samples, interval, _independent_components(amplitudes, power, samples))

    @property
    def duration(self) -> float:
        return self.samples * self.interval

    def autocorrelation(self) -> np.ndarray:
        """Of the series less its mean, taken as periodic, at lags 0 to samples - 1."""
        return np.fft.irfft(np.concatenate([[0], self.power[1:]]), self.samples) * (2 / self.interval)


def _independent_components(amplitudes: np.ndarray, power: np.ndarray, samples: int) -> float:
    """(tr C)² / tr C² of the components' covariance C: a copied or a silent column is no further evidence."""
    count = amplitudes.shape[1]
    if count == 1 or not power[1:].any():
        return float(count)
    peak = power[1:].max()
    edges = band_edges(samples, count)
    smooth, widths = band_means(power / peak, edges), np.diff(edges)
    observations = 2 * (widths @ smooth) ** 2 / (widths @ smooth**2)
    if observations < 50:
        return float(count)
    rows = np.concatenate([amplitudes[1:].real, amplitudes[1:].imag])
    gram = rows.T @ rows if count < len(rows) else rows @ rows.T
    # Sampling noise alone adds 1/observations to the sum.
    inverse = ((gram / np.trace(gram)) ** 2).sum() - 1 / observations
    return max(1.0, round(1 / float(inverse), 1)) if inverse * count > 1.15 else float(count)
