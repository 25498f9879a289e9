"""Measures how much slower this machine is than the reference core of the cost model."""

import statistics

from ocpflow.engine.bench.timing import seconds_per_step, warmed_up
from ocpflow.engine.jit.compiled import INSTRUCTION_SET
from ocpflow.engine.methods.simulation import Simulation
from ocpflow.engine.parallel.communicator import Comm, SerialComm
from ocpflow.planning.cost import run_cost
from ocpflow.planning.cost.machine import Machine
from ocpflow.planning.defaults import make_settings

ROUNDS = 12
PARTICLES_A_RANK = 1500


def _runs(comm: Comm) -> list[Simulation]:
    """A gas, a screened liquid and a sheared liquid."""
    particles = PARTICLES_A_RANK * comm.size
    plasmas = [
        make_settings(2.0, particles=particles),
        make_settings(150.0, 2.0, particles=particles),
        make_settings(40.0, particles=particles, method="shear", shear_rate=0.02),
    ]
    return [warmed_up(settings, comm) for settings in plasmas]


def _over_the_model(runs: list[Simulation]) -> float:
    reference = Machine(INSTRUCTION_SET)
    return statistics.mean(
        seconds_per_step(run, 2) / run_cost.seconds_per_step(run.settings, run.comm.size, reference) for run in runs
    )


def calibrate(comm: Comm) -> Machine:
    """Time runs that each rank has to itself, in turn with runs that all ranks share. Collective."""
    separate, shared = _runs(SerialComm()), _runs(comm) if comm.size > 1 else []
    alone = together = 0.0
    for _ in range(ROUNDS):
        alone += comm.allreduce(_over_the_model(separate)) / comm.size
        together += _over_the_model(shared) if shared else 0.0
    return Machine(INSTRUCTION_SET, round(alone / ROUNDS, 3), round(together / alone, 3) if shared else 1.0)
