"""Whole MD steps under the benchmark's conditions: a fluid, dt = 0.01, and stress at every step."""

import math
import time
from dataclasses import replace

from ocpflow.engine.methods import start_simulation
from ocpflow.engine.parallel.communicator import Comm
from ocpflow.engine.tuning.tuner import ForceCheck, tune
from ocpflow.model.blocks import State
from ocpflow.model.defaults import make_settings
from ocpflow.model.settings import P3MParameters, Settings

DT = 0.01
BLOCK_STEPS = 256


def fluid(comm: Comm, particles: int, gamma: float, kappa: float) -> State:
    """A short, coarse equilibration, on every rank."""
    settings = make_settings(gamma, kappa, particles=particles, tolerance=1e-3)
    settings = replace(settings, record_samples=math.ceil(40 / settings.sample_steps))
    settings = replace(settings, t_eq=5 * settings.block_interval)
    simulation = start_simulation(settings, comm.bcast(None if comm.rank else tune(settings, comm.size)), comm)
    for _ in range(settings.equilibration_blocks):
        simulation.advance()
    return replace(comm.bcast(simulation.state()), blocks=0)


def _tuned_to_the_limit(settings: Settings, ranks: int, state: State) -> P3MParameters:
    """The tuner's estimates are for a gas. A liquid's errors are smaller, which leaves some tolerance to spend."""
    check = ForceCheck(state.positions, settings.kappa, 2000)
    best = tune(settings, ranks, check)
    for factor in (1.2, 1.4, 1.6, 1.8, 2.0):
        bolder = tune(replace(settings, tolerance=min(0.1, factor * settings.tolerance)), ranks, check)
        if bolder.force_error > 0.97 * settings.tolerance:
            break
        best = bolder
    return best


class Stopwatch:
    """Production records from a given state, tuned to a force error measured on that state."""

    def __init__(self, comm: Comm, state: State, gamma: float, kappa: float, tolerance: float) -> None:
        settings = make_settings(
            gamma, kappa, particles=len(state.positions), dt=DT, t_eq=0.0, sample_interval=DT,
            tolerance=tolerance, mesh_every=1,
        )  # fmt: skip
        self.comm, self.settings = comm, replace(settings, record_samples=BLOCK_STEPS)
        self.solver = comm.bcast(None if comm.rank else _tuned_to_the_limit(self.settings, comm.size, state))
        self.simulation = start_simulation(self.settings, self.solver, comm, state)
        self.simulation.advance()  # loads the kernels

    def seconds_per_step(self) -> float:
        """The mean over one record, with its list rebuilds, its energy and its g(r)."""
        self.comm.Barrier()
        start = time.perf_counter()
        self.simulation.advance()
        return float(self.comm.bcast(time.perf_counter() - start)) / BLOCK_STEPS
