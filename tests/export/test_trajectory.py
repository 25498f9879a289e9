"""What a user computes from an exported trajectory, and what a failed export leaves."""

import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import ase.io
import numpy as np
import pytest

import ocpflow
from ocpflow.cli.main import main

STORES = Path(__file__).parents[1] / "data/store"
OLD_STORE = STORES / "format-1.zarr"
SMALL = {"particles": 64, "t_eq": 100, "progress": False}


def unwrapped(path):
    """Shape (frames, particles, 3), from the file alone. ASE reads no image flags from a dump."""
    read = ase.io.read(path, ":")
    if path.suffix == ".xyz":
        images = [atoms.arrays["image"] for atoms in read]
    else:
        blocks = path.read_text().split("ITEM: TIMESTEP")[1:]
        images = [np.loadtxt(block.partition(" ix iy iz\n")[2].splitlines())[:, -3:] for block in blocks]
    return np.array([atoms.positions + flags @ atoms.cell[:] for atoms, flags in zip(read, images, strict=True)])


@pytest.mark.parametrize("store", ["format-1.zarr", "format-2-mixture.zarr", "format-2.zarr"])
def test_ase_reads_the_velocities(store, tmp_path):
    run = ocpflow.open_run(STORES / store)
    run.write_trajectory(tmp_path / "t.xyz", 1)
    (frame,), atoms = run.frames(1), ase.io.read(tmp_path / "t.xyz")
    assert atoms.get_velocities() == pytest.approx(frame.velocities, rel=1e-6)
    if store != "format-2.zarr":  # whose flow has momentum
        assert abs(atoms.get_momenta().sum(axis=0)).max() < 1e-2 * abs(atoms.get_momenta()).sum()


@pytest.fixture(scope="module")
def gas():
    return ocpflow.simulate(1, t_run=2000, **SMALL)


@pytest.mark.parametrize("name", ["t.xyz", "t.dump"])
def test_the_mean_squared_displacement_gives_the_runs_diffusion(gas, name, tmp_path):
    """An ion moves about three boxes between frames, so no reader could unwrap these for itself."""
    gas.write_trajectory(tmp_path / name, frames=8, interval=100)
    steps = np.diff(unwrapped(tmp_path / name), axis=0)
    assert steps.std() > 2 * gas.box_length
    # 1344 squares give 4%, and the ballistic start takes off about 6%.
    assert (steps**2).mean() / (2 * 100) == pytest.approx(gas.transport().diffusion_box, rel=0.18)


@pytest.mark.parametrize("name", ["t.xyz", "t.dump"])
def test_under_shear_a_path_is_the_integral_of_its_velocity(name, tmp_path):
    """The image n boxes up moves faster by n × rate × L. The tilt flips twice on the way."""
    run = ocpflow.simulate(2, method="shear", shear_rate=0.05, t_run=20, **SMALL)
    step = run.settings.sample_interval
    fine = list(run.frames(round(40 / step), step))
    velocities = np.array([frame.velocities for frame in fine])
    velocities[..., 2] += [0.05 * run.box_length * frame.images[:, 1] for frame in fine]
    moved = np.trapezoid(velocities, dx=step, axis=0)
    assert abs(moved[:, 1]).max() > 2 * run.box_length
    assert fine[-1].unwrapped - fine[0].unwrapped == pytest.approx(moved, abs=0.1 * run.box_length)

    # One long interval follows the same paths, until rounding errors have grown.
    count = round(10 / step)
    run.write_trajectory(tmp_path / name, frames=2, interval=count * step)
    expected = fine[count].unwrapped[:, :: -1 if name == "t.dump" else 1]
    assert abs(fine[count].unwrapped - fine[0].unwrapped).max() > run.box_length
    assert unwrapped(tmp_path / name)[1] == pytest.approx(expected, abs=0.3 * run.box_length)


def test_an_export_too_large_for_the_disk_is_refused_at_once(tmp_path, capsys):
    output = tmp_path / "new/t.xyz"
    assert main(["export", str(OLD_STORE), "trajectory", "--frames", "1e12", "--output", str(output)]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert " TB, and its disk has " in line and not list(tmp_path.iterdir())


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP, signal.SIGKILL])
def test_a_killed_export_leaves_the_older_file(number, tmp_path):
    (output := tmp_path / "t.xyz").write_text("older")
    command = ["export", OLD_STORE, "trajectory", "--frames", "1e4", "--output", output]
    hear_hangup = partial(signal.signal, signal.SIGHUP, signal.SIG_DFL)  # the tests may run under nohup
    with subprocess.Popen([sys.executable, "-m", "ocpflow", *command], preexec_fn=hear_hangup) as process:
        while not any(draft.stat().st_size for draft in tmp_path.glob("*.partial")):
            assert process.poll() is None
            time.sleep(0.05)
        process.send_signal(number)
    assert process.returncode and output.read_text() == "older"
    assert number == signal.SIGKILL or list(tmp_path.iterdir()) == [output]
