"""The stress autocorrelation J(t) and its running integral, streamed from a store."""

import math
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np
from scipy.fft import next_fast_len

from ocpflow.transport.coefficients.shear_stress import SHEAR_COMPONENTS, plateau, shear_blocks
from ocpflow.transport.curves import Row
from ocpflow.transport.equilibrium import StressAmplitudes, green_kubo_factor

if TYPE_CHECKING:
    from ocpflow.store import StoredRun

PAPER_LENGTHS = tuple(5242.88 * 2**doubling for doubling in range(5))  # those of the paper's Fig. 2
TIMES = 52  # rows for each length
PLATEAU_TIMES = 3  # the table ends at this multiple of the time at which J is lost in noise
BLOCK_SAMPLES = 2**15
MAX_LAG = 2**16


def correlate(blocks: Iterable[np.ndarray], max_lag: int, lengths: list[int]) -> Iterator[np.ndarray]:
    """Yield ⟨σ(t) σ(0)⟩ over the first n samples, for each n in `lengths`, at lags from 0 to `max_lag`.

    `blocks` are as `shear_blocks` gives them. Each result has shape (max_lag + 1, 3), for the total, kinetic and
    potential stress. Every time origin counts, as in the paper. A lag that n samples do not reach is NaN.
    """
    history = np.zeros((max_lag, 2, SHEAR_COMPONENTS))
    sums, seen = np.zeros((max_lag + 1, 3)), 0
    for block in blocks:
        for piece in np.split(block, [n - seen for n in lengths if seen < n < seen + len(block)]):
            history = np.concatenate([history[len(history) - max_lag :], piece])
            size = next_fast_len(len(history), real=True)
            old, new = np.fft.rfft(history, size, axis=0), np.fft.rfft(piece, size, axis=0).conj()
            total = (old.sum(axis=1) * new.sum(axis=1)).mean(axis=1)
            products = np.column_stack([total, (old * new).mean(axis=2)])
            sums += np.fft.irfft(products, size, axis=0)[max_lag::-1]
            seen += len(piece)
            if seen in lengths:
                origins = seen - np.arange(max_lag + 1.0)
                yield sums / np.where(origins > 0, origins, np.nan)[:, None]


def correlation_rows(run: "StoredRun") -> list[Row]:
    """Return the rows of `curves.CORRELATION_COLUMNS`, or none for a run that is not in equilibrium.

    They hold J(t) = ⟨σ_xy(t) σ_xy(0)⟩/N, averaged over the shear components, and η*(t) = ∫₀ᵗ J dt′/kT, for the whole
    run and for several shorter first parts of it.
    """
    settings, interval = run.settings, run.settings.sample_interval
    if not settings.in_equilibrium:
        return []
    _, decay_time = plateau(StressAmplitudes.of_run(run).spectrum())
    max_lag = min(max(round(PLATEAU_TIMES * decay_time / interval), TIMES), run.samples // 2, MAX_LAG)
    lags, lengths = _spaced_lags(max_lag), _nested_lengths(run, max_lag)
    blocks = shear_blocks(run, math.ceil(max(BLOCK_SAMPLES, max_lag) / settings.record_samples))
    curves = list(correlate(blocks, max_lag, lengths))
    to_eta = interval * green_kubo_factor(run, float(run.thermo("temperature").mean()))
    j_error, sum_error = _errors_of_one_sample(curves[-1][:, 0], lags)

    rows: list[Row] = []
    for samples, curve in zip(lengths, curves, strict=True):
        curve = np.column_stack([curve, curve[:, 0] - curve[:, 1] - curve[:, 2]])
        j = curve[lags] / settings.particles
        eta = to_eta * (np.cumsum(curve, axis=0) - (curve + curve[0]) / 2)[lags]  # trapezoids
        shrink = 1 / np.sqrt(SHEAR_COMPONENTS * (samples - lags))
        columns = {
            "t_run": np.full(len(lags), samples * interval),
            "t": lags * interval,
            "j_error": j_error * shrink / settings.particles,
            "eta_error": sum_error * shrink * to_eta,
        }
        for index, part in enumerate(("", "_kinetic", "_potential", "_cross")):
            if index == 0 or samples == run.samples:
                columns |= {f"j{part}": j[:, index], f"eta{part}": eta[:, index]}
        rows += [{name: values[row] for name, values in columns.items()} for row in range(len(lags))]
    return rows


def _nested_lengths(run: "StoredRun", max_lag: int) -> list[int]:
    """Counts of samples: the paper's five lengths if the run holds them, or else the run, its half and so on."""
    records = [run.settings.blocks_in(length) for length in PAPER_LENGTHS]
    if records[-1] > run.records:
        records = [run.records >> halvings for halvings in range(len(PAPER_LENGTHS))]
    samples = {count * run.settings.record_samples for count in [*records, run.records]}
    return sorted(count for count in samples if count >= 2 * max_lag)


def _spaced_lags(max_lag: int) -> np.ndarray:
    """Close together at first, where J drops and rings, and ever farther apart in the tail."""
    if max_lag <= TIMES:
        return np.arange(max_lag + 1)
    steps = np.arange(TIMES + 1)
    return steps + np.round((max_lag - TIMES) * np.expm1(3 * steps / TIMES) / np.expm1(3)).astype(int)


def _errors_of_one_sample(j: np.ndarray, lags: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Bartlett's errors of J and of its running sum for a Gaussian stress, times sqrt(samples)."""
    size = 4 * len(j)
    spectrum = 2 * np.fft.rfft(j, size).real[1:] - j[0]
    angle = 2 * np.pi * np.arange(1, len(spectrum) + 1) / size
    at_zero = 2 * j.sum() - j[0]
    errors = [
        [
            math.sqrt(2 * ((at_zero * first) ** 2 + 2 * np.sum((spectrum * kernel) ** 2)) / size)
            for first, kernel in (
                (1, np.cos(lag * angle)),
                (lag, np.sin(lag * angle) / (2 * np.tan(angle / 2))),
            )
        ]
        for lag in lags
    ]
    j_error, sum_error = np.transpose(errors)
    return j_error, sum_error
