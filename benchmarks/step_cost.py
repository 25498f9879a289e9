"""What the heat current and a second species add to the CPU time of a step, at N = 500.

Usage: python benchmarks/step_cost.py [heat|species]
"""

import sys
import time

import numpy as np

from ocpflow.engine.methods.start import start_simulation
from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.engine.tuning.tuner import tune
from ocpflow.model.settings import Settings
from ocpflow.planning.defaults import make_settings

ROUNDS = 15
MIXTURES = {
    "C/O": "charge=6,mass=12,fraction=0.5;charge=8,mass=16,fraction=0.5",
    "H/He": "charge=1,mass=1,fraction=0.5;charge=2,mass=4,fraction=0.5",
    "mass ratio 100": "charge=1,mass=1,fraction=0.5;charge=1,mass=100,fraction=0.5",
}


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


def heat_current() -> None:
    for gamma, kappa in [(1, 0), (10, 0), (20, 0), (100, 0), (3, 2), (30, 2), (100, 2), (100, 3), (300, 3)]:
        plain = make_settings(gamma, kappa, t_eq=60)
        recording = make_settings(gamma, kappa, t_eq=60, heat_current=True)
        print(f"Γ {gamma:<4g} κ {kappa}  heat current:", cost_ratio(plain, recording))


def species() -> None:
    """Each mixture runs with its own automatic settings, so it may also need more steps."""
    for gamma, kappa in [(1, 0), (50, 0), (100, 2)]:
        plain = make_settings(gamma, kappa, t_eq=20)
        for name, given in MIXTURES.items():
            mixed = make_settings(gamma, kappa, t_eq=20, species=given)
            print(
                f"Γ {gamma:<4g} κ {kappa}  {name:<15}", cost_ratio(plain, mixed), f"steps × {plain.dt / mixed.dt:.2f}"
            )


if __name__ == "__main__":
    for part in sys.argv[1:] or ["heat", "species"]:
        {"heat": heat_current, "species": species}[part]()
