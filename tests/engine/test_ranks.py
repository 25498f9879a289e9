"""Real MPI ranks give the one-rank answer, to the round-off of float32 kernels."""

import os
import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from engine.rank_cases import CASES


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    @cache
    def run(ranks, *names, nodes=1):
        output = tmp_path_factory.mktemp("ranks") / "results.npz"
        launcher = ["mpiexec", "-n", str(ranks)] if ranks > 1 else []
        script = Path(__file__).with_name("rank_cases.py")
        environment = os.environ | {"MPIR_CVAR_NUM_CLIQUES": str(nodes)}  # MPICH then takes them for so many nodes
        subprocess.run([*launcher, sys.executable, script, output, *names], env=environment, check=True, timeout=600)
        return dict(np.load(output))

    return run


def assert_same_run(found, expected, name):
    np.testing.assert_array_equal(found[f"{name}/start"], expected[f"{name}/start"])
    for key, tolerance in {
        "phases": 2e-5,
        "velocities": 5e-5,
        "displacement": 2e-5,
        "flow": 2e-5,
        "stress": 2e-3,  # of sums of order 100
        "thermo": 2e-3,
        **{key: 2 if "counts" in key else 2e-3 for key in expected[f"{name}/optional"]},
    }.items():
        np.testing.assert_allclose(found[f"{name}/{key}"], expected[f"{name}/{key}"], 0, tolerance, err_msg=key)
    assert abs(np.cumsum(found[f"{name}/pair_counts"] - expected[f"{name}/pair_counts"])).max() <= 2


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("ranks", [2, 3, 4])
def test_short_runs_agree(results, ranks, name):
    assert_same_run(results(ranks), results(1), name)


def test_ranks_on_several_nodes_agree_with_ranks_that_share_memory(results):
    apart, together = results(3, nodes=3), results(3)
    if apart["uneven/shared"]:
        pytest.skip("this MPI library cannot pass one node off as several")
    assert together["uneven/shared"]
    for key in (key for key in together if key.endswith(("/phases", "/velocities", "/stress", "/heat_current"))):
        np.testing.assert_allclose(apart[key], together[key], rtol=1e-12, atol=1e-12, err_msg=key)


def test_particles_and_mesh_are_shared_out(results):
    found = results(4)
    assert found["uneven/owned"].sum() == 200
    assert found["uneven/owned"].max() < 70
    whole, shares = results(1)["fine_mesh/columns"][0], found["fine_mesh/columns"]
    assert shares.sum() == whole and shares.min() > 0 and shares.max() < whole / 2
    assert found["empty_rank/owned"][-1] == 0


def test_more_ranks_than_mesh_planes(results):
    found = results(9, "cutoff_past_the_box")
    assert found["cutoff_past_the_box/columns"].min() == 0
    assert_same_run(found, results(1), "cutoff_past_the_box")
