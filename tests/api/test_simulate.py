"""`ocpflow.simulate` is the command, called from Python."""

import argparse
import inspect
import os
import signal
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import ocpflow
from ocpflow.cli import simulate as command
from ocpflow.model.options import OPTIONS, PHYSICAL
from ocpflow.runner.display import Display
from ocpflow.store import open_run, progress
from ocpflow.store.manifest import read_manifest

POINT = {"gamma": 20, "particles": 64, "dt": 0.1, "t_eq": 40, "t_run": 200}


def stress(path):
    return open_run(path).read("stress")


@pytest.fixture(scope="module")
def by_command(tmp_path_factory):
    store = tmp_path_factory.mktemp("command") / "run.zarr"
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in POINT.items()]
    subprocess.run([sys.executable, "-m", "ocpflow", "simulate", store, *flags], check=True, capture_output=True)
    return store


@pytest.fixture
def temporary_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return tmp_path


def signal_in_production(monkeypatch, number):
    """This process gets the signal once, at the first checkpoint after equilibration."""
    sent = []

    def show(self, phase, *_):
        if phase.startswith("production") and not sent:
            sent.append(os.kill(os.getpid(), number))

    monkeypatch.setattr(Display, "show", show)


def test_every_flag_is_a_keyword():
    parser = argparse.ArgumentParser(add_help=False)
    command.configure(parser)
    keywords = {*inspect.signature(ocpflow.simulate).parameters, *OPTIONS, *PHYSICAL, "resolved"}
    assert {action.dest for action in parser._actions} <= keywords


def test_a_quiet_run_in_a_thread_with_numpy_numbers_equals_the_commands(by_command, capsys):
    point = POINT | {"gamma": np.float32(20), "particles": np.int64(64), "seed": None}
    with ThreadPoolExecutor(1) as pool:
        run = pool.submit(ocpflow.simulate, **point, progress=False).result()
    assert np.array_equal(stress(run.path), stress(by_command))
    assert capsys.readouterr() == ("", "")


def test_a_shorter_request_gives_the_first_part(by_command):
    assert ocpflow.simulate(**POINT | {"t_run": 100}, store=by_command).t_run == 100
    assert ocpflow.open_run(by_command).t_run == 200


def test_ctrl_c_keeps_even_a_temporary_run(by_command, temporary_folder, monkeypatch):
    signal_in_production(monkeypatch, signal.SIGINT)
    with pytest.raises(KeyboardInterrupt) as stop:
        ocpflow.simulate(**POINT, checkpoint_interval=1e-9)
    (store,) = temporary_folder.glob("*/run.zarr")
    assert str(store) in stop.value.__notes__[0]
    assert 0 < progress(store).t_run < 200 and not progress(store).running
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    ocpflow.simulate(**POINT, store=store)
    assert np.array_equal(stress(store), stress(by_command))


def test_the_callers_own_handler_has_its_turn_after_the_checkpoint(tmp_path, monkeypatch):
    signal_in_production(monkeypatch, signal.SIGTERM)
    store, seen = tmp_path / "run.zarr", []
    previous = signal.signal(signal.SIGTERM, lambda *_: seen.append(progress(store).running))
    try:
        with pytest.raises(ocpflow.RunError, match="stopped by SIGTERM with nothing lost"):
            ocpflow.simulate(**POINT, store=store, checkpoint_interval=1e-9)
    finally:
        signal.signal(signal.SIGTERM, previous)
    assert seen == [False]


def test_two_ranks_stop_at_a_checkpoint_and_pass_on_their_errors(tmp_path, monkeypatch):
    store = tmp_path / "a folder" / "run.zarr"
    signal_in_production(monkeypatch, signal.SIGINT)
    with pytest.raises(KeyboardInterrupt):
        ocpflow.simulate(**POINT | {"t_run": 1e7}, store=store, ranks=2)
    assert [launch.ranks for launch in read_manifest(store).launches] == [2]
    assert progress(store).t_run > 0 and not progress(store).running
    with pytest.raises(ocpflow.InputError, match="holds another run: seed is 1 there"):
        ocpflow.simulate(**POINT, seed=2, store=store, ranks=2)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"gamma": -1}, "gamma must be positive"),
        ({"gamma": None}, "gamma is missing"),
        ({"gamma": [1, 2]}, "gamma must be a number, not a list"),
        ({"t_run": None}, "^t_run is required"),
        ({"t_run": float("nan")}, "t_run must be a number"),
        ({"target_error": 0.1}, "^target_error and max_t_run go together"),
        ({"particle": 100}, "did you mean particles"),
        ({"particles": 64.5}, "particles must be a whole number"),
        ({"ranks": 0}, "ranks must be positive"),
        ({"store": 3}, "store must be a path"),
        ({"protocol": "fats"}, "did you mean fast"),
    ],
)
def test_bad_input_is_named_and_leaves_nothing(change, message, temporary_folder):
    with pytest.raises(ocpflow.InputError, match=message):
        ocpflow.simulate(**POINT | change)
    assert list(temporary_folder.iterdir()) == []


def test_importing_is_light_and_a_temporary_store_goes_with_the_process():
    script = """
import sys, ocpflow
assert not {"numpy", "zarr"} & sys.modules.keys()
ocpflow.simulate, ocpflow.Run
assert not {"numba", "mpi4py", "matplotlib", "pandas"} & sys.modules.keys()
with ocpflow.api.running._temporary_store() as store:
    store.mkdir()
assert store.exists()
print(store)
"""
    printed = subprocess.run([sys.executable, "-c", script], check=True, capture_output=True, text=True).stdout
    assert printed.strip().endswith("run.zarr") and not Path(printed.strip()).parent.exists()
