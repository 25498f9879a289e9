"""Physical units. Expected values are textbook formulas with their own rounded constants."""

import math
import subprocess
import sys

import numpy as np
import pint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import constants
from scipy.integrate import quad
from scipy.special import expit

from ocpflow import InputError
from ocpflow.matter import typed_units
from ocpflow.matter.physical import interpret, plasma
from ocpflow.matter.thomas_fermi import screening_wavenumber

CARBON = {"charge": 6, "mass": "12 u", "density": "1e6 g/cm^3", "temperature": "1e7 K"}
BOHR, HARTREE_KELVIN = 5.29177e-11, 315775.0


def test_hydrogen_matches_the_plasma_formulary():
    state = plasma(charge=1, mass="1 m_p", density="1e22 cm^-3", temperature="10 eV")
    spacing = 0.62035 * 1e22 ** (-1 / 3)  # cm
    assert state.gamma == pytest.approx(1.44e-7 / (spacing * 10), rel=1e-4)  # e² = 1.44e-7 eV cm
    assert state.plasma_frequency == pytest.approx(1.32e3 * 1e11, rel=3e-3)
    assert state.kappa == 0


def test_si_units_turn_the_gas_limit_into_chapman_and_enskogs():
    """η₀ = (5/4) sqrt(m/π) (kT)^2.5/q⁴ in Gaussian units is η₀* = 1.70554/Γ^2.5."""
    state = plasma(**CARBON)
    poise = 1.25 * math.sqrt(12 * 1.66054e-24 / math.pi) * 1.380649e-9**2.5 / (6 * 4.80320e-10) ** 4
    assert 1.70554 / state.gamma**2.5 * state.viscosity_unit == pytest.approx(poise / 10, rel=1e-4)
    assert state.viscosity_unit / state.diffusion_unit == pytest.approx(1e9)  # the mass density


@pytest.mark.parametrize(
    ("key", "spellings"),
    [
        ("charge", ["6", "6 e", "6e", -6, "9.61306e-19 C"]),
        ("mass", ["12 amu", "12u", "12 g/mol", "1.992647e-26 kg"]),
        ("density", ["1e6 g/cc", "1E6g/cm3", "1e6 g/cm³", "1e6 g cm^-3", "1e6 g·cm⁻³", " 1e9 kg / m**3 "]),
        ("density", ["5.01845e28 cm-3", "5.01845e28/cm^3", "5.01845e34 1/m^3", "5.01845e34\u00a0m^−3"]),
        ("density", [pint.Quantity(1e6, "g/cm**3"), pint.Quantity(5.01845e28, "1/cm**3")]),
        ("temperature", ["10 MK", "861.733 eV", "0.861733keV", "9999726.85 °C"]),
        ("temperature", ["1e7 deg K", "1e7 degK", "1e7°K", "1e7 degrees Kelvin", "1e7 deg. K", "9999726.85 deg C"]),
        ("temperature", ["10⁷ K", "10^7 K", "1×10⁷ K", "1.0 x 10^7 K", "1d7 K", "10 megakelvin", "861.733 eV/k_B"]),
        ("temperature", ["31.66812 Ha", "63.33623 Ry", "1.380649e-9 erg", pint.Quantity(0.861733, "keV")]),
        ("density", ["1e6 gr/cc", "1e6 gm/cm3", "1e9 mgr/cc", "1e6 grams per cc", "1e6 g/ccm", "6.24280e7 lb/ft^3"]),
        ("density", ["5.01845×10²⁸ cm⁻³", "5.01845e28 ions/cc", "5.01845e28 grains/cm^3", "50184.5 A^-3"]),
        ("density", ["7436.58 a0^-3", "83333.3 mol/cm^3", "1e6 kilograms/litre"]),
        ("mass", ["12 mu", "12 AMU", "12 daltons", "11.91332 mp", "21874.66 me", "11177.93 MeV/c^2"]),
        ("charge", ["6+", "+6", pint.Quantity(6, "e"), pint.Quantity(9.61306e-19, "C")]),
        ("screening", ["None", None, 0, "0"]),
    ],
)
def test_every_spelling_gives_the_same_plasma(key, spellings):
    expected = plasma(**CARBON)
    for spelling in spellings:
        found = plasma(**{**CARBON, key: spelling})
        assert (found.gamma, found.kappa, found.viscosity_unit) == pytest.approx(
            (expected.gamma, 0, expected.viscosity_unit), rel=1e-5
        ), spelling


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("mass", 12, "has no unit"),
        ("temperature", "1e7", "has no unit"),
        ("temperature", "1 kev", "letter case"),
        ("temperature", "0 K", "must be positive"),
        ("temperature", "-300 °C", "must be positive"),
        ("density", "1 g/cm^2", "unit of something else"),
        ("density", "1,5 g/cc", "comma"),
        ("density", "1 000 g/cc", "not one number"),
        ("density", "10^6.5 g/cc", "not one number"),
        ("density", "2³ g/cc", "not one number"),
        ("density", "1 pi g/cc", "unit of something else"),
        ("density", "1e22 electrons/cc", "not known"),
        ("density", "0.01 au^-3", "several meanings"),
        ("density", pint.Quantity(1e6, "gr/cc"), "grain"),
        ("density", ["1 g/cc", 2], "has no unit"),
        ("mass", "12 a.u.", "several meanings"),
        ("mass", "12 ct", "not known"),
        ("mass", "1 grain", "not known"),
        ("mass", pint.Quantity(12, "mu"), "unlikely"),
        ("temperature", "10 k K", "not known"),
        ("temperature", "1e7 rad K", "not known"),
        ("temperature", "1e7 degrees", "unit of something else"),
        ("temperature", "0.3 AU", "several meanings"),
        ("temperature", pint.Quantity(1e9, "deg K"), "unit of something else"),
        ("charge", "6 me", "not known"),
        ("screening", "2 au", "several meanings"),
        ("screening", "5 mil", "not known|something else"),
        ("screening", 120, "has no unit"),
        ("screening", "1.2e-4", "has no unit"),
        ("density", "1 m**9**9**9", "not one number"),
        ("density", "1e999 g/cc", "beyond any physical range"),
        ("density", "nan g/cc", "not understood"),
        ("charge", 0, "not be zero"),
        ("charge", "6 %", "not one number"),
        ("charge", "6 percent", "unit of something else"),
        ("charge", True, "not understood"),
        ("screening", "debye", "thomas-fermi"),
        ("screening", -1, "not negative"),
        ("screening", "1 K", "unit of something else"),
    ],
)
def test_a_bad_value_is_refused_by_name(key, value, cause):
    with pytest.raises(InputError, match=f"^{key}.*({cause})"):
        plasma(**{**CARBON, key: value})


