"""The spreading of real runs. In a box of at most 128 ions all are tracers, whose stored steps are the truth."""

import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import ocpflow
from ocpflow.results.replicas import group_replicas, pool
from ocpflow.store import open_run
from ocpflow.transport.coefficients.diffusion import flow_tail, from_tracers
from ocpflow.transport.viscosity import analyse_run

SPECIES = "--species charge=1,mass=1,fraction=0.75 --species charge=2,mass=4,fraction=0.25"


def test_two_ranks_sum_each_species_across_a_resume_on_one(tmp_path):
    command = f"ocpflow simulate {tmp_path}/run --gamma 10 --kappa 2 --particles 128 --t-eq 100 {SPECIES} --t-run"
    for launcher, t_run in ("mpiexec -n 2", 300), ("", 1000):
        subprocess.run(f"{launcher} {command} {t_run}".split(), check=True, capture_output=True)
    run = open_run(tmp_path / "run")
    steps, kinds = run.read("displacement"), run.settings.mixture.species_of_particles()
    before, now = steps[:8].sum(0), steps[8:16].sum(0)
    expected = [[each[kinds == kind].mean(0) for kind in (0, 1)] for each in (now * now, now * before)]
    assert run.read("spreading")[15, 3] == pytest.approx(np.array(expected), abs=1e-3)


def test_all_particles_agree_with_the_tracers_more_precisely_and_pool_with_them():
    run = open_run(ocpflow.simulate(60, 2, t_run=15_000, t_eq=1000, progress=False).path)
    result, tracers = analyse_run(run), from_tracers(run, slice(None))
    assert result.diffusion_box == pytest.approx(tracers.value, abs=3 * tracers.error)
    assert result.diffusion_box_error < 0.75 * tracers.error
    settings = replace(result.settings, seed=2, spreading=False)
    earlier = replace(result, settings=settings, diffusion_box=tracers.value, diffusion_box_error=tracers.error)
    (group,) = group_replicas([result, earlier])
    assert pool(group).diffusion_box == pytest.approx((result.diffusion_box + tracers.value) / 2)


def test_the_tail_of_a_large_box_is_alder_and_wainwrights():
    # Z(t) = (2 kT/3n) (4π (η* + D*) t)^(-3/2), integrated from each time on, and averaged over times from 50 to 100.
    infinite = 2 / 3 * 0.02 * 4 * np.pi / 3 * (4 * np.pi * 0.1) ** -1.5 * 4 * (100**0.5 - 50**0.5) / 50
    lacking = 2.837297 * 0.02 / (4.5 * 0.1 * (4 * np.pi / 3 * 1e7) ** (1 / 3))  # Yeh and Hummer
    assert flow_tail(50, 0.1, 0.02, 10**7) == pytest.approx(infinite - lacking, rel=0.005)


def test_a_kept_store_goes_on_with_the_windows_that_its_checkpoint_remembers(tmp_path):
    store = shutil.copytree(Path(__file__).parents[1] / "data/store/format-3-spreading.zarr", tmp_path / "run.zarr")
    assert open_run(store).records == 3
    run = open_run(ocpflow.simulate(20, 2, particles=16, t_eq=100, t_run=1000, store=store, progress=False).path)
    steps = run.read("displacement")
    expected = (steps[:4].sum(0) * steps[4:8].sum(0)).mean(0)
    assert run.read("spreading")[7, 2, 1, 0] == pytest.approx(expected, abs=1e-3)
