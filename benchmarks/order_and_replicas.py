"""How often the checks of a tensor's order and of several files are right, on stresses of a known viscosity.

python benchmarks/order_and_replicas.py
"""

import numpy as np
from scipy.signal import lfilter

from ocpflow.readers.order import wrong_order
from ocpflow.readers.restarts import seam_by_values
from ocpflow.transport.external.pressure_series import analyse_pressure
from ocpflow.transport.external.replica_files import Scatter, pooled_statistics

TRIALS = 300
UPPER_TRIANGLE = [0, 3, 4, 1, 5, 2]
random = np.random.default_rng(1)


def fluid(rows: int, interval: float, bulk: float = 2.7) -> np.ndarray:
    """An isotropic stress at zero pressure. Its shear components have unit variance and decay as exp(-t)."""
    memory = np.exp(-interval)
    noise = random.normal(size=(rows, 6))
    noise[1:] *= np.sqrt(1 - memory**2)
    series = lfilter([1], [1, -memory], noise, axis=0)
    mean = series[:, :3].mean(axis=1, keepdims=True)
    series[:, :3] = np.sqrt(2) * (series[:, :3] - mean) + np.sqrt(3 * bulk) * mean
    return series


if __name__ == "__main__":
    for length in (30, 100, 1000):
        for bulk in (2.7, 2 / 3):  # at 2/3 the diagonal components are uncorrelated
            drawn = [fluid(5 * length, 0.2, bulk) for _ in range(TRIALS)]
            right, wrong = (
                np.mean([bool(wrong_order(series[:, order], "123456")) for series in drawn])
                for order in (range(6), UPPER_TRIANGLE)
            )
            print(f"{length} decay times, bulk {bulk:.2f}: right order doubted {right:.1%}, wrong one {wrong:.1%}")
    for interval in (0.2, 0.03, 0.01):
        drawn = [fluid(2000, interval) for _ in range(TRIALS + 1)]
        restarts = np.mean([seam_by_values(series[:1000], series[1000:]) is not None for series in drawn])
        replicas = np.mean([seam_by_values(drawn[i], drawn[i + 1]) is not None for i in range(TRIALS)])
        print(f"rows {interval} decay times apart: restarts joined {restarts:.1%}, replicas joined {replicas:.1%}")
    for length, count in ((30, 10), (100, 4), (1000, 4)):
        sets = [[(fluid(5 * length, 0.2), 0.2, 1.0) for _ in range(count)] for _ in range(TRIALS)]
        pooled = [pooled_statistics(one).viscosity for one in sets]
        alone = [[analyse_pressure(*series).viscosity for series in one] for one in sets]
        flagged = np.mean([bool(scatter and scatter.flag) for scatter in map(Scatter.of, alone)])
        print(
            f"{count} replicas of {length} decay times: pooled {np.mean([each.value for each in pooled]):.2f} of the "
            f"truth, within one error {np.mean([abs(each.value - 1) < each.error for each in pooled]):.0%}, mean of "
            f"single estimates {np.mean([each.value for one in alone for each in one]):.2f}, "
            f"scatter flagged {flagged:.1%}"
        )
