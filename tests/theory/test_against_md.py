"""The theories against small runs of the engine, through benchmarks/theory_against_md.py."""

import runpy
from pathlib import Path

import pytest

from ocpflow.cli.main import main
from ocpflow.store import open_run
from ocpflow.theory import viscosity
from ocpflow.transport.viscosity import analyse_run

BENCHMARK = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks/theory_against_md.py"))


def small_run(folder, gamma):
    store = folder / "run.zarr"
    options = f"--gamma {gamma} --particles 128 --t-eq 300 --t-run 4000"
    assert main(["simulate", str(store), *options.split()]) == 0
    return analyse_run(open_run(store))


def test_the_bridge_brings_hnc_to_the_engines_structure(tmp_path):
    result = small_run(tmp_path, 100)
    with_bridge, plain = (BENCHMARK["structure_misses"](result, bridge)[0] for bridge in (True, False))
    assert with_bridge < 0.03 < 0.06 < plain  # counting noise is about 0.015 in so short a run


def test_both_theories_hold_at_moderate_coupling(tmp_path, capsys):
    result = small_run(tmp_path, 10)
    assert BENCHMARK["structure_misses"](result, True)[0] < 0.03
    # Binary collisions ignore the volume that neighbours exclude, so they give too long a free path.
    assert 1 < viscosity("ept", 10) / result.eta_kinetic < 1.7

    (tmp_path / "viscosity").mkdir()
    result.save(tmp_path / "viscosity/run.json")
    capsys.readouterr()
    BENCHMARK["main"](tmp_path)
    last_row = capsys.readouterr().out.splitlines()[-1].split("|")
    assert float(last_row[3]) == pytest.approx(0.118, abs=1e-3)  # theory_checks.csv
