"""The per-point files, replicas and the stopping rule."""

import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from transport.made_up_runs import exponential, made_up, made_up_flow

import ocpflow
from ocpflow.data.calibrated import calibration
from ocpflow.errors import InputError
from ocpflow.results.replicas import group_replicas, pool
from ocpflow.store import open_run
from ocpflow.transport.curves import SUM_RULES, load_correlation, load_sum_rules
from ocpflow.transport.result import Result
from ocpflow.transport.stopping import growth, next_length
from ocpflow.transport.viscosity import analyse_run

SAMPLES = Path(__file__).parents[1] / "data" / "analysis"
RESULT = Result.load(SAMPLES / "viscosity_format1.json")


def replica(seed, **changes):
    return replace(RESULT, settings=replace(RESULT.settings, seed=seed), **changes)


def test_format_1_still_loads():
    assert (RESULT.settings.gamma, RESULT.solver.mesh, RESULT.flags) == (20, 16, ())
    assert RESULT.eta == pytest.approx(0.082, abs=0.001)
    assert load_correlation(SAMPLES / "correlation_format1.csv").j[0] == pytest.approx(RESULT.j0, rel=1e-3)
    assert tuple(load_sum_rules(SAMPLES / "sum_rules_format1.csv").rule) == SUM_RULES


def test_a_result_survives_its_file_and_nan_becomes_null(tmp_path):
    replace(RESULT, j0_error=math.nan).save(tmp_path / "point.json")
    assert Result.load(tmp_path / "point.json") == replace(RESULT, j0_error=None)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "not the output"),
        ("[]", "not the output"),
        ('{"format": 1}', "not the output"),
        (json.dumps({"format": 99}), "upgrade"),
    ],
)
def test_a_foreign_result_is_refused(tmp_path, text, cause):
    (tmp_path / "point.json").write_text(text)
    with pytest.raises(InputError, match=cause):
        Result.load(tmp_path / "point.json")


def test_a_curve_file_cut_short_is_refused(tmp_path):
    (tmp_path / "cut.csv").write_text((SAMPLES / "sum_rules_format1.csv").read_text()[:-9])
    with pytest.raises(InputError, match="cut short"):
        load_sum_rules(tmp_path / "cut.csv")


def test_replicas_weigh_by_length_not_by_their_own_errors():
    pooled = pool([replica(1, t_run=1, eta=1, eta_error=0.4), replica(2, t_run=3, eta=2, eta_error=0.4)])
    assert (pooled.eta, pooled.t_run, pooled.seeds) == (1.75, 4, (1, 2))
    shared = calibration("estimator")["shared_part"]
    assert pooled.eta_error == pytest.approx(math.sqrt(0.1**2 + 0.3**2 + 2 * shared**2 * 0.1 * 0.3))


def test_many_replicas_do_not_average_the_estimators_bias_away():
    pooled = pool([replica(seed, eta_error=0.004, j0_error=0.004) for seed in range(400)])
    assert pooled.j0_error == pytest.approx(0.004 / 20) and 0.0006 < pooled.eta_error < 0.002


def test_a_frozen_replica_is_left_out_and_flagged():
    pooled = pool([replica(1), replica(2, eta=50, flags=("frozen: words",)), replica(3)])
    assert (pooled.eta, pooled.seeds) == (pytest.approx(RESULT.eta), (1, 3))
    assert [flag.name for flag in pooled.flags] == ["frozen replicas"]


def test_lengths_of_one_trajectory_count_once():
    short, long, other = replica(1, t_run=1), replica(1, t_run=2), replica(2)
    elsewhere = replace(RESULT, settings=replace(RESULT.settings, gamma=30))
    groups = group_replicas([long, other, short, elsewhere])
    assert groups == [[long, other], [elsewhere]]
    with pytest.raises(ValueError, match="not independent"):
        pool([short, long])


@pytest.mark.parametrize("make", [made_up, made_up_flow])
def test_a_run_is_extended_until_it_meets_its_target(tmp_path, make):
    whole = make(records=1500).store(tmp_path / "run")
    lengths = [1.0]
    while (longer := next_length(whole.path, lengths[-1], 0.04, whole.t_run)) is not None:
        assert longer > lengths[-1]
        lengths.append(longer)
    result = analyse_run(open_run(whole.path, lengths[-1]))
    assert 0.02 < result.eta_error / result.eta <= 0.04


def test_a_run_stops_at_its_limit_and_when_frozen(tmp_path):
    run = made_up(records=60)
    run.thermo["bond_order"][40:] = 0.4
    path = run.store(tmp_path / "run").path
    assert next_length(path, 640, 0.001, 1000) == 1000
    assert next_length(path, 1000, 0.001, 1000) is None
    assert next_length(path, 1900, 0.001, 1e6) is None


def test_stopping_on_the_error_does_not_bias_the_value():
    rng, found = np.random.default_rng(0), []
    for _ in range(80):
        series, samples, factor = exponential(4.0, 2**14, 5, rng), 512, 1
        while factor and samples < len(series):
            samples = 512 * math.ceil(factor * samples / 512)
            estimate = ocpflow.green_kubo(series[:samples], 1)
            factor = growth(estimate.error / estimate.value, 0.06)
        found.append((estimate.value, estimate.error))
    value, error = np.mean(found, axis=0)
    assert abs(value - 0.5 / math.tanh(1 / 8)) < 0.5 * error  # the sampled exponential's trapezoid sum
