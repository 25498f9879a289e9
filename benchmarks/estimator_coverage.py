"""Measure how well the Green-Kubo estimator's error bar holds, on series of known integral.

python -m benchmarks.estimator_coverage TASK

check   tabulates coverage, width, bias and flags on the held-out, the ACID or the tuning kernels
pooled  tabulates the coverage of sixteen pooled replicas, without and with the error that they share
stacie  gives the same ACID series to ocpflow and to STACIE

`check` draws band means of the periodogram. With --whole-series it draws the series themselves, as `stacie` does.
"""

import argparse
import time
import warnings
from collections.abc import Callable

import numpy as np

import ocpflow
from calibration.correlations import ACID, HELD_OUT, TUNING
from calibration.estimator import draw_bands, extrapolate, rms
from ocpflow.stats.green_kubo import error_of_pool
from ocpflow.stats.synthetic import Correlation, Signal, true_integral
from ocpflow.transport.checks.flags import CORRELATION_TIMES, LARGEST_ERROR

KERNELS = {"held-out": HELD_OUT, "acid": ACID, "tuning": TUNING}
# Pairs of (samples, components).
CHECK_SIZES = tuple((samples, components) for samples in (2**13, 2**15, 2**17) for components in (1, 3, 5))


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


def pooled(count: int, replicas: int = 16) -> None:
    """Print the % of pools that one σ covers, as if the replicas' errors were independent and as `pool` has it."""
    rng, sizes, weights = np.random.default_rng(4), ((2**13, 5), (2**15, 5), (2**17, 5)), 1 / replicas
    print("| kernel | " + " | ".join(f"{samples} × {components}" for samples, components in sizes) + " |")
    print("|---" * (len(sizes) + 1) + "|")
    for name, kernel in HELD_OUT.items():
        cells = []
        for size in sizes:
            fits = extrapolate(draw_bands(kernel, *size, count * replicas, rng), *size)
            misses, terms = abs(fits.value.reshape(count, -1).mean(1) - 1), weights * fits.error.reshape(count, -1)
            errors = np.linalg.norm(terms, axis=1), [error_of_pool(each) for each in terms]
            cells.append(", ".join(f"{100 * np.mean(misses < each):.0f}" for each in errors))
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
    checking, comparing = tasks.add_parser("check"), tasks.add_parser("stacie")
    for task, count in ((checking, 1000), (tasks.add_parser("pooled"), 50), (comparing, 8)):
        task.add_argument("--series", type=int, default=count, help="how many of each kernel and size")
    checking.add_argument("--kernels", choices=KERNELS, default="held-out")
    checking.add_argument("--whole-series", action="store_true")
    comparing.add_argument("--samples", type=int, default=2**14)
    comparing.add_argument("--components", type=int, default=4)
    args = parser.parse_args()
    if args.task == "check":
        check(KERNELS[args.kernels], args.series, args.whole_series)
    elif args.task == "pooled":
        pooled(args.series)
    else:
        beside_stacie(args.series, args.samples, args.components)


if __name__ == "__main__":
    main()
