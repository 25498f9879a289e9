"""The campaigns of results/reference, as a fresh clone has them: with no stores, and without some curves."""

import json
import shutil
import subprocess

import pytest
from workflow.folders import ROOT, Folder


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    path = tmp_path_factory.mktemp("clone")
    listed = subprocess.run(["git", "ls-files", "-z", "results", "config", "profiles"], cwd=ROOT, capture_output=True)
    if listed.returncode:
        pytest.skip("needs a git checkout")
    for name in listed.stdout.decode().split("\0")[:-1]:
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(ROOT / name, path / name)
    Folder(path).take_rules_of_the_checkout()
    return Folder(path)


def not_done(clone, *grid):
    rows = json.loads(clone.run("ocpflow", "status", "--json", *grid))["points"]
    return {row["point"] for row in rows if row["state"] != "done"}


@pytest.mark.parametrize(
    "name",
    [
        "reference",
        "reference_checks",
        "reference_boxes",
        "reference_paper",
        "mixtures",
        "mixtures_survey",
        "thermodynamics",
        "magnetised",
        "magnetised_checks",
        "magnetised_boxes",
    ],
)
def test_no_md_is_planned_and_status_agrees(clone, name):
    grid = "--configfile", f"config/{name}.yaml"
    assert set(clone.planned(*grid)) <= {"tables", "figures", "report", "all"}
    assert not not_done(clone, *grid)


def test_make_reference_computes_every_file_of_every_point(clone):
    planned = clone.planned("--forceall", "--configfile", "config/mixtures.yaml")
    results = {path.stem for path in clone.path.glob("results/reference/mixtures/viscosity/*.json")}
    assert results and planned["simulate"] == planned["correlation"] == planned["sum_rules"] == results


def test_a_deleted_result_is_computed_again_with_its_curves(clone, tmp_path):
    grid = "--configfile", "config/mixtures.yaml"
    result = min(clone.path.glob("results/reference/mixtures/viscosity/*.json"))
    away = shutil.move(result, tmp_path)
    try:
        planned = clone.planned(*grid)
        assert planned["simulate"] == planned["correlation"] == not_done(clone, *grid) == {result.stem}
    finally:
        shutil.move(away, result)
