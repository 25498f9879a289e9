"""A campaign of states that are no Yukawa plasma, from a table's file to the report."""

import csv

import numpy as np
import pytest
from workflow.folders import Folder

import ocpflow

GRID = """
protocol: demo
units: cgs
particles: 108
t_eq: 1 ps
t_run: 5 ps
points: {material: Ar, potential: argon.csv, density: 1.2 g/cm^3, temperature: 140 K}
"""


def write_argon(path, depth=0.0103):
    r = np.linspace(2.2, 8.5, 200)
    rows = np.column_stack([r, 4 * depth * ((3.405 / r) ** 12 - (3.405 / r) ** 6)])
    np.savetxt(path, rows, delimiter=",", header="r (Å), energy (eV)", comments="", encoding="utf-8")


def test_a_table_goes_through_the_workflow_and_its_store_outlives_it(tmp_path):
    folder, table = Folder.init(tmp_path, GRID), tmp_path / "argon.csv"
    write_argon(table)
    folder.run("snakemake", "--cores", "1")
    results = tmp_path / "results/demo"
    assert sorted(path.name for path in (results / "tables").iterdir()) == ["physical_units.csv", "potentials.csv"]
    assert sorted(path.stem[:5] for path in results.glob("figures/*.png")) == ["fig17", "fig18"]
    assert "(g/cm³)" in (results / "report.html").read_text("utf-8")
    (line,) = csv.DictReader((results / "tables/potentials.csv").read_text("utf-8").splitlines())
    (store,) = results.glob("stores/*.zarr")
    assert float(line["eta_cgs"]) == pytest.approx(10 * ocpflow.open_run(store).viscosity().eta_si, rel=1e-6)
    assert float(line["t_run_s"]) == pytest.approx(5e-12, rel=1e-4)

    write_argon(table, depth=0.0104)
    (point,) = folder.planned()["simulate"]
    assert not point.startswith(store.stem)
    command = ["ocpflow", "simulate", store, "--material", "Ar", "--potential", "argon.csv", "--protocol", "demo"]
    command += ["--density", "1.2 g/cm^3", "--temperature", "140 K", "--particles", "108", "--t-run", "15 ps"]
    command += ["--t-eq", str(ocpflow.open_run(store).settings.t_eq)]
    assert "the potential's content has changed" in folder.run(*command, status=2)
    table.unlink()
    assert "goes on with the store's own copy" in folder.run(*command)
