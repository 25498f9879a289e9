"""Timing whole MD steps of a fluid."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ocpflow.engine.methods.simulation import Simulation
from ocpflow.engine.methods.start import start_simulation
from ocpflow.engine.parallel.communicator import Comm
from ocpflow.engine.parallel.ranks import on_root
from ocpflow.engine.tuning.tuner import ForceCheck, tune
from ocpflow.model.blocks import Checkpoint
from ocpflow.model.settings import Settings
from ocpflow.model.solver import P3MParameters
from ocpflow.planning.defaults import make_settings

DT = 0.01
BLOCK_STEPS = 256


def fluid(comm: Comm, particles: int, gamma: float, kappa: float) -> Checkpoint:
    """A short, coarse equilibration, on every rank."""
    settings = make_settings(gamma, kappa, particles=particles, tolerance=1e-3)
    settings = replace(settings, record_samples=math.ceil(40 / settings.sample_steps))
    settings = replace(settings, t_eq=5 * settings.block_interval)
    simulation = start_simulation(settings, on_root(comm, lambda: tune(settings, comm.size)), comm)
    for _ in range(settings.equilibration_blocks):
        simulation.advance()
    return replace(comm.bcast(simulation.state()), blocks=0)


def warmed_up(settings: Settings, comm: Comm) -> Simulation:
    """A run of one component with its tuner's choice, in production and with its kernels loaded."""
    state = fluid(comm, settings.particles, settings.gamma, settings.kappa)
    solver = on_root(comm, lambda: tune(settings, comm.size))
    simulation = start_simulation(replace(settings, t_eq=0.0), solver, comm, state)
    simulation.advance()
    return simulation


def seconds_per_step(simulation: Simulation, blocks: int = 1, now: Callable[[], float] = time.perf_counter) -> float:
    """The mean over some blocks, with their list rebuilds, energies and g(r). Collective."""
    comm = simulation.comm
    comm.Barrier()
    start = now()
    for _ in range(blocks):
        simulation.advance()
    return float(comm.bcast(now() - start)) / (blocks * simulation.settings.block_steps)


def _tuned_to_the_limit(settings: Settings, ranks: int, state: Checkpoint) -> P3MParameters:
    """The tuner's estimates are for a gas. A liquid's errors are smaller, which leaves some tolerance to spend."""
    if settings.is_sheared:  # the state is no liquid in a tilted box, where the tuner checks
        return tune(settings, ranks)
    check = ForceCheck(state.positions, settings.potential, 2000)
    best = bolder = tune(settings, ranks, check)
    factor = 1.0
    for _ in range(3):
        factor *= 0.96 * settings.tolerance / bolder.force_error
        bolder = tune(replace(settings, tolerance=min(0.1, factor * settings.tolerance)), ranks, check)
        if best.force_error < bolder.force_error <= 0.98 * settings.tolerance:
            best = bolder
    return best


class Stopwatch:
    """Production blocks from a given state, tuned to a force error measured on that state.

    These are the conditions under which codes are compared: dt = 0.01, and the mesh and the stress at every step.
    """

    def __init__(
        self, comm: Comm, state: Checkpoint, gamma: float, kappa: float, tolerance: float, **chosen: Any
    ) -> None:
        settings = make_settings(
            gamma, kappa, particles=len(state.positions), dt=DT, t_eq=0.0, sample_interval=DT,
            tolerance=tolerance, mesh_every=1, **chosen,
        )  # fmt: skip
        self.comm, self.settings = comm, replace(settings, record_samples=BLOCK_STEPS)
        self.solver = on_root(comm, lambda: _tuned_to_the_limit(self.settings, comm.size, state))
        self.simulation = start_simulation(self.settings, self.solver, comm, state)
        self.simulation.advance()  # loads the kernels

    def seconds_per_step(self) -> float:
        """The mean over one block."""
        return seconds_per_step(self.simulation)
