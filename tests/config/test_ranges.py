"""Ranges and materials in a grid, and the notices that a grid gives."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocpflow.config.grid import load_grid
from ocpflow.config.ranges import expand_range
from ocpflow.errors import InputError
from ocpflow.matter.physical import plasma

CONFIG = Path(__file__).parents[2] / "config"


@pytest.fixture
def grid(tmp_path):
    def load(text, head="protocol: fast\n"):
        (tmp_path / "grid.yaml").write_text(head + text, encoding="utf-8")
        return load_grid(config_folder=tmp_path)

    return load


def test_a_range_gives_the_runs_of_the_list_that_it_stands_for(grid):
    ranges = """points:
      - gamma: [0.5, {from: 1, to: 100, points: 5, spacing: log}]
        kappa: {From: 0, To: 0.3, Points: 4}
        particles: {from: 100, to: 200, points: 3, spacing: Logarithmic}"""
    lists = """points:
      - {gamma: [0.5, 1, 3.1623, 10, 31.623, 100], kappa: [0, 0.1, 0.2, 0.3], particles: [100, 141, 200]}"""
    assert grid(ranges) == grid(lists)


@given(st.floats(1e-3, 1e3), st.floats(1.5, 1e4), st.integers(2, 60), st.booleans(), st.booleans())
def test_values_are_numpys_to_five_digits(low, ratio, count, log, falling):
    ends = (low * ratio, low) if falling else (low, low * ratio)
    block = {"from": ends[0], "to": ends[1], "points": count, "spacing": "log" if log else "linear"}
    expected = (np.geomspace if log else np.linspace)(*ends, count)
    np.testing.assert_allclose(np.array(expand_range("gamma", block, 100), float), expected, rtol=5.1e-5)


def test_the_ends_of_a_range_may_have_different_units(grid):
    points = grid("""points:
      material: Al
      density: {from: 1 g/cc, to: 3000 kg/m^3, points: 3}
      temperature: {from: 116045.18 K, to: 1 keV, points: 3, spacing: log}""").points
    found = [(p.physical["number_density"] * p.physical["mass"], p.physical["temperature"] / 11604.518) for p in points]
    np.testing.assert_allclose(found, [(rho, ev) for rho in (1e3, 2e3, 3e3) for ev in (10, 100, 1000)], rtol=1e-6)


@pytest.mark.parametrize(
    "ends",
    [
        dict(mass=("10 u", "14 g/mol", "12 u")),
        dict(density=("1e28 cm^-3", "3e34 m^-3", "2e28 cm^-3")),
        dict(screening=("2 pm", "4 pm", "3 pm")),
        dict(screening=("1", "2", "1.5")),
    ],
)
def test_the_middle_of_a_range_of_each_kind_of_quantity(grid, ends):
    ((key, (first, last, middle)),) = ends.items()
    carbon = {"charge": 6, "mass": "12 u", "density": "1e6 g/cc", "temperature": "1e7 K"}
    entry = ", ".join(f"{name}: {value}" for name, value in carbon.items() if name != key)
    point = grid(f"points: {{{entry}, {key}: {{from: {first}, to: {last}, points: 3}}}}").points[1]
    assert point.physical == pytest.approx(plasma(**carbon | {key: middle}).as_dict(), rel=1e-7, abs=0)


def test_a_material_is_the_plasma_that_lookup_takes_it_for(grid):
    loaded = grid("points: {material: [Al, CH], model: yukawa, density: 2.7 g/cc, temperature: 10 eV}")
    for point, name in zip(loaded.points, ("Al", "CH"), strict=True):
        state = plasma(material=name, model="yukawa", density="2.7 g/cc", temperature="10 eV")
        assert (point.settings.gamma, point.settings.kappa) == pytest.approx((state.gamma, state.kappa), rel=1e-4)
        assert point.physical["material"] == name and point.settings.kappa > 0
    assert any(notice.startswith("Al: ") and "Thomas-Fermi" in notice for notice in loaded.notices)
    assert [len(point.settings.species) for point in loaded.points] == [0, 2]


def test_a_material_with_a_given_charge_and_no_screening(grid):
    text = "points: {material: C-12, charge: 6, screening: none, density: 1e6 g/cc, temperature: 1e7 K}"
    (point,) = grid(text).points
    assert (point.settings.gamma, point.settings.kappa) == (pytest.approx(35.77, rel=1e-3), 0)  # see test_grid.py


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("gamma: {from: 1, to: 9}", "range of gamma: points is missing"),
        ("gamma: {from: 1, to: 9, step: 2}", "unknown key 'step'"),
        ("gamma: {from: 1, to: 9, points: 1}", "points must lie between 2 and 10000"),
        ("gamma: {from: 1, to: 9, points: 1e12}", "points must lie between 2 and 10000"),
        ("gamma: {from: 1, to: 9, points: 2.5}", "points must be a whole number"),
        ("gamma: {from: 1, to: 9, points: 3, spacing: cubic}", "linear or log"),
        ("gamma: {from: 0, to: 9, points: 3}", "gamma must be positive"),
        ("gamma: {from: 1, to: 1.0001, points: 30}", "do not all differ"),
        ("gamma: 1, seed: {from: 1, to: 3, points: 5}", "do not all differ"),
        ("gamma: 1, kappa: {from: 0, to: 2, points: 3, spacing: log}", "both ends above zero"),
        ("gamma: {from: 1, to: 9, points: 101}, kappa: {from: 0, to: 1, points: 100}", "limit of 10000"),
        ("material: {from: H, to: C, points: 3}", "material cannot be a range"),
        ("material: Al, temperature: 9 eV, density: {from: 1 g/cc, to: 1e24 cm^-3, points: 3}", "the same kind"),
        ("material: Al, density: 1 g/cc, temperature: {from: 1, to: 9 eV, points: 3}", "the same kind"),
        ("material: Al, density: 1 g/cc", "also needs temperature"),
        ("material: Al, mass: 27 u, density: 1 g/cc, temperature: 9 eV", "material or mass"),
        ("material: Xx, density: 1 g/cc, temperature: 9 eV", "material 'Xx'"),
        ("material: Al, gamma: 3", "gamma and material cannot both"),
        ("material: Al, kappa: 30, density: 1 g/cc, temperature: 9 eV", "at 1 g/cc and 9 eV: kappa"),
    ],
)
def test_a_bad_range_or_material_gets_one_line_that_names_the_cause(grid, entry, message):
    with pytest.raises(InputError) as error:
        grid(f"points: {{{entry}}}")
    assert message in str(error.value) and "\n" not in str(error.value)


@pytest.mark.parametrize(
    "text",
    [
        "points: {gamma: [1, 2], seed: [42, 43], replicas: 2}",
        "replicas: 2\npoints: [{gamma: 1, seed: 43}, {gamma: 1, seed: 42}]",
    ],
)
def test_replicas_that_share_a_seed_get_a_notice(grid, text):
    (notice,) = grid(text).notices
    assert "seeds 42, 43 overlap and give 3 runs, not 4" in notice
    assert grid(text.replace("43", "44")).notices == ()


def test_the_default_protocol_gets_a_notice_of_its_cost(grid):
    (notice,) = grid("points: {gamma: 20}", head="").notices
    assert "core-hours" in notice and "protocol: fast" in notice
    assert grid("points: {gamma: 20}", head="protocol: paper\n").notices == ()
    assert grid("points: {gamma: 20, protocol: fast}", head="").notices == ()


def test_the_grids_to_start_from_need_no_notice():
    assert [load_grid([CONFIG / name], config_folder=CONFIG).notices for name in ("grid.yaml", "demo.yaml")] == [(), ()]
