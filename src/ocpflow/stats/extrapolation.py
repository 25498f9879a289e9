"""Extrapolate a spectrum to zero frequency, averaging over every way of doing it that the data allow.

For a relaxation time τ, the logarithm of the spectrum is smooth in u = ln(1 + ω²τ²), and a straight line
if the decay is one exponential. A candidate is a τ, a prior for that curve (a Gaussian process) and a
highest frequency up to which it holds. Each gives a linear estimate, and weighs by its evidence.

A tail just under the noise would bias the candidate that fits best. So each estimate comes from a
looser prior than the one that was scored, with room for a slower relaxation.

The constants were set on synthetic spectra, some shaped like the plasma's, for the least error at which
68% of the bars cover the truth. benchmarks/calibrate_green_kubo.py checks them on other signals.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.linalg import solve_triangular
from scipy.special import digamma, polygamma

from ocpflow.stats.spectrum import Spectrum, band_edges, band_means

CORNER_STEP = 0.7  # between candidates, in ln(1/τ²)
CUTOFF_STEP = 3  # between candidates, in bands
REACH = (2.0, 1e4)  # range of ω²τ² at the cut-off
SLOW_PREFERENCE = 0.5  # prior weight goes as τ to this power,
NARROW_PREFERENCE = 0.7  # and as ωτ at the cut-off to minus this one,
UNRESOLVED_PENALTY = 32.0  # and falls as exp(-this × ω₁τ / components), with ω₁ the lowest frequency
FREE_ROUGHNESS = 3.5  # of the curve above the cut-off, in ln ω²
LOOSENING = 36.0  # of the roughness, from scoring to estimating
SLOWER, SLOWER_SLOPE = 2.2, 0.26  # the extra relaxation: its time over τ, and the prior width of its slope
MODEL_ERROR, DISAGREEMENT = 0.3, 1.35  # shares of the error: see `zero_frequency`
LEVEL_VARIANCE = 100.0  # any value serves, since the level is then fitted without a prior


@dataclass(frozen=True)
class _Shape:
    """A prior for ln S(u): a mean curve, plus a line of unknown slope, plus a cubic spline."""

    floor: float  # the mean curve is ln(floor + (1 - floor) exp(-slope × u))
    slope: float
    slope_width: float
    roughness: float
    log_weight: float


SHAPES = (
    # Anything smooth, ringing included.
    _Shape(floor=0.0, slope=-0.8, slope_width=0.33, roughness=1.5, log_weight=1.6),
    # A slow exponential tail that holds 14%, 35% or 58% of the integral.
    _Shape(floor=0.86, slope=1.0, slope_width=0.2, roughness=0.011, log_weight=-1.3),
    _Shape(floor=0.65, slope=1.0, slope_width=0.2, roughness=0.011, log_weight=0.0),
    _Shape(floor=0.42, slope=1.0, slope_width=0.2, roughness=0.011, log_weight=-0.8),
)


def zero_frequency(spectrum: Spectrum) -> tuple[float, float]:
    """The power at zero frequency, and its standard error."""
    edges = band_edges(spectrum.samples, spectrum.components)
    bands = band_means(spectrum.power, edges)
    scale = bands.max()
    if scale == 0:
        return 0.0, 0.0
    terms = np.diff(edges) * spectrum.components
    # The logarithm of a mean of exponential variates reads low by a known amount.
    logs = np.log(np.maximum(bands / scale, 1e-30)) + np.log(terms) - digamma(terms)
    logs -= (level := logs[0])

    model = _candidates(spectrum.samples, spectrum.components)
    gain = model.free.log_density(logs)
    gain = np.stack([process.log_density(logs) - gain for process in model.processes]).cumsum(axis=1)
    evidence = gain[model.process, model.cutoff] + model.log_prior
    weights = np.exp(evidence - evidence.max())
    weights /= weights.sum()

    estimates = model.influence @ logs - model.offset
    mean = weights @ estimates
    # Noise in the bands, what the priors leave open, and the candidates' disagreement.
    variance = weights @ (model.noise + MODEL_ERROR**2 * model.openness + DISAGREEMENT**2 * (estimates - mean) ** 2)
    value = float(scale * math.exp(level + mean))
    return value, value * math.sqrt(variance)


class _Process:
    """A Gaussian process on the bands. One Cholesky factor serves every cut-off."""

    def __init__(self, mean: np.ndarray, covariance: np.ndarray, noise: np.ndarray) -> None:
        factor = np.linalg.cholesky(covariance + LEVEL_VARIANCE + np.diag(noise))
        self.mean = mean
        self.whiten = solve_triangular(factor, np.eye(len(noise)), lower=True, check_finite=False)
        self.log_widths = np.log(np.diag(factor))

    def log_density(self, logs: np.ndarray) -> np.ndarray:
        """Of each band, given those below it."""
        return -0.5 * (self.whiten @ (logs - self.mean)) ** 2 - self.log_widths

    def level(self, cutoffs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each cut-off, the bands' weights in the least-squares value at u = 0, and its variance."""
        ones = self.whiten.sum(axis=1)
        precision = np.cumsum(ones**2)[cutoffs]
        influence = np.cumsum(ones[:, None] * self.whiten, axis=0)[cutoffs] / precision[:, None]
        return influence, 1 / precision - LEVEL_VARIANCE


