"""Real MPI ranks give the one-rank answer, to the round-off of float32 kernels."""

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
    def run(ranks, *names):
        output = tmp_path_factory.mktemp("ranks") / "results.npz"
        launcher = ["mpiexec", "-n", str(ranks)] if ranks > 1 else []
        script = Path(__file__).with_name("rank_cases.py")
        subprocess.run([*launcher, sys.executable, script, output, *names], check=True, timeout=600)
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


def test_particles_and_mesh_are_shared_out(results):
    found = results(4)
    assert found["uneven/owned"].sum() == 200
    assert found["uneven/owned"].max() < 70
    assert found["uneven/modes"].tolist() == [11 * planes * 6 for planes in (2, 3, 3, 3)]
    assert found["empty_rank/owned"][-1] == 0


def test_more_ranks_than_mesh_planes(results):
    found = results(9, "cutoff_past_the_box")
    assert found["cutoff_past_the_box/modes"].min() == 0
    assert_same_run(found, results(1), "cutoff_past_the_box")
