"""A `Run` gives what the commands give."""

import json

import numpy as np
import pytest
from matplotlib.figure import Figure

import ocpflow
from ocpflow.cli.main import main
from ocpflow.transport.curves import load_correlation


@pytest.fixture(scope="module")
def run():
    return ocpflow.simulate(20, particles=64, t_eq=100, t_run=2000, progress=False)


def test_the_viscosity_has_the_commands_json_keys_as_fields(run, capsys):
    main(["viscosity", str(run.path), "--json"])
    printed, result = json.loads(capsys.readouterr().out), run.viscosity()
    assert [key for key in printed if not hasattr(result, key)] == []
    assert (printed["eta"], printed["eta_error"]) == (result.eta, result.eta_error)


def test_reprs_are_one_short_line(run):
    assert "Γ = 20, κ = 0, N = 64, t_run = 2000" in repr(run)
    assert repr(run.viscosity()).startswith("<Result: η* = 0.") and len(repr(run.viscosity())) < 160


def test_the_correlation_is_the_commands_table_for_the_whole_run(run, tmp_path):
    main(["correlate", str(run.path), "--output", str(tmp_path / "j.csv")])
    written = load_correlation(tmp_path / "j.csv").query("t_run == t_run.max()")
    assert run.correlation()["eta"].to_numpy() == pytest.approx(written["eta"].to_numpy(), rel=1e-3)
    assert set(run.sum_rules()["rule"]) >= {"total", "kin-kin"}


def test_plots_draw_the_runs_numbers(run):
    left, middle, right = Figure().subplots(1, 3)
    table = run.correlation()
    assert np.array_equal(run.plot_correlation(left, color="red").lines[-1].get_ydata(), table["j"])
    curve, level = run.plot_running_integral(middle).lines
    assert np.array_equal(curve.get_ydata(), table["eta"]) and level.get_ydata()[0] == run.viscosity().eta
    assert np.array_equal(run.plot_pair_distribution(right).lines[-1].get_data(), run.pair_distribution())


def test_a_saved_copy_is_whole_and_overwrites_nothing(run, tmp_path):
    assert run.save(tmp_path / "kept.zarr").viscosity().eta == run.viscosity().eta
    with pytest.raises(ocpflow.InputError, match="exists already"):
        run.save(tmp_path / "kept.zarr")


@pytest.mark.parametrize("t_run", ["100", True, -1, 1e9])
def test_a_bad_length_is_refused(run, t_run):
    with pytest.raises(ocpflow.InputError, match="t_run"):
        ocpflow.open_run(run.path, t_run)
