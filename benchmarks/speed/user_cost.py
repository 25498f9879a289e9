"""What users pay on the `fast` protocol: whole steps, with rebuilds, sampling, energies and g(r)."""

import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from ocpflow.config import settings_for
from ocpflow.engine.methods import start_simulation
from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.engine.simulation import Simulation
from ocpflow.engine.tuning.tuner import tune
from ocpflow.results.rows import load_results
from ocpflow.transport.result import Result

REFERENCE = Path(__file__).parents[2] / "results" / "reference"
GAMMAS, ROUNDS, STANDARD_LENGTH = (0.1, 1, 20, 50, 150), 30, 83886.08


def warmed_up(gamma: float) -> Simulation:
    settings = settings_for("fast", gamma, 0)
    settings = replace(settings, t_eq=10 * settings.block_interval)
    simulation = start_simulation(settings, tune(settings, 1), SerialComm())
    for _ in range(12):
        simulation.advance()
    return simulation


def step_and_force(simulation: Simulation) -> tuple[float, float]:
    """Seconds for a whole step, and for one evaluation of all forces and the stress on a ready list."""
    stress, steps = np.zeros(6), simulation.settings.block_steps
    start = time.perf_counter()
    for _ in range(steps):
        simulation.ions.evaluate(stress, stress, float(simulation.settings.mesh_every))
    middle = time.perf_counter()
    simulation.advance()
    return (time.perf_counter() - middle) / steps, (middle - start) / steps


def length_for_one_percent(run: Result) -> float:
    """From the error that the campaign reached with all its seeds, which falls as 1/√t."""
    return run.t_run * (run.eta_error / run.eta / 0.01) ** 2


def main() -> None:
    campaign = {row.gamma: row.result for row in load_results(REFERENCE).primary(0)}
    simulations = [warmed_up(gamma) for gamma in GAMMAS]
    times = np.median([[step_and_force(simulation) for simulation in simulations] for _ in range(ROUNDS)], axis=0)
    print("| Γ | dt | µs a step | over one force evaluation | core-seconds for 83886/ω_p | for η* to 1% |")
    print("|---" * 6 + "|")
    for gamma, simulation, (step, force) in zip(GAMMAS, simulations, times, strict=True):
        settings = simulation.settings
        rate = step / settings.dt
        print(
            f"| {gamma:g} | {settings.dt:g} | {1e6 * step:.0f} | {step / force:.2f} | {rate * STANDARD_LENGTH:.0f} "
            f"| {rate * (settings.t_eq + length_for_one_percent(campaign[gamma])):.0f} |"
        )
