"""The optimised split against the Gaussian one at the same tolerance: η* under strong shear, and the energy's drift.

It takes about six minutes. Each state's α is the cheapest for the Gaussian split at N = 500.
"""

import sys

import numpy as np

from ocpflow.config.grid import PAPER_T_RUN
from ocpflow.engine.bench.timing import warmed_up
from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.model.blocks import COMPONENTS, THERMO
from ocpflow.planning.defaults import make_settings
from ocpflow.stats.green_kubo import error_of_mean

SHEARED = [(2, 0, 0.9, 0.2, 40_000), (20, 0, 0.85, 0.15, 40_000), (150, 1, 0.85, 0.05, 60_000)]  # Γ, κ, α, rate, time
AT_REST = [(0.1, 0.73, 12_000), (1, 0.98, 20_000), (4, 0.99, 40_000), (20, 0.958, 80_000), (150, 0.927, 80_000)]
SEGMENTS = 40


def blocks(length: float, gamma: float, kappa: float, **chosen) -> list:
    run = warmed_up(make_settings(gamma, kappa, particles=500, **chosen), SerialComm())
    return [run.advance() for _ in range(20 + SEGMENTS * round(length / run.settings.block_interval / SEGMENTS))][20:]


def viscosity(gamma: float, kappa: float, alpha: float | None, rate: float, length: float) -> tuple[float, float]:
    run = blocks(length, gamma, kappa, alpha=alpha, method="shear", shear_rate=rate)
    values = np.array([-block.stress[:, :, COMPONENTS.index("yz")].sum(1).mean() for block in run]) / (500 * rate)
    return values.mean(), error_of_mean(values)


def drift(gamma: float, alpha: float | None, length: float) -> str:
    """The steady drift and the random walk of the energy in the paper's run length, over the kinetic energy."""
    thermo = np.array([block.thermo for block in blocks(length, gamma, 0, alpha=alpha)])
    kinetic, potential = (thermo[:, THERMO.index(name)] for name in ("kinetic_energy", "potential_energy"))
    steps = np.diff((kinetic + potential).reshape(SEGMENTS, -1).mean(1)) / kinetic.mean()
    count = SEGMENTS * PAPER_T_RUN / length  # of segments in that length
    walk = steps.std(ddof=1) * np.sqrt(1.5)  # means over segments show two thirds of a walk's variance
    return f"{100 * count * steps.mean():+.2f} ± {count * walk / np.sqrt(len(steps)):.2%} | {walk * np.sqrt(count):.3%}"


def main(parts: list[str]) -> None:
    if "shear" in parts:
        print("| Γ | κ | shear rate | η*, Gaussian | η*, optimised | change |\n" + "|---" * 6 + "|")
        for gamma, kappa, alpha, rate, length in SHEARED:
            (old, old_error), (new, new_error) = (viscosity(gamma, kappa, a, rate, length) for a in (alpha, None))
            change = f"{100 * (new / old - 1):+.2f} ± {np.hypot(old_error, new_error) / old:.2%}"
            print(f"| {gamma} | {kappa} | {rate} | {old:.5f} | {new:.5f} | {change} |", flush=True)
    if "drift" in parts:
        print("\n| Γ | drift, Gaussian | walk | drift, optimised | walk |\n" + "|---" * 5 + "|")
        for gamma, alpha, length in AT_REST:
            print(f"| {gamma} | {drift(gamma, alpha, length)} | {drift(gamma, None, length)} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or ["shear", "drift"])
