"""LAMMPS and GROMACS files, whole and as crashes and restarts leave them."""

import json
import math

import numpy as np
import pytest
from readers.pressure_files import AVE_TIME, DATA, LOG, TENSOR, XVG, read

from ocpflow.cli.main import main
from ocpflow.errors import InputError

HEADER, ROWS = AVE_TIME[:2], AVE_TIME[2:]
FIRST_ROW = next(index for index, line in enumerate(LOG) if "Pxy" in line) + 1
SECOND_RUN = LOG[FIRST_ROW - 2 :]
GROMACS = {"units": "gromacs", "temperature": 2.004539}


@pytest.mark.parametrize(
    ("name", "flags", "unit", "expected", "error"),
    [  # STACIE's values for these files; see the data's README
        ("lammps_ave_time.txt.gz", "--units lj --temperature 0.01666667 --timestep 0.25", 1, 0.084, 0.005),
        ("gromacs_energy.xvg.gz", "--units gromacs --temperature 2.004539", 1.660539e-6, 0.082, 0.004),
    ],
)
def test_real_files_give_their_known_viscosity(capsys, name, flags, unit, expected, error):
    assert main(["viscosity", str(DATA / name), "--volume", "2094.395", "--json", *flags.split()]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["eta"] / unit / (3 / (4 * math.pi)) == pytest.approx(expected, abs=1.5 * error)


def test_default_compute_names_are_found(tmp_path):
    pressure = read(tmp_path, AVE_TIME, timestep=0.25)
    assert np.array_equal(pressure.values, TENSOR)
    assert (pressure.interval, pressure.unit, pressure.notices) == (0.75, "lj", ())


@pytest.mark.parametrize("restart", [200, 199, 120, 0], ids=["next", "same step", "earlier", "whole"])
def test_each_step_of_a_restarted_file_counts_once(tmp_path, restart):
    pressure = read(tmp_path, HEADER + ROWS[:200] + HEADER + ROWS[restart:], timestep=0.25)
    assert np.array_equal(pressure.values, TENSOR)


def test_the_restart_replaces_the_rows_that_it_repeats(tmp_path):
    abandoned = [f"{3 * row} 1 1 2 3 4 5 6\n" for row in range(120, 200)]
    pressure = read(tmp_path, HEADER + ROWS[:120] + abandoned + HEADER + ROWS[120:], timestep=0.25)
    assert np.array_equal(pressure.values, TENSOR)


def test_a_restart_appended_to_a_cut_row(tmp_path):
    pressure = read(tmp_path, HEADER + ROWS[:200] + [ROWS[200][:-6]] + HEADER + ROWS[150:], timestep=0.25)
    assert np.array_equal(pressure.values, TENSOR)
    assert "line 203 is cut short" in pressure.notices[0]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (ROWS[:200] + HEADER + ROWS[200::2], "line 206: the step goes from 600 to 606, but the stride is 3"),
        (ROWS[:200] + HEADER + ROWS[210:], "line 205: the step goes from 597 to 630"),
        (ROWS[:200] + ROWS[150:], "line 203: the step goes from 597 to 450"),
        (ROWS + HEADER + ROWS[:50], "line 405: the step count starts over"),
        (ROWS[:50] + ["150 1 2 3\n"] + ROWS[51:], "line 53: 4 values for 8 columns"),
        (
            ROWS[:50] + ["150 1 2 3 4 -nan 6 7\n"] + ROWS[51:],
            r"line 53: c_thermo_press\[4\] is nan: the run blew up at step 150",
        ),
        (ROWS[:50] + ["150 1 2 3 4 5e 6 7\n"] + ROWS[51:], "line 53: '5e' is not a number"),
        (ROWS[:3], "only 3 rows"),
    ],
)
def test_what_cannot_be_trusted_is_refused_by_line(tmp_path, lines, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, HEADER + lines, timestep=0.25)


@pytest.mark.parametrize("cut", [1, 2, 5, 30])
@pytest.mark.parametrize(
    ("lines", "options"),
    [(AVE_TIME, {"timestep": 1}), (LOG[: FIRST_ROW + 400], {"timestep": 1}), (XVG, GROMACS)],
    ids=["ave/time", "log", "xvg"],
)
def test_a_last_line_cut_short_is_dropped_with_a_notice(tmp_path, lines, options, cut):
    whole = read(tmp_path, lines, **options)
    pressure = read(tmp_path, "".join(lines)[:-cut], **options)
    assert np.array_equal(pressure.values, whole.values[:-1])
    assert pressure.notices == (f"line {len(lines)} is cut short and was left out",)


