"""What a second rank gains, in turns of one block each, so that a change in the machine's speed parts few of them.

Ranks move at the pace of the slower core. So do two separate runs that wait for each other after each block, and
those show how much of the loss is the machine's.
"""

import subprocess
import sys
import time

import numpy as np
from launching import MPIEXEC
from own_runs import spread

from ocpflow.engine.bench.timing import Stopwatch, fluid, seconds_per_step
from ocpflow.engine.methods.simulation import Simulation
from ocpflow.engine.parallel.communicator import Comm, SerialComm, world

CASES = [(5000, 0.0, 41), (5000, 2.0, 41), (50000, 0.0, 7)]  # N, κ and turns
GAMMA, TOLERANCE = 20.0, 1e-5


def while_the_other_sleeps(comm: Comm, run: Simulation, rank: int) -> float:
    seconds = seconds_per_step(run) if comm.rank == rank else 0.0
    finished = comm.Ibarrier()
    while not finished.Test():
        time.sleep(0.005)
    return comm.allreduce(seconds)


def row(comm: Comm, particles: int, kappa: float, turns: int) -> str:
    state = fluid(comm, particles, GAMMA, kappa)
    shared = Stopwatch(comm, state, GAMMA, kappa, TOLERANCE)
    own = Stopwatch(SerialComm(), state, GAMMA, kappa, TOLERANCE).simulation
    times = []
    for turn in range(turns):
        alone, together = while_the_other_sleeps(comm, own, turn % 2), shared.seconds_per_step()
        times.append((alone, together, max(comm.allgather(seconds_per_step(own))) / 2))
    one, two, in_step = np.transpose(times)
    quiet = np.quantile(one, 0.1) / np.quantile(two, 0.1)
    cells = particles, f"{kappa:g}", f"{1e3 * np.median(one):.2f}", spread(one / two), spread(one / in_step)
    return "| " + " | ".join(map(str, cells)) + f" | {quiet:.2f} |"


def main() -> None:
    print("| N | κ | ms a step on one rank | two ranks | two separate runs, kept in step | two ranks, quickest tenth |")
    print("|---" * 6 + "|", flush=True)
    subprocess.run([*MPIEXEC, "-n", "2", sys.executable, __file__], check=True)


if __name__ == "__main__":
    for case in CASES:
        line = row(world(), *case)
        if world().rank == 0:
            print(line, flush=True)
