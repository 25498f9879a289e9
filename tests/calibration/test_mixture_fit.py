"""The fit of the mixture model: on made-up values whose constants are known, and the shipped file against the runs."""

import numpy as np
import pytest

from calibration import mixture_model as script
from calibration import mixture_survey
from ocpflow.theory import mixture_model

SHIPPED = mixture_model.constants()


@pytest.fixture(scope="module")
def samples():
    return script.samples(script.shipped_runs())


def judged(sample):
    return script.summary(sample.misses(SHIPPED["fit"], mixture_model.remainders()), SHIPPED["errors"])


def test_the_survey_s_grid_is_the_one_that_its_script_draws():
    assert mixture_survey.GRID.read_text() == mixture_survey.grid()


def test_the_shipped_model_is_the_fit_of_the_runs_that_are_not_held_out(samples):
    """If this fails after the runs or the formulas have changed, run `python -m calibration.mixture_model`."""
    assert script.fitted(samples["fitted"]) == pytest.approx(SHIPPED["fit"], rel=0.011)
    found = script.remainders_of(samples["fitted"], SHIPPED["fit"], like=mixture_model.remainders())
    for name, shipped in SHIPPED["remainders"].items():
        np.testing.assert_allclose(found[name].runs, shipped["runs"], atol=0.002)


def test_the_fit_finds_a_planted_constant(samples):
    real = samples["fitted"]
    truth = mixture_model.coefficients(*real.state, SHIPPED["fit"] | {"recoil": 1.5})[0]
    values = {name: np.where(np.isnan(each), np.nan, truth[name]) for name, each in real.values.items()}
    assert script.fitted(script.Sample(real.state, values, real.errors))["recoil"] == pytest.approx(1.5, abs=0.05)


def test_the_error_is_what_the_runs_own_and_the_remainder_s_leave_unexplained():
    misses, ones = np.array([0.13, -0.13]), np.ones(2)
    assert script.error_size(misses, 0.03 * ones, 0.04 * ones, 2 * ones) == pytest.approx(0.06)  # 3² + 4² + 12² = 13²
    assert script.error_size(misses / 100, 0.03 * ones, 0 * ones, ones) == 0.015


@pytest.mark.parametrize("which", ["named_held_out", "survey_held_out"])
@pytest.mark.parametrize(("name", "limit"), [("eta", 0.06), ("species_diffusion", 0.06), ("interdiffusion", 0.10)])
def test_the_held_out_mixtures_are_predicted(samples, which, name, limit):
    found = judged(samples[which])[name]
    assert found["values"] >= 15 and found["rms"] <= limit


def test_the_stated_errors_cover_the_mixtures_that_were_held_out(samples):
    assert all(each["rms_sigmas"] < 1.3 and each["worst_sigmas"] < 3.5 for each in judged(samples["held_out"]).values())
