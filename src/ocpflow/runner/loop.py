"""Runs, resumes or extends one point. Every rank takes the same path through this file."""

import contextlib
import time
from functools import partial
from typing import Any

from ocpflow.engine.parallel.ranks import on_root
from ocpflow.model.settings import Settings
from ocpflow.model.solver import P3MParameters
from ocpflow.runner.display import Display
from ocpflow.runner.driver import RunDriver
from ocpflow.runner.job import Job
from ocpflow.runner.signals import StopRequest


def simulate(job: Job, comm: Any, stop: StopRequest, display: Display) -> int:
    """Advance the job's store until it is long enough, or until a signal comes. Every rank must call this.

    Returns the exit status: 0 when the run is done, or 128 plus the number of the signal that stopped it. In either
    case the store ends on a checkpoint.
    """
    driver = RunDriver(job, comm.size, display)
    try:
        on_root(comm, driver.inspect)
        simulation = None
        t_run = job.t_run
        while True:
            if not on_root(comm, partial(driver.holds, t_run)):
                if simulation is None and not _signal(comm, stop):
                    simulation = _start(comm, driver, stop)
                if not _advance(simulation, t_run, comm, driver, stop):
                    return 128 + _signal(comm, stop)
            longer = on_root(comm, partial(driver.next_length, t_run))
            if longer is None:
                on_root(comm, partial(driver.finish, t_run))
                return 0
            t_run = longer
    finally:
        driver.close()


class _Stopped(Exception):
    """A signal came while the tuner was at work."""


def _start(comm: Any, driver: RunDriver, stop: StopRequest) -> Any:
    """Returns the simulation, or None if a signal came before its store was begun."""

    def heed_signal() -> None:
        if stop.signal:
            raise _Stopped

    # The engine is imported late, so that a finished or refused store never pays for it.
    def tune(settings: Settings, ranks: int) -> P3MParameters:
        from ocpflow.engine.tuning import tuner

        return tuner.tune(settings, ranks, pause=heed_signal)

    def begin() -> Any:
        with contextlib.suppress(_Stopped):
            return driver.begin(tune)

    if not (begun := on_root(comm, begin)):
        return None
    settings, solver, state = begun
    from ocpflow.engine.methods.start import start_simulation

    return start_simulation(settings, solver, comm, state)


def _advance(simulation: Any, t_run: float, comm: Any, driver: RunDriver, stop: StopRequest) -> bool:
    """Step until the run is `t_run` long, and return True, or until a signal comes. Either ends on a checkpoint."""
    if _signal(comm, stop):
        return False
    last = on_root(comm, partial(driver.aim, t_run))
    clock = time.process_time()
    while simulation.blocks < last:
        record = simulation.advance()
        due = on_root(comm, partial(driver.take, record, simulation.blocks))
        stopping = _signal(comm, stop)
        if due or stopping:
            state = simulation.state()
            since, clock = clock, time.process_time()
            on_root(comm, partial(driver.checkpoint, state, comm.allreduce(clock - since)))
        if stopping:
            break
    return simulation.blocks >= last


def _signal(comm: Any, stop: StopRequest) -> int:
    """Return a signal that has reached any rank, or 0. Every rank must call this."""
    received = comm.allreduce([stop.signal] if stop.signal else [])
    return received[0] if received else 0
