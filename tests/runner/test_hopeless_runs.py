"""Runs that cannot give a number are refused, or warned of, before they cost anything."""

import json
import signal
import subprocess

import pytest

from ocpflow.cli.main import main
from ocpflow.runner import memory

WEAK = ["--gamma=20", "--particles=64", "--method=shear", "--shear-rate=1e-12"]


def test_a_run_that_cannot_fit_in_memory_is_refused_and_leaves_nothing(tmp_path, monkeypatch, capsys):
    (limit := tmp_path / "memory.max").write_text(f"{4 * 2**30}\n")
    monkeypatch.setattr(memory, "_GROUP_LIMITS", [limit])
    assert main(["simulate", str(tmp_path / "run.zarr"), "--gamma=20", "--t-run=10", "--particles=1e7"]) == 2
    assert "10000000 particles need about" in capsys.readouterr().err
    assert not (tmp_path / "run.zarr").exists()


def test_a_rate_that_is_lost_in_noise_is_named_before_and_after_the_run(tmp_path, capsys):
    store = str(tmp_path / "run.zarr")
    assert main(["simulate", store, *WEAK, "--t-run=300"]) == 0
    assert "will be lost in noise" in capsys.readouterr().err
    assert main(["viscosity", store, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert [flag.partition(":")[0] for flag in found["flags"]] == ["weak shear"] and found["eta_infinite"] is None


@pytest.mark.parametrize("length", [[], ["--target-error=0.01"]])
def test_such_a_rate_gets_no_length_of_its_own(tmp_path, capsys, length):
    assert main(["simulate", str(tmp_path / "run.zarr"), *WEAK, *length]) == 2
    assert "drives so little stress" in capsys.readouterr().err


def test_a_large_run_says_what_it_is_doing_and_heeds_a_signal_while_it_is_tuned(tmp_path):
    command = ["ocpflow", "simulate", tmp_path / "run.zarr", "--gamma=20", "--t-run=10", "--particles=1e6"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        assert "choosing the cut-off and the mesh for 1000000 particles" in process.stderr.readline()
        process.terminate()
        assert "stopped by SIGTERM" in process.stderr.read()
    assert process.returncode == 128 + signal.SIGTERM and not (tmp_path / "run.zarr").exists()
