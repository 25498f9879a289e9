"""What goes wrong around a real run, and what the user is told."""

import ctypes
import os
import pty
import resource
import subprocess
import time

import psutil
import pytest
from runner.processes import (
    PATIENCE,
    after_record,
    assert_same_series,
    checkpointed,
    command,
    contents,
    simulate,
)

from ocpflow.cli.main import main
from ocpflow.store import open_run


@pytest.mark.parametrize(("rank", "error"), [(1, "MemoryError"), (0, "OSError"), (1, "RunError")])
def test_an_error_on_one_rank_ends_the_job(store, tmp_path, rank, error):
    action = f"open({str(tmp_path / 'failed')!r}, 'w').close(); raise {error}('the cause')"
    prelude = "from ocpflow.errors import RunError" + after_record(1, action, rank)
    job = subprocess.run(command(store, ranks=2, prelude=prelude), capture_output=True, text=True, timeout=PATIENCE)
    assert time.time() - (tmp_path / "failed").stat().st_mtime < 15
    assert job.returncode != 0
    assert f"error on rank {rank}" in job.stderr and "the cause" in job.stderr
    deadline = time.monotonic() + 5  # the launcher may return a moment before its last rank is gone
    while any(str(store) in (item.info["cmdline"] or ()) for item in psutil.process_iter(["cmdline"])):
        assert time.monotonic() < deadline
        time.sleep(0.1)


def test_the_wrong_rank_count_stops_before_writing(store):
    assert "asked for 2 MPI ranks and got 1" in simulate(store, "--ranks 2", status=2)
    assert simulate(store, "--ranks 3", status=2, ranks=2).count("asked for 3 MPI ranks and got 2") == 1
    assert not store.parent.exists()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_loses_nothing(half_done, unbroken):
    before = checkpointed(half_done)
    for victim in ("stress/c.0.0.0", "zarr.json"):  # the first write of a checkpoint, and the last
        (half_done / f"{victim}.partial").symlink_to("/dev/full")
        assert "No space left on device" in simulate(half_done, status=1)
        assert checkpointed(half_done) == before
        open_run(half_done).verify()
    simulate(half_done)
    assert_same_series(half_done, unbroken)


def test_a_write_that_stops_halfway_loses_nothing(half_done, unbroken):
    size = (half_done / "stress/c.0.0.0").stat().st_size

    def quota():
        resource.setrlimit(resource.RLIMIT_FSIZE, (size + 100, size + 100))

    assert "File too large" in simulate(half_done, status=1, preexec_fn=quota)
    assert_same_series(half_done, unbroken, open_run(half_done).t_run)


def test_an_unwritable_folder(store):
    def obey_permissions():
        if os.geteuid() == 0:
            assert ctypes.CDLL(None).prctl(24, 1) == 0  # PR_CAPBSET_DROP, CAP_DAC_OVERRIDE

    store.parent.mkdir(mode=0o555)
    log = simulate(store, status=2, preexec_fn=obey_permissions)
    assert f"cannot write to {store}: Permission denied" in log


def test_a_folder_of_other_files_is_left_alone(tmp_path):
    (tmp_path / "thesis.tex").write_text("mine")
    assert "not an ocpflow store" in simulate(tmp_path, status=2)
    assert "not an ocpflow store" in simulate(tmp_path / "thesis.tex", status=2)
    assert contents(tmp_path) == {tmp_path / "thesis.tex": b"mine"}


@pytest.mark.parametrize("victim", ["stress/c.*", "restart/*.npy", "zarr.json"])
def test_a_damaged_store_is_neither_extended_nor_overwritten(half_done, victim):
    (file,) = half_done.glob(victim)
    file.write_bytes(file.read_bytes()[:-9])
    before = contents(half_done)
    log = simulate(half_done, status=2)
    assert "is damaged" in log and file.name in log
    assert contents(half_done) == before


def test_a_damaged_store_gives_no_viscosity(half_done, capsys):
    shard = bytearray((half_done / "stress/c.0.0.0").read_bytes())
    shard[1000] ^= 1
    (half_done / "stress/c.0.0.0").write_bytes(shard)
    assert main(["viscosity", str(half_done), "--json"]) == 2
    output = capsys.readouterr()
    assert output.out == "" and "is damaged" in output.err


def test_a_blow_up_names_the_setting_to_change(store):
    log = simulate(store, "--gamma 0.1 --dt 0.2 --core-radius 0 --t-eq 20", t_run=1e6, status=1)
    assert "blew up" in log and "--dt" in log


def test_a_force_error_above_the_tolerance_gets_a_warning(store):
    log = simulate(store, "--alpha 0.5 --cutoff 2.5 --mesh 8 --tolerance 1e-5 --t-eq 0", t_run=1)
    assert "exceeds the tolerance 1e-05" in log


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--gamma nan", "gamma must be a number"),
        ("--t-run -5", "t_run must be positive"),
        ("--particles 10.5", "particles must be a whole number"),
        ("--protocol fats", "did you mean fast?"),
        ("--target-error 0.01", "go together"),
        ("--target-error 2 --max-t-run 1e5", "is a fraction"),
        ("--target-error 0.01 --max-t-run 5", "is less than --t-run"),
    ],
)
def test_bad_flags_write_nothing(store, flags, message):
    assert message in simulate(store, flags, status=2)
    assert not store.parent.exists()


def test_a_terminal_gets_a_bar_and_a_log_gets_lines(half_done):
    log = simulate(half_done, t_run=500)
    assert "100%  production" in log and "|" not in log
    screen, terminal = pty.openpty()
    subprocess.run(command(half_done, t_run=550), stderr=terminal, check=True, timeout=PATIENCE)
    assert b"100% |" in os.read(screen, 2**16)
    os.close(screen)
    os.close(terminal)
