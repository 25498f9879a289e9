"""A folder that release 0.1.0 wrote and ran, with that release's own rules, under today's package."""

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
