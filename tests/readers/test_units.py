"""Units in headers and in flags. Pint gives the expected sizes."""

import numpy as np
import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st
from readers.pressure_files import ETA, STATE, answer, liquid, read, text_of

from ocpflow.cli.main import main
from ocpflow.errors import InputError
from ocpflow.readers.units.names import parse_unit

PINT = pint.UnitRegistry()
SPELLINGS = {
    "GPa": ["GPa", "gigapascals", "Giga-Pascal", "10^9 Pa", "1e4 bar", "10⁹ Pa", "in GPa"],
    "MPa": ["MPa", "N/mm2"],
    "Mbar": ["Mbar", "megabar"],
    "kbar": ["kbar", "kB", "kilobars"],
    "atm": ["atm", "Atmospheres"],
    "katm": ["katm"],
    "psi": ["psi"],
    "dyn/cm**2": ["dyn/cm^2", "dynes cm-2", "erg/cm3"],
    "Pa": ["N/m²", "J/m**3", "kg/(m s^2)"],
    "MeV/fm**3": ["MeV/fm^3"],
    "eV/angstrom**3": ["eV/A^3", "eV/Å³", "eV/Ang^3", "eV Å⁻³", "ev_per_a3", r"eV/$\AA^{3}$", "eV per cubic angstrom"],
    "kcal/mol/N_A/angstrom**3": ["kcal/mol/A^3", "kcal/(mol Å3)", "kcal mol^-1 A^-3"],
    "kJ/mol/N_A/nm**3": ["kJ/mol/nm3", r"kJ mol\S-1\N nm\S-3\N"],
    "hartree/bohr**3": ["Ha/Bohr^3", "Eh/a0^3"],
    "rydberg/bohr**3": ["Ry/bohr**3"],
    "bar*angstrom**3": ["bar*A^3", "bar Å³"],
    "ps": ["ps", "psec", "picoseconds", "pico-second", "1e-12 s"],
    "fs": ["fs", "fsec.", "femtosecond"],
    "us": ["µs", "μs", "us", "microsec"],
}
STRESS = liquid(40)
ROWS = np.arange(40)


@pytest.mark.parametrize("unit", SPELLINGS)
def test_each_spelling_has_the_size_that_pint_gives(unit):
    size = PINT.Quantity(1.0, unit).to_base_units().magnitude
    for spelling in SPELLINGS[unit]:
        assert parse_unit(spelling).size == pytest.approx(size, rel=1e-8, abs=0), spelling


@given(st.sampled_from(["GPa", "kbar", "atm", "eV/Å^3", "kcal/mol/A3", "psec", "fs"]), st.randoms())
def test_letter_case_does_not_matter(spelling, random):
    assert parse_unit("".join(random.choice([c.lower(), c.upper()]) for c in spelling)) == parse_unit(spelling)


def test_only_the_exact_si_spelling_means_milli():
    sizes = [parse_unit(name).size for name in ("mPa", "mpa", "MPA", "mbar", "MBAR")]
    assert sizes == pytest.approx([1e-3, 1e6, 1e6, 1e2, 1e11])


@pytest.mark.parametrize("name", ["a.u.", "furlongs", "eV/A^2", "eV/atom", "bar/A^3", "K", "300 bar", ""])
def test_what_is_no_unit_is_not_taken_for_one(name):
    assert parse_unit(name) is None


