"""Closed forms, ranges and `ocpflow theory`."""

import json
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ocpflow import InputError, data
from ocpflow.cli.main import main
from ocpflow.theory import DIFFUSION_MODELS, VISCOSITY_MODELS, diffusion, viscosity

SOLVED = ("ept", "tanaka_ichimaru", "tanaka_ichimaru_bridge", "vieillefosse_hansen")
CLOSED = [
    model for models in (VISCOSITY_MODELS, DIFFUSION_MODELS) for name, model in models.items() if name not in SOLVED
]


@pytest.mark.parametrize(
    ("function", "model", "gamma", "kappa", "expected"),
    [  # each published formula, evaluated apart from this code
        (viscosity, "landau_spitzer", 0.1, 0, 539.34 / (2 * 2.90457)),
        (viscosity, "landau_spitzer_corrected", 0.1, 0, 0.466 * 539.34 / (2.90457 + 0.40079)),
        (viscosity, "landau_spitzer_extended", 0.1, 0, 75.2),  # Table II
        (viscosity, "bastea", 1, 0, 0.482 + 0.629 + 0.00188),
        (viscosity, "stanton_murillo", 1, 1, 1.693),
        (viscosity, "murillo", 100, 2, 0.0693),
        (diffusion, "stanton_murillo", 1, 1, 2.735),
        (diffusion, "caplan", 100, 0, 0.006320),
    ],
)
def test_closed_forms(function, model, gamma, kappa, expected):
    assert function(model, gamma, kappa) == pytest.approx(expected, rel=1e-3)


def test_the_printed_fit_keeps_its_faults():
    table = data.paper_viscosity(0)
    excess = [viscosity("paper_fit", gamma) / table.at(gamma) - 1 for gamma in (1, 2, 3, 4, 10, 175)]
    assert excess == pytest.approx([0.08, 0.20, 0.23, 0.30, 0.12, 0.07], abs=0.006)
    before, after = viscosity("paper_fit", [253.5, 253.8], extrapolate=True)
    assert before > 50 and np.isnan(after)  # the pole


def test_caplans_fit_is_within_its_stated_error_of_md():
    md = data.yukawa_diffusion()
    inside = md.gamma >= 0.5
    assert diffusion("caplan", md.gamma[inside], md.kappa[inside]) == pytest.approx(md.value[inside], rel=0.15)


@pytest.mark.parametrize(
    ("model", "inside", "outside"),
    [
        ("landau_spitzer", (0.1, 0), [(0.11, 0), (0.1, 1)]),
        ("landau_spitzer_corrected", (0.1, 0), [(0.11, 0), (0.1, 1)]),
        ("landau_spitzer_extended", (10, 0), [(11, 0), (1, 1)]),
        ("bastea", (100, 0), [(101, 0), (0.04, 0), (1, 1)]),
        ("paper_fit", (200, 0), [(201, 0), (1, 1)]),
        ("stanton_murillo", (5, 3), [(6, 0), (1, 3.1)]),
        ("murillo", (400, 2), [(200, 0), (1, 0), (400, 3.1)]),
        ("ept", (402, 2), [(201, 0), (0.009, 0), (1, 4.1)]),
        ("tanaka_ichimaru", (26, 0), [(28, 0), (0.009, 0), (1, 1)]),
        ("tanaka_ichimaru_bridge", (5.3, 0), [(5.2, 0), (23, 0), (10, 1)]),
    ],
)
def test_no_model_extrapolates_silently(model, inside, outside):
    assert viscosity(model, *inside) > 0
    assert np.isnan(viscosity(model, *np.transpose(outside))).all()


def test_arrays_broadcast():
    grid = viscosity("stanton_murillo", [0.1, 1, 50], [[0], [1]])
    assert grid.shape == (2, 3)
    assert grid[1, 1] == viscosity("stanton_murillo", 1, 1)
    assert viscosity("ept", []).shape == (0,)


@settings(max_examples=200, deadline=None, derandomize=True)
@given(
    st.floats(min_value=0, exclude_min=True, allow_infinity=False),
    st.floats(0, allow_infinity=False),
    st.booleans(),
)
@pytest.mark.filterwarnings("error")
def test_any_point_gives_a_positive_number_or_nan(gamma, kappa, extrapolate):
    for model in CLOSED:
        value = model(gamma, kappa, extrapolate=extrapolate)
        assert np.isnan(value) or 0 < value < np.inf


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("bastea", -1), "gamma must be finite and positive"),
        (("bastea", [1, np.nan]), "gamma must be finite and positive"),
        (("bastea", 1, -1), "kappa must be"),
        (("bastea", "many"), "must be numbers"),
        (("bastea", [1, 2], [0, 0, 0]), "matching shape"),
        (("spitzer", 1), "choose from landau_spitzer"),
    ],
)
def test_bad_input_is_named(arguments, cause):
    with pytest.raises(InputError, match=cause):
        viscosity(*arguments)


def test_command_gives_null_where_a_model_does_not_apply(capsys):
    assert main(["theory", "--gamma", "100", "--kappa", "2", "--json"]) == 0
    values = json.loads(capsys.readouterr().out)
    assert values["murillo_eta"] == pytest.approx(0.0693, rel=1e-3)
    assert [values[key] for key in ("ti_xi", "bastea_eta", "eos_energy")] == [None] * 3


def test_command_prints_published_points_as_such(capsys):
    assert main(["theory", "--gamma", "20"]) == 0
    line = next(line for line in capsys.readouterr().out.splitlines() if line.startswith("  Vieillefosse"))
    assert line.split()[1:] == ["0.078", "a", "published", "point"]


def test_command_needs_neither_mpi_nor_numba():
    script = (
        "import sys; sys.modules.update(mpi4py=None, numba=None); from ocpflow.cli.main import main; "
        "main(['theory', '--gamma', '10', '--json'])"
    )
    values = json.loads(subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout)
    expected = {"hnc_energy": -7.935441, "ept_eta": 0.118, "ti_xi": 0.02809}  # theory_checks.csv
    assert {key: values[key] for key in expected} == pytest.approx(expected, rel=1e-3)


def test_wallenborn_baus_reproduces_its_published_points():
    published = data.published_theory("Wallenborn-Baus")
    inside = published.gamma >= 2
    found = viscosity("wallenborn_baus", published.gamma)
    assert found[inside] == pytest.approx(published.value[inside], rel=0.05)  # they have two digits
    assert np.isnan(found[~inside]).all()
