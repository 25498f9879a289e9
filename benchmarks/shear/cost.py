"""What shear costs, in CPU time on one core: a sheared step against a plain one, and η∞ to 1% against Green-Kubo.

`python benchmarks/shear/cost.py [FOLDER]` takes about ten minutes. Its runs are kept in FOLDER, if one is named.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import ocpflow
from ocpflow.config.grid import PAPER_T_RUN
from ocpflow.engine.methods.start import start_simulation
from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.engine.tuning.tuner import tune
from ocpflow.planning.defaults import make_settings

# κ, Γ and the error to run to. The costliest states stop at 2%, and their time is multiplied by four.
STATES = [(0, 20, 0.01), (0, 1, 0.01), (2, 62, 0.01), (0, 100, 0.01), (0, 175, 0.02), (0, 0.1, 0.02)]
TURNS = 9


def seconds_per_time(*runs):
    """The CPU seconds for 1/ω_p of each run, as the median of turns that alternate between the runs."""
    simulations = [start_simulation(settings, tune(settings, 1), SerialComm()) for settings in runs]
    seconds = np.zeros((TURNS + 2, len(runs)))
    for turn, which in np.ndindex(seconds.shape):
        start = time.process_time()
        simulations[which].advance()
        seconds[turn, which] = (time.process_time() - start) / runs[which].block_interval
    return np.median(seconds[2:], axis=0)  # the first turns compile, and melt the starting state


def main(folder):
    heading = "sheared over plain, for the same N and length"
    print(f"| κ | Γ | {heading} | core-seconds for η∞ to 1% | over one Green-Kubo run |")
    print("|---" * 5 + "|")
    for kappa, gamma, error in STATES:
        ladder = make_settings(gamma, kappa, method="shear", t_eq=0)
        plain = make_settings(gamma, kappa, particles=ladder.particles, t_eq=0)
        sheared, unsheared, small = seconds_per_time(ladder, plain, make_settings(gamma, kappa, t_eq=0))
        green_kubo = small * (PAPER_T_RUN + make_settings(gamma, kappa).t_eq)
        store = folder / f"k{kappa}_g{gamma}.zarr"
        run = ocpflow.simulate(gamma, kappa, method="shear", target_error=error, store=store, progress=False)
        seconds = run.viscosity().core_seconds * (error / 0.01) ** 2
        cells = f"{sheared / unsheared:.2f} | {seconds:.0f} | {seconds / green_kubo:.2f}"
        print(f"| {kappa} | {gamma} | {cells} |", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1] if sys.argv[1:] else scratch))
