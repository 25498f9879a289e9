"""Outages, preemption and refusals, with stand-ins for Slurm's commands. None may end in a hang."""

import os
import re
from pathlib import Path

import pytest
from workflow.folders import TINY, Folder

from ocpflow.config.campaign import Campaign
from ocpflow.config.grid import load_grid

# Slurm's own words.
LIMIT = "QOSMaxSubmitJobPerUserLimit Batch job submission failed: Job violates accounting/QOS policy"
NO_CONTROLLER = "Unable to contact slurm controller (connect failure)"
TIMED_OUT = "Batch job submission failed: Socket timed out on send/recv operation"
NO_PARTITION = "Batch job submission failed: Invalid partition name specified"


@pytest.fixture
def submit(tmp_path):
    """Runs the simulation jobs of a grid, and returns Snakemake's output and each accepted sbatch call."""
    stand_in = tmp_path / "stand-in"
    stand_in.mkdir()
    for name in ("sbatch", "squeue", "sinfo", "sacct", "scontrol", "scancel"):
        (stand_in / name).symlink_to(Path(__file__).parent / "stand_in_slurm.sh")
    (stand_in / "submitted").touch()
    environment = os.environ | {"STAND_IN": str(stand_in), "PATH": f"{stand_in}{os.pathsep}{os.environ['PATH']}"}

    def run(points, status=0, profile=(), constants="", **scripts):
        folder = Folder.init(tmp_path / "my study", f"{TINY}points: {points}")
        if profile:
            folder.edit("profiles/slurm/config.yaml", *profile)
        folder.edit("Snakefile", "\ninclude:", f"from ocpflow.runner import slurm\n{constants}\ninclude:")
        for name, lines in scripts.items():
            (stand_in / name.replace("_", "-")).write_text("".join(f"{line}\n" for line in lines))
        campaign = Campaign(load_grid(config_folder=folder.path / "config"))
        markers = [campaign.marker(name) for name in campaign.points]
        flags = ["--profile", "slurm", "--slurm-init-seconds-before-status-checks", "1"]
        output = folder.run("snakemake", *markers, *flags, status=status, env=environment, timeout=200)
        assert all((folder.path / marker).exists() == (status == 0) for marker in markers)
        return output, (stand_in / "submitted").read_text().splitlines()

    return run


def test_a_job_that_is_preempted_or_leaves_the_queue_is_retried_unless_it_finished(submit):
    fates = ["PREEMPTED listed", "PREEMPTED forgotten", "FAILED forgotten", "COMPLETED forgotten"]
    output, calls = submit("{gamma: 20, ranks: 12}", fates=fates, squeue_errors=[NO_CONTROLLER] * 6)
    assert len(calls) == 4
    assert NO_CONTROLLER in output and "it is PREEMPTED" in output and "no longer known to Slurm" in output
    assert all(" --nodes=2 " in call for call in calls)  # the stand-in's nodes have eight cores


def test_a_submit_limit_costs_no_retry_and_jobs_finish_while_squeue_is_down(submit):
    output, calls = submit(
        "[{gamma: 20, ranks: 4}, {gamma: 30}]",
        profile=("retries: 10", "retries: 0"),
        sbatch_errors=[LIMIT] * 4,
        squeue_errors=[NO_CONTROLLER] * 500,
    )
    assert output.count(LIMIT) == 1
    assert sorted(" --nodes=1 " in call for call in calls) == [False, True]


def test_a_job_whose_sbatch_timed_out_is_submitted_again_only_if_slurm_lacks_it(submit):
    output, calls = submit(
        "{gamma: [20, 30, 40]}",
        profile=("retries: 10", "retries: 0"),
        sbatch_errors=[TIMED_OUT],
        sbatch_lost_answers=[TIMED_OUT] * 3,
        fates=["COMPLETED listed", "COMPLETED forgotten"],
        squeue_errors=[NO_CONTROLLER] * 3,
    )
    assert sorted(re.search(r"point=k0_g(\d+)", call)[1] for call in calls) == ["20", "30", "40"]
    assert output.count("submitted after all") == 2


def test_an_outage_that_lasts_stops_snakemake_with_the_cause(submit):
    scripts = dict(fates=["RUNNING listed"], squeue_errors=[NO_CONTROLLER] * 500)
    output, calls = submit("{gamma: 20}", status=1, constants="slurm.OUTAGE_SECONDS = 0", **scripts)
    assert len(calls) == 1 and f"Giving up, since squeue fails: slurm_load_jobs error: {NO_CONTROLLER}" in output


def test_refusals_that_last_are_named_in_the_summary(submit):
    errors = [NO_PARTITION, *[LIMIT] * 50]
    output, calls = submit("{gamma: [20, 30]}", status=1, constants="slurm.REFUSED_POLLS = 2", sbatch_errors=errors)
    summary = output.partition("Not finished")[2]
    assert not calls and "Trying to restart" not in output
    assert f"Slurm refused the job: sbatch: error: {NO_PARTITION}" in summary
    assert f"Slurm kept refusing the job: sbatch: error: {LIMIT}" in summary


def test_a_reserved_flag_in_slurm_extra_is_refused_once_with_the_key_to_use(submit):
    output, calls = submit("{gamma: 20}", status=1, profile=("USR1@120", "USR1@120 --qos=long"))
    assert not calls and "Trying to restart" not in output and "Traceback" not in output
    assert "cannot hold --qos; write `qos: VALUE`" in output.partition("Not finished")[2]
