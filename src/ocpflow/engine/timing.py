"""Whole MD steps under the benchmark's conditions: a fluid, dt = 0.01, and stress at every step."""

import math
import time
from dataclasses import replace

import numpy as np

from ocpflow.defaults import make_settings
from ocpflow.engine.simulation import Simulation
from ocpflow.engine.tuner import ForceCheck, tune
from ocpflow.engine.world import Comm
from ocpflow.records import State

DT = 0.01
RECORD_STEPS = 256


def fluid(comm: Comm, particles: int, gamma: float, kappa: float) -> State:
    """A short, coarse equilibration, on every rank."""
    settings = make_settings(gamma, kappa, particles=particles, tolerance=1e-3)
    settings = replace(settings, record_samples=math.ceil(40 / settings.sample_steps))
    settings = replace(settings, t_eq=5 * settings.record_interval)
    simulation = Simulation(settings, comm.bcast(None if comm.rank else tune(settings, comm.size)), comm)
    for _ in range(settings.equilibration_records):
        simulation.advance()
    return replace(comm.bcast(simulation.state()), records=0)


class Stopwatch:
    """Production records from a given state, tuned to a force error measured on that state."""

    def __init__(self, comm: Comm, state: State, gamma: float, kappa: float, tolerance: float) -> None:
        settings = make_settings(
            gamma, kappa, particles=len(state.positions), dt=DT, t_eq=0.0, sample_interval=DT,
            tolerance=tolerance, mesh_every=1,
        )  # fmt: skip
        self.comm, self.settings = comm, replace(settings, record_samples=RECORD_STEPS)
        self.solver = comm.bcast(
            None if comm.rank else tune(self.settings, comm.size, ForceCheck(state.positions, kappa, 2000))
        )
        self._simulation = Simulation(self.settings, self.solver, comm, state)
        self._simulation.advance()  # loads the kernels

    def seconds_per_step(self) -> float:
        """The mean over one record, with its list rebuilds, its energy and its g(r)."""
        self.comm.Barrier()
        start = time.perf_counter()
        self._simulation.advance()
        return float(self.comm.bcast(time.perf_counter() - start)) / RECORD_STEPS
