"""Runs, resumes or extends one point. Every rank takes the same path through this file."""

import signal
import time
from functools import partial
from typing import Any

from ocpflow.settings import Settings, Solver
from ocpflow.simulate.job import Job
from ocpflow.simulate.keeper import Keeper
from ocpflow.simulate.ranks import on_root
from ocpflow.simulate.signals import StopRequest


def simulate(job: Job, comm: Any, stop: StopRequest) -> int:
    """Collective. The exit status: 0 when done, or 128 plus the signal that stopped the run."""
    keeper = Keeper(job, comm.size)
    try:
        on_root(comm, keeper.inspect)
        simulation = None
        t_run = job.t_run
        while True:
            if not on_root(comm, partial(keeper.holds, t_run)):
                if simulation is None and not _signal(comm, stop):
                    simulation = _start(comm, keeper)
                if not _advance(simulation, t_run, comm, keeper, stop):
                    return _stopped(comm, keeper, stop)
            longer = on_root(comm, partial(keeper.next_length, t_run))
            if longer is None:
                on_root(comm, partial(keeper.finish, t_run))
                return 0
            t_run = longer
    finally:
        keeper.close()


def _start(comm: Any, keeper: Keeper) -> Any:
    # The engine is imported late, so that a finished or refused store never pays for it.
    def tune(settings: Settings, ranks: int) -> Solver:
        from ocpflow.engine import tuner

        return tuner.tune(settings, ranks)

    settings, solver, state = on_root(comm, partial(keeper.begin, tune))
    from ocpflow.engine.simulation import Simulation

    return Simulation(settings, solver, comm, state)


def _advance(simulation: Any, t_run: float, comm: Any, keeper: Keeper, stop: StopRequest) -> bool:
    """Step until the run is that long (True) or a signal comes (False). Ends on a checkpoint."""
    if _signal(comm, stop):
        return False
    last = on_root(comm, partial(keeper.aim, t_run))
    clock = time.process_time()
    while simulation.records < last:
        record = simulation.advance()
        due = on_root(comm, partial(keeper.take, record, simulation.records))
        stopping = _signal(comm, stop)
        if due or stopping:
            state = simulation.state()
            since, clock = clock, time.process_time()
            on_root(comm, partial(keeper.checkpoint, state, comm.allreduce(clock - since)))
        if stopping:
            break
    return simulation.records >= last


def _signal(comm: Any, stop: StopRequest) -> int:
    """Collective. A signal that has reached any rank, or 0."""
    received = comm.allreduce([stop.signal] if stop.signal else [])
    return received[0] if received else 0


def _stopped(comm: Any, keeper: Keeper, stop: StopRequest) -> int:
    number = _signal(comm, stop)
    if comm.rank == 0:
        name = signal.Signals(number).name
        keeper.display.say(f"stopped by {name} with nothing lost: the same command resumes the run")
    return 128 + number
