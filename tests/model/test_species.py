"""Species as users write them, their shares of a box, and the times that a mixture gets."""

import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ocpflow import InputError
from ocpflow.config.grid import load_grid
from ocpflow.model.blocks import TRACERS
from ocpflow.model.settings import Settings
from ocpflow.model.species import Species, mixture_of, parse_species, species_text
from ocpflow.model.stored import format_of
from ocpflow.planning.defaults import make_settings

HYDROGEN, HELIUM = "charge=1,mass=1,fraction=0.5", "charge=2,mass=4,fraction=0.5"


@pytest.mark.parametrize(
    "written",
    [
        [HYDROGEN, HELIUM],
        f"{HYDROGEN}; {HELIUM};",
        ["Fraction = 1/2, mass=1.0 charge=1", "charge=2e0,mass=4,fraction=.5,"],
        [{"charge": 1, "mass": np.float32(1), "fraction": "0.5"}, Species(2, 4, 0.5)],
    ],
)
def test_every_spelling_names_the_same_run(written):
    assert species_text(parse_species(written)) == f"{HYDROGEN};{HELIUM}"


@pytest.mark.parametrize(
    "second, cause",
    [
        ("charge=2,mass=4,fraction=0.4", "fractions must sum to 1, not 0.9"),
        ("charge=-2,mass=4,fraction=0.5", "one sign"),
        ("charge=0,mass=4,fraction=0.5", "charge of species 2 must not be zero"),
        ("charge=2,mass=0,fraction=0.5", "mass of species 2 must be positive"),
        ("charge=2,mass=nan,fraction=0.5", "must be a number"),
        ("charge=2,mass=4,fraction=0,5", "a point in decimals"),
        ("charge=2,fraction=0.5", "has no mass"),
        ("Z=2,mass=4,fraction=0.5", "unknown key 'Z'"),
        ("charge=2,charge=2,mass=4,fraction=0.5", "twice"),
        ("charge=2,mass=1e9,fraction=0.5", "mass ratio"),
        (";".join(["charge=2,mass=4,fraction=0.0625"] * 8), "1 to 8 species, not 9"),
        ("charge=2,mass=4,fraction=0.4999;charge=3,mass=7,fraction=1e-4", "species 3 rounds to no particle.*10000"),
    ],
)
def test_bad_species_are_named(second, cause):
    with pytest.raises(InputError, match=cause):
        make_settings(20, species=[HYDROGEN, second])


def test_reverse_nemd_refuses_a_mixture():
    with pytest.raises(InputError, match="use shear"):
        make_settings(20, species=[HYDROGEN, HELIUM], swap_interval=5)


@settings(max_examples=50, deadline=None, derandomize=True)
@given(st.lists(st.tuples(*[st.floats(1, 10)] * 3), min_size=2, max_size=8), st.integers(80, 2000))
def test_a_box_is_shared_out_fairly_and_every_species_has_tracers(rows, particles):
    total = sum(row[2] for row in rows)
    species = tuple(Species(charge, mass, share / total) for charge, mass, share in rows)
    mixture = mixture_of(species, particles)
    assert abs(mixture.counts - particles * np.array([each.fraction for each in species])).max() < 1
    of_particles = mixture.species_of_particles()
    assert len(of_particles) == particles and np.bincount(of_particles).tolist() == mixture.counts.tolist()
    assert [mixture.charges[of_particles].mean(), mixture.masses[of_particles].mean()] == pytest.approx([1, 1])
    assert (np.bincount(of_particles[:TRACERS]) >= np.minimum(mixture.counts, TRACERS // len(rows))).all()


@pytest.mark.parametrize("gamma, kappa", [(0.3, 0), (7, 0), (70, 0), (40, 2), (500, 8)])
@pytest.mark.parametrize("method", ["green-kubo", "shear"])
def test_identical_species_get_the_one_component_settings(gamma, kappa, method):
    alike = ["charge=6,mass=12,fraction=0.25", "charge=6,mass=12,fraction=0.75"]
    plain = make_settings(gamma, kappa, method=method)
    assert replace(make_settings(gamma, kappa, method=method, species=alike), species=()) == plain
    assert make_settings(gamma, kappa, method=method, species="charge=6,mass=12,fraction=1") == plain


def test_the_step_follows_the_lightest_species():
    # Their mass is 2/101 of the mean, and times go as its square root.
    mixed = make_settings(50, species=[HYDROGEN, "charge=1,mass=100,fraction=0.5"])
    assert mixed.dt == pytest.approx(make_settings(50).dt * (2 / 101) ** 0.5, rel=0.02)


def test_species_are_stored_and_read_back():
    mixed = make_settings(20, species=[HYDROGEN, HELIUM])
    assert Settings.from_stored(json.loads(json.dumps(mixed.as_stored())), "a file") == mixed
    assert format_of(replace(mixed, spreading=False)) == 2 and "species" not in make_settings(20).as_stored()


def test_a_grid_takes_one_mixture_or_several_in_reduced_or_physical_units(tmp_path):
    (tmp_path / "grid.yaml").write_text(
        """
protocol: fast
points:
  - {gamma: 20}
  - gamma: 20
    species:
      - [{charge: 1, mass: 1, fraction: 0.5}, {charge: 2, mass: 4, fraction: 0.5}]
      - [{charge: 1, mass: 1, fraction: 0.9}, {charge: 2, mass: 4, fraction: 0.1}]
  - {density: 1e6 g/cm^3, temperature: 1e7 K, kappa: 0, charge: 7, mass: 14 u}
  - density: 1e6 g/cm^3
    temperature: 1e7 K
    kappa: 0
    species: [{charge: 6, mass: 12, fraction: 0.5}, {charge: 8, mass: 16, fraction: 0.5}]
"""
    )
    points = load_grid(config_folder=tmp_path).points
    assert len({point.run for point in points}) == 5 and points[0].run == "k0_g20_n500_s1"
    assert points[2].settings.mixture.counts.tolist() == [450, 50]
    flags = points[1].flags()
    assert flags[flags.index("--species") + 1] == f"{HYDROGEN};{HELIUM}"
    assert points[4].settings.gamma == points[3].settings.gamma and points[4].physical == points[3].physical
