"""CSV and .npy files, unit systems, limits, and fuzzing of every reader."""

import gzip
import io
import json
import tracemalloc

import numpy as np
import pint
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from readers.pressure_files import AVE_TIME, LOG, SAMPLES, TENSOR, XVG, csv_lines, read

from ocpflow.cli.main import main
from ocpflow.errors import InputError
from ocpflow.readers import formats
from ocpflow.readers.pressure import read_pressure

CLEAN = "".join(csv_lines())
SHEAR = TENSOR[:60, 3:]
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
SAVED_AS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "unmarked UTF-16": CLEAN.encode("utf-16-be"),
    "gzip": gzip.compress(CLEAN.encode()),
    "decimal commas": GERMAN,
    "sep line": "sep=;\n" + GERMAN,
    "quoted decimal commas": "".join('"' + line.replace(";", '","') + '"\n' for line in GERMAN.splitlines()),
    "title in a code page": ("Läufe bei 20 °C, März\n\n" + CLEAN).encode("cp1252"),
    "blank rows": CLEAN.replace("\n", "\n,,,\n\n"),
    "empty last column": CLEAN.replace("\n", ",\n"),
    "savetxt": "# " + CLEAN.replace(",", " "),
    "other names": CLEAN.replace("time,Pxy,Pxz,Pyz", " Time , σ_xy , σ_zx , σ_yz "),
    "minus signs": CLEAN.replace("-", "\u2212"),
    "repeated header": "".join(csv_lines()[:30] + csv_lines()[:1] + csv_lines()[30:]),
}


def npy(array):
    content = io.BytesIO()
    np.save(content, array)
    return content.getvalue()


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_csv_reads_the_same_however_it_was_saved(tmp_path, form):
    pressure = read(tmp_path, SAVED_AS[form])
    assert np.array_equal(pressure.values, SHEAR)
    assert (pressure.interval, pressure.notices) == (0.75, ())


def test_an_open_last_line_stands_only_if_it_looks_whole(tmp_path):
    text = "Pxy,Pxz,Pyz\n" + "\n".join(",".join(f"{value:.6e}" for value in row) for row in SHEAR)
    assert len(read(tmp_path, text, timestep=1).values) == 60
    for cut in range(1, 20):
        pressure = read(tmp_path, text[:-cut], timestep=1)
        assert len(pressure.values) == 59 and "line 61 is cut short" in pressure.notices[0]


