"""What the heat current adds to the CPU time of a step, at N = 500. Usage: python benchmarks/step_cost.py"""

import time
from dataclasses import replace

import numpy as np

from ocpflow.engine.methods import start_simulation
from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.engine.tuning.tuner import tune
from ocpflow.model.defaults import make_settings
from ocpflow.model.settings import Settings

ROUNDS = 15


def cost_ratio(plain: Settings, other: Settings) -> str:
    """The median ratio of CPU time for a step, from blocks of the two runs in turn."""
    solvers = [tune(settings, 1) for settings in (plain, other)]
    runs = [start_simulation(*each, SerialComm()) for each in zip((plain, other), solvers, strict=True)]
    seconds = np.zeros((ROUNDS + 3, 2))
    for row in seconds:
        for n, run in enumerate(runs):
            start = time.process_time()
            run.advance()
            row[n] = (time.process_time() - start) / run.settings.block_steps
    alone, added = seconds[3:].T
    return f"mesh {solvers[0].mesh:<3} {1e6 * np.median(alone):4.0f} µs a step, ratio {np.median(added / alone):.3f}"


if __name__ == "__main__":
    for gamma, kappa in [(1, 0), (10, 0), (20, 0), (100, 0), (3, 2), (30, 2), (100, 2), (300, 3)]:
        plain = make_settings(gamma, kappa, t_eq=60)
        print(f"Γ {gamma:<4g} κ {kappa}  heat current:", cost_ratio(plain, replace(plain, heat_current=True)))
