"""Every way in which LAMMPS writes the pressure gives the numbers of its plain thermo table."""

import re

import numpy as np
import pytest
import yaml
from readers.pressure_files import SAMPLES, liquid, read, text_of

from ocpflow.errors import InputError

LOG = (SAMPLES / "styles.log").read_text()
STYLES = ["table", "multi", "yaml", "printed", "no_step", "sums", "raw_sums", "averages"]
RUNS = dict(zip(STYLES, LOG.split("\nclear\n")[1:], strict=True))
# PyYAML's reading of the file that has the most digits is the reference.
TENSOR = np.array(yaml.safe_load((SAMPLES / "ave_time.yaml").read_text())["data"])[:, 1:]
SHEAR = TENSOR[:, 3:]
STATE = {"volume": 108 / 0.8442, "temperature": 1.2}
FILES = {name: (SAMPLES / name).read_text() for name in ("ave_time.yaml", "vector.txt", "vector.yaml")}


def without(text, *commands):
    return "".join(line for line in text.splitlines(keepends=True) if not line.startswith(commands))


@pytest.mark.parametrize(
    ("style", "expected", "digits"),
    [("table", TENSOR, 7), ("multi", TENSOR, 4), ("yaml", TENSOR, 13), ("printed", SHEAR, 8), ("no_step", SHEAR, 7)],
)
def test_each_layout_of_a_log(tmp_path, style, expected, digits):
    pressure = read(tmp_path, LOG, **STATE, run=str(STYLES.index(style) + 1))
    assert pressure.values == pytest.approx(expected, abs=10.0**-digits)
    assert (pressure.interval, pressure.averaged, pressure.flags) == (0.02, False, ())


