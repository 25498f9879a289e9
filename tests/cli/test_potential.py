"""`ocpflow potential`, against the closed forms that its inputs stand for."""

import json

import numpy as np
import pytest

from ocpflow.cli.main import main

IONS = ["--charge", "3", "--mass", "27 u", "--density", "6e22 cm^-3", "--temperature", "5 eV", "--screening", "0.75 A"]


def potential(*words):
    return main(["potential", *map(str, words)])


def test_a_table_that_it_writes_reads_back_as_the_same_potential(tmp_path, capsys):
    assert potential(*IONS, "--output", tmp_path / "a.table") == 0
    files = ["--output", tmp_path / "a.csv", "--plot", tmp_path / "a.png"]
    assert potential("--potential", tmp_path / "a.table", *files) == 0
    assert (tmp_path / "a.csv").read_text(encoding="utf-8").startswith("r (Å),energy (eV),force (eV/Å)\n")
    r, energy, force = np.loadtxt(tmp_path / "a.csv", delimiter=",", skiprows=1, encoding="utf-8").T
    exact = 9 * 14.399645 * np.exp(-r / 0.75) / r
    assert energy == pytest.approx(exact, rel=1e-6, abs=1e-6)
    assert force == pytest.approx(exact * (1 / r + 1 / 0.75), rel=1e-5, abs=1e-9)
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert "note: the potential is cut off at" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["mix.table", "mix.csv"])
def test_a_mixture_keeps_each_pairs_well(tmp_path, capsys, name):
    state = ["--species=element=Ar,fraction=0.5", "--species=element=Kr,fraction=0.5"]
    state += ["--density", "1.8 g/cc", "--temperature", "120 K", "--json"]
    depths = {"Ar-Ar": 0.01, "Ar-Kr": 0.012, "Kr-Kr": 0.015}
    forms = [f"--potential={pair}=lj:epsilon={depth} eV,sigma=3.5 A" for pair, depth in depths.items()]
    for words in [*forms, "--output", tmp_path / name], ["--potential", tmp_path / name]:
        assert potential(*state, *words) == 0
        wells = [each["well"] for each in json.loads(capsys.readouterr().out)["pairs"].values()]
        assert [each["energy_ev"] for each in wells] == pytest.approx(
            [-0.983683 * x for x in depths.values()], rel=1e-4
        )
        assert [each["r_angstrom"] for each in wells] == pytest.approx([3.5 * 2 ** (1 / 6)] * 3, rel=1e-3)


def test_it_does_not_write_over_what_it_reads(tmp_path, capsys):
    (path := tmp_path / "a.table").write_text("mine")
    assert potential("--potential", f"{path}:ION", "--output", path) == 2
    assert "the file that is read" in capsys.readouterr().err and path.read_text() == "mine"
