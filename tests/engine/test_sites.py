"""The engine under the launchers and home folders that clusters have."""

import os
import socket
import subprocess
import sys

import pytest

from ocpflow.engine.jit import compiled
from ocpflow.engine.parallel.communicator import SerialComm, world
from ocpflow.errors import RunError

SRUN_PMIX = "PMIX_RANK=0 PMIX_SERVER_URI4=x PMIX_NAMESPACE=slurm.pmix.7.0 SLURM_STEP_NUM_TASKS="


@pytest.mark.parametrize(
    ("variables", "expect_one_rank", "starts_mpi"),
    [
        ("PMIX_RANK=0", False, False),
        ("PMI_RANK=0 PMI_SIZE=1 PMI_FD=OPEN", False, False),
        ("PMI_RANK=1 PMI_SIZE=4 PMI_FD=987", False, False),  # a child of a rank, without its socket
        (SRUN_PMIX + "1", False, False),
        ("PMIX_RANK=0 PMIX_SERVER_URI4=x", True, False),
        ("PMIX_RANK=0 PMIX_SERVER_URI4=x", False, True),
        ("PMIX_RANK=1 PMIX_SERVER_URI4=x", True, True),
        ("PMI_RANK=0 PMI_SIZE=2 PMI_FD=OPEN", True, True),  # so that the wrong count is noticed
        (SRUN_PMIX + "2", False, True),
        (SRUN_PMIX + "1 PMI_RANK=0 PMI_SIZE=2 PMI_FD=OPEN", False, True),  # mpiexec in an interactive job
        (SRUN_PMIX + "1 OMPI_COMM_WORLD_RANK=0 OMPI_COMM_WORLD_SIZE=2", False, True),
        ("PALS_RANKID=0", False, True),
    ],
)
def test_mpi_starts_only_where_there_may_be_other_ranks(monkeypatch, variables, expect_one_rank, starts_mpi):
    monkeypatch.setitem(sys.modules, "mpi4py", None)
    with socket.socket(socket.AF_UNIX) as channel:
        pairs = variables.replace("OPEN", str(channel.fileno())).split()
        monkeypatch.setattr(os, "environ", dict(pair.split("=") for pair in pairs))
        if starts_mpi:
            with pytest.raises(RunError, match="finds no MPI library"):
                world(expect_one_rank)
        else:
            assert isinstance(world(expect_one_rank), SerialComm)


def test_an_error_on_one_rank_of_the_benchmark_ends_the_job():
    flags = ["--particles", "64", "--gamma", "200", "--kappa", "3", "--tolerance", "1e-10"]
    done = subprocess.run(["mpiexec", "-n", "2", "ocpflow", "bench", *flags], capture_output=True, timeout=300)
    assert done.returncode == 2 and b"ocpflow bench: error" in done.stderr and b"tolerance" in done.stderr


def double(value):
    return 2 * value


@pytest.mark.parametrize("victim", ["*.nbi", "*.nbc"])
@pytest.mark.parametrize("share_left", [0, 0.5])
def test_a_damaged_file_in_the_kernel_cache_is_replaced(tmp_path, monkeypatch, victim, share_left):
    monkeypatch.setattr(compiled, "_CACHE", str(tmp_path))
    compiled.kernel(double)(1)
    (file,) = tmp_path.rglob(victim)
    file.write_bytes(file.read_bytes()[: int(share_left * file.stat().st_size)])
    assert compiled.kernel(double)(2) == 4
    again = compiled.kernel(double)
    assert again(3) == 6 and sum(again.stats.cache_hits.values()) == 1


def test_a_full_quota_costs_only_the_cache(tmp_path, monkeypatch):
    def over_quota(*arguments):
        raise OSError(122, "Disk quota exceeded")

    monkeypatch.setattr(compiled, "_CACHE", str(tmp_path))
    monkeypatch.setattr(os, "replace", over_quota)
    assert compiled.kernel(double)(2) == 4 and not list(tmp_path.rglob("*.nb[ic]"))
