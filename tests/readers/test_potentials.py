"""Every shape of file, array and function holds one screened potential, whose closed form is the truth."""

import gzip
import math

import numpy as np
import pint
import pytest

from ocpflow.errors import InputError
from ocpflow.potentials.physical import Conditions
from ocpflow.readers.potentials import physical_potential

KCAL, HARTREE, BOHR = 23.06054783, 27.211386246, 0.529177210903  # per eV, in eV, in Å
R = np.linspace(0.02, 10, 500)
STATE = Conditions(1.6e-10, 8e-19)


def energy(r):
    return 129.6 * np.exp(-r / 0.75) / r


def force(r):
    return energy(r) * (1 / r + 1 / 0.75)


def text(*columns, between=" ", digits=".12e"):
    return "".join(between.join(f"{each:{digits}}" for each in row) + "\n" for row in zip(*columns, strict=True))


def section(keyword="ION", grid="", r=R, v=None, f=None, promised=None):
    v, f = energy(r) if v is None else v, force(r) if f is None else f
    rows = "".join(f"{n + 1} {r[n]:.12g} {v[n]:.12g} {f[n]:.12g}\n" for n in range(len(r)))
    return f"{keyword}\nN {promised or len(r)} {grid}\n\n{rows}\n"


def read(folder, content, units=None, name="v.table", **more):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return physical_potential(folder / name, units, **more)


def assert_is_the_potential(potential, rel=2e-5):
    r = np.linspace(0.3, 6, 1001)
    joules, newtons = potential.energy_and_force(r * 1e-10)
    assert joules / 1.602176634e-19 == pytest.approx(energy(r), rel=rel, abs=3e-5)
    assert newtons / 1.602176634e-9 == pytest.approx(force(r), rel=rel)


