"""States in physical units. Values "by hand" are in Gaussian units, for ¹²C at 1e6 g/cm³ and 1e7 K:
n = 5.0185e28/cm³, a = 1.6818e-10 cm, Γ = 36 e²/(a kT) = 35.77, ω_p = 5.1272e17/s, and m n a² ω_p = 14502 poise.
"""

import json

import numpy as np
import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocpflow.config import values
from ocpflow.config.campaign import Campaign
from ocpflow.config.grid import load_grid
from ocpflow.config.resolver import resolve
from ocpflow.errors import InputError
from ocpflow.matter.physical import interpret
from ocpflow.model.scale import physical_unit
from ocpflow.model.species import parse_species

DWARF = {"density": "1e6 g/cm^3", "temperature": "1e7 K"}
CARBON = {"charge": 6, "mass": "12 u", **DWARF}
FOAM = "material: CH, density: 1 g/cc, temperature: 100 eV"


@pytest.fixture
def grid(tmp_path):
    def load(text):
        (tmp_path / "grid.yaml").write_text(f"protocol: fast\n{text}", encoding="utf-8")
        return load_grid(config_folder=tmp_path)

    return load


def test_the_scale_is_that_worked_out_by_hand():
    state = resolve(CARBON)
    scale = state.scale
    found = state.gamma, scale.spacing * 1e12, scale.plasma_frequency, scale.size_of("m n a² ω_p")
    assert found == pytest.approx((35.77, 1.6818, 5.1272e17, 1450.2), rel=2e-4)
    assert scale.energy / scale.size_of("kT") == pytest.approx(3 * state.gamma)


@pytest.mark.parametrize(
    ("unit", "si", "cgs", "factor"),
    [
        ("m n a² ω_p", "Pa·s", "P", 10),
        ("a² ω_p", "m²/s", "cm²/s", 1e4),
        ("n k a² ω_p", "W/(m·K)", "erg/(s·cm·K)", 1e5),
        ("1/(m ω_p)", "kg⁻¹·s", "g⁻¹·s", 1e-3),  # a mobility, which no coefficient of ocpflow's has
    ],
)
def test_a_reduced_unit_gives_its_physical_ones(unit, si, cgs, factor):
    found = physical_unit(unit)
    assert (found.name("si"), found.name("cgs"), found.per_si("cgs")) == (si, cgs, pytest.approx(factor))


def test_times_rates_and_lengths_take_units():
    scale = resolve(CARBON).scale
    typed = {"t_run": "2 fs", "dt": pint.Quantity(1, "as"), "shear_rate": "51.272 /fs", "cutoff": "8.409 pm"}
    expected = {"t_run": 1025.44, "dt": 0.51272, "shear_rate": 0.1, "cutoff": 5, "t_eq": 7, "alpha": 1.6818}
    assert values.reduced(typed | {"t_eq": 7, "alpha": "1 pm^-1"}, scale) == pytest.approx(expected, rel=1e-4)


@given(st.floats(1e-3, 1e3), st.sampled_from([("fs", 1), ("ps", 1e3), ("ns", 1e6), ("femtoseconds", 1)]))
def test_a_time_is_the_same_in_any_unit(number, unit):
    scale = resolve(CARBON).scale
    found = values.reduced({"t_run": f"{number / unit[1]!r} {unit[0]}"}, scale)["t_run"]
    assert found == pytest.approx(number * 1e-15 * scale.plasma_frequency, rel=1e-10)


def test_a_compound_its_elements_and_its_bare_ions_are_one_mixture():
    ways = [
        {"material": "C[12]O[16]"},
        {"species": ["element=C-12,fraction=1/2", "element=O-16, fraction=0.5"]},
        {"species": [{"element": "C-12", "charge": 6, "fraction": 0.5}, {"element": "O-16", "fraction": 0.5}]},
        {"species": "charge=6,mass=12 u,fraction=0.5;charge=8,mass=15.99491,fraction=0.5"},
    ]
    for state in (resolve(way | DWARF | {"kappa": 0}) for way in ways):
        species = [value for each in parse_species(state.options["species"]) for value in vars(each).values()]
        assert species == pytest.approx([6, 12, 0.5, 8, 15.99491, 0.5])
        assert state.gamma == pytest.approx(35.77 * (7 / 6) ** 2 * (12 / 13.99746) ** (1 / 3), rel=2e-4)


def test_a_trace_that_the_box_cannot_hold_leaves_one_mean_ion():
    doped = {"material": "C0.999O0.001", "model": "yukawa", **DWARF}
    assert "species" not in resolve(doped).options and "at least 1000 particles" in resolve(doped).remarks[-1]
    assert "species" in resolve(doped | {"particles": 2000}).options