HEADERS = [  # each says fs and GPa
    ("Time (fs),Pxy (GPa),Pxz (GPa),Pyz (GPa)", ","),
    ("TIME [FS];PXY [GPA];PXZ [GPA];PYZ [GPA]", ";"),
    ("time_fs pxy_GPa pxz_GPa pyz_GPa", " "),
    ("timefs,pxyGPa,pxzGPa,pyzGPa", ","),
    ("# 1:Time<fs> 2:Pxy<GPa> 3:Pxz<GPa> 4:Pyz<GPa>", " "),
    ("| Time (fs) | Pxy (GPa) | Pxz (GPa) | Pyz (GPa) |", " "),
    ("t/fs Pxy/GPa Pxz/GPa Pyz/GPa", " "),
    ("t / fs Pxy / GPa Pxz / GPa Pyz / GPa", " "),
    ("time in fs,Pxy in GPa,Pxz in GPa,Pyz in GPa", ","),
    ("Time fs Pxy GPa Pxz GPa Pyz GPa", " "),
    ("# Time [fsec] | Pxy [GPa] | Pxz [GPa] | Pyz [GPa]", " "),
    ("Time (fs)\tPxy (GPa)\tPxz (GPa)\tPyz (GPa)", "   "),
    ("# Time (fs), Pxy (GPa), Pxz (GPa), Pyz (GPa)", " "),
    ("Time (fs) Pxy (GPa) Pxz (GPa) Pyz (GPa)", ", "),
    ("Time (fs) Stress(xy) (GPa) Stress(xz) (GPa) Stress(yz) (GPa)", " "),
    ("Time{fs},P[x][y] {GPa},P[x][z] {GPa},P[y][z] {GPa}", ","),
    ("Time (fs),P(x,y) (GPa),P(x,z) (GPa),P(y,z) (GPa)", ","),
    (r"$t$ (fs),$\sigma_{xy}$ (GPa),$\sigma_{xz}$ (GPa),$\sigma_{yz}$ (GPa)", ","),
    ("Simulation time (fs) stress xy (GPa) stress xz (GPa) stress yz (GPa)", " "),
    ('"Time (fs)" "Shear XY (GPa)" "Shear XZ (GPa)" "Shear YZ (GPa)"', " "),
    ("Time (fs),Pxy (GPa),Pxz,Pyz", ","),
    ("Timestep (fs),Pxy (10^9 Pa),Pxz (10^9 Pa),Pyz (10^9 Pa)", ","),
    ("time,pxy,pxz,pyz\nfs,GPa,GPa,GPa", ","),
    ("# time pxy pxz pyz\n# (fs) (GPa) (GPa) (GPa)", " "),
    ("time pxy pxz pyz\n[fs] [GPa] [GPa] [GPa]\n-----------------", " "),
    ("# NVT at 300 K and 1 atm, run for 2 ns; timestep (ps): 0.002\n# time in fs, stress in GPa\nt pxy pxz pyz", " "),
    ("# Units: fs, GPa\ntime,pxy,pxz,pyz", ","),
    ("# pressure unit = GPa\n# time unit = fs\ntime,pxy,pxz,pyz", ","),
    ("time,pxy,pxz,pyz\n# pxy pxz pyz are in GPa, and time is in fs", ","),
]
BANNERS = ["Time[fs]  ---- shear stress [GPa] ----", "# time/fs and the stress tensor/GPa", "# fs GPa GPa GPa"]
BANNERS += ["# t [fs]  sigma [GPa]", "Zeit [fs] --- Spannung [GPa] ---", "# time (fs), stress in GPa (xy xz yz)"]
BY_NUMBER = {"columns": "2,3,4", "time_column": "1"}


@pytest.mark.parametrize(
    ("header", "separator", "options"),
    [(*case, options) for case in HEADERS for options in ({}, BY_NUMBER)] + [(b, " ", BY_NUMBER) for b in BANNERS],
)
def test_the_header_s_units_win_with_a_notice(tmp_path, header, separator, options):
    text = text_of(header, 20 * ROWS, STRESS / 1e9, separator=separator)
    pressure = read(tmp_path, text, units="metal", **STATE, **options)
    assert pressure.values * 1e5 == pytest.approx(STRESS) and pressure.interval == pytest.approx(0.02)
    assert ["in place of the bar" in pressure.notices[0], "in place of the ps" in pressure.notices[1]] == [True, True]


@pytest.mark.parametrize(
    "title", ["# NPT at 1 atm, P = 1e5 Pa", "# 10 ns, with error bars", "# target pressure (GPa): 5", "# Wall time (s)"]
)
def test_a_remark_is_not_taken_for_the_columns_unit(tmp_path, title):
    pressure = read(tmp_path, text_of(f"{title}\nt pxy pxz pyz", ROWS, STRESS / 1e5), units="metal", **STATE)
    assert pressure.values * 1e5 == pytest.approx(STRESS) and (pressure.interval, pressure.notices) == (1, ())


@pytest.mark.parametrize(
    "header", ["t pxy_furlong pxz_furlong pyz_furlong", "time_jiffy a b c", "# pressure: furlong\nt a b c", "Spannung"]
)
def test_what_may_be_an_unknown_unit_gets_a_notice(tmp_path, header):
    (notice,) = read(tmp_path, text_of(header, ROWS, STRESS / 1e5), units="metal", **STATE, **BY_NUMBER).notices
    assert "was not used" in notice


def test_each_column_has_its_own_unit(tmp_path):
    text = text_of("pxy(GPa) pxz(kbar) pyz(Pa)", STRESS / [1e9, 1e8, 1])
    assert read(tmp_path, text, units="si", timestep=1).values == pytest.approx(STRESS)


