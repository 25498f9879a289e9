"""The variables that reach a job, through the two Snakemakes that the Slurm plugin starts inside it."""

import os
import subprocess
from pathlib import Path

import pytest

from ocpflow.runner.environment import OPEN_MPI_DEFAULTS, prepare_environment

ALLOCATION = {"SLURM_NODELIST": "n[1-2]", "SLURM_TASKS_PER_NODE": "2,1", "SLURM_CONF": "/site/slurm.conf"}


@pytest.fixture(autouse=True)
def environment(monkeypatch):
    clean = {name: value for name, value in os.environ.items() if "SLURM" not in name and "_MCA_" not in name}
    monkeypatch.setattr(os, "environ", clean)


def after_the_plugin(job):
    """It keeps the job's id, and drops the rest."""
    os.environ.update(ALLOCATION, SLURM_JOB_ID="7")
    prepare_environment()
    for name in ALLOCATION:
        del os.environ[name]
    os.environ["SLURM_JOB_ID"] = job
    prepare_environment()
    return {name: os.environ[name] for name in ALLOCATION if name in os.environ}


def test_a_job_gets_its_allocation_back():
    assert after_the_plugin(job="7") == ALLOCATION


def test_a_job_does_not_get_the_allocation_of_the_job_that_submitted_it():
    assert after_the_plugin(job="8") == {"SLURM_CONF": "/site/slurm.conf"}


def test_a_users_own_binding_wins():
    os.environ.update(OMPI_MCA_hwloc_base_binding_policy="core")
    prepare_environment()
    assert {name: value for name, value in os.environ.items() if "_MCA_" in name} == OPEN_MPI_DEFAULTS | {
        "OMPI_MCA_hwloc_base_binding_policy": "core"
    }


@pytest.mark.skipif("OPEN_MPI" not in os.environ, reason="set OPEN_MPI to the folder of an Open MPI")
def test_open_mpi_leaves_each_rank_every_core():
    prepare_environment()
    command = [Path(os.environ["OPEN_MPI"], "bin/mpiexec"), "--allow-run-as-root", "-n", "2"]
    cores = ["grep", "Cpus_allowed_list", "/proc/self/status"]
    assert subprocess.check_output([*command, *cores], env=os.environ) == 2 * subprocess.check_output(cores)