@dataclass(frozen=True)
class _Candidates:
    """All that does not depend on the data. Arrays have a row per candidate."""

    free: _Process
    processes: list[_Process]
    process: np.ndarray
    cutoff: np.ndarray
    log_prior: np.ndarray
    influence: np.ndarray
    offset: np.ndarray
    noise: np.ndarray
    openness: np.ndarray


def _spline(u: np.ndarray) -> np.ndarray:
    """Covariance of a curve whose second derivative is white noise, and which starts flat at u = 0."""
    low, high = np.minimum.outer(u, u), np.maximum.outer(u, u)
    return low**2 * (3 * high - low) / 6


@lru_cache(maxsize=4)
def _candidates(samples: int, components: float) -> _Candidates:
    edges = band_edges(samples, components)
    noise = polygamma(1, np.diff(edges) * components)
    # In this form of ω², a sampled exponential decay is an exact Lorentzian.
    squares = band_means((2 * np.sin(np.pi * np.arange(edges[-1]) / samples)) ** 2, edges)
    span = np.log(squares / squares[0])
    free = _Process(np.zeros_like(span), FREE_ROUGHNESS * _spline(span) + np.outer(span, span), noise)

    all_cutoffs = np.arange(len(squares) - 1, 2, -CUTOFF_STEP)
    processes: list[_Process] = []
    columns = []
    for corner in np.arange(0, span[-1] + 1, CORNER_STEP):
        reach = np.exp(span - corner)  # ω²τ²
        cutoffs = all_cutoffs[(reach[all_cutoffs] > REACH[0]) & (reach[all_cutoffs] < REACH[1])]
        cutoffs = cutoffs if len(cutoffs) else all_cutoffs[:1]
        log_prior = (
            -SLOW_PREFERENCE * corner / 2
            - NARROW_PREFERENCE * np.log(reach[cutoffs]) / 2
            - UNRESOLVED_PENALTY * math.sqrt(reach[0]) / components
        )
        u, slower = np.log1p(reach), SLOWER_SLOPE * np.log1p(SLOWER**2 * reach)
        for shape in SHAPES:
            mean = np.log(shape.floor + (1 - shape.floor) * np.exp(-shape.slope * u))
            line, spline = shape.slope_width**2 * np.outer(u, u), shape.roughness * _spline(u)
            loose = _Process(mean, line + LOOSENING * spline + np.outer(slower, slower), noise)
            influence, variance = loose.level(cutoffs)
            scatter = influence**2 @ noise
            index = np.full(len(cutoffs), len(processes))
            prior = log_prior + shape.log_weight
            columns.append((index, cutoffs, prior, influence, influence @ mean, scatter, variance - scatter))
            processes.append(_Process(mean, line + spline, noise))
    return _Candidates(free, processes, *(np.concatenate(column) for column in zip(*columns, strict=True)))
