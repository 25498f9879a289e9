"""The commands, markers and failures of a campaign's jobs."""

import atexit
import shlex
import shutil
from pathlib import Path

import pytest

from ocpflow.cli.main import main
from ocpflow.config import protocols
from ocpflow.config.campaign import Campaign
from ocpflow.config.grid import load_grid
from ocpflow.store.manifest import read_manifest

STORE = Path(__file__).parents[1] / "data/store/format-1.zarr"  # holds t_run = 30


def campaign_of(folder, text):
    (folder / "grid.yaml").write_text(text)
    return Campaign(load_grid(config_folder=folder), folder / "results")


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def test_editing_fast_in_a_checkout_leaves_the_jobs_of_other_protocols_alone(tmp_path, monkeypatch):
    write(tmp_path / "config/protocols.yaml", "fast: {dt: 0.0123}\nmine: {particles: 64, t_eq: 0}")
    monkeypatch.setattr(protocols, "template_folder", lambda: tmp_path)
    monkeypatch.setattr("signal.signal", lambda *arguments: None)  # pytest keeps its own Ctrl-C
    campaign = campaign_of(tmp_path, "protocol: mine\npoints: {gamma: 20, t_run: 1}")
    ((name, point),) = campaign.points.items()
    assert main(shlex.split(campaign.simulate_command(name, "mpiexec", 1))[1:]) == 0
    assert read_manifest(campaign.store(name)).settings == point.settings


@pytest.mark.parametrize(("store", "kept"), [("away", [20, 500]), ("back", [20]), ("begun again", [])])
@pytest.mark.parametrize("killed", [False, True])
def test_a_marker_outlasts_its_stores_absence_unless_the_store_no_longer_bears_it_out(
    tmp_path, monkeypatch, store, kept, killed
):
    at_exit = []
    monkeypatch.setattr(atexit, "register", at_exit.append)
    campaign = campaign_of(tmp_path, "protocol: fast\npoints: {gamma: 20, t_run: [20, 500]}")
    for name, point in campaign.points.items():
        write(campaign.marker(name), f'{{"t_run": {point.t_run}}}')
    campaign.forget_deleted_stores()
    assert not any(campaign.marker(name).exists() for name in campaign.points)
    if store == "back":
        shutil.copytree(STORE, campaign.store(name))
    elif store == "begun again":
        campaign.store(name).mkdir(parents=True)
    if killed:
        at_exit.clear()
        campaign.forget_deleted_stores()
    at_exit[0]()
    assert [point.t_run for name, point in campaign.points.items() if campaign.marker(name).exists()] == kept
    assert len(list(campaign.marker(name).parent.iterdir())) == len(kept)


@pytest.mark.parametrize(
    ("log", "shown"),
    [
        ("/usr/bin/bash: line 1: mpiexec: command not found\n", "the launcher mpiexec was not found: load an MPI"),
        ("bash: /opt/mpi/bin/mpirun: No such file or directory\n", "the launcher /opt/mpi/bin/mpirun was not found"),
        ("tuning\nocpflow simulate: error on rank 1: the disk is full\nAbort(1)\n", "rank 1: the disk is full"),
        ("a\nb\nc\nsrun: error: n1: task 0: Out Of Memory\n\n", "log ends:\n    b\n    c\n    srun: error: n1"),
    ],
)
def test_the_summary_gives_a_cause_or_the_end_of_the_log(tmp_path, log, shown):
    campaign = campaign_of(tmp_path, "protocol: fast\npoints: {gamma: 20}")
    write(campaign.log(*campaign.points), log)
    assert shown in campaign.unfinished_report()
