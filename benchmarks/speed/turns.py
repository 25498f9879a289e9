"""Times runs that take turns, in CPU time, so that a change in the machine's speed falls on all of them alike."""

import time

import numpy as np

from ocpflow.engine.bench.timing import seconds_per_step
from ocpflow.engine.methods.simulation import Simulation


def in_turn(runs: list[Simulation], rounds: int) -> np.ndarray:
    """The seconds of a step, with a row for each run and a column for each round."""
    blocks = [max(1, 2000 // run.ions.count) for run in runs]
    turns = list(zip(runs, blocks, strict=True))
    return np.transpose([[seconds_per_step(*turn, time.process_time) for turn in turns] for _ in range(rounds)])
