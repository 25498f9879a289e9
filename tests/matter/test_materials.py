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
        (["H2O", "water", "H(OH)", "H₂O"], 6.005, 10 / 3),
        (["TiN"], 30.937, 14.5),
        (["tin", "Tin", "TIN", "Sn"], 118.71, 50),
        (["SiN"], 21.046, 10.5),
        (["NO"], 15.003, 7.5),
        (["HDC", "diamond", "graphite"], 12.011, 6),
        (["DU", "depleted uranium", "U238"], 238.05, 92),
        (["CD", "C8D8"], 7.0126, 3.5),
        (["GDP"], (12.011 + 1.3 * 1.008) / 2.3, 7.3 / 2.3),
        (["D3He", "D-He-3", "D–3He"], 2.5151, 1.5),
        (["D₃He"], 2.5112, 1.25),
        (["U238O2", "238UO2", "U-238O2", "²³⁸UO₂"], 90.016, 36),
        (["6LiD", "Li-6D", "6Li2H", "⁶LiD"], 4.0146, 2),
        (["p11B", "p-11B", "p-B11", "H11B"], 6.0086, 3),
        (["10B4C"], 10.4125, 5.2),
        (["C-22Ne"], 17.001, 8),
        (["NaI"], 74.947, 32),
        (["CS2"], 25.378, 38 / 3),
        (["C8H18O"], 4.8234, 74 / 27),
        (["Cu64Zr36"], 73.510, 32.96),
        (["CuSO4·5H2O", "CuSO4.5H2O", "CuSO4 * 5H2O", "CuSO₄.5H₂O", "CuSO4(H2O)5"], 249.68 / 21, 127 / 21),
        (["CaSO4.0.5H2O", "CaSO4·0.5H2O", "2CaSO4·H2O"], 145.15 / 7.5, 73 / 7.5),
        (["Na2CO3.10H2O"], 286.14 / 36, 152 / 36),
        (["3Al2O3·2SiO2"], 426.05 / 21, 10),
        (["K4[Fe(CN)6]"], 368.35 / 17, 180 / 17),
        (["(CH2)n", "CH2"], 14.027 / 3, 8 / 3),
        (["Nb3Sn"], 397.43 / 4, 173 / 4),
        (["Be12Ti", "TiBe12"], 156.01 / 13, 70 / 13),
        (["U6Nb1"], 1521.08 / 7, 593 / 7),
        (["Pb-17Li", "Pb-17at%Li"], 173.156, 68.57),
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
        ("HeII", "material He and charge 1.*He1I1I1"),
        ("CIV", "material C and charge 3.*C1I1V1"),
        ("Fe XXV", "material Fe and charge 24"),
        ("[OIII]", "material O and charge 2"),
        ("Ar ix", "material Ar and charge 8"),
        ("HI", "spectroscopic.*H1I1"),
        ("SIO2", "silicon is Si.*S1I1O2"),
        ("co", "cobalt is Co.*C1O1"),
        ("YBCO", "abbreviation"),
        ("PS", "polystyrene"),
        ("SS304", "stainless"),
        ("Mg-7Li", r"Mg-7wt%Li.*Li\[7\]"),
        ("Ti-48Al", "Ti-48at%Al"),
        ("Mg-9Li-Zn", "percentage"),
        ("Fe-60wt%Cr-50wt%Ni", "leaves no Fe"),
        ("CH-2Ge", "not known"),
        ("Fe(III)", "oxidation state"),
        ("Cu(II)SO4", "oxidation state"),
        ("Al2O3.2SiO2", "dot between two compounds"),
        ("CHGe", "CH-2at%Ge.*CHGe1"),
        ("CsI(Tl)", "doped with Tl"),
        ("U6Nb", "U-6wt%Nb.*U6Nb1"),
        ("Zr2.5Nb", "Zr-2.5wt%Nb"),
        ("AlSi10Mg", "Al-10wt%Si.*Al1Si10Mg1"),
        ("PbLi", "Pb-17Li"),
        ("SU8", "photoresist"),
        ("C16O", r"O\[16\]"),
    ],
)
def test_a_name_with_two_readings_or_none_is_refused(name, cause):
    with pytest.raises(InputError, match=f"^material.*{cause}"):
        read_material(name)


@pytest.mark.parametrize(
    ("name", "percentages"),
    [
        ("Mg-9Li", [91, 9]),
        ("Mg-7 wt% Li", [93, 7]),
        ("Ti-6Al-4V", [90, 6, 4]),
        ("Ti6Al4V", [90, 6, 4]),
        ("TiAl6V4", [90, 6, 4]),
        ("Sn63Pb37", [63, 37]),
        ("U-10Mo", [90, 10]),
        ("Be-0.9Cu", [99.1, 0.9]),
    ],
)
def test_an_alloy_is_named_by_weight(name, percentages):
    alloy = read_material(name)
    assert [100 * each.fraction * each.mass / alloy.mass for each in alloy.constituents] == pytest.approx(percentages)


@settings(max_examples=150)
@given(
    st.lists(st.sampled_from([*"HDTCO0123.-()[]n ³", "He", "Al", "I", "V", "wt%", "p", "₂"]), max_size=6).map("".join)
)
def test_any_name_is_read_or_refused(name):
    try:
        found = read_material(name)
    except InputError as error:
        assert str(error).startswith("material")
    else:
        assert found.fractions.sum() == pytest.approx(1) and found.mass > 0


def test_ionisation_has_the_thomas_fermi_limits():
    def charge(density, temperature):
        return plasma(material="Al", density=density, temperature=temperature, model="yukawa").charge

    # At zero temperature the fit reduces to x = 14.3139 (ρ/ZA)^0.6624, which by hand is 0.5697 for solid aluminium.
    assert charge("2.7 g/cc", "1e-3 K") == pytest.approx(13 * 0.5697 / (1.5697 + 2.1394**0.5), rel=1e-3)
    assert charge("1e-3 g/cc", "100 keV") == pytest.approx(13, rel=1e-3)
    assert charge("1e9 g/cc", "1 eV") == pytest.approx(13, rel=5e-3)


@pytest.mark.parametrize(("name", "charge"), [("H", 1), ("He", 2), ("C", 6), ("CO", 7), ("ONe", 9), ("Fe", 26)])
def test_a_white_dwarfs_nuclei_are_bare(name, charge):
    reading = interpret(material=name, density="1e6 g/cc", temperature="1e7 K")
    assert reading.plasma.charge == pytest.approx(charge, rel=1e-14) and "Z̄ = Z" in reading.assumptions[0]


@pytest.mark.parametrize("name", ["C", "CH", "AuH3"])
def test_pressure_ionises_with_no_step(name):
    charge = (
        read_material(name).ionisation(np.geomspace(1e30, 1e37, 700), np.array(1e4)) @ read_material(name).fractions
    )
    assert np.all(np.diff(charge) > -1e-12) and np.abs(np.diff(np.log(charge), 2)).max() < 5e-4


@pytest.mark.parametrize(("density", "ev"), [(1e24, 0.1), (1e29, 10), (1e31, 1e3), (3e34, 1e3)])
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
