"""Tune the Green-Kubo estimator, and measure how well its error bar holds on series of known integral.

tune    derives the constants of `Tuning` in stats/extrapolation.py, from the tuning kernels alone
check   tabulates coverage, width, bias and flags on the held-out, the ACID or the tuning kernels
stacie  gives the same ACID series to ocpflow and to STACIE

`tune` and `check` draw band means of the periodogram as gamma variates about their exact expectation,
which costs the same at any length. `check --whole-series` draws the series themselves, as `stacie` does.
"""

import argparse
import math
import time
import warnings
from collections.abc import Callable
from dataclasses import astuple, fields

import numpy as np
from green_kubo_kernels import ACID, HELD_OUT, ORDINARY, TUNING
from scipy.optimize import least_squares
from scipy.special import expit

import ocpflow
from ocpflow.stats.extrapolation import TUNED, Extrapolation, Tuning, zero_frequency
from ocpflow.stats.spectrum import band_edges, band_means
from ocpflow.stats.synthetic import Correlation, Signal, true_integral
from ocpflow.transport.checks.flags import CORRELATION_TIMES, LARGEST_ERROR

KERNELS = {"held-out": HELD_OUT, "acid": ACID, "tuning": TUNING}
# Pairs of (samples, components).
TUNING_SIZES = ((2**12, 1), (2**12, 3), (2**14, 1), (2**14, 5), (2**16, 3), (2**18, 5))
CHECK_SIZES = tuple((samples, components) for samples in (2**13, 2**15, 2**17) for components in (1, 3, 5))
START = Tuning(
    slope_width=0.3,
    shape_roughness=0.03,
    free_roughness=1.5,
    free_odds=200.0,
    tail_odds=0.15,
    unresolved_penalty=25.0,
    slower_width=1.0,
    tail_width=2.5,
)


def draw_bands(kernel: Correlation, samples: int, components: int, count: int, rng: np.random.Generator) -> np.ndarray:
    """Band means of `count` periodograms, (bands, count), in units of the kernel's true integral."""
    lags = np.arange(float(samples))
    seen = kernel(lags) * (1 - lags / samples)  # a finite series holds fewer pairs at long lags
    expected = (np.fft.rfft(seen).real - seen[0] / 2) / true_integral(kernel)
    edges = band_edges(samples, components)
    terms = np.diff(edges)[:, None] * components
    return band_means(expected, edges)[:, None] * rng.gamma(terms, size=(len(terms), count)) / terms


def extrapolate(bands: np.ndarray, samples: int, components: int, tuning: Tuning = TUNED) -> Extrapolation:
    """`zero_frequency`, in batches that fit the processor's cache."""
    batches = np.array_split(bands, math.ceil(bands.shape[1] / 32), axis=1)
    return Extrapolation(*np.hstack([zero_frequency(batch, samples, components, tuning) for batch in batches]))


def rms(values: np.ndarray) -> float:
    """The root mean square."""
    return math.sqrt(np.mean(values**2))


