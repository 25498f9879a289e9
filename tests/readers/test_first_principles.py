"""VASP's OUTCAR and pw.x's output: made-up ones of a known viscosity, and a real run of pw.x."""

import gzip
import re

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from readers.pressure_files import SAMPLES, is_true_eta, read, tensor, viscosity
from scipy import constants

from ocpflow.errors import InputError

OWN = {"units": None, "volume": None, "temperature": None}
KBAR = tensor(60) / 1e8
REAL_PW = gzip.decompress((SAMPLES / "aluminium_md.out.gz").read_bytes()).decode()


def stress_block(total, learned=False, kinetic=True, volume=27000):
    """The fields have VASP's widths. The static stress is made half of the total."""
    total = np.array(total)[[0, 1, 2, 3, 5, 4]]
    text = f"  {'ML ' * learned}FORCE on cell =-STRESS in cart. coord.  units (eV):\n"
    text += "  in kB  " + "".join(fortran(x / 2, 12, 5) for x in total) + "\n"
    if kinetic:
        text += "  Total+kin. " + fortran(total[0], 9, 3) + "".join(fortran(x, 12, 3) for x in total[1:]) + "\n"
    return text + f"  volume of cell :  {volume:10.2f}\n"


def fortran(value, width, decimals):
    text = f"{value:{width}.{decimals}f}"
    return text if len(text) == width else "*" * width


END = "  kin. lattice  EKIN_LAT=         0.000000  (temperature  300.00 K)\n     LOOP+:  cpu time    1.0\n"


def outcar(steps, tags="NBLOCK =     10;   KBLOCK =      1"):
    return (
        " vasp.6.4.3 19Mar24 (build Apr 02 2024) gamma-only\n   POMASS =    1.000; ZVAL   =    1.000\n"
        "   ions per type =               1   1\n   IBRION =      0    ionic relax: 0-MD\n   ISIF   =      2\n"
        f"   POTIM  =20.0000    time-step for ionic-motion\n   {tags}\n   POMASS =   2.00200.00\n"
        "  volume of cell :    27000.00\n      direct lattice vectors\n"
        + "".join("   " + "".join(f"{x:13.9f}" for x in row) + "\n" for row in 30 * np.eye(3))
        + "".join(step + END for step in steps)
    )


def pw_output(kbar):
    text = "     Program PWSCF v.7.5 starts\n     unit-cell volume          =  182205.0313 (a.u.)^3\n"
    for number, row in enumerate(kbar, 1):
        half = row[[0, 3, 4, 3, 1, 5, 4, 5, 2]].reshape(3, 3) / 2
        text += "          total   stress  (Ry/bohr**3)                   (kbar)     P=        0.00\n"
        text += "".join("".join(f"{x / 147105.08:13.8f}" for x in line) + "\n" for line in half)
        text += "     Time step             =   413.41 a.u., 20.0000 femto-seconds\n" * (number == 1)
        text += (
            f"     Entering Dynamics:    iteration = {number:5}\n      time      = {number / 50:8.4f} pico-seconds\n"
        )
        text += "     temperature           =   300.00000000 K \n     Ions kinetic stress =    0.00 (kbar)\n"
        text += "".join("".join(f"{x:15.2f}" for x in line) + "\n" for line in half)
    return text


@pytest.mark.parametrize("write", [lambda kbar: outcar(map(stress_block, kbar)), pw_output], ids=["VASP", "pw.x"])
@pytest.mark.parametrize("flags", [[], ["--units", "gromacs"], ["--units", "real", "--timestep", "20"]])
def test_the_file_alone_gives_the_true_viscosity(tmp_path, capsys, write, flags):
    (tmp_path / "out").write_text(write(tensor(2000) / 1e8))
    found = viscosity(capsys, tmp_path / "out", *flags)
    assert is_true_eta(found) and found["assumed"]["temperature"] == 300
    assert found["assumed"]["volume"] == pytest.approx(27 if "gromacs" in flags else 27000)


def kilobars(folder, text, **options):
    return read(folder, text, **OWN | options).values / 1000


LEARNED = [stress_block(row, learned=True) for row in KBAR]
RETRAINED = [
    stress_block(0 * row, True) + stress_block(row) if i % 3 == 0 else LEARNED[i] for i, row in enumerate(KBAR)
]


