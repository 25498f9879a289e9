"""Runs ocpflow at each state that LAMMPS was sheared at, and prints the viscosities. It takes some minutes.

python benchmarks/shear/against_lammps.py [KAPPA]

The columns of results/reference/lammps/shear_runs.csv are the variables that were given to benchmarks/lammps/in.shear,
as in `lmp -in in.shear -var kappa 0 -var gamma 20 ...`. Each output holds η* and T/T₀ over 64 stretches of its run.
ocpflow runs with LAMMPS's step and the mesh force at every step, which should agree, and then with its own settings.
"""

import csv
import math
import sys
from pathlib import Path

import numpy as np

import ocpflow

FOLDER = Path(__file__).parents[2] / "results" / "reference" / "lammps"


def ours(row: dict[str, str], **chosen: float) -> tuple[float, float]:
    state = {name: float(row[name]) for name in ("gamma", "kappa")}
    run = {"shear_rate": float(row["rate"]), "particles": int(row["particles"]), "t_run": 4 * float(row["t_run"])}
    found = ocpflow.simulate(**state, method="shear", **run, **chosen, progress=False).viscosity()
    return found.eta, found.eta_error


def change(value: tuple[float, float], base: tuple[float, float]) -> str:
    return f"{100 * (value[0] / base[0] - 1):+.2f} ± {100 * math.hypot(value[1], base[1]) / base[0]:.2f}%"


if __name__ == "__main__":
    print("| κ | Γ | rate | dt | LAMMPS | ocpflow | difference | the automatic step adds |\n" + "|---" * 8 + "|")
    for row in csv.DictReader((FOLDER / "shear_runs.csv").read_text().splitlines()):
        if sys.argv[1:] in ([], [row["kappa"]]):
            _, etas, _ = np.loadtxt(FOLDER / row["output"]).T
            theirs = etas.mean(), etas.std(ddof=1) / math.sqrt(len(etas))
            alike, automatic = ours(row, dt=float(row["dt"]), mesh_every=1), ours(row)
            cells = [row[name] for name in ("kappa", "gamma", "rate", "dt")]
            cells += ["{:.5f} ± {:.5f}".format(*each) for each in (theirs, alike)]
            print("|", " | ".join([*cells, change(alike, theirs), change(automatic, alike)]), "|", flush=True)
