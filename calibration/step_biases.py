"""Write what the time step leaves in λ* and ζ*, and the steps at which that and the bias of η* were measured.

Each state of `transport_runs` that has a fine run gives a ratio of the mean power at low frequency. That is three to
five times as precise as the ratio of the integrals, and shows any fault of scale, though none in the slowest tail.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from calibration import shipped, transport_runs
from calibration.writer import significant, write
from ocpflow.stats.green_kubo import Estimate
from ocpflow.stats.spectrum import Spectrum
from ocpflow.transport.result import Result

COEFFICIENTS = ("thermal_conductivity", "bulk_viscosity")
LOW_FREQUENCY = 0.1  # in ω_p

# Not shared with time_scales.py, which may be retuned. These change only if the biases are measured again.
CHOSEN = {
    "steps": {
        "plain": [
            [0.1, 0.001], [0.5, 0.007], [1, 0.01], [2, 0.05], [4, 0.1],
            [10, 0.15], [15, 0.24], [20, 0.3], [50, 0.37], [80, 0.4],
        ],
        "substepped": [[0.1, 0.06], [1, 0.1], [4, 0.2], [10, 0.26], [20, 0.3]],
        "sheared": [[0.1, 0.04], [1, 0.1], [4, 0.2], [10, 0.26], [20, 0.3]],
        "soft_kappa": 3.0,
        "hard_collision": 5.0,
    },
    "rests_on": {
        "steps": "the automatic steps of ocpflow 0.1.0. They are those of the runs that set `errors` and the shear "
        "priors. At other states the bias at these steps is assumed to be alike",
    },
}  # fmt: skip


def low_power(spectrum: Spectrum) -> Estimate:
    power = spectrum.power[1 : round(LOW_FREQUENCY * spectrum.duration / (2 * math.pi))]
    return Estimate(float(power.mean()), math.sqrt(np.mean(power**2) / (len(power) * spectrum.components)))


def power_ratio(above: Mapping[str, Any], below: Mapping[str, Any]) -> Estimate:
    """The ratio of two stored spectra at low frequency."""
    return shipped.ratio(low_power(Spectrum.from_summary(above)), low_power(Spectrum.from_summary(below)))


def step_pairs() -> list[tuple[Result, Result]]:
    """The run at the calibrated step and the fine run, of each state that has both."""
    states = [run[:3] for run in sorted(transport_runs.RUNS) if run[4]]
    return [(transport_runs.load(*state), transport_runs.load(*state, fine=True)) for state in states]


def step_errors(pairs: list[tuple[Result, Result]]) -> dict[str, float]:
    """The rms departure of each coefficient's ratio from 1, noise included."""
    misses = [[power_ratio(a.spectra[name], b.spectra[name]).value - 1 for a, b in pairs] for name in COEFFICIENTS]
    spreads = np.sqrt(np.mean(np.square(misses), axis=1))
    return {name: significant(spread, 2) for name, spread in zip(COEFFICIENTS, spreads, strict=True)}


if __name__ == "__main__":
    write("step_biases", __file__, {"errors": step_errors(step_pairs()), **CHOSEN})
