"""Measures what sparse samples add to a Green-Kubo integral, on runs that are sampled at every short step.

python benchmarks/transport/sampling.py STORES        (under a minute)

The excess at an interval Δ is twice the sum of the power at the multiples of 2π/Δ. The first table gives it for the
potential stress at `longest_interval`, whose two constants aim at 1%. The second sets `aliased_power` beside the true
excess of δ(PV), at multiples of that interval.
"""

import math
import sys
from pathlib import Path

import numpy as np
from runs import simulate

from ocpflow.planning.defaults import make_settings
from ocpflow.stats.green_kubo import integral
from ocpflow.stats.spectrum import Spectrum
from ocpflow.transport.checks.sampling import aliased_power, longest_interval
from ocpflow.transport.coefficients.bulk_viscosity import pressure_current
from ocpflow.transport.viscosity import StressAmplitudes

# (κ, Γ). The constants were chosen on the first group alone.
CHOSEN_ON = ((0, 0.1), (0, 1), (0, 5), (1, 1), (2, 0.5), (2, 2), (2, 12), (3, 1), (3, 5), (3, 30))
HELD_OUT = ((0, 0.4), (0, 100), (1, 4), (1.5, 0.2), (3, 12), (3, 500), (5, 3))
STEPS_PER_INTERVAL, INTERVALS = 8, 2500


def excess(spectrum: Spectrum, every: int) -> float:
    """What keeping only every so many samples would add, as a fraction of the integral."""
    harmonic = np.arange(len(spectrum.power)) * every / spectrum.samples
    powers = [spectrum.power[abs(harmonic - n) < 0.1].mean() for n in range(1, every // 2 + 1)]
    return float(2 * sum(powers) - powers[-1]) / integral(spectrum).value


def main(stores: Path) -> None:
    stress_lines, pressure_lines = [], []
    for kappa, gamma in CHOSEN_ON + HELD_OUT:
        longest = longest_interval(gamma, kappa)
        dt, t_run = longest / STEPS_PER_INTERVAL, INTERVALS * longest
        choices = {"dt": dt, "sample_interval": dt, "mesh_every": 1, "t_eq": t_run / 5}
        settings = make_settings(gamma, kappa, particles=100, **choices)
        run = simulate(stores / f"dense_k{kappa}_g{gamma}.zarr", settings, t_run)
        potential = excess(StressAmplitudes.of_run(run).spectrum(0, 1), STEPS_PER_INTERVAL)
        held_out = "yes" if (kappa, gamma) in HELD_OUT else ""
        automatic = make_settings(gamma, kappa).sample_interval
        stress_lines.append(f"| {kappa} | {gamma} | {automatic:.2g} | {longest} | {potential:.2%} | {held_out} |")

        series, cells = pressure_current(run, 1 / (3 * gamma)).series, []
        dense = Spectrum.of_series(series, dt)
        for every in STEPS_PER_INTERVAL * 2 ** np.arange(3):
            phases = series[: math.floor(len(series) / every) * every].reshape(-1, every)
            estimate = aliased_power(Spectrum.of_series(phases, every * dt)) / integral(dense).value
            cells.append(f"{excess(dense, every):.1%}, {estimate:.1%}")
        pressure_lines.append(f"| {kappa} | {gamma} | {' | '.join(cells)} |")
    print("| κ | Γ | automatic interval | longest | excess there | held out |", *stress_lines, sep="\n")
    print(
        "\n| κ | Γ | true and estimated excess at the longest | at twice | at four times |", *pressure_lines, sep="\n"
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