@pytest.mark.parametrize(
    ("text", "steps"),
    [
        (outcar(map(stress_block, KBAR)), 1),
        (outcar(RETRAINED), 1),
        (outcar(LEARNED, "ML_OUTBLOCK = 5"), 5),
        (outcar([END * 4 + step for step in LEARNED], "NBLOCK = 5"), 5),
        (outcar([stress_block(row) + END * 4 + stress_block(row, True) for row in KBAR], "NBLOCK = 5"), 5),
        (outcar(map(stress_block, KBAR[:40])) + outcar(map(stress_block, KBAR[35:])), 1),
        (outcar(LEARNED).replace("IBRION =      0", "IBRION = 2") + outcar(LEARNED), 1),
    ],
    ids=["NBLOCK", "training", "ML_OUTBLOCK", "thinned", "thinned training", "restart", "relaxation first"],
)
def test_each_step_of_an_outcar_counts_once(tmp_path, text, steps):
    assert kilobars(tmp_path, text) == pytest.approx(KBAR, abs=1e-3)
    assert read(tmp_path, text, **OWN).interval == pytest.approx(0.02 * steps)


def test_numbers_that_run_together_or_overflow(tmp_path):
    dense = KBAR + [3e5, 3e5, 3e5, 0, 0, 0]  # 30 TPa, too much for the first field of Total+kin.
    assert kilobars(tmp_path, outcar(map(stress_block, dense))) == pytest.approx(KBAR[:, 3:], abs=1e-3)
    static = outcar(stress_block(row, kinetic=False) for row in dense)
    assert kilobars(tmp_path, static) == pytest.approx(dense / 2, abs=1e-5)
    with pytest.raises(InputError, match="line 15: the shear stress overflows"):
        kilobars(tmp_path, outcar(map(stress_block, KBAR * 1e12)))


def test_the_kinetic_part_of_an_outcar_comes_from_the_positions(tmp_path):
    velocities = np.array([[0.11, -0.07, 0.05], [0.01, 0.02, -0.03]])  # Å/fs, so that both ions cross the cell
    expected = (np.array([2, 200]) * velocities.T @ velocities * constants.u * 1e10 / 27000e-30 / 1e8)[
        [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]
    ]
    steps = [stress_block(row, kinetic=False) for row in KBAR]
    assert read(tmp_path, outcar(steps), **OWN).flags[0].startswith("no kinetic part")
    for index in range(len(steps)):
        rows = ["".join(f"{x:13.5f}" for x in ion) + "     0.000000\n" for ion in velocities * 20 * index % 30]
        steps[index] += " POSITION                  TOTAL-FORCE (eV/Angst)\n ------\n" + "".join(rows)
    pressure = read(tmp_path, outcar(steps), **OWN)
    assert pressure.values / 1000 == pytest.approx(KBAR / 2 + expected, abs=1e-4) and pressure.flags == ()


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (outcar(LEARNED).replace("IBRION =      0", "IBRION = 2"), {}, "no molecular dynamics"),
        (outcar([""] * 20).replace("ISIF   =      2", "ISIF = 0"), {}, "run with ISIF = 2"),
        (outcar(stress_block(row) + END for row in KBAR), {}, "only 60 of 120 steps print the stress"),
        (outcar(LEARNED), {"timestep": 20}, "`timestep 0.02`, not --timestep 20"),
        (outcar(LEARNED), {"columns": "1,2,3"}, "names its own stress"),
        (REAL_PW.replace("total   stress", ""), {}, "tstress = .true."),
        (REAL_PW.replace("Molecular Dynamics", "Over-damped Langevin"), {"run": "2"}, "not among the 1 run"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_refusals_name_the_cause(tmp_path, text, options, message):
    with pytest.raises(InputError, match=message):
        kilobars(tmp_path, text, **options)


def test_a_variable_cell_is_flagged(tmp_path):
    pressure = read(tmp_path, outcar(stress_block(row, volume=27000 + 100 * row[3]) for row in KBAR), **OWN)
    assert pressure.flags[0].startswith("variable cell")


def test_a_real_pw_run_and_its_restart(tmp_path):
    """The expected values are those that pw.x prints in other units than the ones that are read."""
    pressure = read(tmp_path, REAL_PW, **OWN)
    static, kinetic = (np.array(re.findall(words, REAL_PW), float) for words in (r"P= +(\S+)", r"stress = +(\S+)"))
    assert pressure.values[:, :3].mean(axis=1) / 1000 == pytest.approx(static + kinetic, abs=0.02)
    assert pressure.values[0, 3:] / 1000 == pytest.approx([0.54 - 2.48, 0.22 - 11.73, -0.16 + 21.44], abs=0.01)
    assert (len(pressure.values), pressure.interval) == (40, pytest.approx(2.9027e-3, rel=1e-4))
    restart = REAL_PW[REAL_PW.rindex("     Program PWSCF") :]  # which does not print its time step
    assert read(tmp_path, restart, **OWN).interval == pytest.approx(2.9027e-3, rel=1e-3)


def test_the_kinetic_part_from_positions_is_what_pw_prints(tmp_path):
    error = np.abs(kilobars(tmp_path, REAL_PW.replace("Ions kinetic stress", "")) - kilobars(tmp_path, REAL_PW))
    assert np.delete(error, [0, 1, 14, 15], axis=0).max() < 0.01  # a run's first steps have no earlier positions


@pytest.mark.parametrize("text", [outcar(RETRAINED[:14]), pw_output(KBAR[:14])], ids=["VASP", "pw.x"])
def test_a_killed_job_leaves_its_whole_steps(tmp_path, text):
    whole = kilobars(tmp_path, text)
    for cut in range(1, 700, 11):
        values = kilobars(tmp_path, text[:-cut])
        assert len(values) >= 11 and np.array_equal(values, whole[: len(values)])


@pytest.mark.filterwarnings("error::RuntimeWarning")
@settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    text=st.sampled_from([outcar(RETRAINED[:14]), pw_output(KBAR[:14]), REAL_PW[:60_000].replace("Ions kinetic", "")]),
    edits=st.lists(
        st.tuples(st.floats(0, 1), st.integers(0, 200), st.sampled_from(["", "\n", "*****", "NaN", "-", "0"])),
        max_size=4,
    ),
)
def test_a_mangled_file_is_read_soundly_or_refused(tmp_path, text, edits):
    for place, length, piece in edits:
        start = int(place * len(text))
        text = text[:start] + piece + text[start + length :]
    try:
        pressure = read(tmp_path, text, **OWN)
    except InputError as error:
        assert "pressure" in str(error)
    else:
        assert np.isfinite(pressure.values).all() and 0 < pressure.interval * pressure.scale < np.inf


