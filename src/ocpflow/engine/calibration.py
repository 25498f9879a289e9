"""Measures how much slower this machine is than the reference core of the cost model."""

import statistics

from ocpflow.engine.jit.compiled import INSTRUCTION_SET
from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.engine.timing import seconds_per_step, warmed_up
from ocpflow.model import cost
from ocpflow.model.defaults import make_settings
from ocpflow.model.machine import Machine

ROUNDS = 9


def calibrate() -> Machine:
    """Time a gas, a screened liquid and a sheared liquid in turn, for about a second each."""
    plasmas = [
        make_settings(2.0, particles=1000),
        make_settings(150.0, 2.0, particles=1000),
        make_settings(40.0, particles=3000, method="shear", shear_rate=0.02),
    ]
    runs, reference = [warmed_up(settings, SerialComm()) for settings in plasmas], Machine(INSTRUCTION_SET)
    ratios = [
        seconds_per_step(run, 2) / cost.seconds_per_step(run.settings, 1, reference)
        for _ in range(ROUNDS)
        for run in runs
    ]
    return Machine(INSTRUCTION_SET, round(statistics.mean(ratios), 3))