@pytest.mark.parametrize(
    ("state", "message"),
    [
        (CARBON | {"gamma": 1}, "gamma and charge cannot both"),
        (CARBON | {"temperature": "1e7"}, "has no unit"),
        (CARBON | {"density": ["1 g/cc", "2 g/cc"]}, "one density"),
        (CARBON | {"potential_units": "metal"}, "no potential is given"),
        (CARBON | {"potential": "yukawa:kappa=1"}, "charge and potential cannot both"),
        ({"mass": "12 u", "potential": "yukawa:kappa=1", **DWARF}, "goes with gamma"),
        ({"material": "C", "model": "yukava", **DWARF}, "did you mean yukawa"),
        ({"species": "element=CO,fraction=1", **DWARF}, "is a compound"),
        ({"species": "element=C,charge=7,fraction=1", **DWARF}, "between 0 and 6"),
        ({"species": "element=C,fraction=0.5", **DWARF}, "must sum to 1"),
        ({"species": "element=C,fraction=0.5;mass=16,fraction=0.5", **DWARF}, "has no charge"),
        ({"species": "element=C,fraction=0.5;element=O,fraction=0.5", "gamma": 5}, "ionisation is not known"),
    ],
)
def test_a_state_that_cannot_be_is_refused(state, message):
    with pytest.raises(InputError, match=message):
        resolve(state)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("points: {gamma: 1, t_run: 20 ps}", "has no physical scale"),
        (f"points: {{{FOAM}, model: yukawa, dt: 2 nm}}", "dt must be a number, or a time"),
        (f"points: {{{FOAM}, model: yukawa, t_eq: -2 ps}}", "one positive time"),
        ("units: metal\npoints: {gamma: 1}", "si or cgs"),
    ],
)
def test_a_grid_with_a_wrong_unit_is_refused(grid, text, message):
    with pytest.raises(InputError, match=message):
        grid(text)


def test_an_earlier_releases_material_keeps_its_name_and_its_result(grid, tmp_path):
    released = "k0.92524_g0.79897_n500_s1_t83886.08"  # what release 40e75da called this point
    kept = grid(f"points: {{{FOAM}, model: mean-ion}}")
    assert [point.name for point in kept.points] == [released] and not any("new runs" in x for x in kept.notices)

    today = grid(f"points: {{{FOAM}}}")
    assert any("`model: mean-ion` gives the earlier ones" in notice for notice in today.notices)
    assert released not in Campaign(today, tmp_path).points
    (tmp_path / "fast/viscosity").mkdir(parents=True)
    (tmp_path / f"fast/viscosity/{released}.json").write_text("{}")
    listed = json.loads(Campaign(today, tmp_path).listing())["points"]
    assert [(each["point"], each["label"]) for each in listed[1:]] == [(released, "CH (mean-ion)")]


def test_a_material_runs_with_the_atoms_whole_potential_and_its_error():
    state = {"material": "CH", "density": "1 g/cc", "temperature": "100 eV"}
    found, reading = resolve(state), interpret(**state)
    for part, pair in zip(found.potential.of_pairs, [(0, 0), (0, 1), (1, 1)], strict=True):
        r, energy, _ = (column[::50] for column in reading.pair_potential(pair))
        assert part.derivatives(r / found.scale.spacing)[0] * found.scale.energy == pytest.approx(energy, 1e-5, 0)
    errors = dict(found.scale.model_errors)
    assert found.scale.model == "average-atom" and errors["eta"] > 0.05
    assert dict(resolve(state | {"model": "mean-ion"}).scale.model_errors)["eta"] > errors["eta"]


def test_a_named_potential_keeps_its_depth_and_serves_a_mixtures_pairs():
    liquid = {"density": "1.4 g/cc", "temperature": "90 K"}
    form = "lennard-jones:epsilon=119.8 K,sigma=3.405 A"
    pure = resolve({"material": "Ar", "potential": form, **liquid})
    depth = pure.potential.derivatives(np.array([2 ** (1 / 6) * 3.405e-10 / pure.scale.spacing]))[0][0]
    assert depth * pure.scale.energy / 1.380649e-23 == pytest.approx(-119.8, rel=0.02)  # it is shifted at its cut-off
    isotopes, half = ["element=Ar,fraction=0.5", "mass=39.95,fraction=0.5"], form.replace("119.8", "59.9")
    mixed = resolve({"species": isotopes, "potential": {"Ar-Ar": form, "2-2": form, "1-2": half}, **liquid})
    depths = [each.epsilon * mixed.scale.energy / 1.380649e-23 for each in mixed.potential.of_pairs]
    assert depths == pytest.approx([119.8, 59.9, 119.8])
