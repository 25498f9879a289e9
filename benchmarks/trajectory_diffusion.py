"""D* from the mean squared displacement of an exported trajectory, beside the run's own. Takes about a minute."""

import tempfile
from pathlib import Path

import ase.io
import numpy as np

import ocpflow
from ocpflow.report.tables.writers import with_error

PARTICLES = 250

print("Γ, seed, from the file, from the run")
for gamma, t_run, seed in ((1, 4000, 1), (20, 10_000, 1), (20, 10_000, 2), (20, 10_000, 3)):
    run = ocpflow.simulate(gamma, particles=PARTICLES, t_run=t_run, t_eq=300, seed=seed, progress=False)
    with tempfile.TemporaryDirectory() as folder:
        run.write_trajectory(Path(folder, "run.xyz"), frames=21, interval=200, progress=False)
        frames = ase.io.read(Path(folder, "run.xyz"), ":")
    paths = np.array([atoms.positions + atoms.arrays["image"] @ atoms.cell[:] for atoms in frames])
    one, two = (((paths[lag:] - paths[:-lag]) ** 2).mean(axis=(0, 2)) for lag in (1, 2))
    each = (two - one) / (2 * (frames[1].info["Time"] - frames[0].info["Time"]))  # the slope has no ballistic part
    own = run.transport()
    from_file = with_error(each.mean(), each.std() / np.sqrt(PARTICLES))
    print(gamma, seed, from_file, with_error(own.diffusion_box, own.diffusion_box_error))
