"""How often the flags of a pressure file are raised: on sound series, and on series with a known fault.

python benchmarks/series_flags.py

The limits in `transport/external/series_flags.py` follow from formulas and were not fitted to these series.
"""

import numpy as np

from ocpflow.stats.synthetic import KINDS, Signal
from ocpflow.transport.external import series_flags

DRAWS = 200
ROWS = 2000
SOUND = {**KINDS, "power-law tail": lambda t: (1 + t / 2) ** -1.5}


def is_flagged(shear: np.ndarray) -> bool:
    return series_flags.rows_before_blow_up(shear) < len(shear) or bool(series_flags.not_stationary(shear, str))


def faults() -> dict:
    """Return ways to spoil a series of unit variance."""
    progress = np.linspace(0, 1, ROWS)[:, None]
    is_middle_row = np.arange(ROWS)[:, None] == ROWS // 2
    return {
        "a spike of 15 σ": lambda x: x + 15 * is_middle_row,
        "a drift of 1 σ": lambda x: x + progress,
        "a drift of 2 σ": lambda x: x + 2 * progress,
        "σ grows by 20%": lambda x: x * (1 + 0.2 * progress),
        "σ grows by 50%": lambda x: x * (1 + 0.5 * progress),
        "a running mean": lambda x: x.cumsum(axis=0) / np.arange(1, ROWS + 1)[:, None],
        "a running integral": lambda x: x.cumsum(axis=0),
    }


if __name__ == "__main__":
    rng = np.random.default_rng(2024)
    print(f"Sound series flagged, of {DRAWS} each, by length in correlation times")
    for name, correlation in SOUND.items():
        # The time over which the correlation persists, which exceeds its integral if it rings.
        memory = np.abs(correlation(np.arange(10_000.0))).sum() - 0.5
        counts = {}
        for times in (30, 100, 300, 1000):
            signal = Signal(correlation, round(times * memory))
            counts[times] = sum(is_flagged(signal.draw(3, rng)) for _ in range(DRAWS))
        print(f"  {name:24}{counts}")

    print(f"Faulty series flagged, of {DRAWS} each that are 400 correlation times long")
    signal = Signal(lambda t: np.exp(-t / 5), ROWS)
    for name, spoil in faults().items():
        print(f"  {name:24}{sum(is_flagged(spoil(signal.draw(3, rng))) for _ in range(DRAWS))}")

    print(f"Sparse rows flagged, of {DRAWS} each, by the interval in decay times of an exponential")
    for interval in (0.3, 0.5, 0.7, 1, 2, 20):
        signal = Signal(lambda t, interval=interval: np.exp(-t * interval), ROWS)
        found = (series_flags.unresolved_decay(signal.draw(3, rng), 1, signal.integral) for _ in range(DRAWS))
        count = sum(correlation is not None for correlation in found)
        print(f"  {interval:<6}{count:4}, with η too high by {signal.integral * interval - 1:.0%}")
