import os
import shutil

import pytest
from runner.processes import T_RUN, simulate


@pytest.fixture(scope="session")
def unbroken(tmp_path_factory):
    """The run that every interrupted one has to equal."""
    store = tmp_path_factory.mktemp("unbroken") / "run.zarr"
    simulate(store)
    return store


@pytest.fixture(scope="session")
def _first_half(tmp_path_factory):
    store = tmp_path_factory.mktemp("half") / "run.zarr"
    simulate(store, t_run=T_RUN / 2)
    return store


@pytest.fixture
def store(tmp_path):
    return tmp_path / "a folder" / "run.zarr"


@pytest.fixture
def half_done(_first_half, store):
    return shutil.copytree(_first_half, store)


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    """Puts a shell script of the given name first on the PATH."""
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")

    def write(name, script):
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)

    return write
