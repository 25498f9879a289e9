import json
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ocpflow import InputError, data
from ocpflow.theory import TooFewPoints, fit_coulomb, fit_paper_form, fit_yukawa, viscosity
from ocpflow.theory.forms import softening

TABLE2, BOTH = data.paper_viscosity(0), data.paper_viscosity()


@pytest.fixture(scope="module")
def coulomb():
    return fit_coulomb(TABLE2.gamma, TABLE2.value)


@pytest.fixture(scope="module")
def yukawa():
    return fit_yukawa(BOTH.gamma, BOTH.kappa, BOTH.value)


def test_six_coefficients_predict_table2_within_three_percent(coulomb):
    misses = [
        fit_coulomb(np.delete(TABLE2.gamma, row), np.delete(TABLE2.value, row))(gamma, extrapolate=True) / eta - 1
        for row, (gamma, eta) in enumerate(zip(TABLE2.gamma, TABLE2.value, strict=True))
    ]
    assert len(coulomb.coefficients) == 6
    assert coulomb.cv_rms == pytest.approx(np.sqrt(np.mean(np.square(misses))), rel=0.01)
    assert coulomb.rms < coulomb.cv_rms < 0.03


def test_the_better_formula_has_no_pole_and_one_minimum(coulomb):
    eta = coulomb(np.geomspace(1e-12, 1e12, 20001), extrapolate=True)
    assert np.all((eta > 0) & np.isfinite(eta))
    assert np.count_nonzero(np.diff(np.sign(np.diff(eta)))) == 1


def test_both_formulas_tend_to_landau_spitzer(coulomb, yukawa):
    for fit in (coulomb, yukawa):
        assert fit(1e-40, extrapolate=True) == pytest.approx(viscosity("landau_spitzer", 1e-40), rel=0.005)


def test_the_papers_form_recovers_the_printed_fit_from_its_own_values():
    gamma = np.geomspace(0.05, 200, 40)
    assert fit_paper_form(gamma, viscosity("paper_fit", gamma)).coefficients == pytest.approx(data.PAPER_FIT)


def test_refitting_the_papers_form_mends_its_misses():
    assert fit_paper_form(TABLE2.gamma, TABLE2.value).worst < 0.07  # 0.30 as printed


def test_the_papers_form_fits_data_beyond_the_printed_pole():
    gamma = np.geomspace(0.1, 300, 30)
    assert fit_paper_form(gamma, viscosity("bastea", gamma, extrapolate=True)).rms < 0.02


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.integers(0, 2**32))
def test_refits_see_through_noise(coulomb, seed):
    noisy = coulomb(TABLE2.gamma) * np.exp(0.02 * np.random.default_rng(seed).normal(size=len(TABLE2.gamma)))
    between = np.geomspace(0.5, 175, 2000)
    for fit in (fit_coulomb, fit_paper_form):
        misses = fit(TABLE2.gamma, noisy, 0.02 * noisy)(between) / coulomb(between) - 1
        assert np.sqrt(np.mean(misses**2)) < 0.02  # less than the noise
        assert np.abs(misses).max() < 0.1  # no pole between the points


def test_a_large_error_bar_disarms_a_wild_point(coulomb):
    gamma, eta = np.append(TABLE2.gamma, 6), np.append(TABLE2.value, 1.0)
    assert fit_coulomb(gamma, eta, np.append(0.02 * TABLE2.value, 5))(6) == pytest.approx(coulomb(6), rel=1e-3)


def test_repeated_points_are_held_out_together(coulomb):
    twice = fit_coulomb(np.tile(TABLE2.gamma, 2), np.tile(TABLE2.value, 2))
    assert twice.cv_rms == pytest.approx(coulomb.cv_rms, rel=0.02)


def test_one_formula_predicts_both_tables_within_four_percent(yukawa):
    summary = json.loads(json.dumps(yukawa.as_dict(), allow_nan=False))
    assert summary["cv_rms"] < 0.04
    assert summary["cv_rms_kappa"] is None


def test_the_printed_formula_is_the_one_evaluated(yukawa):
    gamma, kappa = 37.0, 1.3
    text = yukawa.formula.replace("ln(", "log(").replace("^", "**").replace("²", "**2").replace("−", "-")
    text = text.replace("√Γ", "sqrt(Γ)").replace("[", "(").replace("]", ")").replace("η*", "eta")
    names = {"Γ": gamma, "κ": kappa, "log": np.log, "exp": np.exp, "sqrt": np.sqrt, **yukawa.coefficients}
    for line in reversed(text.split(", ")):
        exec(re.sub(r"(?<=[\w)]) (?=[\w(])", "*", line), names)
    assert names["eta"] == pytest.approx(yukawa(gamma, kappa), rel=1e-4)


def test_a_fit_is_nan_outside_its_data(coulomb, yukawa):
    assert np.isnan(coulomb([0.09, 0.1, 200, 201])).tolist() == [True, False, False, True]
    assert np.isnan(coulomb(10, [1e-9, 1], extrapolate=True)).all()
    assert np.isnan(yukawa([2, 402, 1.9, 402, 10], [2, 2, 2, 1, 2.1])).tolist() == [
        False,
        False,
        True,
        True,
        True,
    ]


def test_a_lone_point_at_a_new_kappa_does_not_shrink_the_range(yukawa):
    more = fit_yukawa([*BOTH.gamma, 30], [*BOTH.kappa, 0.5], [*BOTH.value, yukawa(30, 0.5)])
    assert more.span(0.5) == pytest.approx(yukawa.span(0.5))


def test_softening_predicts_the_melting_point():
    assert 175 * np.exp(softening(np.array(2.0))) == pytest.approx(440, rel=0.07)  # both from the paper


@pytest.mark.parametrize("fit", [fit_coulomb, fit_paper_form])
@pytest.mark.parametrize(
    ("rows", "cause"),
    [(slice(0), "0 of the"), (slice(0, None, 6), "8 of the"), (slice(10, None), "too narrow")],
)
def test_too_few_points_are_refused(fit, rows, cause):
    with pytest.raises(TooFewPoints, match=cause):
        fit(TABLE2.gamma[rows], TABLE2.value[rows])


def test_one_kappa_cannot_fix_the_screened_formula():
    with pytest.raises(TooFewPoints, match="two or more values of κ"):
        fit_yukawa(TABLE2.gamma, TABLE2.kappa, TABLE2.value)


@pytest.mark.parametrize("eta", [-TABLE2.value, TABLE2.value * np.nan, TABLE2.value[1:]])
def test_unusable_values_are_refused(eta):
    with pytest.raises(InputError, match="a fit needs"):
        fit_coulomb(TABLE2.gamma, eta)
