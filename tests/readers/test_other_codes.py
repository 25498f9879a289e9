"""GROMACS's .edr, the tables of ASE, GPUMD and janus-core, names of several words, and rounded times."""

import io
import sys

import numpy as np
import pytest
from readers.pressure_files import SAMPLES, STATE, liquid, read, text_of

from ocpflow.errors import InputError

EDR = (SAMPLES / "argon.edr").read_bytes()
ARGON = {"units": "gromacs", "volume": 2.172**3, "temperature": 120}
STRESS = liquid(300)
VOIGT = np.column_stack([liquid(300, seed=2), STRESS[:, ::-1]]) / 1e9  # xx yy zz yz xz xy, in GPa
ROWS = np.arange(300)


def test_an_edr_file_gives_what_gmx_energy_prints(tmp_path):
    printed = np.loadtxt(SAMPLES / "argon.xvg", comments="@")
    pressure = read(tmp_path, EDR, **ARGON)
    assert pressure.values == pytest.approx(printed[:-1, [2, 5, 7, 3, 4, 6]], abs=1e-6)
    assert pressure.interval == pytest.approx(0.05) and "frame 62 is off the sampling interval" in pressure.notices[0]
    assert np.array_equal(read(tmp_path, EDR[:-250], **ARGON).values, pressure.values[:-1])


@pytest.mark.parametrize("content", [EDR[:100], EDR[:5000] + bytes(400) + EDR[5400:]], ids=["cut", "zeroed"])
def test_a_damaged_edr_file_is_refused_with_nothing_on_standard_output(tmp_path, capsys, content):
    with pytest.raises(InputError, match="damaged .edr file"):
        read(tmp_path, content, **ARGON)
    assert capsys.readouterr().out == ""


def test_without_pyedr_the_message_names_the_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyedr", None)
    with pytest.raises(InputError, match="needs the extra `edr`: run `pip install pyedr`"):
        read(tmp_path, EDR, **ARGON)


def test_the_log_that_ase_writes(tmp_path):
    from ase import units
    from ase.build import bulk
    from ase.calculators.emt import EMT
    from ase.md import MDLogger, VelocityVerlet

    atoms = bulk("Cu", cubic=True)
    atoms.calc = EMT()
    atoms.rattle(0.1, seed=1)
    dynamics, log, stresses = VelocityVerlet(atoms, 5 * units.fs), io.StringIO(), []
    dynamics.attach(MDLogger(dynamics, atoms, log, stress=True))
    dynamics.attach(lambda: stresses.append(atoms.get_stress(include_ideal_gas=True) / units.bar))
    dynamics.run(12)
    pressure = read(tmp_path, log.getvalue(), units="metal")
    assert pressure.values == pytest.approx(np.array(stresses)[:, [0, 1, 2, 5, 4, 3]], abs=5.1)  # 0.001 GPa
    assert pressure.interval == pytest.approx(0.005)


@pytest.mark.parametrize(
    ("header", "leading"),
    [
        (
            "# dump_thermo 10\n# format_version 1\n# dt_output 2.0000000000e+01 fs\n"
            "# columns T KE PE sxx syy szz syz sxz sxy",
            [300 + ROWS % 2, ROWS, ROWS],
        ),
        (
            "# Step | Real Time [s] | Time [fs] | T [K] | P [GPa] | "
            "Pxx [GPa] | Pyy [GPa] | Pzz [GPa] | Pyz [GPa] | Pxz [GPa] | Pxy [GPa]",
            [10 * ROWS, ROWS**1.1, 20 * ROWS, 300 + ROWS % 2, ROWS % 3],
        ),
    ],
    ids=["GPUMD", "janus-core"],
)
def test_headers_of_other_codes(tmp_path, header, leading):
    pressure = read(tmp_path, text_of(header, *leading, VOIGT), units="metal", **STATE)
    assert pressure.values[:, 3:] * 1e5 == pytest.approx(STRESS) and pressure.interval == pytest.approx(0.02)


@pytest.mark.parametrize("separator", [" ", "   ", "\t", ","])
@pytest.mark.parametrize(
    ("names", "is_found"),
    [
        (["MD Step", "Stress(xy)", "Stress(xz)", "Stress(yz)"], True),
        (["Time Step", "Pressure XY", "Pressure XZ", "Pressure YZ"], True),
        (["Time (steps)", "xy stress", "xz stress", "yz stress"], True),
        (["Frame no", "off diagonal a", "off diagonal b", "off diagonal c"], False),
        (["n", "P[0][1]", "P[0][2]", "P[1][2]"], False),
        (["n", "S(1,2)", "S(1,3)", "S(2,3)"], False),
    ],
)
def test_names_of_several_words_and_axes_in_brackets(tmp_path, names, is_found, separator):
    text = text_of(separator.join(names), 10 * ROWS, STRESS, separator=separator)
    named = {"columns": ",".join(names[1:]), "step_column": names[0]}
    for options in [named, {}] if is_found else [named]:
        pressure = read(tmp_path, text, timestep=2, **options)
        assert pressure.values == pytest.approx(STRESS) and pressure.interval == 20


def clocked(header, steps, times, time_format):
    rows = zip(steps, times, STRESS, strict=True)
    return header + "\n" + "".join(f"{step} {time:{time_format}} {a} {b} {c}\n" for step, time, (a, b, c) in rows)


@pytest.mark.parametrize("header", ["# TimeStep v_time v_pxy v_pxz v_pyz", "step,time,pxy,pxz,pyz"])
def test_exact_steps_count_for_more_than_times_of_six_digits(tmp_path, header):
    steps = 5_000_000 + 15 * ROWS
    text = clocked(header, steps, 0.002 * steps, ".6g")  # 10000, 10000, 10000.1, ...
    assert read(tmp_path, text, timestep=0.002).interval == pytest.approx(0.03, rel=1e-12)
    with pytest.raises(InputError, match="too few digits: give the MD time step"):
        read(tmp_path, text)
    with pytest.raises(InputError, match=r"mean a time step of 0.002\d*, not 0.001"):
        read(tmp_path, text, timestep=0.001)


@pytest.mark.parametrize("interval", [0.07, 0.15])
def test_rounded_times_alone_still_give_the_interval(tmp_path, interval):
    pressure = read(tmp_path, clocked("n time pxy pxz pyz", ROWS, 10_000 + interval * ROWS, ".6g"))
    assert pressure.interval == pytest.approx(interval, rel=5e-3) and "rounded to 0.1" in pressure.notices[0]


def test_a_gap_or_a_changing_time_step_is_not_taken_for_rounding(tmp_path):
    with pytest.raises(InputError, match="the time goes from 149 to 151"):
        read(tmp_path, clocked("n time pxy pxz pyz", ROWS, ROWS + (ROWS >= 150), "d"))
    with pytest.raises(InputError, match="does not keep pace with the steps"):
        read(tmp_path, clocked("step time pxy pxz pyz", ROWS, ROWS**1.1, ".6g"))
