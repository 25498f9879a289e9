"""`ocpflow tabulate`, with its files read by other libraries and its functions compiled."""

import ctypes.util
import json
import os
import shlex
import shutil
import subprocess
import sys
from types import SimpleNamespace

import h5py
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import ocpflow
from ocpflow.cli.main import main
from ocpflow.export.tabulate.map import draw_map
from ocpflow.export.tabulate.table import property_table
from ocpflow.results.tabulation import lookup_rectangle
from ocpflow.theory.reference_formula import SYMBOLS

AL = shlex.split('--material Al --density "0.01 g/cc" "100 g/cc" --temperature "1 eV" "10 keV" --points 3 5')
ONE_STATE = {"material": "Al", "density": "1 g/cc", "temperature": "1 keV"}  # at [1, 3]

C_MAIN = """#include <stdio.h>
#include "formulas.c"
int main(void) {
    for (double g, k; scanf("%lf %lf", &g, &k) == 2;)
        printf("%.17g %.17g %.17g %.17g %.17g\\n", ocpflow_eta(g, k), ocpflow_diffusion(g, k),
               ocpflow_thermal_conductivity(g, k), ocpflow_bulk_viscosity(g, k), ocpflow_melting_gamma(k));
}
"""
FORTRAN_MAIN = """include "formulas.f90"
program main
  use ocpflow_transport
  double precision :: g, k
  integer :: status
  do
    read(*, *, iostat=status) g, k
    if (status /= 0) exit
    print '(5es26.16e3)', ocpflow_eta(g, k), ocpflow_diffusion(g, k), &
      ocpflow_thermal_conductivity(g, k), ocpflow_bulk_viscosity(g, k), ocpflow_melting_gamma(k)
  end do
end program
"""
NETCDF_READER = """
import json, sys
from ctypes import CDLL, byref, c_double, c_int, c_size_t, create_string_buffer

nc, file, count, kind, size = CDLL(sys.argv[1]), c_int(), c_int(), c_int(), c_size_t()
name, text, fill = create_string_buffer(257), {}, {}
assert nc.nc_open(b"al.nc", 0, byref(file)) == nc.nc_inq_nvars(file, byref(count)) == 0
for variable in range(-1, count.value):  # -1 is NC_GLOBAL
    nc.nc_inq_varname(file, variable, name)
    texts = text[owner := name.value.decode()] = {}
    nc.nc_inq_varnatts(file, variable, byref(count))
    for attribute in range(count.value):
        nc.nc_inq_attname(file, variable, attribute, name)
        nc.nc_inq_attlen(file, variable, name, byref(size))
        if nc.nc_get_att_text(file, variable, name, value := create_string_buffer(size.value + 1)) == 0:
            texts[name.value.decode()] = value.value.decode()
    if nc.nc_get_att_double(file, variable, b"_FillValue", byref(value := c_double())) == 0:
        fill[owner] = value.value
print(json.dumps({"text": text, "fill": fill}))
"""


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_csv_holds_what_lookup_gives(capsys):
    assert main(["tabulate", *AL, "--json", "--output", "al.csv"]) == 0
    assert json.loads(capsys.readouterr().out)["shape"] == [3, 5]
    table, one = pd.read_csv("al.csv"), ocpflow.lookup(**ONE_STATE)
    row = table.iloc[1 * 5 + 3]
    assert (row.density_kg_m3, row.temperature_k) == pytest.approx((1e3, 1.160452e7), rel=1e-6)
    assert (row.viscosity_pa_s, row.viscosity_pa_s_error) == pytest.approx((one.eta_si, one.eta_si_error))
    assert (row.charge, row.status) == (pytest.approx(one.plasma.charge), "liquid")
    assert list(table.viscosity_pa_s.isna()) == list(table.status == "solid") == list(table.viscosity_source == "none")
    assert (table.status == "solid").sum() == 1


def test_netcdf_has_units_and_provenance_and_is_hdf5():
    assert main(["tabulate", *AL, "--units", "cgs", "-o", "al.nc"]) == 0
    one = ocpflow.lookup(**ONE_STATE)
    with xr.open_dataset("al.nc") as table:
        state = table.isel(density=1, temperature=3)
        for name, value, unit in [
            ("density", 1, "g cm-3"),
            ("viscosity", 10 * one.eta_si, "g cm-1 s-1"),
            ("kinematic_viscosity", 10 * one.eta_si, "cm2 s-1"),
            ("diffusion", 1e4 * one.diffusion_si, "cm2 s-1"),
        ]:
            assert (float(state[name]), table[name].units) == (pytest.approx(value), unit)
        hot = ocpflow.lookup(material="Al", density="1 g/cc", temperature="10 keV")
        assert float(table.thermal_conductivity[1, 4]) == pytest.approx(1e5 * hot.thermal_conductivity_si)
        assert table.status.flag_meanings.split()[int(table.status[2, 0])] == "solid"
        assert "Thomas-Fermi" in table.assumptions and ocpflow.__version__ in table.source
        assert main([*shlex.split(table.history)[1:], "-o", "again.h5"]) == 0
        with h5py.File("again.h5") as again:
            np.testing.assert_array_equal(again["viscosity"], table.viscosity)
            assert again["viscosity"].attrs["units"] == "g cm-1 s-1"


