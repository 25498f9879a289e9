import os
from pathlib import Path

import pytest

from ocpflow.cli.main import main


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def test_a_second_init_restores_what_is_missing():
    assert main(["init", "."]) == 0
    whole = contents()
    os.remove("config/demo.yaml")
    assert main(["init", "."]) == 0
    assert contents() == whole and Path("slurm/config.yaml").is_file()


def test_init_never_overwrites(capsys):
    assert main(["init", "."]) == 0
    Path("config/grid.yaml").write_text("points: {gamma: 7}")
    os.remove("Snakefile")
    before = contents()
    assert main(["init", "."]) == 2
    assert "config/grid.yaml exists and differs" in capsys.readouterr().err and contents() == before


def test_init_names_a_folder_it_cannot_make(capsys):
    Path("file").touch()
    assert main(["init", "file/study"]) == 2
    assert "cannot write file/study" in capsys.readouterr().err