@pytest.mark.parametrize(
    ("header", "options", "flag"),
    [
        ("t pxy(furlong) pxz(furlong) pyz(furlong)", {}, "pressure"),
        ("t pxy/a.u. pxz/a.u. pyz/a.u.", {}, "pressure"),
        ("t pxy(ps) pxz(ps) pyz(ps)", {}, "pressure"),
        ("t pxy pxz pyz\nps furlong furlong furlong", {}, "pressure"),
        ("# stress [furlong]\nt pxy pxz pyz", {}, "pressure"),
        ("# stress in GPa\n# stress in kbar\nt pxy pxz pyz", {}, "pressure"),
        ("Time ---- stress (furlong) ----", BY_NUMBER, "pressure"),
        ("# t(ps) Pij(furlongs)", BY_NUMBER, "pressure"),
        ("t(jiffy) pxy pxz pyz", {}, "time"),
        ("Time[a.u.] ---- shear stress ----", BY_NUMBER, "time"),
    ],
)
def test_an_unknown_unit_is_refused_until_its_flag_states_it(tmp_path, header, options, flag):
    text = text_of(header, ROWS, STRESS / 1e5)
    with pytest.raises(InputError, match=f"with --{flag}-unit"):
        read(tmp_path, text, units="metal", **options)
    stated = {"pressure_unit": "kbar"} if flag == "pressure" else {"time_unit": "10.18 fs"}
    pressure = read(tmp_path, text, units="metal", **options, **stated)
    assert pressure.values * 1e5 == pytest.approx(STRESS * (1000 if flag == "pressure" else 1))
    assert pressure.interval == pytest.approx(1 if flag == "pressure" else 0.01018)


def test_a_flag_overrules_the_header_with_a_notice_and_sets_the_time_step_s_unit(tmp_path):
    text = text_of("pxy(bar) pxz(bar) pyz(bar)", STRESS / 1e9)
    pressure = read(tmp_path, text, units="metal", **STATE, pressure_unit="GPa", time_unit="fs", timestep=20)
    assert pressure.values * 1e5 == pytest.approx(STRESS) and pressure.interval == pytest.approx(0.02)
    assert pressure.notices == ("--pressure-unit GPa is used, though the header says bar",)
    with pytest.raises(InputError, match="--time-unit gives the time in GPa, which is no known unit of time"):
        read(tmp_path, text, units="metal", time_unit="GPa", timestep=1)


def test_an_energy_is_pressure_times_volume(tmp_path):
    text = text_of("sxy(eV) sxz(eV) syz(eV)", (STRESS * PINT.Pa * 27 * PINT.nm**3).m_as("eV"))
    with pytest.raises(InputError, match="add --times-volume"):
        read(tmp_path, text, units="metal", timestep=1)
    assert read(tmp_path, text, units="metal", **STATE, timestep=1, times_volume=True).values * 1e5 == pytest.approx(
        STRESS
    )


@pytest.mark.parametrize(("size", "verdict"), [(1e9, "too little"), (1, "too much")])
def test_a_wrong_unit_that_no_header_reveals_gets_a_notice(tmp_path, size, verdict):
    (notice,) = read(tmp_path, text_of("pxy pxz pyz", STRESS / size), units="metal", **STATE, timestep=1).notices
    assert verdict in notice


def test_the_answer_is_right_and_says_what_it_assumed(tmp_path, capsys):
    text = text_of("time (fsec),pxy (eV/A^3),pxz,pyz", 20 * np.arange(2000), liquid() / 1.602176634e11, separator=",")
    found = answer(tmp_path, capsys, text, "--units metal")
    assert found["eta"] == pytest.approx(ETA, abs=2 * found["eta_error"]) and found["flags"] == []
    expected = {
        "columns": {"xy": "pxy (eV/A^3)", "xz": "pxz", "yz": "pyz"},
        "pressure_units": dict.fromkeys(["xy", "xz", "yz"], "eV/A^3"),
        "file_time_unit": "fsec",
        "interval": pytest.approx(0.02),
        "duration": pytest.approx(40),
        "time_unit": "ps",
        "volume_unit": "Å³",
    }
    assert {key: found["assumed"][key] for key in expected} == expected
    main(["viscosity", str(tmp_path / "pressure"), *["--units", "metal", "--volume", "27000", "--temperature", "300"]])
    shown = capsys.readouterr().out
    for words in ("xz = pxz", "eV/A^3, from the header", "0.02 ps, from column time", "40 ps, in 2000 rows", "300 K"):
        assert words in shown
