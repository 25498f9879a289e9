"""Files that hold several runs, rows that begin with a label, and tensors in another order."""

from itertools import permutations

import numpy as np
import pytest
from readers.pressure_files import STATE, is_true_eta, read, tensor, text_of, viscosity

from ocpflow.errors import InputError
from ocpflow.readers.order import wrong_order

METAL = {"units": "metal", **STATE}
FLAGS = ["--units", "metal", "--volume", "27000", "--temperature", "300"]
BAR = tensor(400) / 1e5
EARLIER = tensor(50, 0.2, seed=2) / 1e5
NAMES = "pxx pyy pzz pxy pxz pyz"


def gpumd(stress, every):
    header = (
        f"# dump_thermo {every}\n# format_version 1\n# num_atoms 2700\n# dt_output {2 * every:.10e} fs\n"
        "# columns T KE PE sxx syy szz syz sxz sxy ax ay az bx by bz cx cy cz"
    )
    ones = np.ones((len(stress), 1))
    return text_of(header, ones * [300, 104, -9000], stress[:, [0, 1, 2, 5, 4, 3]] / 1e4, ones * 30 * np.eye(3).ravel())


@pytest.mark.parametrize("flags", [[], FLAGS, [*FLAGS, "--timestep", 0.002], [*FLAGS, "--timestep", 0.02]])
def test_each_gpumd_run_has_its_own_interval(tmp_path, capsys, flags):
    (tmp_path / "thermo.out").write_text(gpumd(EARLIER, 100) + gpumd(tensor() / 1e5, 10))
    found = viscosity(capsys, tmp_path / "thermo.out", *flags)
    assert is_true_eta(found) and "run 2 of 2" in found["source"] and "the longest was used" in found["notices"][0]


def test_gpumd_runs_are_chosen_and_joined_as_a_log_s(tmp_path):
    text = gpumd(EARLIER, 100) + gpumd(BAR[:301], 10)[:-9] + gpumd(BAR[300:], 10)  # the second was killed
    assert read(tmp_path, text, **METAL, run="1").interval == pytest.approx(0.2)
    assert read(tmp_path, text, **METAL, run="2-3").values == pytest.approx(BAR)
    with pytest.raises(InputError, match="the interval between rows changed"):
        read(tmp_path, text, **METAL, run="1-2")
    with pytest.raises(InputError, match="`timestep 0.002`, not --timestep 0.2"):
        read(tmp_path, text, **METAL, timestep=0.2)


def timed(header, start, interval, rows, separator=" "):
    return text_of(header, start + interval * np.arange(len(rows)), rows, separator=separator)


FIRST = timed(f"time {NAMES}", 0, 0.2, EARLIER)
SECOND_RUNS = {
    "clock starts over": timed(f"time {NAMES}", 0, 0.02, BAR),
    "another interval": timed(f"time {NAMES}", 9.82, 0.02, BAR),
    "another interval, no header": timed("", 9.82, 0.02, BAR),
    "starts over, no header": timed("", 0, 0.02, BAR),
    "other order": timed("# time pyz pxz pxy pzz pyy pxx", 0, 0.02, BAR[:, ::-1]),
    "other units": timed(f"Stress in GPa, time in fs\ntime {NAMES}".replace(" p", ",p"), 0, 20, BAR / 1e4, ","),
    "then an empty run": timed(f"time {NAMES}", 0, 0.02, BAR) + "time pxy pxz pyz\n",
}


@pytest.mark.parametrize("case", SECOND_RUNS)
def test_the_longest_run_of_a_table_is_used(tmp_path, case):
    pressure = read(tmp_path, FIRST + SECOND_RUNS[case], **METAL)
    assert pressure.values == pytest.approx(BAR) and pressure.interval == pytest.approx(0.02)
    assert "run 2 of 2" in pressure.source and "the longest was used" in pressure.notices[0]
    assert read(tmp_path, FIRST + SECOND_RUNS[case], **METAL, run="1").values == pytest.approx(EARLIER)


@pytest.mark.parametrize(("header", "columns"), [(NAMES, None), ("# run {}", "1,2,3,4,5,6")])
def test_a_repeated_header_parts_the_runs_of_a_table_without_a_clock(tmp_path, header, columns):
    text = text_of(header.format(1), EARLIER) + text_of(header.format(2), BAR)
    assert read(tmp_path, text, **METAL, timestep=0.02, columns=columns).values == pytest.approx(BAR)
    assert len(read(tmp_path, text, **METAL, timestep=0.02, columns=columns, run="1-2").values) == 450


@pytest.mark.parametrize(
    "text",
    [
        timed(f"# stress in bar\nt {NAMES}", 0, 0.02, BAR[:300]) + timed(f"t {NAMES}", 5, 0.02, BAR[250:]),
        "".join(text_of(NAMES, page) for page in np.split(BAR, 10)),
    ],
    ids=["restart", "pages"],
)
def test_a_table_that_goes_on_below_its_header_is_one_run(tmp_path, text):
    assert read(tmp_path, text, **METAL, timestep=0.02).values == pytest.approx(BAR)


