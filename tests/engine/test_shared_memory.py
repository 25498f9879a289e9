"""Two real ranks on one node: what they leave behind, and how they wait."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = """
import os, time, numpy as np
from ocpflow.engine.parallel.communicator import world
from ocpflow.engine.parallel.domain import Domain

comm = world()
domain, message = Domain(comm, 10.0), np.zeros(1 << 20)
# A synchronous send ends only once its receiver has made an MPI call, and this receiver waits in shared memory.
request = None if comm.rank else comm.Irecv(message, 1)
comm.Barrier()
if comm.rank:
    time.sleep(0.2)
    comm.Ssend(message, 0)
total = domain.summed(np.ones(1))[0]
ranks = comm.gather(os.getpid())
if comm.rank == 0:
    print(int(total), *ranks, flush=True)
time.sleep(60)
"""


@pytest.mark.skipif(not Path("/dev/shm").exists(), reason="needs Linux")
def test_waiting_lets_messages_through_and_a_killed_job_leaves_no_file():
    command = ["mpiexec", "-n", "2", sys.executable, "-c", SCRIPT]
    environment = os.environ | {"MPIEXEC_TIMEOUT": "60"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment, text=True) as job:
        total, *ranks = map(int, job.stdout.readline().split())
        maps = "".join(Path(f"/proc/{rank}/maps").read_text() for rank in ranks)
        for rank in ranks:
            os.kill(rank, signal.SIGKILL)
        job.communicate()
    files = {word for word in maps.split() if word.startswith("/dev/shm/")}
    assert total == 2
    assert files
    assert not [name for name in files if Path(name).exists()]
