"""A point's state, from the files of a released folder with one finished point."""

import shutil

import pytest
from workflow.folders import Folder

from ocpflow.config.campaign import ERROR_PREFIX, Campaign
from ocpflow.config.grid import load_grid
from ocpflow.runner.status import point_status


@pytest.fixture
def campaign(tmp_path, monkeypatch):
    Folder.of_first_release(tmp_path).edit("config/grid.yaml", "t_run: 200", "t_run: [200, 400]")
    monkeypatch.chdir(tmp_path)
    return Campaign(load_grid())


def states(campaign):
    return [point_status(campaign, name).state for name in campaign.points]


@pytest.mark.parametrize(
    ("removed", "state"),
    [
        ("", "done"),
        ("stores", "done"),
        ("viscosity", "done"),  # only the analysis is left
        ("stores done correlation sum_rules", "done"),  # as in a clone
        ("stores correlation", "waiting"),
        ("stores done viscosity", "waiting"),
        ("done viscosity", "stopped"),
    ],
)
def test_a_point_is_done_if_it_needs_no_md(campaign, removed, state):
    for folder in removed.split():
        shutil.rmtree(campaign.folder / folder)
    assert states(campaign) == [state, "waiting"]


def test_a_result_that_is_still_empty_is_none(campaign):
    name, _ = campaign.points
    shutil.rmtree(campaign.store(name))
    campaign.result(name).write_text("")
    assert (point_status(campaign, name).state, point_status(campaign, name).eta) == ("waiting", None)


def test_a_longer_point_counts_the_shared_run_and_names_its_failure(campaign):
    _, name = campaign.points
    campaign.log(name).parent.mkdir(parents=True)
    campaign.log(name).write_text(f"production\n{ERROR_PREFIX}the disk is full\n")
    status = point_status(campaign, name)
    assert status.state == "stopped" and status.problem.startswith("the disk is full\n  log: ")
    assert status.share == pytest.approx(0.5, abs=0.15) and status.seconds_left > 0