@pytest.mark.parametrize("name", FILES)
def test_each_layout_of_fix_ave_time_whole_and_restarted(tmp_path, name):
    text = FILES[name]
    killed = text[: len(text) // 2]
    for content in (text, killed + text, text.replace("\n", "\r\n")):
        pressure = read(tmp_path, content, timestep=0.004)
        assert pressure.values == pytest.approx(TENSOR, rel=1e-5) and pressure.interval == 0.02


@pytest.mark.parametrize("name", [*FILES, "multi", "yaml", "printed"])
def test_a_file_cut_anywhere_loses_only_its_last_step(tmp_path, name):
    text = (FILES | RUNS)[name].partition("\nLoop time")[0]
    for cut in range(1, 170, 3):
        values = read(tmp_path, text[:-cut], timestep=0.004).values
        assert len(values) >= 18 and values[:, -3:] == pytest.approx(SHEAR[: len(values)], abs=1e-4), cut


def test_a_row_missing_from_a_vector_is_refused(tmp_path):
    lines = FILES["vector.txt"].splitlines(keepends=True)
    with pytest.raises(InputError, match="line 21: expected row 3"):
        read(tmp_path, lines[:20] + lines[21:], timestep=1)


def test_a_log_without_steps_takes_either_meaning_of_the_time_step(tmp_path):
    for timestep in (0.004, 0.02):
        assert read(tmp_path, RUNS["no_step"], timestep=timestep).interval == 0.02
    with pytest.raises(InputError, match="`timestep 0.004`, not --timestep 0.01"):
        read(tmp_path, RUNS["no_step"], timestep=0.01)
    assert read(tmp_path, without(RUNS["no_step"], "timestep"), timestep=0.004).interval == 0.02
    assert read(tmp_path, without(RUNS["no_step"], "thermo 5")).interval == 0.02  # from the length of the run
    with pytest.raises(InputError, match="does not say how many steps"):
        read(tmp_path, without(RUNS["no_step"], "thermo 5", "Loop time"), timestep=0.004)


@pytest.mark.parametrize("style", ["sums", "raw_sums"])
def test_sums_of_the_per_atom_stress_give_the_pressure_with_or_without_norm(tmp_path, style):
    pressure = read(tmp_path, RUNS[style], **STATE, times_volume=True)
    assert -pressure.values == pytest.approx(TENSOR, rel=1e-6) and pressure.flags == ()
    with pytest.raises(InputError, match="adds up `stress/atom`, so add --times-volume"):
        read(tmp_path, RUNS[style], **STATE)


def test_sums_in_a_log_that_does_not_say_enough(tmp_path):
    unechoed = read(tmp_path, without(RUNS["sums"], "thermo_style", "compute"), **STATE, times_volume=True)
    assert -unechoed.values == pytest.approx(TENSOR, rel=1e-6) and "norm no" in unechoed.flags[0]
    with pytest.raises(InputError, match="number of atoms, which the log does not give"):
        read(tmp_path, without(RUNS["sums"], "Created", "Loop time"), times_volume=True)
    with pytest.raises(InputError, match="leave out --times-volume"):
        read(tmp_path, RUNS["table"], times_volume=True)


def test_averages_in_a_log_are_known_for_means_only_if_they_cover_the_interval(tmp_path):
    assert read(tmp_path, RUNS["averages"]).averaged is True
    assert read(tmp_path, RUNS["averages"].replace("ave/time 1 5 5", "ave/time 1 2 5")).averaged is False


@pytest.mark.parametrize("printed", ["7 0.5", "7 0.5 0.5 0.5 0.5 0.5 0.5", "7 steps done", "Step 7 done", "T = 1.2"])
def test_printed_lines_among_the_rows_are_passed_over_without_an_echo(tmp_path, printed):
    text = re.sub(r"(?m)^ +\d*0 .*\n", lambda row: f"{row[0]}{printed}\n", RUNS["table"])
    assert text.count(printed) == 11 and read(tmp_path, text).values == pytest.approx(TENSOR, abs=1e-7)


def test_one_short_row_in_a_log_is_still_refused(tmp_path):
    with pytest.raises(InputError, match=r"line \d+: 2 values for 7 columns"):
        read(tmp_path, re.sub(r"(?m)^( +50 +\S+).*", r"\1", RUNS["table"]))


def test_printed_lines_with_words_and_without_steps(tmp_path):
    head = 'LAMMPS (2 Aug 2023)\nfix out all print 10 "Step stress: xy=${pxy}, xz=$(pxz), yz=$(pyz)"\nStep Temp\n0 1\n'
    lines = [f"Step stress: xy={xy}, xz={xz}, yz={yz}\n" for xy, xz, yz in SHEAR]
    text = head.replace("fix out", "variable pxy equal pxy\nfix out") + "".join(lines)
    pressure = read(tmp_path, text, timestep=2)
    assert np.array_equal(pressure.values, SHEAR) and pressure.interval == 20


def test_not_every_vector_of_six_is_the_pressure(tmp_path):
    kinetic = (SAMPLES / "kinetic.txt").read_text()
    for name in ("c_thermo_temp", "c_flux", "c_ke"):
        with pytest.raises(InputError, match=f"{name} is not the pressure tensor"):
            read(tmp_path, kinetic.replace("c_thermo_temp", name), timestep=1)
    assert "does not seem to be a pressure" in read(tmp_path, kinetic, timestep=1, columns="5,6,7").flags[0]
    unknown = kinetic.replace("c_thermo_temp", "c_1")
    assert "nothing shows that c_1 is the pressure" in read(tmp_path, unknown, timestep=1).flags[0]
    assert read(tmp_path, unknown, timestep=1, columns="5,6,7").flags == ()
    assert read(tmp_path, kinetic.replace("c_thermo_temp", "c_myP"), timestep=1).flags == ()


def test_a_log_s_definitions_count_for_more_than_the_names(tmp_path):
    header = "Step " + " ".join(f"c_{name}[{index}]" for name in ("press", "t") for index in (4, 5, 6))
    head = f"LAMMPS (2 Aug 2023)\ncompute press all temp\ncompute t all pressure thermo_temp\n{header}"
    pressure = read(tmp_path, text_of(head, np.arange(21), TENSOR), timestep=1)
    assert pressure.values == pytest.approx(SHEAR) and pressure.flags == ()


def test_a_rescaled_variable_is_flagged_until_its_unit_is_stated(tmp_path):
    head = "LAMMPS (2 Aug 2023)\nunits metal\nvariable pxy equal pxy/10000\nStep v_pxy v_pxz v_pyz"
    text = text_of(head, np.arange(40), liquid(40) / 1e9)
    assert "v_pxy is `pxy/10000`" in read(tmp_path, text, units="metal", timestep=1).flags[0]
    assert read(tmp_path, text, units="metal", timestep=1, pressure_unit="GPa").flags == ()


def test_the_file_of_fix_ave_correlate_is_refused(tmp_path):
    with pytest.raises(InputError, match="correlation functions"):
        read(tmp_path, "# Time-correlated data for fix e\n# Timestep Number-of-time-windows\n0 3\n")
