"""The script that writes reference_formulas.json, on a small table of Bastea's curve."""

import json

import numpy as np
import pytest

from calibration import reference_formulas
from ocpflow import InputError
from ocpflow.theory.closed_forms import bastea
from ocpflow.theory.reference_formula import ReferenceFormula


def run(folder, gammas):
    rows = "".join(f"0,{gamma},{bastea(gamma)},{0.02 * bastea(gamma)}\n" for gamma in gammas)
    (folder / "viscosity.csv").write_text("kappa,gamma,eta,eta_error\n" + rows)
    reference_formulas.main([str(folder), "--output", str(folder / "out.json")])
    return json.loads((folder / "out.json").read_text())


def test_the_written_formula_gives_the_curve_between_its_points(tmp_path, capsys):
    written = run(tmp_path, np.geomspace(1, 100, 12))
    gamma = np.array([1.3, 7.5, 60])
    value, error = ReferenceFormula(**written["eta"])(gamma, np.zeros(3))
    assert value == pytest.approx(bastea(gamma), rel=0.02) and np.all((error >= 0.02) & (error < 0.05))
    assert "bulk_viscosity" not in written and "12 points" in capsys.readouterr().out


def test_too_few_points_write_nothing(tmp_path):
    with pytest.raises(InputError, match="too few"):
        run(tmp_path, [1, 10, 100])
    assert not (tmp_path / "out.json").exists()
