"""Several files or stores in one command: replicas, restarts and copies."""

import numpy as np
import pytest
from readers.pressure_files import DATA, ETA, is_true_eta, tensor, text_of, viscosity

from ocpflow import simulate
from ocpflow.cli.main import main

FLAGS = ["--units", "metal", "--volume", "27000", "--temperature", "300"]
NAMES = "pxx pyy pzz pxy pxz pyz"
WHOLE = tensor(3000) / 1e5


@pytest.fixture
def write(tmp_path):
    def write(name, rows, start=0, stride=10):
        steps = [] if start is None else [start + stride * np.arange(len(rows))]
        (tmp_path / name).write_text(text_of(NAMES if start is None else f"# TimeStep {NAMES}", *steps, rows))
        return tmp_path / name

    return write


@pytest.fixture
def ask(capsys):
    return lambda *words, timestep=0.002: viscosity(capsys, *words, *FLAGS, "--timestep", timestep)


@pytest.mark.parametrize(
    "starts", [(0, 0, 0), (0, 1000, 2000), (0, 10**5, 2 * 10**5)], ids=["same", "staggered", "gaps"]
)
def test_replicas_are_pooled(write, ask, starts):
    files = [write(f"r{seed}", tensor(2000, seed=seed) / 1e5, start) for seed, start in enumerate(starts)]
    found, alone = ask(*files), [ask(file) for file in files]
    assert is_true_eta(found) and (found["combined"], found["samples"]) == ("replicas", 6000)
    assert [run["eta"] for run in found["runs"]] == [each["eta"] for each in alone]
    assert found["eta_error"] < min(each["eta_error"] for each in alone)
    assert [run["files"] for run in found["runs"]] == [[str(file)] for file in files]


def test_short_replicas_do_not_pass_their_bias_on(write, ask):
    found = ask(*(write(f"r{seed}", tensor(150, seed=seed) / 1e5) for seed in range(30)))
    assert found["eta"] == pytest.approx(ETA, abs=3 * found["eta_error"]) and found["eta_error"] < 0.2 * ETA


@pytest.mark.parametrize("overlap", [0, 1, 300])
def test_restarts_in_any_order_give_what_the_whole_run_does(write, ask, overlap):
    parts = [write(f"p{row}", WHOLE[row : row + 1000 + overlap], 10 * row) for row in (2000, 0, 1000)]
    for skip in (0, 1200):
        found, whole = ask(*parts, "--skip", skip), ask(write("whole", WHOLE), "--skip", skip)
        assert (found["combined"], found["samples"], found["flags"]) == ("restarts", 3000 - skip, whole["flags"])
        assert found["eta"] == pytest.approx(whole["eta"]) and "steps or times carry on" in found["combined_because"]


def test_files_without_a_clock_are_restarts_if_their_stress_shows_it(write, ask):
    fine = tensor(3000, 0.001) / 1e5
    for series, resumed, combined in ((WHOLE, 1400, "restarts"), (fine, 1500, "restarts"), (WHOLE, 2000, "replicas")):
        found = ask(write("a", series[:1500], None), write("b", series[resumed:], None), timestep=0.02)
        assert (found["combined"], found["samples"]) == (combined, 1500 + min(1500, 3000 - resumed))


def test_the_user_may_choose(write, ask):
    first, second = write("a", WHOLE[:1500]), write("b", WHOLE[1500:], 15000)
    found = ask(first, second, "--combine", "replicas")
    assert (found["combined"], found["combined_because"]) == ("replicas", "--combine replicas says so")
    assert ask(first, write("reset", WHOLE[1500:]), "--combine", "restarts")["eta"] == ask(first, second)["eta"]
    assert "500 row(s) are missing" in ask(first, write("c", WHOLE[2000:], 20000), "--combine", "restarts")
    assert "0.02 and 0.04 apart" in ask(first, write("d", WHOLE[1500::2], 15000, 20), "--combine", "restarts")
    assert "share rows" in ask(first, write("e", WHOLE[1000:], 10000), "--combine", "replicas")


def test_one_run_counts_once_however_it_is_given(tmp_path, write, ask):
    whole = write("whole", WHOLE)
    (tmp_path / "p.csv").write_text(text_of("t,pxy,pxz,pyz", 0.02 * np.arange(3000), WHOLE[:, 3:], separator=","))
    for copy in (whole, write("start", WHOLE[:900]), write("thinned", WHOLE[::3], 0, 30), tmp_path / "p.csv"):
        found = ask(copy, whole)
        assert found["eta_error"] == pytest.approx(ask(whole)["eta_error"]) and "count once" in found["notices"][0]


def test_replicas_may_differ_in_format_and_interval_and_share_their_start(tmp_path, write, ask):
    other = tensor(4000, 0.01, seed=5)[:, 3:] / 1e9
    other[0] = WHOLE[0, 3:] / 1e4
    (tmp_path / "p.csv").write_text(text_of("t,pxy (GPa),pxz,pyz", 0.01 * np.arange(4000), other, separator=","))
    found = ask(write("a", WHOLE), tmp_path / "p.csv")
    assert is_true_eta(found) and found["combined"] == "replicas"


def test_files_of_different_states_are_flagged_or_refused(tmp_path, write, ask):
    first = write("a", WHOLE)
    slower = ask(first, write("b", tensor(3000, 0.004, seed=2) / 1e5))  # five times as viscous
    assert slower["flags"][0].startswith("replica scatter") and slower["scatter"]["ratio"] > 4
    assert "the pressure is" in ask(first, write("c", tensor(3000, seed=2, pressure=1e9) / 1e5))["flags"][0]
    for name, kelvins in (("cold", 300), ("hot", 400)):
        columns = 10 * np.arange(500), np.full(500, kelvins), tensor(500, seed=kelvins) / 1e5
        (tmp_path / name).write_text(text_of(f"LAMMPS (2 Aug 2023)\nStep Temp {NAMES}", *columns))
    assert "temperature is 300 in one and 400 in the other" in ask(tmp_path / "cold", tmp_path / "hot")


def test_the_text_says_what_was_assumed(write, capsys):
    files = write("a", WHOLE[:1500]), write("b", WHOLE[1500:], 15000), write("c", tensor(seed=3) / 1e5)
    assert main(["viscosity", *map(str, files), *FLAGS, "--timestep", "0.002"]) == 0
    shown = capsys.readouterr().out
    assert "3 file(s), pooled as 2 replicas" in shown and f"{files[0]} + {files[1]}" in shown


def test_stores_are_pooled_as_replicas(tmp_path, capsys):
    stores = [tmp_path / f"{seed}.zarr" for seed in (1, 2)]
    for seed, store in enumerate(stores, 1):
        simulate(store=store, gamma=10, kappa=3, particles=54, t_eq=10, t_run=200, seed=seed)
    found, alone = viscosity(capsys, *stores, stores[0]), [viscosity(capsys, store)["eta"] for store in stores]
    assert (found["combined"], found["seeds"], len(found["notices"])) == ("replicas", [1, 2], 1)
    assert found["eta"] == pytest.approx(np.mean(alone))
    assert "are no replicas" in viscosity(capsys, stores[0], DATA / "format-1.zarr")
    assert "either stores or pressure files" in viscosity(capsys, stores[0], DATA / "log.lammps")
