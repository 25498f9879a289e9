"""Fitting the reference formulas: to the shipped tables, and to a made-up campaign whose truth is known."""

import json
from pathlib import Path

import numpy as np
import pytest
from results.made_up_campaign import truth, write_transport

import ocpflow
from ocpflow import InputError
from ocpflow.results.data_sources import read_measurements
from ocpflow.results.formula_fit import fit_formula, fit_tables
from ocpflow.results.lookup import reduced
from ocpflow.theory.ranges import melting_gamma
from ocpflow.theory.reference_formula import SHIPPED, SYMBOLS, ReferenceFormula, as_json

TABLES = Path(__file__).parents[2] / "results/reference/tables"


def states(kappas, lowest, count=12):
    kappa = np.array(kappas, float) + np.zeros((count, 1))
    return np.geomspace(lowest, 0.85 * melting_gamma(kappa[0]), count), kappa


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    write_transport(tables := tmp_path_factory.mktemp("tables"))
    return tables


@pytest.fixture(scope="module")
def made_up(folder):
    entries = json.loads(as_json(fit_tables(folder)))
    return {name: ReferenceFormula(**entry) for name, entry in entries.items() if name in SYMBOLS}


def test_the_shipped_coefficients_are_the_fit_of_the_shipped_tables():
    """If this fails after the tables have changed, run `python -m calibration.reference_formulas`."""
    assert as_json(fit_tables(TABLES)).splitlines() == SHIPPED.read_text(encoding="utf-8").splitlines()


@pytest.mark.parametrize(
    ("name", "column", "largest_error"),
    [("eta", "eta_infinite", 0.05), ("thermal_conductivity",) * 2 + (0.06,), ("bulk_viscosity",) * 2 + (0.2,)],
)
def test_states_between_the_runs_are_predicted_within_the_error(folder, name, column, largest_error):
    grid = states([0, 0.5, 1, 1.5, 2], 0.7)
    value, error = fit_formula(name, read_measurements(folder, name))(*grid)
    sigmas = np.log(value / truth(*grid)[column]) / error
    assert np.sqrt(np.mean(sigmas**2)) < 1.3 and np.median(error) < largest_error


def test_lookup_serves_all_four_coefficients_once_they_are_measured(made_up, monkeypatch):
    monkeypatch.setattr(reduced, "shipped_formulas", lambda: made_up)
    table = ocpflow.lookup(*states([0, 1.5, 4, 9], 1e-4))
    for name in ("eta", "thermal_conductivity", "bulk_viscosity"):
        assert np.all(getattr(table, name) > 0) and np.all(getattr(table, f"{name}_error") > 0)
    assert table.thermal_conductivity[0] / table.eta[0] == pytest.approx(3.906 / 0.96, rel=0.03)  # Braginskii
    assert np.all(table.bulk_viscosity[0] < 1e-6 * table.eta[0])
    assert np.all(table.bulk_viscosity_error[0] > 0.9 * table.bulk_viscosity[0])
    assert table.eta_system == "infinite" and "infinite" in table.assumptions[0]


def test_the_best_value_of_each_state_is_taken(tmp_path):
    (tmp_path / "viscosity.csv").write_text(
        "kappa,gamma,eta,eta_error,primary,flags\n0,20,0.5,0.01,0,\n0,20,0.08,0.01,1,frozen replicas: 1 of 3\n"
        "0,30,0.09,0.01,1,\n0,40,0.1,0.01,1,\n0,200,90,1,1,drift: large; frozen: it froze\n"
    )
    (tmp_path / "transport.csv").write_text(
        "kappa,gamma,eta_infinite,eta_infinite_error,eta,eta_error\n0,30,0.093,0.001,0.091,0.01\n0,40,,,0.101,0.01\n"
        "0,50,0.12,0.04,0.11,0.001\n"
    )
    found = read_measurements(tmp_path, "eta")
    assert [(each.gamma, each.value, each.system) for each in found] == [
        (20, 0.08, "box"),
        (30, 0.093, "infinite"),
        (40, 0.101, "box"),
        (50, 0.11, "box"),
    ]
    (tmp_path / "transport.csv").write_text("kappa,gamma,eta,eta_error\n0,30,0.09,\n")
    with pytest.raises(InputError, match="transport.csv, line 2"):
        read_measurements(tmp_path, "eta")


def test_without_runs_only_kinetic_theory_is_served():
    value, error = fit_formula("thermal_conductivity", [])(np.array([0.01, 20]), np.zeros(2))
    assert value[0] == pytest.approx(ocpflow.lookup(0.01).thermal_conductivity, rel=0.01)
    assert np.isnan([value[1], error[1]]).all()
    assert fit_formula("bulk_viscosity", []) is None