METAL, CSV = "# UNITS: metal\n", "r (Å), energy (eV)\n" + text(R, energy(R), between=",")
SQUARES = np.sqrt(np.linspace(0.2**2, 10**2, 8000))
WALL = 1 + 1e10 * np.clip(1 - R / 0.15, 0, None) ** 8
CUT = R < 10
SHAPES = {
    "tag": (METAL + section(), None, "Å and eV"),
    "R": (section(grid="FPRIME 1 2 R 0.02 10"), "metal", "cut off at 10 Å"),
    "RSQ": (section(grid="RSQ 0.2 10", r=SQUARES), "metal", "begins at 0.2 Å"),
    "grid rules": (section(grid="R 0.02 10", r=1.1 * R, v=energy(R), f=force(R)), "metal", "differ from the grid"),
    "real, with a wall": (section(v=energy(R) * KCAL * WALL, f=force(R) * KCAL * WALL), "real", "7 rows nearer in"),
    "tag rules": (METAL + section(), "real", "in place of --potential-units real"),
    "zeros at the cut-off": (METAL + section(v=energy(R) * CUT, f=force(R) * CUT), None, "shifted by -2.1e-05 eV"),
    "differenced force": (METAL + section(f=-np.gradient(energy(R), R)), None, "cut off"),
    "force's sign": (METAL + section(f=-force(R)), None, "wrong sign"),
    "csv": (CSV, None, "Å and eV"),
    "utf-16": (CSV.replace("\n", "\r\n").encode("utf-16"), None, "Å and eV"),
    "gzip": (gzip.compress(CSV.encode()), None, "Å and eV"),
    "decimal commas": ("V/eV;r/nm\n" + text(energy(R), R / 10, between=";").replace(".", ","), None, "nm and eV"),
    "slope": ("# r_A V_keV dV/dr[keV/A]\n" + text(R, energy(R) / 1e3, -force(R) / 1e3), None, "A and keV"),
    "row of units": ("r,V(r)\nnm,kJ/mol\n" + text(R / 10, energy(R) * KCAL * 4.184, between=","), None, "kJ/mol"),
    "atomic": ("ions\n500\nr(bohr) V(hartree)\n" + text(R / BOHR, energy(R) / HARTREE).replace("e", "D"), None, "bohr"),
    "empty column": ("r (nm),V (eV),F (eV/nm)\n" + text(R / 10, energy(R), between=","), "metal", "nm and eV"),
    "zero at the origin": ("0 0\n" + text(R, energy(R)), "metal", "1 row nearer in"),
    "infinite core": ("r[A] V[eV]\n0 inf\n0.01 inf\n" + text(R, energy(R)), None, "begins at 0.02"),
    "falling r": (text(R[::-1] * 1e-10, energy(R[::-1]) * 1.602176634e-19), "si", "m and J"),
    "counted rows": ("".join(section().splitlines(True)[3:]), "A, eV", "A and eV"),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_is_the_same_potential(tmp_path, shape):
    content, units, remark = SHAPES[shape]
    potential = read(tmp_path, content, units)
    assert_is_the_potential(potential)
    assert remark in " ".join(potential.remarks)
    assert shape == "force's sign" or "sign" not in " ".join(potential.remarks)


def test_rounded_energies_do_not_become_a_rough_force(tmp_path):
    r = np.linspace(0.002, 10, 5000)
    potential = read(tmp_path, text(r, energy(r), force(r), digits=".4f"), "metal")
    between = np.linspace(1.5, 9.5, 3001)
    # A spline through every row would miss by 0.05 eV/Å: the last digit over the rows' spacing.
    assert -potential.shape.derivatives(between)[1] == pytest.approx(force(between), abs=2e-3, rel=1e-3)


@pytest.mark.parametrize(("first", "digits", "miss"), [(0.01, ".12e", 1e-6), (0.5, ".5g", 1e-3)])
def test_a_huge_core_or_rounded_distances_leave_the_well_alone(tmp_path, first, digits, miss):
    r, between = np.linspace(first, 8.5, 2000), np.linspace(3.2, 8, 999)
    argon = read(tmp_path, text(r, 0.04 * ((3.4 / r) ** 12 - (3.4 / r) ** 6), digits=digits), "metal")
    exact = 0.04 * (6 * (3.4 / between) ** 6 - 12 * (3.4 / between) ** 12) / between
    assert argon.shape.derivatives(between)[1] == pytest.approx(exact, abs=miss)


NAN = np.where(np.arange(500) == 99, np.nan, energy(R))
REFUSED = {
    "states no units": (section(), None),
    "line 104: the energy is nan": (METAL + section(v=NAN), None),
    "line 100: column 2 holds 'nan'": (text(R, NAN), "metal"),
    "line 1: holds 'nan'": ("0.01 nan\n" + text(R, energy(R)), "metal"),
    "has 500 rows, and its line 3 promises 600": (METAL + section(promised=600), None),
    "at odds with the energy": (METAL + section(f=force(R) * KCAL), None),
    "force is at odds": (METAL + section(f=force(R) * 1.05), None),
    "stray row": (METAL + section(v=energy(R) * np.where(np.arange(500) == 205, 1.3, 1)), None),
    "needs at least 8": (text(R[:3], energy(R[:3])), "metal"),
    "must rise from row to row": (text(R, energy(R)) + text(R, energy(R)), "metal"),
    "several potentials .A, B.": (METAL + section("A") + section("B"), None),
    "BITMAP": (METAL + section(grid="BITMAP 1 10"), None),
    "no size of its own": ("# UNITS: lj\n" + section(), None),
    "'kT' in the heading": ("r (A),V (kT)\n" + text(R, energy(R), between=","), "metal"),
    "cannot tell the distance and the energy": ("r (A),rV (eV A)\n" + text(R, R * energy(R), between=","), "metal"),
    "GROMACS": (text(R, *[energy(R)] * 6), "gromacs"),
    "DL_POLY": ("ions\n 0.02 10.0 504\nAl Al\n" + text(*energy(R).reshape(4, -1)), "metal"),
    "EAM": ("a\nb\nc\n1 Al\n100 0.1 400 0.02 10.0\n13 26.98 4.05 fcc\n" + text(*energy(R).reshape(5, -1)), "metal"),
    "a cell of the first row": ("r (nm),V (eV)\n0.001,n/a\n" + text(R, energy(R), between=","), "metal"),
    "is empty": ("\n", "metal"),
    "every energy is zero": (text(R, 0 * R), "metal"),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_bad_files_are_refused_with_the_cause(tmp_path, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, *REFUSED[cause])


def test_a_gigabyte_is_refused_unread(tmp_path):
    with open(tmp_path / "big.table", "wb") as file:
        file.truncate(2**30)
    with pytest.raises(InputError, match="larger than the limit"):
        physical_potential(tmp_path / "big.table", "metal")


def test_each_pair_gets_its_own_table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    strengths = {"Kr_Kr": 3, "ArAr": 1, "pair_2_1": 2}
    sections = {key: METAL + section(key, v=n * energy(R), f=n * force(R)) for key, n in strengths.items()}
    (tmp_path / "all.table").write_text("".join(sections.values()))
    for name, content in zip("cab", sections.values(), strict=True):
        (tmp_path / name).write_text(content)
    (tmp_path / "all.csv").write_text(
        "r (A),V22 (eV),V11 (eV),V12 (eV)\n" + text(R, *np.outer([3, 1, 2], energy(R)), between=",")
    )
    spellings = "all.table", "all.csv", [*"abc"], [*"cab"], ["Kr-Ar=b", "2-2=all.table:Kr_Kr", "Ar-Ar=a"]
    for given in *spellings, {("Ar", "Ar"): "a", (1, 2): (R, 2 * energy(R)), "Kr-Kr": "c"}:
        parts = physical_potential(given, "metal", ("Ar", "Kr")).shape.of_pairs
        assert [each.derivatives(np.ones(1))[0][0] / energy(1) for each in parts] == pytest.approx([1, 2, 3], rel=1e-5)
    with pytest.raises(InputError, match="Ar-Kr has none"):
        physical_potential(["a", "c"], None, ("Ar", "Kr"))


def test_arrays_and_functions():
    u = pint.UnitRegistry()
    assert_is_the_potential(physical_potential((R / 10 * u.nm, energy(R) * KCAL * u("kcal/mol"))))
    assert_is_the_potential(physical_potential((R, energy(R), force(R)), "metal"))
    assert_is_the_potential(physical_potential(energy, "metal", conditions=STATE))
    assert_is_the_potential(physical_potential(lambda r: 129.6 * math.exp(-r / 0.75) / r, "metal", conditions=STATE))
    with_units = physical_potential(lambda r: 129.6 * u("eV Å") * np.exp(-r / (75 * u.pm)) / r, conditions=STATE)
    assert_is_the_potential(with_units)
    for given, cause in ((R, energy(R)), "no unit"), ((energy(R) * u.eV, R * u.nm), "cannot be in"), (energy, "units"):
        with pytest.raises(InputError, match=cause):
            physical_potential(given, conditions=STATE)


@pytest.mark.parametrize("kappa", [0, 0.05])
def test_a_function_keeps_a_long_tail(kappa):
    potential = physical_potential(lambda r: 160 * np.exp(-kappa * r / 1.6) / r, "metal", conditions=STATE)
    gamma, table = potential.reduced(STATE.spacing, 5 * 1.602176634e-19)
    assert (gamma, table.nearest_kappa, table.reach) == (20, kappa, math.inf)
    assert table.transform(np.array([1e-4, 1.0])) == pytest.approx(4 * np.pi / 3 / (np.array([1e-4, 1]) + kappa**2))


def test_lennard_jones_by_name():
    spellings = "lennard-jones:epsilon=119.8 K,sigma=3.405 A", "LJ:σ=0.3405nm, ε=0.996073 kJ/mol, cutoff=8.5125 Å"
    for argon in map(physical_potential, spellings):
        joules, newtons = argon.energy_and_force(np.array([2 ** (1 / 6), 2.51]) * 3.405e-10)
        assert joules / (119.8 * 1.380649e-23) == pytest.approx([-1 + 0.0163169, 0], rel=1e-5)
        assert newtons == pytest.approx(0, abs=1e-20)
    assert physical_potential("yukawa:kappa=2") is None
    with pytest.raises(InputError, match="epsilon must be above 0 and have its unit"):
        physical_potential("lj:epsilon=1,sigma=3 A")
