"""ocpflow's time for a step, in processes of their own, so that no idle rank spins while another code is timed."""

import pickle
import subprocess
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from launching import MPIEXEC

from ocpflow.engine.bench.timing import seconds_per_step
from ocpflow.engine.methods.start import start_simulation
from ocpflow.engine.parallel.communicator import SerialComm, world
from ocpflow.model.blocks import Checkpoint
from ocpflow.model.settings import Settings
from ocpflow.model.solver import P3MParameters

PARTICLE_STEPS = 5e6  # in a turn, which then lasts about as long as a peer's


@dataclass(frozen=True)
class OwnRun:
    """One run on all `cores`, or with `apart`, a separate run on each."""

    settings: Settings
    solver: P3MParameters
    state: Checkpoint
    cores: int = 1
    apart: bool = False

    def seconds_per_step(self) -> float:
        """For separate runs, the time in which they take one step between them."""
        launcher = [*MPIEXEC, "-n", str(self.cores)] if self.cores > 1 else []
        with tempfile.NamedTemporaryFile() as job:
            job.write(pickle.dumps(vars(self)))
            job.flush()
            return float(subprocess.check_output([*launcher, sys.executable, __file__, job.name]))


def spread(ratios: np.ndarray) -> str:
    """The median of some turns' ratios, with their range."""
    return f"{np.median(ratios):.2f} ({ratios.min():.2f}-{ratios.max():.2f})"


if __name__ == "__main__":
    run, comm = OwnRun(**pickle.loads(Path(sys.argv[1]).read_bytes())), world()
    simulation = start_simulation(run.settings, run.solver, SerialComm() if run.apart else comm, run.state)
    warm_up = replace(run.settings, record_samples=min(40, run.settings.record_samples))
    start_simulation(warm_up, run.solver, simulation.comm, run.state).advance()  # loads the kernels
    blocks = max(1, round(PARTICLE_STEPS / (run.settings.particles * run.settings.block_steps)))
    comm.Barrier()
    rates = comm.allgather(1 / seconds_per_step(simulation, blocks))
    if comm.rank == 0:
        print(1 / (sum(rates) if run.apart else rates[0]))
