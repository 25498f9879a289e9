"""`snakemake --profile slurm` on a real, private Slurm of two nodes with two CPUs each."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from workflow.folders import TINY, Folder, require

from ocpflow.store import open_run
from ocpflow.store.manifest import read_manifest

pytestmark = pytest.mark.slurm

HERE = Path(__file__).parent
WITH_SLURM = HERE / "with_slurm.sh"
GRID = f"""{TINY}points:
  - {{gamma: 20, t_run: 200, ranks: 3}}
  - {{gamma: 50, t_run: 20000}}
"""


@pytest.fixture(scope="module", autouse=True)
def can_start_slurm():
    require(shutil.which("slurmctld", path="/usr/sbin"), "Debian's slurmctld, slurmd, slurm-client and munge")
    require(os.geteuid() == 0, "root")
    require(subprocess.run(["unshare", "--net", "--mount", "true"]).returncode == 0, "namespaces")


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """Both points meet their wall time once, at a site that needs SLURM_CONF and gives every srun PMI."""
    folder = Folder.init(tmp_path_factory.mktemp("slurm") / "my study", GRID)
    folder.edit("profiles/slurm/config.yaml", "# slurm_partition: compute", "slurm_partition: main")
    folder.edit("profiles/slurm/config.yaml", "# qos: long", "qos: normal")
    folder.edit("profiles/slurm/config.yaml", "runtime: 1440", "runtime: 7")
    folder.edit("profiles/slurm/config.yaml", "retries: 10", "retries: 1")
    folder.edit("profiles/slurm/config.yaml", "status-checks: 10", "status-checks: 2")
    names = [row["point"] for row in folder.status()["points"]]
    stores = [f"results/demo/stores/{name.rpartition('_')[0]}.zarr" for name in names]
    site = os.environ | {"WITH_MPI_DEFAULT": "pmi2", "WITH_CONF_IN_ETC": "no"}
    folder.output = folder.run(WITH_SLURM, sys.executable, HERE / "on_cluster.py", *stores, env=site)
    folder.stores = [folder.path / store for store in stores]
    folder.jobs = [line.split() for line in (folder.path / "jobs.txt").read_text().splitlines()]
    return folder


def jobs_of(cluster, gamma):
    """State, tasks and nodes."""
    return [tuple(job[1:4]) for job in cluster.jobs if f"_g{gamma}_" in job[0]]


def test_only_simulations_become_jobs(cluster):
    assert [job[0].startswith("rule_simulate_") for job in cluster.jobs] == [True] * 4
    assert [(row["state"], row["eta"] is None) for row in cluster.status()["points"]] == [("done", False)] * 2


def test_points_are_queued_side_by_side(cluster):
    assert cluster.output.partition("Error in rule")[0].count("has been submitted") == 2


def test_a_point_spans_both_nodes_as_one_job_with_one_launch(cluster):
    assert jobs_of(cluster, 20) == [("FAILED", "3", "2"), ("COMPLETED", "3", "2")]
    assert [launch.ranks for launch in read_manifest(cluster.stores[0]).launches] == [3, 3]


def test_a_run_stopped_by_the_wall_time_finishes_on_a_retry_as_if_unbroken(cluster, tmp_path):
    assert jobs_of(cluster, 50) == [("FAILED", "1", "1"), ("COMPLETED", "1", "1")]
    assert len(read_manifest(cluster.stores[1]).launches) == 2
    flags = ["--gamma", "50", "--particles", "64", "--t-eq", "20", "--t-run", "20000"]
    cluster.run("ocpflow", "simulate", tmp_path / "unbroken.zarr", *flags)
    unbroken = open_run(tmp_path / "unbroken.zarr").read("stress")
    np.testing.assert_array_equal(open_run(cluster.stores[1]).read("stress"), unbroken)


def test_the_profile_sets_the_partition_and_caps_the_wall_time(cluster):
    assert {tuple(job[4:]) for job in cluster.jobs if job[1] == "COMPLETED"} == {("7:00", "main")}


def test_a_launcher_that_starts_unconnected_ranks_writes_nothing(tmp_path):
    """MpiDefault is none here. The point that needs no launcher finishes."""
    folder = Folder.init(tmp_path, TINY + "points: [{gamma: 20, ranks: 2}, {gamma: 50}]")
    folder.edit("profiles/slurm/config.yaml", "--mpi=pmi2 --kill", "--mpi=none --kill")
    flags = ["--retries", "0", "--slurm-init-seconds-before-status-checks", "2"]
    output = folder.run(WITH_SLURM, "snakemake", "--profile", "slurm", *flags, status=1)
    assert "asked for 2 MPI ranks and got 1" in output
    assert not list(tmp_path.glob("results/demo/stores/k0_g20_*"))
    assert len(list(tmp_path.glob("results/demo/viscosity/k0_g50_*"))) == 1


def test_a_folder_of_the_first_release_extends_its_run_where_every_srun_has_pmi(tmp_path):
    """Its rules leave a one-rank job to the plugin's srun, whose PMI variables outlive their socket."""
    folder = Folder.of_first_release(tmp_path)
    folder.edit("config/grid.yaml", "t_run: 200", "t_run: 400")
    marker = "results/demo/done/k0_g20_n64_s1_5cdbe123_t400.json"
    flags = ["--profile", "slurm", "--retries", "0", "--slurm-init-seconds-before-status-checks", "2"]
    folder.run(WITH_SLURM, "snakemake", marker, *flags, env=os.environ | {"WITH_MPI_DEFAULT": "pmi2"})
    assert open_run(*tmp_path.glob("results/demo/stores/*")).t_run >= 400


@pytest.mark.skipif("OPEN_MPI" not in os.environ, reason="set OPEN_MPI to the folder of an Open MPI")
def test_open_mpis_mpiexec_finds_the_nodes_of_a_job_whose_sbatch_timed_out(tmp_path):
    prefix = Path(os.environ["OPEN_MPI"])
    folder = Folder.init(tmp_path / "study", TINY + "points: {gamma: 20, t_run: 20, ranks: 3}")
    folder.edit("profiles/slurm/config.yaml", "srun --mpi=pmi2 --kill-on-bad-exit=1", str(prefix / "bin/mpiexec"))
    late = "sbatch: error: Batch job submission failed: Socket timed out on send/recv operation"
    script = f'#!/bin/sh\n{shutil.which("sbatch")} "$@" >> {tmp_path}/ids\necho "{late}" >&2\nexit 1\n'
    (tmp_path / "sbatch").write_text(script)
    (tmp_path / "sbatch").chmod(0o755)
    site = os.environ | {
        "PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}",
        "MPI4PY_LIBMPI": str(next(prefix.glob("lib/**/libmpi.so.40"))),
        "OMPI_ALLOW_RUN_AS_ROOT": "1",
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    }
    (row,) = folder.status()["points"]
    flags = ["--profile", "slurm", "--retries", "0", "--slurm-init-seconds-before-status-checks", "2"]
    # Open MPI 5's daemons refuse loopback. This link has both ends inside the private cluster's namespace.
    link = "ip link add v0 type veth peer v1; ip addr add 192.0.2.1/24 dev v0; ip link set v0 up; ip link set v1 up"
    snakemake = ["snakemake", f"results/demo/done/{row['point']}.json", *flags]
    folder.run(WITH_SLURM, "sh", "-ec", f'{link}; exec "$@"', "sh", *snakemake, env=site, timeout=400)
    assert len((tmp_path / "ids").read_text().split()) == 1
    assert [launch.ranks for launch in read_manifest(*folder.path.glob("results/demo/stores/*")).launches] == [3]