def ideal_window_error(kernel: Correlation, samples: int, components: int) -> float:
    """The scatter of a direct integral to the shortest time that leaves a bias under 0.3 of that scatter."""
    lags = np.minimum(np.arange(samples), samples - np.arange(samples))
    values = kernel(lags.astype(float))
    power = np.fft.fft(values).real
    missing = np.abs(1 - (2 * np.cumsum(values[: samples // 8]) - values[0]) / power[0])
    worst_beyond = np.maximum.accumulate(missing[::-1])[::-1]
    window = np.argmax(worst_beyond < 0.3 * np.sqrt((4 * np.arange(len(missing)) + 2) / (samples * components)))
    terms = power * np.fft.fft(lags <= window).real
    return math.sqrt(2 * np.mean(terms**2) / (samples * components)) / power[0]


def tune(count: int) -> None:
    """Fit the constants by least squares, to the aims that `misses` lists."""
    rng = np.random.default_rng(0)
    cells = [
        (size, draw_bands(kernel, *size, count, rng), ideal_window_error(kernel, *size) if name in ORDINARY else None)
        for size in TUNING_SIZES
        for name, kernel in TUNING.items()
    ]

    def tuning_at(steps: np.ndarray) -> Tuning:
        """The fit works in the logarithms of the constants."""
        return Tuning(*(astuple(START) * np.exp(steps)).tolist())

    def misses(steps: np.ndarray) -> np.ndarray:
        """How far each kernel and size is from each aim, over what would be tolerable."""
        found = []
        for (samples, components), bands, ideal in cells:
            value, error, *_ = extrapolate(bands, samples, components, tuning_at(steps))
            sigmas = np.abs(value - 1) / error
            # Soft edges make the coverage a smooth function of the constants.
            found.append((expit((1 - sigmas) / 0.1).mean() - 0.68) / 0.04)
            found.append(max(0.95 - expit((2 - sigmas) / 0.15).mean(), 0) / 0.12)
            found.append(np.log(value).mean() / np.median(error / value) / (0.5 if ideal else 1.5))
            if ideal:
                # An rms counts the rare wide bars, which a median would hide. Production runs matter most.
                excess = max(math.log(rms(error / value) / ideal), 0)
                found.append(excess / (0.15 if samples * components > 2**16 else 0.25))
        return np.array(found)

    def slopes(steps: np.ndarray) -> np.ndarray:
        here = misses(steps)
        print(f"sum of squares {here @ here:.0f}", flush=True)
        return np.transpose([(misses(steps + 0.15 * axis) - here) / 0.15 for axis in np.eye(len(steps))])

    fit = least_squares(misses, np.zeros(len(fields(Tuning))), slopes, ftol=0.02, max_nfev=6)
    for field, value in zip(fields(Tuning), astuple(tuning_at(fit.x)), strict=True):
        print(f"{field.name} = {value:.3g}")


def check(kernels: dict[str, Correlation], count: int, whole_series: bool) -> None:
    """Print, for each kernel and size: % covered by one σ, rms σ in %, median miss in σ, and % flagged."""
    rng = np.random.default_rng(1)
    print("| kernel | " + " | ".join(f"{samples} × {components}" for samples, components in CHECK_SIZES) + " |")
    print("|---" * (len(CHECK_SIZES) + 1) + "|")
    for name, kernel in kernels.items():
        truth, cells = true_integral(kernel), []
        for samples, components in CHECK_SIZES:
            if whole_series:
                signal = Signal(kernel, samples)
                found = [ocpflow.green_kubo(signal.draw(components, rng), 1.0) for _ in range(count)]
                value, error = np.transpose([(each.value, each.error) for each in found]) / truth
                unresolved = np.array([each.unresolved_tail for each in found])
            else:
                fits = extrapolate(draw_bands(kernel, samples, components, count, rng), samples, components)
                value, error, unresolved = fits.value, fits.error, fits.unresolved_tail
            correlation_time = value * truth / kernel(np.zeros(1))
            too_short = (error > LARGEST_ERROR * value) | (samples < CORRELATION_TIMES * correlation_time)
            cells.append(
                f"{100 * np.mean(abs(value - 1) < error):.0f}, {100 * rms(error / value):.1f}, "
                f"{(np.median(value) - 1) / np.median(error):+.1f}, {100 * np.mean(unresolved | too_short):.0f}"
            )
        print(f"| {name} | " + " | ".join(cells) + " |", flush=True)


def beside_stacie(count: int, samples: int, components: int) -> None:
    """Print each estimator's coverage, width, actual error and cost on each family of ACID kernels."""
    import stacie

    def ours(series: np.ndarray) -> tuple[float, float]:
        estimate = ocpflow.green_kubo(series, 1.0)
        return estimate.value, estimate.error

    def theirs(series: np.ndarray) -> tuple[float, float]:
        # One of the two models with which ACID's authors validate STACIE.
        with warnings.catch_warnings(action="ignore"):
            result = stacie.estimate_acint(stacie.compute_spectrum(series.T), stacie.ExpPolyModel([0, 2]))
        return result.acint, result.acint_std

    estimators: dict[str, Callable[[np.ndarray], tuple[float, float]]] = {"ocpflow": ours, "STACIE": theirs}
    rng = np.random.default_rng(2)
    print("| kernels | series | estimator | covered | median σ | mean miss | rms miss | CPU s a series |")
    print("|---" * 8 + "|")
    for family in ("exp", "sho", "pow"):
        signals = [Signal(kernel, samples) for name, kernel in ACID.items() if name.startswith(family)]
        drawn = [(signal.draw(components, rng), signal.integral) for signal in signals for _ in range(count)]
        for name, estimator in estimators.items():
            start = time.process_time()
            value, error = np.transpose([np.divide(estimator(series), truth) for series, truth in drawn])
            seconds = (time.process_time() - start) / len(drawn)
            print(
                f"| {family} | {len(drawn)} | {name} | {np.mean(abs(value - 1) < error):.0%} | {np.median(error):.1%} "
                f"| {value.mean() - 1:+.1%} | {rms(value - 1):.1%} | {seconds:.3f} |",
                flush=True,
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    tasks = parser.add_subparsers(dest="task", required=True)
    tuning, checking, comparing = (tasks.add_parser(name) for name in ("tune", "check", "stacie"))
    for task, count in ((tuning, 200), (checking, 1000), (comparing, 8)):
        task.add_argument("--series", type=int, default=count, help="how many of each kernel and size")
    checking.add_argument("--kernels", choices=KERNELS, default="held-out")
    checking.add_argument("--whole-series", action="store_true")
    comparing.add_argument("--samples", type=int, default=2**14)
    comparing.add_argument("--components", type=int, default=4)
    args = parser.parse_args()
    if args.task == "tune":
        tune(args.series)
    elif args.task == "check":
        check(KERNELS[args.kernels], args.series, args.whole_series)
    else:
        beside_stacie(args.series, args.samples, args.components)


if __name__ == "__main__":
    main()