def test_a_time_step_that_the_times_contradict_is_flagged(tmp_path):
    text = timed(f"time {NAMES}", 0, 0.02, BAR)
    assert read(tmp_path, text, **METAL, timestep=0.002).flags == ()
    assert read(tmp_path, text, **METAL, timestep=2).flags[0].startswith("other time step")


def labelled(label, rows):
    return [label.format(i) + "".join(f"{x:12.5f}" for x in row) + "\n" for i, row in enumerate(rows)]


KBAR = BAR[:, [0, 1, 2, 3, 5, 4]] / 1e3  # in VASP's order


@pytest.mark.parametrize(
    ("label", "columns"),
    [
        ("  Total+kin. ", "2,3,4,5,7,6"),
        ("  Total+kin. ", None),
        ("run1/OUTCAR:  Total+kin. ", None),
        ("{}:  Total+kin. ", "3,4,5,6,8,7"),
        ("  in kB  ", None),
        ("STRESS| step {} ", "4,5,6,7,9,8"),
        ("frame_{} ", "2,3,4,5,7,6"),
        ("P = ", "3,4,5,6,8,7"),
    ],
)
def test_rows_that_begin_with_a_label(tmp_path, label, columns):
    unit = "kB" if columns else None
    pressure = read(tmp_path, labelled(label, KBAR), **METAL, timestep=0.02, columns=columns, pressure_unit=unit)
    assert pressure.values == pytest.approx(BAR, abs=0.01)
    assert [flag.partition(":")[0] for flag in pressure.flags] == ["no kinetic part"] * ("in kB" in label)


def test_what_grep_leaves_gives_the_true_viscosity(tmp_path, capsys):
    kbar = tensor()[:, [0, 1, 2, 3, 5, 4]] / 1e8
    both = zip(labelled("  in kB  ", kbar / 2), labelled("  Total+kin. ", kbar), strict=True)
    (tmp_path / "grep").write_text("".join(map("".join, both)))
    assert is_true_eta(viscosity(capsys, tmp_path / "grep", *FLAGS, "--timestep", 0.02))


def test_labels_tell_files_and_quantities_apart(tmp_path):
    options = {**METAL, "timestep": 0.02, "columns": "2,3,4,5,7,6"}
    with pytest.raises(InputError, match="'virial' and 'total' take turns"):
        read(tmp_path, map("".join, zip(labelled("virial", KBAR), labelled("total", KBAR), strict=True)), **options)
    with pytest.raises(InputError, match="the numbers are in 3,4,5,6,7,8"):
        read(tmp_path, labelled("in kB", KBAR), **options)
    lines = labelled("1/OUTCAR: Total+kin.", EARLIER) + labelled("2/OUTCAR: Total+kin.", KBAR)
    assert "run 2 of 2" in read(tmp_path, lines, **METAL, timestep=0.02).source


ORDERS = {"upper triangle": [0, 3, 4, 1, 5, 2], "lower triangle": [0, 3, 1, 4, 5, 2], "shear first": [3, 4, 5, 0, 1, 2]}


@pytest.mark.parametrize(("pressure", "bulk"), [(0, 2.7), (0, 2 / 3), (0, 0.01), (1e9, 2.7)])
@pytest.mark.parametrize("order", ORDERS)
def test_an_array_in_another_order_is_refused_with_the_columns_that_mend_it(tmp_path, capsys, order, pressure, bulk):
    np.save(tmp_path / "p.npy", tensor(pressure=pressure, bulk=bulk)[:, ORDERS[order]] / 1e5)
    command = [tmp_path / "p.npy", *FLAGS, "--timestep", 0.02]
    mended = viscosity(capsys, *command).split()[-2:]
    assert is_true_eta(viscosity(capsys, *command, *mended))


def test_an_order_within_the_shear_components_changes_nothing(tmp_path, capsys):
    etas = []
    for shear in permutations([3, 4, 5]):  # Voigt's and VASP's among them
        np.save(tmp_path / "p.npy", tensor(1000)[:, [0, 1, 2, *shear]] / 1e5)
        etas.append(viscosity(capsys, tmp_path / "p.npy", *FLAGS, "--timestep", 0.02)["eta"])
    assert etas == pytest.approx([etas[0]] * 6)


@pytest.mark.parametrize("columns", ["1,4,5,2,6,3", "1,2,3", "2,6,3", "3,4,5"])
def test_numbered_columns_that_are_no_shear_stress_are_flagged(tmp_path, columns):
    (flag,) = read(tmp_path, text_of("", tensor(pressure=0) / 1e5), **METAL, timestep=0.02, columns=columns).flags
    assert flag.startswith("column order")


def test_the_right_order_is_not_doubted():
    for seed in range(40):
        series = tensor(100 * (1 + seed), 0.02 / (1 + seed % 10), seed, pressure=0, bulk=seed % 3 + 0.01)
        sheared = series + [0, 0, 0, 5 * series[:, 3].std(), 0, 0]
        assert (
            wrong_order(series, "123456") == wrong_order(series[:, 3:], "123") == wrong_order(sheared, "123456") == ""
        )
