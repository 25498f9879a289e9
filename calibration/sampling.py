"""Write the longest sample interval that resolves the potential stress, with what sparse samples add at it.

The runs are sampled at every short step. The excess at an interval Δ is twice the sum of the power at the multiples of
2π/Δ. For δ(PV), the estimate of `aliased_power` stands beside the true excess, at 1, 2 and 4 times the interval.
"""

import math
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from calibration.transport_runs import simulate
from calibration.writer import write
from ocpflow.model.formatting import significant
from ocpflow.planning.defaults import make_settings
from ocpflow.stats.green_kubo import integral
from ocpflow.stats.spectrum import Spectrum
from ocpflow.transport.checks.sampling import aliased_power, longest_interval
from ocpflow.transport.coefficients.bulk_viscosity import pressure_current
from ocpflow.transport.equilibrium import StressAmplitudes

CHOSEN = {
    "collision_share": 0.8,
    "vibration_interval": 1.3,
    "rests_on": {
        "collision_share": "a round value, for an excess of about 1% at the states that are not held out",
        "vibration_interval": "the same, for a liquid",
    },
}
# (κ, Γ)
CHOSEN_ON = ((0, 0.1), (0, 1), (0, 5), (1, 1), (2, 0.5), (2, 2), (2, 12), (3, 1), (3, 5), (3, 30))
HELD_OUT = ((0, 0.4), (0, 100), (1, 4), (1.5, 0.2), (3, 12), (3, 500), (5, 3))
STEPS_PER_INTERVAL = 8


def excess(spectrum: Spectrum, every: int) -> float:
    """What keeping only every so many samples would add, as a fraction of the integral. `every` is even."""
    harmonic = np.arange(len(spectrum.power)) * every / spectrum.samples
    powers = [spectrum.power[abs(harmonic - n) < 0.1].mean() for n in range(1, every // 2 + 1)]
    return float(2 * sum(powers) - powers[-1]) / integral(spectrum).value


def measure(kappa: float, gamma: float, intervals: int = 2500, particles: int = 100) -> dict[str, Any]:
    """Run one state for this many of its longest intervals."""
    longest = longest_interval(gamma, kappa)
    dt, t_run = longest / STEPS_PER_INTERVAL, intervals * longest
    settings = make_settings(gamma, kappa, particles=particles, dt=dt, sample_interval=dt, mesh_every=1, t_eq=t_run / 5)
    with tempfile.TemporaryDirectory() as scratch:
        run = simulate(Path(scratch) / "dense.zarr", settings, t_run)
        stress, pressure = StressAmplitudes.of_run(run).spectrum(0, 1), pressure_current(run, 1 / (3 * gamma)).series
    dense, true, estimated = Spectrum.of_series(pressure, dt), [], []
    for every in STEPS_PER_INTERVAL, 2 * STEPS_PER_INTERVAL, 4 * STEPS_PER_INTERVAL:
        phases = pressure[: math.floor(len(pressure) / every) * every].reshape(-1, every)
        true.append(significant(excess(dense, every), 2))
        estimated.append(significant(aliased_power(Spectrum.of_series(phases, every * dt)) / integral(dense).value, 2))
    return {
        "interval": longest,
        "stress_excess": significant(excess(stress, STEPS_PER_INTERVAL), 2),
        "pressure_excess": true,
        "pressure_estimate": estimated,
    }


if __name__ == "__main__":
    measured = {
        group: {f"κ = {kappa:g}, Γ = {gamma:g}": measure(kappa, gamma) for kappa, gamma in states}
        for group, states in (("chosen_on", CHOSEN_ON), ("held_out", HELD_OUT))
    }
    write("sampling", __file__, CHOSEN | {"measured": measured})