PIECES = [
    *"0123-./*^ ,e(_°µ½",
    "g",
    "cm",
    "K",
    "eV",
    "u",
    "C",
    "dB",
    "degC",
    "1e49",
    "1e-49",
    "if",
    "pi",
    "Qm",
]


@settings(max_examples=500, deadline=None, derandomize=True)
@given(
    st.sampled_from([*CARBON, "screening"]),
    st.lists(st.sampled_from(PIECES), max_size=6).map("".join) | st.text(),
)
def test_any_text_is_read_or_refused(key, text):
    try:
        state = plasma(**{**CARBON, "screening": "thomas-fermi", key: "1" + text})
    except InputError as error:
        assert key in str(error).lower()
    else:
        assert all(math.isfinite(value) for value in state.as_dict().values())


def test_a_screening_length_gives_kappa():
    assert plasma(**CARBON, screening="0.840912 pm").kappa == pytest.approx(2, rel=1e-5)  # a = 1.681824 pm


@pytest.mark.parametrize("length", ["120 um", "120 µm", "120 microns", "120 mu", "1.2e6 A", "0.12 millimetres"])
def test_a_length_is_read_in_any_spelling(length):
    state = plasma(**CARBON, screening=length)
    assert state.spacing / state.kappa == pytest.approx(120e-6)


def test_abbreviations_have_the_sizes_that_pint_gives_them():
    names = "kg ug Da u m_p m_e m_n t lb oz nm cm Å bohr in ft cc ml MK keV J kcal erg Ry Eh fC e mol c k_B"
    for name in names.split():
        size = pint.Quantity(1.0, name).to_base_units().magnitude
        assert typed_units.read("mass", f"1/{name}")[1].size == pytest.approx(1 / size, rel=1e-8), name


def test_what_was_understood_is_echoed():
    reading = interpret(**{**CARBON, "temperature": "1e9 deg K", "density": "1e6 gr/cc"}, screening="2")
    assert reading.understood()["temperature"] == "1e+09 K = 86173 eV"
    assert reading.understood()["density"] == "1e+06 g/cm³ = 5.0185e+28 ions/cm³"
    assert reading.plasma.kappa == 2 and "taken as κ" in reading.assumptions[0]


def test_arrays_give_what_their_elements_give():
    densities, temperatures = np.geomspace(1e-8, 1e9, 7), np.geomspace(1, 1e10, 6)
    table = plasma(
        material="CH", density=pint.Quantity(densities[:, None], "g/cc"), temperature=[f"{t} K" for t in temperatures]
    )
    for i, j in np.ndindex(7, 6):
        one = plasma(material="CH", density=f"{densities[i]} g/cc", temperature=f"{temperatures[j]} K")
        assert {key: value[i, j] for key, value in table.as_dict().items()} == pytest.approx(one.as_dict(), rel=1e-8)
        assert {type(value) for value in one.as_dict().values()} == {float}
    with pytest.raises(InputError, match="do not broadcast"):
        plasma(material="Al", density=["1 g/cc"] * 2, temperature=["1 eV"] * 3)


