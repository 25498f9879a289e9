"""Runs ocpflow at each state that LAMMPS was sheared at, and prints the two viscosities. It takes some minutes.

The columns of results/reference/lammps/shear_runs.csv are the variables that were given to benchmarks/lammps/in.shear,
as in `lmp -in in.shear -var kappa 0 -var gamma 20 ...`. Each output holds η* and T/T₀ over 64 stretches of its run.
"""

import csv
import math
from pathlib import Path

import numpy as np

import ocpflow

FOLDER = Path(__file__).parents[2] / "results" / "reference" / "lammps"

LAMMPS_FORCES = {"alpha": 0.68, "cutoff": 4, "mesh": 16, "order": 5}  # those of in.plasma, with an error of 5e-4


def step_or_forces() -> None:
    """At Γ = 200, where the codes differ most: ocpflow with LAMMPS's step, and then with its forces too."""
    run = {"method": "shear", "shear_rate": 0.002, "particles": 500, "t_run": 50000, "dt": 0.2, "mesh_every": 1}
    for name, forces in ("step", {}), ("step and forces", LAMMPS_FORCES):
        found = ocpflow.simulate(200, **run, **forces, progress=False).viscosity()
        print(f"With LAMMPS's {name}: {found.eta:.4f} ± {found.eta_error:.4f}")


if __name__ == "__main__":
    print("| κ | Γ | rate | LAMMPS | ocpflow | difference (σ) |\n|---|---|---|---|---|---|")
    for row in csv.DictReader((FOLDER / "shear_runs.csv").read_text().splitlines()):
        _, etas, _ = np.loadtxt(FOLDER / row["output"]).T
        theirs, their_error = etas.mean(), etas.std(ddof=1) / math.sqrt(len(etas))
        ours = ocpflow.simulate(
            float(row["gamma"]),
            float(row["kappa"]),
            method="shear",
            shear_rate=float(row["rate"]),
            particles=int(row["particles"]),
            t_run=3 * float(row["t_run"]),
            progress=False,
        ).viscosity()
        sigmas = (ours.eta - theirs) / math.hypot(ours.eta_error, their_error)
        print(
            f"| {row['kappa']} | {row['gamma']} | {row['rate']} | {theirs:.5f} ± {their_error:.5f} "
            f"| {ours.eta:.5f} ± {ours.eta_error:.5f} | {sigmas:+.1f} |"
        )
    step_or_forces()
