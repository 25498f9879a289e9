"""The heat current, against direct sums and against the energy that it must carry."""

import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from engine.direct_sums import configuration, direct_sum
from hypothesis import given
from hypothesis import strategies as st

import ocpflow
from ocpflow.cli.main import main
from ocpflow.config.points import Point
from ocpflow.engine.methods.start import start_simulation
from ocpflow.engine.pair import pair_fit
from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.engine.single_point import evaluate
from ocpflow.engine.tuning.tuner import tune
from ocpflow.model.potential import yukawa
from ocpflow.model.solver import P3MParameters
from ocpflow.planning.defaults import make_settings
from ocpflow.store import open_run

COUNT = 100


@pytest.mark.parametrize("kappa", [0.0, 0.7, 3.0])
def test_each_part_matches_a_direct_sum(kappa):
    x, v = configuration(COUNT, 1)
    found, expected = ocpflow.forces(x, kappa, velocities=v), direct_sum(x, v, kappa)[2]
    assert abs(expected).max(1).min() > 0.3
    np.testing.assert_allclose(found.heat_current_parts, expected, atol=5e-4)
    np.testing.assert_allclose(found.heat_current, expected.sum(0), atol=5e-4)


@pytest.mark.parametrize("kappa", [0.0, 1.0])
def test_no_part_depends_on_the_splitting(kappa):
    x, v = configuration(COUNT, 2)
    soft, sharp = (
        evaluate(
            x, yukawa(kappa), P3MParameters(alpha, 3.8 / alpha, mesh, 7, 0.0, 0.0), velocities=v
        ).heat_current_parts
        for alpha, mesh in [(0.45, 12), (1.2, 32)]
    )
    np.testing.assert_allclose(soft, sharp, atol=5e-4)


def test_the_polynomial_of_other_cpus_matches_too(monkeypatch):
    monkeypatch.setattr(pair_fit, "TABLE_REACH", 0.0)
    x, v = configuration(COUNT, 3)
    found = evaluate(x, yukawa(0.0), P3MParameters(0.6, 6.2, 16, 7, 0.0, 0.0), velocities=v)
    np.testing.assert_allclose(found.heat_current_parts, direct_sum(x, v, 0.0)[2], atol=5e-4)


def test_without_velocities_there_is_no_current_and_bad_ones_are_named():
    x, v = configuration(20, 1)
    assert ocpflow.forces(x, 3.0, 1e-3).heat_current is None
    with pytest.raises(ocpflow.InputError, match=r"velocities must have shape \(20, 3\)"):
        ocpflow.forces(x, velocities=v[1:])
    v[7, 1] = np.nan
    with pytest.raises(ocpflow.InputError, match="velocity 7 is not finite"):
        ocpflow.forces(x, velocities=v)


@pytest.mark.parametrize("gamma", [0.5, 50])  # with sub-steps, and with the mesh held back
def test_a_run_records_the_current_of_its_state_and_keeps_its_trajectory(gamma):
    plain = replace(make_settings(gamma, particles=COUNT, t_eq=0), record_samples=6)
    solver = P3MParameters(0.6, 6.2, 16, 7, 0.0, 0.0)
    runs = [start_simulation(replace(plain, heat_current=flag), solver, SerialComm()) for flag in (False, True)]
    without, recorded = ([run.advance(), run.advance()][-1] for run in runs)
    np.testing.assert_array_equal(recorded.stress, without.stress)
    state = runs[1].state()
    np.testing.assert_array_equal(state.velocities, runs[0].state().velocities)
    expected = direct_sum(state.positions, state.velocities, 0.0)[2]
    np.testing.assert_allclose(recorded.optional["heat_current"][-1], expected, atol=5e-4 / np.sqrt(gamma))


@pytest.mark.parametrize("gamma, kappa, stride", [(50, 0, 2), (200, 2, 3)])
def test_a_liquid_records_every_few_samples_of_the_same_current(gamma, kappa, stride):
    sparse = replace(make_settings(gamma, kappa, particles=COUNT, t_eq=0, heat_current=True), record_samples=6)
    assert sparse.heat_samples == stride
    solver = tune(sparse, 1)
    assert solver == tune(replace(sparse, heat_current=False), 1)
    some, every = (
        start_simulation(settings, solver, SerialComm()).advance().optional["heat_current"]
        for settings in (sparse, replace(sparse, heat_samples=1))
    )
    np.testing.assert_array_equal(some, every[stride - 1 :: stride])


@given(st.floats(0.01, 20000), st.floats(0, 6))
def test_a_block_holds_a_whole_number_of_heat_currents(gamma, kappa):
    settings = make_settings(gamma, kappa, heat_current=True)
    assert settings.record_samples % settings.heat_samples == 0


def test_a_stored_sparse_current_opens_and_goes_on(tmp_path):
    store = shutil.copytree(Path(__file__).parents[1] / "data/store/format-2-sparse-heat.zarr", tmp_path / "run.zarr")
    before = open_run(store).read("heat_current")
    assert before.shape == (2 * 96 // 3, 3, 3)
    assert main(["simulate", str(store), "--gamma=100", "--kappa=2", "--particles=32", "--t-eq=0", "--t-run=500"]) == 0
    after = open_run(store).read("heat_current")
    assert len(after) == 5 * 96 // 3 and after.all()
    np.testing.assert_array_equal(after[: len(before)], before)


def test_skipping_samples_leaves_the_conductivity(tmp_path):
    """A given sample interval records every sample of the same trajectory."""
    plasma = {"gamma": 50, "particles": 64, "t_eq": 200, "t_run": 4000, "heat_current": True, "progress": False}
    some, every = (
        ocpflow.simulate(store=tmp_path / f"{n}.zarr", sample_interval=interval, **plasma).transport()
        for n, interval in enumerate((None, make_settings(50).sample_interval))
    )
    assert some.eta == every.eta
    assert some.thermal_conductivity != every.thermal_conductivity
    assert some.thermal_conductivity == pytest.approx(every.thermal_conductivity, rel=0.02)


def test_the_flag_leaves_the_runs_name_alone():
    names = {Point(make_settings(20, **chosen), chosen, 100, 1).run for chosen in ({}, {"heat_current": True})}
    assert names == {"k0_g20_n500_s1"}


def test_a_store_goes_on_recording_and_one_without_the_current_says_what_to_run(tmp_path, capsys):
    def simulate(name, *flags):
        return main(["simulate", str(tmp_path / name), "--gamma=50", "--kappa=3", "--particles=64", "--t-eq=0", *flags])

    assert simulate("with.zarr", "--t-run", "50", "--heat-current") == 0
    assert simulate("with.zarr", "--t-run", "1000") == 0
    run = open_run(tmp_path / "with.zarr")
    current = run.read("heat_current")
    assert run.records > 1 and current.shape == (run.samples // 2, 3, 3) and current.all()

    assert simulate("without.zarr", "--t-run", "50") == 0
    before = (tmp_path / "without.zarr" / "zarr.json").read_bytes()
    assert simulate("without.zarr", "--t-run", "1000", "--heat-current") == 2
    assert "without-heat.zarr" in capsys.readouterr().err
    assert (tmp_path / "without.zarr" / "zarr.json").read_bytes() == before
    assert not open_run(tmp_path / "without.zarr").has("heat_current")


@pytest.mark.parametrize("driven", [{"method": "shear"}, {"swap_interval": 5}])
def test_it_is_refused_in_a_driven_flow(driven):
    with pytest.raises(ocpflow.InputError, match="heat_current needs a plasma in equilibrium"):
        make_settings(20, heat_current=True, **driven)
