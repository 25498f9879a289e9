"""`ocpflow export`, on real stores. ASE is the outside reader."""

import io
import shutil
from pathlib import Path

import ase.io
import numpy as np
import pandas as pd
import pytest

import ocpflow
from ocpflow.cli.main import main

OLD_STORE = Path(__file__).parents[1] / "data/store/format-1.zarr"
SMALL = {"particles": 64, "t_eq": 100, "progress": False}


@pytest.fixture(scope="module")
def sheared():
    return ocpflow.simulate(20, 2, method="shear", shear_rate=0.013, t_run=100, **SMALL)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def export(*arguments):
    return main(["export", *map(str, arguments)])


@pytest.mark.parametrize(("name", "ase_format"), [("t.xyz", "extxyz"), ("t.dump", "lammps-dump-text")])
def test_ase_reads_the_trajectory_of_an_old_store_which_stays_unchanged(name, ase_format, tmp_path, capsys):
    before = contents(OLD_STORE)
    assert export(OLD_STORE, "trajectory", "--frames", 3, "--interval", 2, "--output", tmp_path / name) == 0
    assert "goes on from the last checkpoint" in capsys.readouterr().err
    assert contents(OLD_STORE) == before

    run, read = ocpflow.open_run(OLD_STORE), ase.io.read(tmp_path / name, ":", ase_format)
    for atoms, frame in zip(read, run.frames(3, 2), strict=True):
        assert atoms.pbc.all() and atoms.cell[:] == pytest.approx(run.box_length * np.eye(3))
        assert atoms.positions == pytest.approx(frame.positions, abs=1e-6)
    checkpoint = np.load(next(OLD_STORE.glob("restart/*.npy")))[0]
    assert read[0].positions == pytest.approx(checkpoint % run.box_length, abs=1e-6)


def test_frames_are_as_far_apart_as_their_times_say(sheared):
    """Over a short time a particle moves by its mean velocity times that time, and the tilt grows at the shear rate."""
    for run, rate in ((ocpflow.open_run(OLD_STORE), 0), (sheared, 0.013)):
        first, second = run.frames(2, 0.1)
        elapsed, moved = second.time - first.time, second.positions - first.positions
        unwrapped = np.linalg.norm(moved, axis=1) < 1
        velocity = (first.velocities + second.velocities)[unwrapped] / 2
        assert unwrapped.sum() > 0.7 * len(moved)
        assert (moved[unwrapped] * velocity).sum() / (velocity**2).sum() == pytest.approx(elapsed, rel=0.03)
        assert (second.cell - first.cell)[1, 2] / run.box_length == pytest.approx(rate * elapsed)


@pytest.mark.parametrize(("name", "ase_format"), [("t.extxyz", "extxyz"), ("t.lammpstrj", "lammps-dump-text")])
def test_a_sheared_cell_keeps_the_particles_apart(sheared, name, ase_format, tmp_path):
    """With a wrong tilt, particles overlap across the face. At Γ = 20, κ = 2, a pair at 0.5 a would cost 15 kT."""
    sheared.write_trajectory(tmp_path / name, frames=12, interval=7)
    read = ase.io.read(tmp_path / name, ":", ase_format)
    angles = [atoms.cell.angles() - 90 for atoms in read]
    assert np.min(angles) < -15 and np.max(angles) > 15
    for atoms in read:
        assert atoms.get_all_distances(mic=True)[np.triu_indices(64, 1)].min() > 0.5
        assert abs(atoms.get_scaled_positions(wrap=False) - 0.5).max() < 0.5 + 1e-6


def test_frames_and_the_engines_own_pair_counts_give_one_structure(capsys):
    """S(k) = 1 + 3 ∫ r² (g - 1) sin(kr)/(kr) dr, and at Γ = 10 the integrand has died out by the cut-off."""
    run = ocpflow.simulate(10, **SMALL | {"particles": 200, "cutoff": 4.5}, t_run=6000)
    r, g = run.pair_distribution()

    assert export(run.path, "structure-factor", "--frames", 300, "--interval", 4, "--k-max", 9) == 0
    table = pd.read_csv(io.StringIO(capsys.readouterr().out)).query("k > 2.5")
    from_counts = 1 + 3 * (r[1] - r[0]) * np.sinc(np.outer(table["k"], r) / np.pi) @ (r**2 * (g - 1))
    assert (abs(table["s"] - from_counts) < 0.01 + 3 * table["s_error"]).all()
    assert np.sqrt(np.mean((table["s"] / from_counts - 1) ** 2)) < 0.012

    assert export(run.path, "pair-distribution", "--r-max", "half", "--frames", 200, "--interval", 4) == 0
    table = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert table["r"].max() == pytest.approx(run.box_length / 2, abs=0.03)
    assert table["g"].to_numpy() == pytest.approx(np.interp(table["r"], r, g), abs=0.06)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("pair-distribution --r-max 100", "at most half the box"),
        ("pair-distribution --k-max 5", "--k-max is for structure-factor"),
        ("structure-factor --k-max 0.01", "k_max must lie between"),
        ("structure-factor --frames 0", "frames must be positive"),
        ("structure-factor --interval nan", "interval must be a number"),
        ("trajectory", "needs --output"),
        ("trajectory --output t.pdb", "cannot tell the format"),
        ("trajectory --output t.xyz --format pdb", "format must be extxyz or lammps-dump"),
        ("pair-distribution --output run.zarr/zarr.json", "inside the store"),
    ],
)
def test_bad_input_is_named(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert export(shutil.copytree(OLD_STORE, "run.zarr"), *arguments.split()) == 2
    assert message in capsys.readouterr().err


def test_a_lost_checkpoint_is_named_and_replaces_no_file(tmp_path):
    store = shutil.copytree(OLD_STORE, tmp_path / "run.zarr")
    next(store.glob("restart/*.npy")).unlink()
    (tmp_path / "t.xyz").write_text("earlier")
    with pytest.raises(ocpflow.InputError, match="checkpoint .* is missing"):
        ocpflow.open_run(store).write_trajectory(tmp_path / "t.xyz")
    assert (tmp_path / "t.xyz").read_text() == "earlier"