def test_a_log_is_read_around_its_warnings_and_names_its_run(tmp_path):
    noise = ["WARNING: Bond/angle/dihedral extent > half of periodic box (src/domain.cpp:936)\n"]
    noise += ["SHAKE stats (type/ave/delta) on step 30\n", "  1 0.97 1e-06\n"]
    pressure = read(tmp_path, LOG[: FIRST_ROW + 9] + noise + LOG[FIRST_ROW + 9 :], timestep=0.25)
    assert pressure.values == pytest.approx(TENSOR, rel=1e-5)  # the fix printed six digits
    assert "run 2 of 2" in pressure.source


def test_each_run_of_a_log_has_its_own_header(tmp_path):
    other = ["Pyz Step Pxz Pxy Xy\n"] + [f"{-i % 7} {10 * i} {i % 5} {i % 3} 0\n" for i in range(30)]
    lines = LOG + [SECOND_RUN[0], *other]
    longest = read(tmp_path, lines, timestep=1)
    assert "run 2 of 3" in longest.source and "run 3: 30" in longest.notices[0]
    third = read(tmp_path, lines, timestep=1, run="3")
    assert third.interval == 10 and third.values[4].tolist() == [1, 4, 3]
    with pytest.raises(InputError, match="lack three shear columns"):
        read(tmp_path, lines, timestep=1, run="1")
    with pytest.raises(InputError, match="not among the 3"):
        read(tmp_path, lines, timestep=1, run="4")


def test_consecutive_runs_of_a_log_can_be_joined(tmp_path):
    lines = LOG[: FIRST_ROW + 200] + ["Loop time of 1\n"] + SECOND_RUN[:2] + LOG[FIRST_ROW + 199 :]
    assert read(tmp_path, lines, timestep=1, run="2-3").values == pytest.approx(TENSOR, rel=1e-5)


def test_a_log_s_own_units_and_time_step_are_checked(tmp_path):
    lines = ["units lj\n", "timestep ${dt}\n", "timestep 0.25 # a comment\n", *LOG]
    assert read(tmp_path, lines).interval == 0.75
    with pytest.raises(InputError, match="`timestep 0.25`, not --timestep 0.5"):
        read(tmp_path, lines, timestep=0.5)
    with pytest.raises(InputError, match="`units lj`, not --units real"):
        read(tmp_path, lines, units="real")
    with pytest.raises(InputError, match="give the MD time step with --timestep"):
        read(tmp_path, LOG)


def test_two_tensors_need_a_choice(tmp_path):
    names = [f"c_{name}[{index}]" for name in "ab" for index in (4, 5, 6)]
    lines = [f"# TimeStep {' '.join(names)}\n"] + [" ".join(np.delete(row.split(), 1)) + "\n" for row in ROWS]
    with pytest.raises(InputError, match="c_a, c_b could each be the pressure"):
        read(tmp_path, lines, timestep=1)
    assert np.array_equal(read(tmp_path, lines, timestep=1, columns=",".join(names[3:])).values, TENSOR[:, 3:])


def test_xvg_columns_follow_the_legends_and_yx_is_not_counted(tmp_path):
    off_beat = XVG[-1].replace("74.250000", "74.750000")  # gmx prints the last step, on the stride or not
    pressure = read(tmp_path, [*XVG, off_beat], **GROMACS)
    assert np.array_equal(pressure.values, np.loadtxt(XVG[28:])[:, [2, 6, 8, 3, 4, 7]])
    assert pressure.interval == 0.75 and "line 129 is off the sampling interval" in pressure.notices[0]


def test_xvg_files_joined_with_cat(tmp_path):
    joined = read(tmp_path, XVG[:80] + XVG[:28] + XVG[79:], **GROMACS)
    assert np.array_equal(joined.values, read(tmp_path, XVG, **GROMACS).values)


def test_the_units_of_an_xvg_s_axes_are_used(tmp_path):
    assert read(tmp_path, "".join(XVG).replace("(ps)", "(ns)"), **GROMACS).interval == pytest.approx(750)
    in_bar, in_atm = read(tmp_path, XVG, **GROMACS), read(tmp_path, XVG, units="real")
    assert in_atm.values * 1.01325 == pytest.approx(in_bar.values) and in_atm.interval == pytest.approx(750)
    assert "in bar, which is used in place of the atm of --units real" in in_atm.notices[0]
    with pytest.raises(InputError, match="in furlongs, which is no known unit"):
        read(tmp_path, "".join(XVG).replace("(bar)", "(furlongs)"), **GROMACS)


def test_a_temperature_that_the_file_contradicts_gets_a_notice(tmp_path):
    (notice,) = read(tmp_path, XVG, units="gromacs", temperature=300).notices
    assert notice.startswith("--temperature is 300, but the file's Temperature averages 1.99")
