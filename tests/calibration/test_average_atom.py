"""The average atom's calibrations, on inputs whose answer is known and against the shipped files."""

import math

import numpy as np
import pytest

import ocpflow
from calibration.average_atom import errors, match, runs
from ocpflow.data.calibrated import calibration
from ocpflow.matter.average_atom.ion_potential import ion_potential
from ocpflow.matter.average_atom.matching_yukawa import matching_yukawa
from ocpflow.theory.reference_formula import SYMBOLS


def test_the_fit_finds_a_planted_window():
    planted, rows = {"neighbours": 1.55, "power": 2.5}, []
    for state in (("Au", 19, 5), ("Al", 2.7, 1), ("Cu", 1, 3), ("Ar", 0.1, 2)):
        row = dict(zip(("material", "density_g_cc", "temperature_ev"), state, strict=True))
        reading = errors.state_of(row)
        found = matching_yukawa(ion_potential(reading.point_ions), planted)
        values = {name: errors.in_si(name, reading, found) for name in SYMBOLS}
        rows.append(row | values | {f"{name}_error": 0.0 for name in SYMBOLS})
    before, after = (
        match.summary(rows, window)["diffusion"]["rms"] for window in (match.START, match.best_window(rows))
    )
    assert after < before / 2


def test_saha_gives_hydrogens_quadratic():
    """x²/(1 − x) = 2 (2π m kT/h²)^1.5 exp(−13.6 eV/kT)/n, where the bracket is 3.02e27 m⁻³ at 1 eV."""
    x = errors.saha_charge(np.array([13.6]), 1e22, 1.0)
    assert x**2 / (1 - x) == pytest.approx(2 * 3.02e27 * math.exp(-13.6) / 1e22, rel=2e-3)


def test_the_least_size_is_the_rms_miss():
    misses = [errors.Miss("eta", None, size) for size in (0.3, -0.4)]
    assert errors.least_size(misses, lambda miss, size: size) == pytest.approx(math.sqrt(0.125), abs=0.005)
    assert errors.least_size(misses, lambda miss, size: size, least=0.5) == 0.5


def test_the_shipped_errors_are_the_scripts():
    shipped, found = (
        calibration("model_error"),
        errors.sizes(errors.first_principles_misses(), errors.kohn_sham_misses(), []),
    )
    for key in ("strength", "shape", "bonds"):
        assert shipped[key] == pytest.approx(found[key], rel=0.1)


@pytest.mark.parametrize("name", ["eta", "diffusion"])
def test_lookup_is_within_five_percent_of_the_runs_that_did_not_calibrate_it(name):
    misses = []
    for row in (row for row in runs.read("runs.csv") if row["set"] == "judge"):
        state = {"density": f"{row['density_g_cc']} g/cc", "temperature": f"{row['temperature_ev']} eV"}
        misses.append(getattr(ocpflow.lookup(material=row["material"], **state), f"{name}_si") / float(row[name]) - 1)
    assert len(misses) >= 10 and math.hypot(*misses) / math.sqrt(len(misses)) < 0.05


def test_a_short_run_of_the_whole_potential_gives_si_values(tmp_path):
    reading = runs.reading_of("Au", 19, 5)
    found = runs.measure(reading, tmp_path, shear_error=0.15, particles=250, steps=4000)
    for name in ("eta", "diffusion"):
        assert float(found[name]) == pytest.approx(errors.in_si(name, reading), abs=4 * float(found[f"{name}_error"]))
