"""Stopping, killing, resuming and extending real runs. The truth is an unbroken run."""

import json
import random
import signal
import time

import numpy as np
import pytest
import zarr
from runner.processes import (
    T_RUN,
    after_record,
    assert_same_series,
    checkpointed,
    contents,
    kill,
    running,
    simulate,
    wait_until,
)

from ocpflow.store import open_run, progress

ALWAYS = "--checkpoint-interval 1e-6"
GENERIC_CPU = "import os; os.environ.update(NUMBA_CPU_NAME='generic', NUMBA_CPU_FEATURES='')"
NO_ENGINE = "import sys; sys.modules['numba'] = None"


def test_a_longer_run_extends_the_store_and_equals_one_that_long_from_the_start(half_done, unbroken, tmp_path):
    marker = tmp_path / "done" / "run.json"
    assert "resuming" in simulate(half_done, f"--done {marker}")
    assert_same_series(half_done, unbroken)
    assert json.loads(marker.read_text())["t_run"] == T_RUN
    assert 0 < open_run(half_done, T_RUN / 2).core_seconds < open_run(half_done).core_seconds


def test_a_store_shows_just_the_length_asked_for_even_within_one_record(store):
    lengths = []
    for t_run in (2, 6, 4):
        simulate(store, "--t-eq 1 --sample-interval 0.4", t_run=t_run)
        group = zarr.open(store)
        assert open_run(store).records == 1
        assert group["time"][-1] == pytest.approx(group.attrs["t_run"])
        lengths.append(group["stress"].shape[0])
    assert lengths == [5, 15, 15]


def test_a_shorter_run_is_already_there(half_done, tmp_path):
    before = contents(half_done)
    assert "nothing to do" in simulate(half_done, f"--done {tmp_path}/done", t_run=100, prelude=NO_ENGINE)
    assert contents(half_done) == before
    assert json.loads((tmp_path / "done").read_text())["t_run"] == 100


def test_signals_checkpoint_in_equilibration_and_in_production(store, unbroken, tmp_path):
    equilibration = open_run(unbroken).settings.equilibration_blocks
    stops = {2: signal.SIGTERM, equilibration: signal.SIGUSR1, equilibration + 3: signal.SIGINT}
    for records, number in stops.items():
        prelude = after_record(records, f"os.kill(os.getpid(), {number.value})")
        log = simulate(store, f"--done {tmp_path}/done", status=128 + number, prelude=prelude)
        assert f"stopped by {number.name}" in log
        assert checkpointed(store) == records and not (tmp_path / "done").exists()
    simulate(store)
    assert_same_series(store, unbroken)


def test_kill_9_at_random_moments(store, unbroken):
    chance = random.Random(1)
    for _ in range(4):
        with running(store, ALWAYS) as process:  # so that most kills land inside a checkpoint
            goal = checkpointed(store) + chance.randint(2, 5)
            wait_until(lambda goal=goal: checkpointed(store) >= goal, process)
            time.sleep(chance.uniform(0, 0.03))
            kill(process)
    assert checkpointed(store) < checkpointed(unbroken)
    simulate(store)
    assert_same_series(store, unbroken)
    assert len(contents(store)) == len(contents(unbroken))


def test_kill_9_with_data_ahead_of_the_checkpoint(half_done, unbroken):
    prelude = """
import os
def replace(old, new, replace=os.replace):
    if str(new).endswith("run.zarr/zarr.json"):
        os.kill(os.getpid(), 9)
    replace(old, new)
os.replace = replace
"""
    before = open_run(half_done).records
    simulate(half_done, status=-9, prelude=prelude)
    assert open_run(half_done).records == before
    simulate(half_done)
    assert_same_series(half_done, unbroken)