@pytest.mark.parametrize("flags", [(), ("--combine", "restarts")])
def test_outcars_are_joined_in_whatever_order_a_shell_gives_them(tmp_path, capsys, flags):
    close_rows = tensor(1200, interval_ps=1e-4) / 1e8  # so that every seam shows
    for number, part in enumerate(np.split(close_rows, 12), 1):
        (tmp_path / f"OUTCAR.{number}").write_text(outcar(map(stress_block, part)))
    in_order = [str(tmp_path / f"OUTCAR.{number}") for number in range(1, 13)]
    expected = viscosity(capsys, *in_order)
    for paths in (sorted(in_order), in_order[::-1]):
        found = viscosity(capsys, *paths, *flags)
        assert (found["combined"], found["runs"][0]["files"], found["eta"]) == ("restarts", in_order, expected["eta"])


@pytest.mark.parametrize(
    ("rows", "decimals", "names"),
    [
        (np.r_[:2000].repeat(2), 3, ["repeated rows"]),
        (np.r_[:2000, 1000:2000], 3, ["repeated rows"]),
        (np.r_[:2000], 1, []),  # rows that are equal by chance
    ],
)
def test_grepped_steps_that_come_twice_are_flagged(tmp_path, capsys, rows, decimals, names):
    lines = (f"  Total+kin. {' '.join(map(str, row))}\n" for row in (tensor(2000)[rows] / 1e8).round(decimals))
    (tmp_path / "grepped").write_text("".join(lines))
    state = ("--units", "metal", "--volume", 27000, "--temperature", 300, "--timestep", 0.02)
    assert [flag.partition(":")[0] for flag in viscosity(capsys, tmp_path / "grepped", *state)["flags"]] == names


def test_grepped_stresses_of_pw_x_are_refused_with_the_cause(tmp_path, capsys):
    kept = [line for line in pw_output(KBAR).splitlines(True) if "total   stress" in line or len(line) == 40]
    (tmp_path / "grepped").write_text("".join(kept))
    assert "give its whole output" in viscosity(capsys, tmp_path / "grepped")