def test_the_netcdf_c_library_reads_every_text_and_the_fill_value():
    if not (found := os.environ.get("LIBNETCDF") or ctypes.util.find_library("netcdf")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs the netCDF C library")
    assert main(["tabulate", *AL, "-o", "al.nc"]) == 0
    # In a process of its own, since it brings another HDF5 than h5py's.
    read = json.loads(subprocess.check_output([sys.executable, "-c", NETCDF_READER, found]))
    with xr.open_dataset("al.nc") as table:
        for name, owner in {"": table, **table.variables}.items():
            assert read["text"][name] == {key: text for key, text in owner.attrs.items() if isinstance(text, str)}
    assert read["text"][""]["Conventions"].startswith("CF-") and read["text"]["viscosity"]["units"] == "Pa s"
    assert not "".join(read["text"][""].values()).isascii()  # so UTF-8 was tried too
    assert np.isnan(read["fill"]["viscosity"]) and "density" not in read["fill"]


def test_a_table_too_large_for_the_disk_is_refused(monkeypatch, capsys):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(total=10**6, free=1000))
    assert main(["tabulate", *AL, "-o", "formulas.c", "al.csv"]) == 2
    assert "its disk has 1 kB free" in capsys.readouterr().err and not os.listdir()


def test_the_map_draws_the_melting_line_where_lookup_melts():
    answer = lookup_rectangle(["1 g/cc", "1e3 g/cc"], ["1 eV", "10 keV"], [15], material="Al")
    figure = draw_map(property_table(answer, "si", ""))
    density, kelvin = figure.axes[0].collections[-1].get_paths()[0].vertices.T
    line = ocpflow.lookup(
        material="Al", density=[f"{each} kg/m^3" for each in density], temperature=[f"{each} K" for each in kelvin]
    )
    assert len(density) > 3 and line.gamma == pytest.approx(line.melting_gamma, rel=0.1)
    assert {"melting line", "formula fitted to MD"} <= {text.get_text() for text in figure.legends[0].get_texts()}
    assert main(["tabulate", "--material", "H", "--points", "4", "-o", "h.svg"]) == 0
    assert os.listdir() == ["h.svg"]


@pytest.mark.parametrize(
    ("compiler", "suffix", "standard", "program"),
    [("gcc", "c", "c99", C_MAIN), ("gfortran", "f90", "f2008", FORTRAN_MAIN)],
    ids=["C", "Fortran"],
)
def test_the_compiled_functions_match_python(compiler, suffix, standard, program, tmp_path):
    if not shutil.which(compiler):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {compiler} on PATH")
    assert main(["tabulate", "-o", f"formulas.{suffix}"]) == 0
    (tmp_path / f"main.{suffix}").write_text(program)
    subprocess.run([compiler, f"-std={standard}", "-Wall", "-Werror", f"main.{suffix}", "-lm"], check=True)
    answer = ocpflow.lookup(np.geomspace(1e-6, 1e7, 40)[:, None], [0, 1e-5, 0.4, 1, 2.5, 5, 9])
    fluid = answer.status != "solid"
    typed = "".join(f"{g:.17g} {k:.17g}\n" for g, k in zip(answer.gamma[fluid], answer.kappa[fluid], strict=True))
    printed = subprocess.check_output(["./a.out"], input=typed + "-1 -1\n", text=True)
    *found, refused = np.loadtxt(printed.splitlines())
    expected = np.transpose([getattr(answer, name)[fluid] for name in (*SYMBOLS, "melting_gamma")])
    np.testing.assert_allclose(found, expected, rtol=1e-9)
    assert np.isnan(refused).all()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--material Al --points 1000000", "of memory"),
        ("--material Al --points 1", "at least 2"),
        ("--material Al --density 1 g/cc", "has no unit"),
        ("--material Al --density 1 g/cc 10 g/cc", "in quotes"),
        ("--material Al --temperature 1keV 1eV", "from a lower value"),
        ("--material Al --density 1g/cc -o al.png", "a map needs"),
        ("--material Al -o al.xlsx", "cannot tell the format"),
        ("--material Al -o absent/al.csv", "no folder"),
        ("", "needs a material"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(flags, cause, capsys):
    assert main(["tabulate", "-o", "al.csv", *flags.split()]) == 2
    assert cause in capsys.readouterr().err and not os.listdir()
