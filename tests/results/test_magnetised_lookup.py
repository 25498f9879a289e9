"""`lookup` and `tabulate` in a magnetic field."""

import csv
import json
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calibration import magnetised_model
from ocpflow import lookup
from ocpflow.cli.main import main
from ocpflow.data.calibrated import calibration
from ocpflow.errors import InputError
from ocpflow.results.magnetised import beside_lookup, by_braginskii
from ocpflow.results.rows import load_results
from ocpflow.theory.magnetised_model import COMPONENTS

HOT = dict(charge=1, mass="2 u", density="1 g/cc")


@pytest.mark.parametrize("gamma, kappa", [(0.01, 0), (3, 1), (100, 2), (300, 4)])
def test_a_vanishing_field_gives_the_unmagnetised_values(gamma, kappa):
    without, found = vars(lookup(gamma, kappa)), vars(lookup(gamma, kappa, magnetisation=1e-12))
    for key, (name, even) in COMPONENTS.items():
        assert found[key] == pytest.approx(0 if even else without[name], abs=1e-3 * without[name])
    assert found["eta"] is None and lookup(gamma, kappa, magnetisation=0).eta == without["eta"]


@pytest.mark.parametrize("beta", [1e-7, 1e-6, 1e-5, 1e-3])
def test_a_hot_gas_has_braginskii_s_values(beta):
    # He keeps two terms of the expansion, and only the logarithm of the collision integrals.
    found = lookup(2e-4, magnetisation=beta)
    assert found.field_status == "gas"
    for key, value in by_braginskii(2e-4, 0, beta).items():
        assert vars(found)[key] == pytest.approx(value, rel=0.12)


def test_runs_that_set_nothing_lie_within_the_errors():
    rows = load_results(magnetised_model.CAMPAIGN / "checks").magnetised
    pairs = [pair for row in rows if row.label == "held out" for pair in beside_lookup(row.result).values()]
    value, error, model, doubt = np.transpose(pairs)
    assert len(pairs) > 70
    assert np.sqrt(np.mean((value - model) ** 2 / (error**2 + doubt**2))) < 1
    assert np.median(abs(value / model - 1)) < 0.12


def test_the_shipped_constants_follow_from_the_shipped_runs():
    found, shipped = magnetised_model.fit(magnetised_model.shipped_runs()), calibration("magnetised_model")
    assert magnetised_model.CHOSEN.items() <= shipped.items()
    for key, process in found["processes"].items():
        np.testing.assert_allclose(process["runs"], shipped["processes"][key]["runs"], atol=0.01)


@settings(max_examples=40)
@given(st.floats(-3, 2.2), st.floats(0, 6), st.floats(-6, 1))
def test_a_component_that_dissipates_is_positive_or_else_the_answer_says_why(log_gamma, kappa, log_beta):
    found = lookup(10**log_gamma, kappa, magnetisation=10**log_beta)
    json.dumps(found.as_dict(), allow_nan=False)
    for key in ("eta_1", "eta_2", "diffusion_parallel", "diffusion_perpendicular", "thermal_conductivity_parallel"):
        if found.field_status == "outside":
            assert vars(found)[key] is None and any("no component is known" in note for note in found.notes)
        else:
            assert vars(found)[key] > 0 and vars(found)[f"{key}_error"] > 0


def test_arrays_broadcast_and_a_solid_has_no_components():
    found = lookup([[20], [500]], magnetisation=[0.5, 1, 10])
    assert np.isfinite(found.eta_1).tolist() == [[True, True, False], [False] * 3]
    assert found.eta_1[0, 1] == pytest.approx(lookup(20, magnetisation=1).eta_1)
    assert pickle.loads(pickle.dumps(found)).field_status[0, 2] == "outside"


@pytest.mark.parametrize("temperature", ["1 eV", "5 eV", "30 eV", "300 eV", "5 keV"])
def test_the_stated_limit_is_where_a_component_is_a_tenth_off(temperature):
    without = lookup(**HOT, temperature=temperature)
    found = vars(lookup(**HOT, temperature=temperature, magnetic_field=f"{without.magnetic_field_limit_si} T"))
    changes = [
        found[f"{key}_si"] / vars(without)[f"{name}_si"] - 1 for key, (name, even) in COMPONENTS.items() if not even
    ]
    assert 0.05 < np.abs(changes).max() < 0.17


def test_identical_species_are_one_component():
    twins = lookup(10, species=[dict(charge=2, mass=4, fraction=0.5)] * 2, magnetisation=0.4)
    assert twins.eta_1 == pytest.approx(lookup(10, magnetisation=0.4).eta_1)
    assert twins.species[0].diffusion is None and twins.interdiffusion is None


@pytest.mark.parametrize(
    "given, cause",
    [
        (dict(gamma=20, magnetisation=-1), "zero or positive"),
        (dict(gamma=20, magnetisation="strong"), "must be a number"),
        (dict(gamma=[1, 2], magnetisation=[1, 2, 3]), "matches the states"),
        (dict(gamma=20, magnetic_field="1 T"), "physical units"),
        (dict(HOT, temperature="1 eV", magnetic_field="1 T", magnetisation=1), "not both"),
    ],
)
def test_bad_fields_are_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        lookup(**given)


def test_a_table_has_the_components_in_place_of_the_isotropic_values(tmp_path):
    ions = ["tabulate", "--charge", "1", "--mass", "2 u", "--density", "1 g/cc", "--temperature", "30 eV"]
    ions += ["--magnetic-field", "2e10 G", "--units", "cgs", "--output"]
    assert main([*ions, str(tmp_path / "d.csv")]) == 0
    (line,) = csv.DictReader((tmp_path / "d.csv").read_text().splitlines())
    expected = lookup(**HOT, temperature="30 eV", magnetic_field="2 MT")
    assert float(line["viscosity_4_poise"]) == pytest.approx(10 * expected.eta_4_si)
    assert float(line["magnetic_field_gauss"]) == pytest.approx(2e10) and "viscosity_poise" not in line
    assert main([*ions, str(tmp_path / "d.f90")]) == 2