def test_thousands_separators_follow_the_file_s_decimal_mark(tmp_path):
    rows = [f"{i}.000;1.{i}00,5;{i % 7},25;-{i % 5}\n" for i in range(1, 10)] + ["10.000;1;2;3\n"]
    pressure = read(tmp_path, ["step;pxy;pxz;pyz\n", *rows], timestep=1)
    assert pressure.interval == 1000 and pressure.values[0].tolist() == [1100.5, 1.25, -1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("pxy;pxz;pyz\n" + "1,234;5;6\n" * 20, "line 2: .* may be decimal or may separate thousands"),
        (CLEAN.replace(".", ","), "line 2: 8 values for 4 columns; decimal commas need semicolons"),
        (GERMAN.replace("\n7,5;", "\n7.5;"), "line 12: .* other rows have ',' as their decimal mark"),
        (CLEAN.replace("\n7.5,", "\n"), "line 12: 3 values for 4 columns"),
        (CLEAN.replace("\n7.5,", "\n#N/A,"), "line 12: column time holds '#N/A'"),
        (CLEAN.replace("\n7.5,", "\n7.9,"), "line 12: the time goes from 6.75 to 7.9"),
        (CLEAN.replace("Pyz", "Pzz"), "lacks three shear columns"),
        (CLEAN.replace("time", "Pxy"), "several columns are named pxy"),
        (CLEAN.replace("time", "index"), "give the time between rows with --timestep"),
        (CLEAN.replace("Pxy", "Pxy (GPa)"), "in GPa, but --units lj means reduced units"),
        ("t,pxy,pxz,pyz\n" + "".join(f"{i},{i % 3},0,0\n" for i in range(20)), "pxz never changes"),
        ("t,pxy,pxz,pyz\n" + "".join(f"{i},{i % 3},{i % 3},{i % 5}\n" for i in range(20)), "count twice"),
        ("", "is empty"),
        (b"PK\x03\x04workbook", "not a text file"),
        (gzip.compress(CLEAN.encode())[:-20], "incomplete gzip"),
        (npy(TENSOR)[:-8], "cut short"),
        (npy(TENSOR[:, :4]), r"the shape \(400, 4\)"),
        (npy(TENSOR.astype(complex)), "not real numbers"),
        (npy(TENSOR.astype(object)), "no array of numbers"),
        (npy(np.where(np.arange(400)[:, None] == 9, np.inf, TENSOR)), "row 10: xx is inf"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_refusals_name_the_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


def test_columns_by_number_in_a_file_without_a_header(tmp_path):
    pressure = read(tmp_path, csv_lines()[1:], columns="4,3,2", time_column="1", skip=10)
    assert np.array_equal(pressure.values, SHEAR[10:, ::-1]) and pressure.interval == 0.75


def test_times_rounded_in_print_give_the_true_interval(tmp_path):
    rows = [f"{i / 30:.2f},{x},{y},{z}\n" for i, (x, y, z) in enumerate(TENSOR[:, 3:])]
    pressure = read(tmp_path, ["t,xy,xz,yz\n", *rows])
    assert len(pressure.values) == 400 and pressure.interval == pytest.approx(1 / 30, rel=1e-3)


@pytest.mark.parametrize(
    ("array", "expected"),
    [
        (TENSOR, TENSOR),
        (TENSOR.T, TENSOR),
        (TENSOR[:, 3:].astype(">f8"), TENSOR[:, 3:]),
        (TENSOR[:, [0, 3, 4, 3, 1, 5, 4, 5, 2]].reshape(-1, 3, 3), TENSOR),
        (np.rec.fromarrays(TENSOR.T[:2:-1], names="pyz,pxz,pxy"), TENSOR[:, 3:]),
    ],
)
def test_npy_layouts(tmp_path, array, expected):
    pressure = read(tmp_path, npy(array), timestep=0.5)
    assert np.array_equal(pressure.values, expected) and pressure.interval == 0.5


def test_the_same_data_in_every_unit_system_give_one_viscosity(tmp_path):
    """The conversions are pint's, and the reference is V/kT ∫ in SI units."""
    unit = pint.UnitRegistry()
    stress, volume, time = TENSOR * 1e4 * unit.MPa, 27 * unit.nm**3, 5 * unit.fs
    expected = (volume / (unit.k * 300 * unit.K) * (stress**2).mean() * time).m_as("Pa*s")
    systems = {"real": "atm Å fs", "metal": "bar Å ps", "si": "Pa m s", "gromacs": "bar nm ps"}
    systems |= {"cgs": "dyn/cm**2 cm s", "electron": "Pa bohr fs", "micro": "pg/um/us**2 um us"}
    systems |= {"nano": "ag/nm/ns**2 nm ns"}
    for name, written in systems.items():
        pressure_unit, length_unit, time_unit = written.split()
        box = volume.m_as(f"{length_unit}**3")
        for factor, times_volume in ((1, False), (box, True)):
            found = read(
                tmp_path,
                npy(stress.m_as(pressure_unit) * factor),
                units=name,
                volume=box,
                temperature=300,
                timestep=time.m_as(time_unit),
                times_volume=times_volume,
            )
            assert found.scale * (found.values**2).mean() * found.interval == pytest.approx(expected, rel=1e-8)
            assert found.unit == "Pa·s"


def test_units_are_never_guessed(tmp_path, capsys):
    (tmp_path / "p.csv").write_text(CLEAN)
    assert main(["viscosity", str(tmp_path / "p.csv"), "--volume", "1", "--temperature", "1"]) == 2
    assert "needs --units" in capsys.readouterr().err


def test_notices_leave_the_json_clean(tmp_path, capsys):
    (tmp_path / "p.txt").write_text("".join(AVE_TIME)[:-3])
    flags = "--units lj --volume 2094 --temperature 0.0167 --timestep 0.25 --json"
    assert main(["viscosity", str(tmp_path / "p.txt"), *flags.split()]) == 0
    output = capsys.readouterr()
    assert json.loads(output.out)["eta"] > 0 and "line 402 is cut short" in output.out + output.err


def test_files_past_the_limits_are_refused_in_little_memory(tmp_path):
    (tmp_path / "lines.gz").write_bytes(gzip.compress(b"1\n" * (formats.MAX_ROWS + 1), 1))
    (tmp_path / "wide.gz").write_bytes(gzip.compress(b"1," * 2**24, 1))
    with open(tmp_path / "huge", "wb") as file:
        file.truncate(formats.MAX_BYTES + 1)  # sparse
    np.lib.format.open_memmap(tmp_path / "long.npy", "w+", "f4", (formats.MAX_ROWS + 1, 3))
    tracemalloc.start()
    try:
        for name in ("lines.gz", "wide.gz", "huge", "long.npy"):
            with pytest.raises(InputError, match="than the limit of"):
                read_pressure(tmp_path / name, units="lj", volume=1, temperature=1, timestep=1)
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()


SEEDS = [
    "".join(AVE_TIME[:20] + AVE_TIME[:2] + AVE_TIME[15:30]).encode(),
    "".join(["units lj\n", "timestep 1\n", *LOG[62:85]]).encode(),
    "".join(XVG[10:45]).encode(),
    "".join(csv_lines(15)).encode(),
    GERMAN[:700].encode("utf-16"),
    npy(TENSOR[:12]),
    *((SAMPLES / name).read_bytes() for name in ("ave_time.yaml", "vector.txt", "vector.yaml")),
    *(run.encode() for run in (SAMPLES / "styles.log").read_text().split("\nclear\n")[2:]),
    ("# stress in GPa\nTime [fs] | P(x,y) | P(x,z) | P(y,z)\n" + "".join(csv_lines(15)[1:])).encode(),
]
PIECES = [*b'# \n \r , ; " . - e \0 \xff @ [ ( nan 1e999 0 Step Pxy time'.split(b" "), b" ", b"", b"\n\n"]
EDITS = st.tuples(st.floats(0, 1), st.integers(0, 40), st.sampled_from(PIECES) | st.binary(max_size=4))


@pytest.mark.filterwarnings("error::RuntimeWarning")
@settings(max_examples=500, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    content=st.sampled_from(SEEDS),
    edits=st.lists(EDITS, min_size=1, max_size=4),
    columns=st.sampled_from([None, None, "2,3,4"]),
    units=st.sampled_from(["lj", "gromacs"]),
)
def test_a_mangled_file_is_read_soundly_or_refused(tmp_path, content, edits, columns, units):
    for place, length, piece in edits:
        start = int(place * len(content))
        content = content[:start] + piece + content[start + length :]
    try:
        pressure = read(tmp_path, content, units=units, timestep=1, columns=columns)
    except InputError as error:
        assert "pressure" in str(error) and len(str(error)) < 1500
    else:
        assert np.isfinite(pressure.values).all() and pressure.values.shape[1] in (3, 6)
        assert 0 < pressure.interval < np.inf
