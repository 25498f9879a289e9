"""Compares the two codes' energy currents in one configuration of each mixture, which leaves no noise to hide behind.

python -m benchmarks.transport.heat_current_against_lammps LMP

It also prints the share of kT that LAMMPS's temperature lacks, since that is taken from the velocities at whole steps.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import ocpflow

INPUTS = Path(__file__).parents[1] / "lammps"
# The mixtures of benchmarks/mixtures/checks.py, with the steps of LAMMPS's runs there.
MIXTURES = {
    "H/He": {"gamma": 74, "kappa": 0, "z2": 2, "m2": 4, "count2": 125, "dt": 0.28},
    "screened": {"gamma": 100, "kappa": 2, "z2": 3, "m2": 6, "count2": 75, "dt": 0.35},
}


def compare(lmp: str, variables: dict[str, float]) -> str:
    with tempfile.TemporaryDirectory() as folder:
        given = variables | {"particles": 250, "seed": 1, "output": f"{folder}/snapshot"}
        words = [word for name, value in given.items() for word in ("-var", name, str(value))]
        subprocess.run([lmp, "-in", "in.snapshot", "-log", "none", "-screen", "none", *words], cwd=INPUTS, check=True)
        theirs = np.loadtxt(f"{folder}/snapshot.current", ndmin=2)[-1]
        ions = np.loadtxt(f"{folder}/snapshot.ions", skiprows=9)
    x, v, charges, masses = ions[:, :3], ions[:, 3:6], ions[:, 6], ions[:, 7]
    ours = ocpflow.forces(x, variables["kappa"], velocities=v, charges=charges, masses=masses)
    # The codes count the background's energy differently. That adds a multiple of Σ q v, which λ* leaves out.
    difference, drift = theirs - ours.heat_current, charges @ v
    heat, miss = (each - drift * (each @ drift) / (drift @ drift) for each in (ours.heat_current, difference))
    lacking = variables["dt"] ** 2 / 12 * np.mean((ours.forces**2).sum(axis=1) / masses) * 3 * variables["gamma"]
    return f"{np.linalg.norm(miss) / np.linalg.norm(heat):.1e} | {lacking:.2%}"


if __name__ == "__main__":
    print("| mixture | difference of the currents | kT that LAMMPS lacks |\n|---|---|---|")
    for name, variables in MIXTURES.items():
        print(f"| {name} | {compare(sys.argv[1], variables)} |")
