import json

import numpy as np
import pytest

from ocpflow import data
from ocpflow.cli.main import main
from ocpflow.theory import solve_hnc, viscosity
from ocpflow.theory.vieillefosse_hansen import moments, neighbour_sum


def test_it_meets_the_eight_published_points():
    published = data.published_theory("Vieillefosse-Hansen")
    assert len(published.gamma) == 8
    # They have two digits, which is ±4% at 0.12.
    assert viscosity("vieillefosse_hansen", published.gamma) == pytest.approx(published.value, rel=0.03)


def test_superposition_gives_the_exact_mean_square_force_in_a_gas():
    gamma = 0.3
    assert gamma**2 * neighbour_sum(solve_hnc(gamma), 1) == pytest.approx(3 * gamma, rel=0.01)  # ⟨F²⟩ = kT ⟨∇²v⟩


def test_a_finer_grid_changes_nothing():
    coarse, fine = (moments(solve_hnc(100, bridge=True, refine=refine)) for refine in (1, 2))
    assert coarse == pytest.approx(fine, rel=1e-3)


def test_it_keeps_to_its_range():
    assert (viscosity("vieillefosse_hansen", [1, 180]) > 0).all()
    assert np.isnan(viscosity("vieillefosse_hansen", [0.9, 181, 10], [0, 0, 1], extrapolate=True)).all()


def test_the_command_gives_it(capsys):
    assert main(["theory", "--gamma", "20", "--json"]) == 0
    values = json.loads(capsys.readouterr().out)
    assert values["vieillefosse_hansen_eta"] == pytest.approx(values["published_eta"]["Vieillefosse-Hansen"], rel=0.03)
