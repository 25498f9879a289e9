"""Every row of tests/data/theory/theory_checks.csv, on the default grids and on doubled ones."""

import csv
import itertools
import math
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq

from ocpflow.model import units
from ocpflow.potentials import gaussian_split
from ocpflow.theory import closed_forms, effective_potential, solve_hnc, tanaka_ichimaru, viscosity

with (Path(__file__).parents[1] / "data/theory/theory_checks.csv").open() as file:
    ROWS = list(csv.DictReader(file))


def ti_zero(refine=1):
    return brentq(lambda gamma: tanaka_ichimaru.coulomb_logarithm(gamma, True, refine), 20, 25, xtol=1e-4)


def madelung(basis):
    """Ewald's sum for a cubic lattice, from the split that HNC uses, in q²/a per particle."""
    basis, alpha = np.array(basis), 1.0
    edge, volume = units.box_length(len(basis)), units.volume(len(basis))
    cells = np.array(list(itertools.product(range(-7, 8), repeat=3)))
    r = edge * np.linalg.norm(cells[:, None] + basis, axis=-1)
    waves = cells[cells.any(axis=1)]
    long = gaussian_split.long_range((2 * math.pi / edge) ** 2 * (waves**2).sum(axis=1), alpha, 0)
    pairs = gaussian_split.short_range(r[r > 0], alpha, 0)[0].sum()
    mesh = long @ np.cos(2 * math.pi * waves @ basis.T).sum(axis=1) / volume
    self_and_background = alpha / math.sqrt(math.pi) + math.pi * units.DENSITY / (2 * alpha**2)
    return (pairs + mesh) / (2 * units.CHARGE_SQUARED) - self_and_background


ON_GRIDS = {
    "hnc_energy": lambda gamma, refine=1: solve_hnc(gamma, refine=refine).energy,
    "hnc_bridge_energy": lambda gamma, refine=1: solve_hnc(gamma, bridge=True, refine=refine).energy,
    "ept_xi22": lambda gamma, refine=1: effective_potential.coulomb_logarithms(gamma, 0.0, refine)[1],
    "ti_xi": lambda gamma, refine=1: tanaka_ichimaru.coulomb_logarithm(gamma, False, refine),
    "ti_xi_bridge": lambda gamma, refine=1: tanaka_ichimaru.coulomb_logarithm(gamma, True, refine),
    "ti_xi_bridge_zero": lambda gamma, refine=1: ti_zero(refine),
}
QUANTITIES = {
    **ON_GRIDS,
    "ept_eta": lambda gamma: viscosity("ept", gamma),
    "eta0": closed_forms.eta0,
    "eos_energy": closed_forms.coulomb_energy,
    "madelung_bcc": lambda gamma: madelung([(0, 0, 0), (0.5, 0.5, 0.5)]),
    "madelung_fcc": lambda gamma: madelung([(0, 0, 0), (0, 0.5, 0.5), (0.5, 0, 0.5), (0.5, 0.5, 0)]),
}


def name(row):
    return f"{row['quantity']}-{row['gamma']}"


@pytest.mark.parametrize("row", ROWS, ids=name)
def test_row(row):
    found = QUANTITIES[row["quantity"]](float(row["gamma"] or "nan"))
    assert found == pytest.approx(float(row["value"]), rel=float(row["rel_tol"]), abs=0)


@pytest.mark.parametrize("row", [row for row in ROWS if row["quantity"] in ON_GRIDS], ids=name)
def test_doubled_grids_change_nothing(row):
    quantity, gamma = ON_GRIDS[row["quantity"]], float(row["gamma"] or "nan")
    assert quantity(gamma, refine=2) == pytest.approx(quantity(gamma), rel=float(row["rel_tol"]) / 50, abs=0)


def test_tanaka_ichimaru_changes_sign_where_the_paper_says():
    assert ti_zero() == pytest.approx(22.4, abs=0.3)
    assert np.isnan(viscosity("tanaka_ichimaru_bridge", [22, 23, 100])).tolist() == [False, True, True]
