"""Folders that earlier releases wrote and ran, under today's package. The first holds its own rules."""

import json

import numpy as np
import pytest
import xarray
from workflow.folders import Folder

from ocpflow.config.template import FOLDER_SNAKEFILE

RUN = "k0_g20_n64_s1_5cdbe123"


@pytest.fixture
def released(tmp_path):
    return Folder.of_first_release(tmp_path)


def stress(folder):
    return xarray.open_zarr(folder.path / f"results/demo/stores/{RUN}.zarr").stress.values


def test_it_opens_extends_and_runs_to_the_tables(released):
    stored = json.loads((released.path / f"results/demo/viscosity/{RUN}_t200.json").read_text())
    assert [(row["state"], row["eta"]) for row in released.status()["points"]] == [("done", stored["eta"])]
    before = stress(released)
    released.edit("config/grid.yaml", "t_run: 200", "t_run: [200, 400]")
    assert released.run("snakemake", "tables", "--cores", "1").count("rule simulate:") == 1
    after = stress(released)
    assert len(after) == pytest.approx(2 * len(before), abs=1)
    np.testing.assert_array_equal(after[: len(before)], before)
    assert [row["state"] for row in released.status()["points"]] == ["done", "done"]
    assert (released.path / "results/demo/tables/viscosity.csv").is_file()


def test_with_the_packages_rules_it_simulates_nothing_again(released):
    (released.path / "Snakefile").write_text(FOLDER_SNAKEFILE)
    planned = released.planned()
    assert "report" in planned and "simulate" not in planned


def test_a_dry_run_while_the_stores_are_away_loses_no_marker(released):
    results = released.path / "results/demo"
    marker = results / f"done/{RUN}_t200.json"
    written = marker.stat().st_mtime_ns
    (results / "stores").rename(results / "away")
    assert released.planned("points") == {}
    assert list(marker.parent.iterdir()) == [marker] and marker.stat().st_mtime_ns == written


def test_a_folder_that_includes_the_packages_rules_keeps_its_results_and_extends_its_runs(tmp_path):
    folder = Folder.unpacked("folder-40e75da.tar.gz", tmp_path)
    stored = {path.stem: json.loads(path.read_text())["eta"] for path in tmp_path.glob("results/demo/viscosity/*")}
    rows = folder.status()["points"]
    assert len(rows) == 2 and {row["point"]: row["eta"] for row in rows if row["state"] == "done"} == stored
    assert set(folder.planned()) == {"tables", "figures", "report", "all"}
    before = stress(folder)
    folder.edit("config/grid.yaml", "t_run: 200", "t_run: [200, 400]")
    folder.edit("config/grid.yaml", "t_run: 100", "t_run: 200")
    assert folder.run("snakemake", "tables", "--cores", "1").count("rule simulate:") == 2
    np.testing.assert_array_equal(stress(folder)[: len(before)], before)
    assert [row["state"] for row in folder.status()["points"]] == ["done"] * 3
    assert len(list(tmp_path.glob("results/demo/stores/*"))) == 2
