"""Materials by name. Masses are IUPAC's and the 2020 atomic mass evaluation's, rounded."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import constants
from scipy.optimize import brentq

from ocpflow import InputError
from ocpflow.matter.materials import read_material, thomas_fermi_charge
from ocpflow.matter.physical import KELVIN_PER_EV, interpret, plasma


@pytest.mark.parametrize(
    ("names", "mass", "atomic_number"),
    [
        (["Al", " Al ", "aluminium", "Aluminum", "Al-27", "Al27"], 26.9815, 13),
        (["H", "H2", "H₂"], 1.008, 1),
        (["D", "D2", "2H", "H-2", "deuterium", "²H"], 2.0141, 1),
        (["DT", "D-T", "D0.5T0.5"], 2.5151, 1),
        (["He3", "He-3", "3He", "³He", "He[3]", "helium-3"], 3.0160, 2),
        (["D-He3", "D-3He", "D³He", "DHe[3]"], 2.5151, 1.5),
        (["CH", "C8H8", "C12.0H12"], 6.5095, 3.5),
        (["C0.5O0.5", "CO"], 14.005, 7),
        (["Co"], 58.933, 27),
        (["H2O", "water", "H(OH)"], 6.005, 10 / 3),
    ],
)
def test_names(names, mass, atomic_number):
    for name in names:
        found = read_material(name)
        assert (found.mass / constants.m_u, found.atomic_number) == pytest.approx((mass, atomic_number), rel=1e-4), name


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("SI", "silicon is Si"),
        ("al", "is Al"),
        ("DHe3", r"He\[3\]"),
        ("Li6D", r"Li\[6\]"),
        ("H20", "not known"),
        ("Si02", "not understood"),
        ("2H2O", "not understood"),
        ("Al3+", "not understood"),
        ("Xx", "not known"),
        ("n", "is N"),
        (13, "must be an element"),
    ],
)
def test_a_name_with_two_readings_or_none_is_refused(name, cause):
    with pytest.raises(InputError, match=f"^material.*{cause}"):
        read_material(name)


@settings(max_examples=150)
@given(st.lists(st.sampled_from([*"HDTCO0123.-()[]n ³", "He", "Al"]), max_size=6).map("".join))
def test_any_name_is_read_or_refused(name):
    try:
        found = read_material(name)
    except InputError as error:
        assert str(error).startswith("material")
    else:
        assert found.fractions.sum() == pytest.approx(1) and found.mass > 0


def test_ionisation_has_the_thomas_fermi_limits():
    def charge(density, temperature):
        return plasma(material="Al", density=density, temperature=temperature).charge

    # At zero temperature the fit reduces to x = 14.3139 (ρ/ZA)^0.6624, which by hand is 0.5697 for solid aluminium.
    assert charge("2.7 g/cc", "1e-3 K") == pytest.approx(13 * 0.5697 / (1.5697 + 2.1394**0.5), rel=1e-3)
    assert charge("1e-3 g/cc", "100 keV") == pytest.approx(13, rel=1e-3)
    assert charge("1e9 g/cc", "1 eV") == pytest.approx(13, rel=5e-3)


@pytest.mark.parametrize(("density", "ev"), [(1e24, 0.1), (1e29, 10), (1e31, 1e3)])
def test_a_compounds_atoms_share_one_electron_density_and_fill_the_volume(density, ev):
    kelvin = ev * KELVIN_PER_EV

    def imbalance(share):  # of the volume, for the gold in AuH3
        gold, hydrogen = density / 4 / share, 3 * density / 4 / (1 - share)
        return thomas_fermi_charge(79, gold, kelvin) * gold / (thomas_fermi_charge(1, hydrogen, kelvin) * hydrogen) - 1

    share = brentq(imbalance, 1e-9, 1 - 1e-9, xtol=1e-14)
    expected = thomas_fermi_charge(np.array([79, 1]), density / 4 * np.array([1 / share, 3 / (1 - share)]), kelvin)
    assert read_material("AuH3").ionisation(np.array(density), kelvin) == pytest.approx(expected, rel=1e-7)


def test_a_given_charge_replaces_the_ionisation():
    state = {"density": "2.7 g/cc", "temperature": "10 eV", "charge": 3}
    named, spelt = plasma(material="Al", **state), plasma(mass="26.981538 u", screening="thomas-fermi", **state)
    assert named.as_dict() == pytest.approx(spelt.as_dict(), rel=1e-6)
    with pytest.raises(InputError, match="between 0 and 13"):
        plasma(material="Al", **{**state, "charge": 27})
    with pytest.raises(InputError, match="material or mass"):
        plasma(material="Al", mass="27 u", **state)


def test_cold_or_neutral_matter_is_called_a_poor_yukawa_plasma():
    assert not interpret(material="Al", density="2.7 g/cc", temperature="100 eV").weaknesses()
    reasons = " ".join(interpret(material="Al", density="1e-3 g/cc", temperature="0.5 eV").weaknesses())
    assert "neutral atoms" in reasons and "shells and bonds" in reasons
