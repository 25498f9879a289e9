"""The Green-Kubo integral of one current of a stored run: what λ* and ζ* have in common."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ocpflow.stats.green_kubo import Estimate, integral
from ocpflow.stats.spectrum import Spectrum, block_means
from ocpflow.transport.checks.sampling import aliased_power

MOST_ALIASED = 0.15  # of the integral; past this the estimate of the excess is itself unsafe


class NotMeasured(Exception):
    """The run cannot give a coefficient. The message says why, and what would."""


@dataclass(frozen=True)
class Current:
    """A current, scaled so that the integral of its autocorrelation is the transport coefficient."""

    series: np.ndarray  # (rows, components); each row of a very long run is a mean over several samples
    interval: float  # between rows
    opening: Spectrum  # of the first samples, which are never averaged

    @classmethod
    def of_stream(cls, blocks: Iterator[np.ndarray], samples: int, interval: float, factor: float) -> "Current":
        """Read a stream of (samples, components) arrays, whose Green-Kubo integral is to be multiplied by `factor`."""
        first, scale = next(blocks), math.sqrt(factor)
        means, width = block_means(itertools.chain([first], blocks), samples)
        opening = Spectrum.of_series(scale * (first - first[0]), interval)
        return cls(scale * (means - means[0]), width * interval, opening)


@dataclass(frozen=True)
class CurrentIntegral:
    """A transport coefficient of the simulated box, with the spectrum that tends to it at zero frequency."""

    estimate: Estimate
    spectrum: Spectrum

    @property
    def correlation_time(self) -> float:
        """The integral of the autocorrelation, over its value at t = 0."""
        return self.estimate.value / float(self.spectrum.autocorrelation()[0])

    def widened(self, error: float) -> "CurrentIntegral":
        """Return the measurement with a further, independent error."""
        return replace(self, estimate=replace(self.estimate, error=math.hypot(self.estimate.error, error)))


def measure(current: Current) -> CurrentIntegral:
    """Integrate a current's autocorrelation. The error includes what the sampling may have added."""
    spectrum = Spectrum.of_series(current.series, current.interval)
    estimate = integral(spectrum)
    if not estimate.value > 0:
        raise NotMeasured("its current never changes in this run")
    excess = aliased_power(current.opening)
    if excess > MOST_ALIASED * estimate.value:
        interval = current.opening.interval
        raise NotMeasured(
            f"its current changes too much between samples that are {interval:.2g}/ω_p apart, so run a new store with "
            f"--sample-interval {interval / 4:.2g}, and a dt no longer than that"
        )
    return CurrentIntegral(estimate, spectrum).widened(excess)
