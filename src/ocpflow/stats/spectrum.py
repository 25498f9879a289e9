"""The power spectrum of a long series, in constant memory, and a summary of it that is small enough to keep."""

import math
import operator
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ocpflow.errors import InputError

MAX_ROWS = 2**20  # a longer series is averaged down to this, which leaves its zero-frequency power as it is
SUMMARY_FORMAT = 1
BIN_FINENESS = 10  # a summary's bin is at most a tenth as wide as its frequency; part of that format
BAND_RATIO = 1.25  # the least ratio of a band's highest frequency to its lowest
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


def bin_edges(samples: int) -> np.ndarray:
    """The frequency indices that bound a summary's bins, from 1 up to, and without, the Nyquist frequency."""
    stop = (samples + 1) // 2
    edges = [1]
    while edges[-1] < stop:
        edges.append(min(stop, edges[-1] + max(1, edges[-1] // BIN_FINENESS)))
    return np.array(edges)


def band_edges(samples: int, components: float) -> np.ndarray:
    """The frequency indices that bound the estimator's bands.

    Each band is made of whole bins, so a summary loses nothing that the estimator uses. Index 0 is left
    out, so a constant offset has no effect.
    """
    bins = bin_edges(samples)
    narrowest = min(math.ceil(BAND_TERMS / components), max(1, bins[-1] // 8))
    edges = [1]
    for edge in bins[1:]:
        if edge >= max(edges[-1] + narrowest, BAND_RATIO * edges[-1]) or edge == bins[-1]:
            edges.append(edge)
    return np.array(edges)


def band_means(values: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """The means of `values` from each index in `edges` up to the next."""
    return np.add.reduceat(values[: edges[-1]], edges[:-1]) / np.diff(edges)


@dataclass(frozen=True)
class Spectrum:
    """A periodogram, averaged over components and scaled so that it tends to ∫₀^∞ ACF dt at low frequency."""

    power: np.ndarray  # at the frequencies of a real FFT
    samples: int
    interval: float  # the time between samples
    components: float  # those that count as independent

    @classmethod
    def of_series(cls, series: np.ndarray, interval: float) -> "Spectrum":
        """The spectrum of a (samples, components) series that was sampled every `interval`."""
        return cls.of_amplitudes(np.fft.rfft(series, axis=0), len(series), interval)

    @classmethod
    def of_amplitudes(cls, amplitudes: np.ndarray, samples: int, interval: float) -> "Spectrum":
        """The spectrum of a series of `samples` rows whose real FFT is `amplitudes`, (frequencies, components)."""
        power = (amplitudes.real**2 + amplitudes.imag**2).mean(axis=1) * (interval / (2 * samples))
        return cls(power, samples, interval, _independent_components(amplitudes, power, samples))

    def summary(self) -> dict[str, Any]:
        """The spectrum in at most 135 bins, as plain values for JSON. `from_summary` reads it back.

        `power[i]` is the mean, to six digits, over `widths[i]` consecutive frequencies of the real FFT,
        which are 2π/(samples × interval) apart. The first bin is the zero frequency alone.
        """
        edges = np.unique([0, *bin_edges(self.samples), len(self.power)])
        return {
            "format": SUMMARY_FORMAT,
            "samples": int(self.samples),
            "interval": float(self.interval),
            "components": float(self.components),
            "widths": np.diff(edges).tolist(),
            "power": [float(f"{mean:.6g}") for mean in band_means(self.power, edges)],
        }

    @classmethod
    def from_summary(cls, summary: Mapping[str, Any]) -> "Spectrum":
        """The spectrum that is flat within each bin of a `summary`.

        It gives the original's integral, error and variance. Its autocorrelation at later times is only rough.
        """
        try:
            if summary["format"] != SUMMARY_FORMAT:
                raise InputError(f"the spectrum has format {summary['format']!r}: upgrade ocpflow to read it")
            samples, widths = operator.index(summary["samples"]), [operator.index(n) for n in summary["widths"]]
            interval, components = float(summary["interval"]), float(summary["components"])
            power = np.array(summary["power"], dtype=float)
        except InputError:
            raise
        except KeyError as error:
            raise InputError(f"the spectrum is damaged: it has no {error}") from None
        except (TypeError, ValueError) as error:
            raise InputError(f"the spectrum is damaged: {error}") from None
        if power.shape != (len(widths),) or min(widths, default=0) < 1 or sum(widths) != samples // 2 + 1:
            raise InputError(f"the spectrum is damaged: its bins do not cover the frequencies of {samples} samples")
        if not (0 < interval < math.inf and 1 <= components < math.inf and np.all((power >= 0) & (power < math.inf))):
            raise InputError("the spectrum is damaged: its interval, components or power are out of range")
        return cls(np.repeat(power, widths), samples, interval, components)

    @property
    def duration(self) -> float:
        """The length of the series in time."""
        return self.samples * self.interval

    def autocorrelation(self) -> np.ndarray:
        """The autocorrelation of the series less its mean, taken as periodic, at lags 0 to samples - 1."""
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