def test_negative_ions_have_no_thomas_fermi_screening():
    with pytest.raises(InputError, match="needs positive ions"):
        plasma(**{**CARBON, "charge": -6}, screening="thomas-fermi")


@pytest.mark.parametrize("density", ["1e-12 g/cc", "1e-3 g/cc"])
def test_hot_thin_electrons_screen_as_debye(density):
    state = plasma(**{**CARBON, "density": density}, screening="Thomas-Fermi")
    assert state.kappa == pytest.approx(math.sqrt(3 * state.gamma / 6), rel=1e-5)


@pytest.mark.parametrize("density", [1e3, 1e6, 1e10])
@pytest.mark.parametrize("temperature", ["1 K", "1e5 K"])
def test_cold_electrons_screen_as_a_relativistic_fermi_gas(density, temperature):
    """κ = 0.185 Z^(1/3) sqrt(c/v_F), with p_F/mc = 1.00884 (ρ₆ Z/A)^(1/3)."""
    state = plasma(**{**CARBON, "density": f"{density} g/cc", "temperature": temperature}, screening="thomas-fermi")
    x = 1.00884 * (density / 2e6) ** (1 / 3)
    assert state.kappa == pytest.approx(0.18499 * 6 ** (1 / 3) * (1 + x**-2) ** 0.25, rel=1e-4)


@pytest.mark.parametrize("degeneracy", [-3, 0, 2, 20, 80])
def test_partial_degeneracy_matches_the_fermi_integrals(degeneracy):
    kT = 0.01  # in atomic units; cold enough to neglect relativity

    def fermi_integral(power):
        return quad(lambda s: 2 * s ** (2 * power + 1) * expit(degeneracy - s**2), 0, 12, limit=200)[0]

    density = math.sqrt(2) / math.pi**2 * kT**1.5 * fermi_integral(0.5)
    expected = math.sqrt(math.sqrt(8 * kT) / math.pi * fermi_integral(-0.5))
    assert screening_wavenumber(density / BOHR**3, kT * HARTREE_KELVIN) * BOHR == pytest.approx(expected, rel=1e-4)


def test_a_pair_plasma_has_the_thermal_photon_mass():
    """Far above the electron's rest energy, k² = e² T²/3 in natural units, whatever the net density."""
    thermal = constants.k * 1e13 / (constants.hbar * constants.c)
    expected = thermal * math.sqrt(4 * math.pi * constants.alpha / 3)
    assert screening_wavenumber(1e30, 1e13) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(("per_cc", "kev"), [(1e8, 1e4), (1e14, 30), (1e14, 500), (1e21, 100), (1e26, 200)])
def test_a_laboratory_plasma_has_debyes_screening_however_hot(per_cc, kev):
    reading = interpret(material="D", density=f"{per_cc} cm^-3", temperature=f"{kev} keV")
    state = reading.plasma
    assert state.kappa == pytest.approx(math.sqrt(3 * state.gamma / state.charge), rel=2e-3)
    assert "pairs are left out" in reading.assumptions[-1]


def test_pairs_screen_in_a_star_and_the_answer_says_so():
    core = interpret(material="O", density="1e5 g/cc", temperature="3e9 K")
    assert core.plasma.kappa > 1.5 * math.sqrt(3 * core.plasma.gamma / 8) and "positrons" in core.assumptions[-1]
    assert "pairs" not in " ".join(interpret(**CARBON, screening="thomas-fermi").assumptions)
    kappa = plasma(material="O", density=pint.Quantity(np.geomspace(100, 1e5, 600), "g/cc"), temperature="1e9 K").kappa
    assert np.abs(np.diff(np.log(kappa))).max() < 0.05


def test_the_settings_of_pints_registry_change_nothing():
    code = """
import pint
registry = pint.get_application_registry()
registry.default_system = "cgs"
registry.define("slab = 2.7 g/cm^3")
from ocpflow.matter.physical import plasma
for density in (pint.Quantity(2.7, "g/cm^3"), pint.Quantity(1, "slab"), "2.7 grams per centimeter^3"):
    state = plasma(material="Al", density=density, temperature=pint.Quantity(50, "eV"))
    print(state.mass_density, state.temperature)
"""
    printed = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert [float(each) for each in printed] == pytest.approx([2700, 580226] * 3, rel=1e-5)


@pytest.mark.parametrize("density", ["3 mm^-2", "300 grains/cm^2", "1 mg/cm²", pint.Quantity(3, "1/mm^2")])
def test_a_density_per_area_is_refused_as_a_monolayer(density):
    with pytest.raises(InputError, match="monolayers are not modelled"):
        plasma(**{**CARBON, "density": density})
