"""The tuner's promises, and the settings that it starts from."""

import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocpflow.data.calibrated import calibration
from ocpflow.engine.mesh.influence import mesh_error
from ocpflow.engine.single_point import evaluate
from ocpflow.engine.tuning import force_check, tuner
from ocpflow.engine.tuning.tuner import ForceCheck, tune
from ocpflow.errors import InputError
from ocpflow.model import units
from ocpflow.model.potential import yukawa
from ocpflow.model.solver import P3MParameters
from ocpflow.planning.cost import run_cost
from ocpflow.planning.defaults import make_settings
from ocpflow.potentials.gaussian_split import GaussianSplit


def check_on_a_gas(count, kappa, seed=5):
    return ForceCheck(np.random.default_rng(seed).uniform(0, units.box_length(count), (count, 3)), yukawa(kappa))


@pytest.mark.parametrize("kappa, tolerance", [(0, 1e-3), (0, 1e-5), (0.5, 1e-4), (3, 1e-5)])
def test_the_tolerance_holds_on_another_configuration(kappa, tolerance):
    solver = tune(make_settings(20, kappa, tolerance=tolerance, dt=0.01, mesh_every=1), 1)
    assert 0.2 * tolerance < solver.force_error <= tolerance
    assert check_on_a_gas(500, kappa).of_solver(solver) < 1.15 * tolerance


@pytest.mark.parametrize("solver", [P3MParameters(0.6, 4.0, 25, 8, 0, 0), P3MParameters(0.7, 6.0, 14, 5, 0, 0)])
def test_error_estimates_match_the_measured_error(solver):
    spacing, split = units.box_length(500) / solver.mesh, GaussianSplit(yukawa(0), solver.alpha)
    estimate = np.hypot(split.cutoff_error(solver.cutoff), mesh_error(spacing, solver.order, split))
    assert check_on_a_gas(500, 0).of_solver(solver) == pytest.approx(estimate, rel=0.25)


def test_strong_screening_needs_no_mesh():
    assert tune(make_settings(50, 2.5), 1).mesh == 0
    assert tune(make_settings(50, 0.3), 1).mesh > 0


def test_the_choice_repeats_and_ranks_move_only_the_skin():
    settings = make_settings(20, particles=300)
    assert tune(settings, 1) == tune(settings, 1) == replace(tune(settings, 8), skin=tune(settings, 1).skin)


@pytest.mark.parametrize("fixed", [{"alpha": 0.8}, {"cutoff": 3.5}, {"mesh": 9}, {"order": 6}, {"skin": 0.33}])
def test_each_value_can_be_fixed(fixed):
    settings = make_settings(20, particles=200, **fixed)
    solver = tune(settings, 1)
    assert fixed.items() <= vars(solver).items()
    assert solver.force_error <= settings.tolerance


def test_values_that_miss_the_tolerance_are_kept_and_their_error_told():
    solver = tune(make_settings(20, particles=200, tolerance=1e-5, alpha=1.0, cutoff=5, mesh=10), 1)
    assert (solver.alpha, solver.cutoff, solver.mesh) == (1.0, 5.0, 10)
    assert solver.force_error > 1e-3


@given(st.floats(1e-3, 2000), st.floats(0, 6), st.integers(16, 10**5), st.none() | st.floats(1e-3, 0.5))
def test_automatic_settings_are_consistent(gamma, kappa, particles, dt):
    settings = make_settings(gamma, kappa, particles=particles, dt=dt)
    assert settings.sample_steps % settings.mesh_every == 0
    assert settings.core_radius < units.box_length(particles) / 3
    assert settings.dt > 0 and settings.record_samples > 0
    ranks = run_cost.default_ranks(settings)
    assert 0 < run_cost.seconds_per_step(settings, ranks) <= run_cost.seconds_per_step(settings, 1)


@pytest.mark.parametrize(
    "options, cause",
    [
        ({"gamma": float("nan")}, "gamma"),
        ({"gamma": "20"}, "gamma must be a number"),
        ({"particles": 100.5}, "particles must be a whole number"),
        ({"mesh": 0}, "needs screening"),
        ({"mesh": 4}, "at least 8"),
        ({"kappa": 2, "mesh": 0, "alpha": 0.5}, "alpha cannot be"),
        ({"core_radius": 2.4, "particles": 40}, "core_radius"),
    ],
)
def test_bad_settings_are_named(options, cause):
    with pytest.raises(InputError, match=cause):
        make_settings(**{"gamma": 20} | options)


def test_bench_prints_one_json_object_on_two_ranks():
    command = "mpiexec -n 2 ocpflow bench --particles 100 --gamma 20 --json"
    result = json.loads(subprocess.check_output(command.split(), text=True))
    assert result["ranks"] == 2
    assert result["ms_per_step"] > 0
    assert 0 < result["force_error"] <= 1e-5
    assert len(result["ms_by_rank"]) == 2
    for parts in result["ms_by_rank"]:
        assert all(parts[name] > 0 for name in ("waiting", "packing", "ghost_pairs", "repeated_transforms"))


def test_the_tuner_weighs_the_kernels_of_its_own_instruction_set(monkeypatch):
    settings = make_settings(20, particles=3000, tolerance=1e-5)
    monkeypatch.setattr(tuner, "INSTRUCTION_SET", "AVX2")
    usual = tune(settings, 1)
    monkeypatch.setitem(calibration("kernel_costs")["nanoseconds"]["AVX-512"], "cluster_pairs", 1000)
    assert tune(settings, 1) == usual
    monkeypatch.setattr(tuner, "INSTRUCTION_SET", "AVX-512")
    assert tune(settings, 1).cutoff < 0.8 * usual.cutoff


@pytest.mark.parametrize(
    "options", [{}, {"method": "shear", "species": "charge=1,mass=1,fraction=0.9;charge=4,mass=8,fraction=0.1"}]
)
def test_a_small_box_stands_in_for_a_large_one(options, monkeypatch):
    monkeypatch.setattr(force_check, "STAND_IN", 1000)
    settings = make_settings(20, particles=6000, **options)
    solver = tune(settings, 1)
    assert force_check.StandInCheck(settings).of_solver(solver) == pytest.approx(solver.force_error, rel=0.15)


def test_the_round_off_grows_with_the_box_as_the_stand_in_assumes():
    count, solver = 60_000, P3MParameters(0.0, 6.0, 0, 0, 0.0, 0.0)
    x = np.random.default_rng(1).uniform(0, units.box_length(count), (count, 3))
    # A shift leaves the forces as they are, and draws the round-off anew.
    first, second = (evaluate(x + shift, yukawa(1.0), solver).forces for shift in (0.0, 17.3))
    misses = ((first - second) ** 2).sum(1) / 2
    typical = np.sqrt(np.sort(misses)[:-100].mean())  # without the pairs that round across the cut-off
    assert typical == pytest.approx(force_check.ROUNDING * units.box_length(count), rel=0.3)


def test_ten_million_particles_are_tuned_on_a_few_thousand_and_the_tuner_can_be_stopped(monkeypatch):
    sizes, direct_forces = [], force_check.direct_forces
    monkeypatch.setattr(force_check, "direct_forces", lambda x, *rest: sizes.append(len(x)) or direct_forces(x, *rest))
    settings = make_settings(20, particles=10**7)
    assert tune(settings, 1).force_error <= settings.tolerance
    assert max(sizes) < 20_000
    with pytest.raises(SystemExit):
        tune(settings, 1, pause=sys.exit)
