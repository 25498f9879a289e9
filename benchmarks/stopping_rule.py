"""Does running until the error is small enough bias the result? On series of known integral.

python -m benchmarks.stopping_rule
"""

import argparse
import math

import numpy as np

import ocpflow
from calibration.correlations import HELD_OUT
from ocpflow.stats.synthetic import KINDS, Signal
from ocpflow.transport.stopping import growth

FIRST, LONGEST = 2**12, 2**17
KERNELS = {**KINDS, "t^-3/2": HELD_OUT["t^-3/2, fast"]}


def run_to_target(series: np.ndarray, target: float) -> tuple[float, float, int]:
    """Read ever more of a series, as a run is extended. Returns the last value, its error and the samples read."""
    samples = FIRST
    while True:
        estimate = ocpflow.green_kubo(series[:samples], 1.0)
        factor = growth(estimate.error / estimate.value, target)
        if factor is None or samples == len(series):
            return estimate.value, estimate.error, samples
        samples = min(len(series), 256 * math.ceil(factor * samples / 256))  # whole records


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--series", type=int, default=100)
    parser.add_argument("--target", type=float, default=0.08)
    args = parser.parse_args()

    print("| correlation | covered | bias / σ | at a fixed length | mean σ / target |")
    print("|---|---|---|---|---|")
    for seed, (name, correlation) in enumerate(KERNELS.items()):
        signal, rng = Signal(correlation, LONGEST), np.random.default_rng(seed)
        stopped, fixed = [], []
        for _ in range(args.series):
            series = signal.draw(5, rng)
            stopped.append(run_to_target(series, args.target))
            # The control's length comes from the other series, so it knows nothing of this one.
            lengths = [samples for _, _, samples in stopped[:-1]] or [FIRST]
            control = ocpflow.green_kubo(series[: 4096 * math.ceil(np.mean(lengths) / 4096)], 1.0)
            fixed.append((control.value, control.error))
        value, error, _ = np.transpose(stopped) / signal.integral
        control_value, control_error = np.mean(fixed, axis=0) / signal.integral
        print(
            f"| {name} | {np.mean(abs(value - 1) < error):.0%} | {(value.mean() - 1) / error.mean():+.2f} "
            f"| {(control_value - 1) / control_error:+.2f} | {np.mean(error / value) / args.target:.2f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
