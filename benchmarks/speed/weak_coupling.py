"""What limits the step at Γ = 0.1: the random walk of the energy, at the automatic step and at twice that."""

import numpy as np

from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.engine.timing import seconds_per_step, warmed_up
from ocpflow.model.blocks import THERMO
from ocpflow.model.defaults import make_settings

CHOICES = [{}, {"dt": 0.08}]
BLOCKS, LAG, STANDARD_LENGTH = 600, 20, 83886.08


def main() -> None:
    print("| dt | core_radius | tolerance | µs a step | core-seconds for 83886/ω_p | walk of the energy in that time |")
    print("|---" * 6 + "|")
    runs = [warmed_up(make_settings(0.1, **chosen), SerialComm()) for chosen in CHOICES]
    steps = np.median([[seconds_per_step(run, 2) for run in runs] for _ in range(15)], axis=0)
    for run, step in zip(runs, steps, strict=True):
        settings, thermo = run.settings, np.array([run.advance().thermo for _ in range(BLOCKS)])
        kinetic = thermo[:, THERMO.index("kinetic_energy")]
        energy = (kinetic + thermo[:, THERMO.index("potential_energy")]) / kinetic.mean()
        # The integrator's bounded error is the same at both lags, and a random walk grows with the lag.
        near, far = (np.mean((energy[lag:] - energy[:-lag]) ** 2) for lag in (1, LAG + 1))
        walk = np.sqrt(max(far - near, 0) * STANDARD_LENGTH / (LAG * settings.block_interval))
        print(
            f"| {settings.dt:g} | {settings.core_radius:g} | {settings.tolerance:g} | {1e6 * step:.0f} "
            f"| {step * STANDARD_LENGTH / settings.dt:.0f} | {walk:.2%} |",
            flush=True,
        )
