"""Coverage, bias and width of ocpflow.green_kubo's error bar, on series of known integral.

The yardstick of width is the scatter of a direct integral whose window is chosen from the true
correlation function: the shortest that leaves a bias under 0.3 of that scatter.
With --stacie, the same series go to STACIE (pip install stacie), with its Padé model.
"""

import argparse
import math
import time
import warnings

import numpy as np

import ocpflow
from ocpflow.stats.synthetic import KINDS, Correlation, Signal


def ours(series: np.ndarray) -> tuple[float, float]:
    estimate = ocpflow.green_kubo(series, 1.0)
    return estimate.value, estimate.error


def stacie_pade(series: np.ndarray) -> tuple[float, float]:
    import stacie

    with warnings.catch_warnings(action="ignore"):
        result = stacie.estimate_acint(stacie.compute_spectrum(series.T), stacie.PadeModel([0, 2], [2]))
    return result.acint, result.acint_std


def ideal_window_error(correlation: Correlation, samples: int, components: int) -> float:
    lags = np.minimum(np.arange(samples), samples - np.arange(samples))
    values = correlation(lags.astype(float))
    power = np.fft.fft(values).real
    missing = np.abs(1 - (2 * np.cumsum(values[: samples // 8]) - values[0]) / power[0])
    worst_beyond = np.maximum.accumulate(missing[::-1])[::-1]
    window = np.argmax(worst_beyond < 0.3 * np.sqrt((4 * np.arange(len(missing)) + 2) / (samples * components)))
    terms = power * np.fft.fft(lags <= window).real
    return math.sqrt(2 * np.mean(terms**2) / (samples * components)) / power[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--series", type=int, default=400)
    parser.add_argument("--samples", type=int, default=2**16)
    parser.add_argument("--components", type=int, default=5)
    parser.add_argument("--stacie", action="store_true")
    args = parser.parse_args()
    estimator = stacie_pade if args.stacie else ours

    print("| correlation | covered | bias / σ | median σ | scatter | ideal window | CPU s a series |")
    print("|---|---|---|---|---|---|---|")
    for seed, (name, correlation) in enumerate(KINDS.items()):
        signal, rng = Signal(correlation, args.samples), np.random.default_rng(seed)
        estimates, seconds = [], 0.0
        for _ in range(args.series):
            series = signal.draw(args.components, rng)
            start = time.process_time()
            estimates.append(estimator(series))
            seconds += time.process_time() - start
        value, error = np.transpose(estimates) / signal.integral
        print(
            f"| {name} | {np.mean(abs(value - 1) < error):.0%} | {(value.mean() - 1) / error.mean():+.2f} "
            f"| {np.median(error):.1%} | {value.std():.1%} "
            f"| {ideal_window_error(correlation, args.samples, args.components):.1%} "
            f"| {seconds / args.series:.2f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
