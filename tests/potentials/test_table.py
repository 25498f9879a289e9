"""Tables against the closed forms that they were made from."""

import json

import numpy as np
import pytest

from ocpflow.model.potential import PairPotential
from ocpflow.model.potential_text import parse_potential, potential_text
from ocpflow.potentials.lennard_jones import LennardJones
from ocpflow.potentials.physical import PhysicalPotential
from ocpflow.potentials.table import Table
from ocpflow.potentials.yukawa import Yukawa

SPACING, KT = 1.6e-10, 8e-19


def screened(gamma, kappa, end=40.0, tail=None):
    x = np.geomspace(1e-3, end, 3000)
    return PhysicalPotential.tabulated(x * SPACING, gamma * KT * np.exp(-kappa * x) / x, "a test", tail)


@pytest.mark.parametrize(("gamma", "kappa"), [(0.1, 0.5), (2, 1), (50, 2), (3000, 4)])
def test_a_yukawa_table_is_that_plasma(gamma, kappa):
    found, table = screened(gamma, kappa).reduced(SPACING, KT)
    assert (found, table.nearest_kappa) == (gamma, kappa)
    r = np.linspace(0.01, 4, 777)
    for ours, exact, digits in zip(table.derivatives(r), Yukawa(kappa).derivatives(r), (1e-7, 1e-6, 1e-4), strict=True):
        assert ours == pytest.approx(exact, rel=digits, abs=digits * 1e-2)


@pytest.mark.parametrize(("kappa", "end", "tail"), [(0.7, 40, None), (0.2, 5, 0.2 / SPACING), (0, 5, 0.0)])
def test_the_transform_is_yukawas(kappa, end, tail):
    _, table = screened(20, kappa, end, tail).reduced(SPACING, KT)
    k = np.geomspace(0.01, 60, 200)
    assert table.transform(k**2) == pytest.approx(Yukawa(kappa).transform(k**2), rel=1e-6)
    beyond = np.exp(-3 * kappa) * (kappa * np.sin(3 * k) / k + np.cos(3 * k)) * Yukawa(kappa).transform(k**2)
    assert table.transform_beyond(k**2, 3.0) == pytest.approx(beyond, rel=1e-6, abs=1e-9)


def test_a_table_ends_at_zero_energy_and_keeps_its_force():
    exact, r = LennardJones(1.0, 1.0), np.linspace(0.7, 2.5, 1000)
    table = Table.through(r, 4 * (r**-12 - r**-6))
    assert (table.inner_radius, table.reach) == (0.7, 2.5)
    between = np.linspace(0.8, 3, 333)
    assert np.array(table.derivatives(between)[:2]) == pytest.approx(np.array(exact.derivatives(between)[:2]), abs=1e-3)


def test_the_stored_form_is_small_and_whole():
    _, mixed = PhysicalPotential.of_mixture([screened(g, 1) for g in (10, 20, 40)]).reduced(SPACING, KT, (0.5, 0.5))
    text = json.dumps(mixed.as_stored())
    assert len(text) < 60_000 and len(repr(mixed)) < 500
    r = np.linspace(0.1, 5, 50)
    for back in PairPotential.from_stored(json.loads(text), "a test"), parse_potential(potential_text(mixed)):
        assert back == mixed and hash(back) == hash(mixed)
        assert np.array_equal(back.of_pairs[1].derivatives(r), mixed.of_pairs[1].derivatives(r))


def test_one_changed_row_is_another_table():
    r = np.linspace(0.5, 9, 5000)
    assert Table.through(r, np.exp(-r)) != Table.through(r, np.exp(-r) * (1 + 1e-5 * (r == r[4000])))