def test_two_ranks_stop_together_and_resume_bit_for_bit(store, tmp_path):
    short = {"t_run": 60, "ranks": 2}
    simulate(tmp_path / "unbroken", "--t-eq 20", **short)
    prelude = after_record(3, "os.kill(os.getpid(), signal.SIGUSR1)", rank=1)
    simulate(store, "--t-eq 20", status=128 + signal.SIGUSR1, prelude=prelude, **short)
    assert checkpointed(store) == 3
    simulate(store, "--t-eq 20 --ranks 2", **short)
    assert_same_series(store, tmp_path / "unbroken", t_run=60)


@pytest.mark.parametrize("elsewhere", [{"ranks": 3}, {"prelude": GENERIC_CPU}], ids=["ranks", "cpu"])
def test_a_run_resumes_on_another_rank_count_or_cpu(half_done, unbroken, elsewhere):
    before = open_run(half_done)
    simulate(half_done, t_run=before.t_run + 40, **elsewhere)
    run, reference = open_run(half_done), open_run(unbroken, before.t_run + 40)
    assert np.array_equal(run.read("time"), reference.read("time"))
    assert_same_series(half_done, unbroken, before.t_run)
    # Round-off has not grown yet, so a doubled or missing sample would stand out.
    seam = slice(before.samples - 1, before.samples + 3)
    shear, expected = (item.read("stress").sum(axis=1)[seam, 3:] for item in (run, reference))
    assert np.abs(shear - expected).max() < 0.05 * np.abs(np.diff(expected, axis=0)).max()


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        ("--gamma 21", "gamma is 20 there, but 21 was asked for"),
        ("--kappa 2 --seed 5", "kappa is 0 there, but 2 was asked for; seed is 1 there"),
        ("--protocol paper", "mesh is"),
        ("--swap-interval 5", "swap_interval is 0 there"),
        ("--dt auto", "dt is 0.1 there, but now defaults to"),
    ],
)
def test_other_physics_is_refused_and_changes_nothing(half_done, flags, named):
    before = contents(half_done)
    assert named in simulate(half_done, flags, status=2)
    assert contents(half_done) == before


def test_new_defaults_and_a_new_tuner_do_not_strand_a_run(half_done, unbroken):
    prelude = """
import dataclasses, sys
import ocpflow.runner.job as job
old = job.make_settings
job.make_settings = lambda **asked: dataclasses.replace(old(**asked), tolerance=0.1, sample_steps=77)
sys.modules["ocpflow.engine.tuning.tuner"] = None
"""
    spelt_out = f"--seed 1 --cutoff {open_run(half_done).solver.cutoff!r}"  # the store's own values
    simulate(half_done, spelt_out, prelude=prelude)
    assert_same_series(half_done, unbroken)


def test_a_second_writer_is_refused_and_a_dead_one_does_not_block(half_done):
    stored = checkpointed(half_done)
    with running(half_done, t_run=1e6, prelude=after_record(stored + 2, "signal.pause()")) as process:
        wait_until(lambda: progress(half_done).t_run_wanted == 1e6, process)
        assert f"in use: process {process.pid}" in simulate(half_done, status=2)
        now = progress(half_done)
        assert now.running and now.records_done > stored and now.seconds_left(1e6) > 0
        assert 0 < now.share(1e6) < 0.01
        kill(process)
    assert not progress(half_done).running
    simulate(half_done)
    assert progress(half_done).share(T_RUN) == 1


def test_a_target_error_ends_at_the_same_length_after_a_kill(store, tmp_path):
    flags = f"--target-error 0.07 --max-t-run 50000 --done {tmp_path}/done"
    simulate(tmp_path / "unbroken", flags)
    length = json.loads((tmp_path / "done").read_text())["t_run"]
    assert T_RUN < length < 50000
    (tmp_path / "done").unlink()
    prelude = after_record(checkpointed(tmp_path / "unbroken") - 2, "os.kill(os.getpid(), 9)")
    simulate(store, f"{flags} --checkpoint-interval 0.2", status=-9, prelude=prelude)
    simulate(store, flags)
    assert json.loads((tmp_path / "done").read_text())["t_run"] == length
    assert_same_series(store, tmp_path / "unbroken", length)
