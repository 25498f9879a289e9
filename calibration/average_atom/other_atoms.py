"""Pair potentials from otter-hed, an independent solver of the same pseudo-atom, with Kohn-Sham electrons too.

Usage: python calibration/average_atom/other_atoms.py, in an environment of Python 3.12 with otter-hed 0.3.1. It needs
no ocpflow. States that the file lacks are added, and one that the solver refuses is reported and left out.
"""

import csv
import math
import time
from pathlib import Path

import numpy as np

FILE = Path(__file__).parents[2] / "results/reference/average_atom/other_atoms.csv"
RADII = np.geomspace(0.1, 4, 33)  # in a
HARTREE = 27.211386  # eV
STATES = {  # the electrons, and for each state the element, g/cm³ and eV
    "tf": [("Al", 2.7, 10), ("Fe", 45, 10), ("W", 40, 100)],
    "qm": [
        *(("H", 1, 10), ("Be", 1.85, 10), ("C", 3.5, 50), ("Al", 2.7, 10), ("Al", 2.7, 50), ("Fe", 45, 10)),
        *(("C", 0.1, 20), ("H", 0.01, 10), ("He", 0.03, 10), ("Be", 0.01, 11)),
    ],
}


def solve(electrons: str, element: str, density: float, temperature: float) -> list[float]:
    """Z̄, and then the pair energy over kT at RADII."""
    from otter.workflows import PlasmaWorkflowConfig, solve_plasma_workflow

    settings = PlasmaWorkflowConfig(
        temperature, density, element, ion_temperature_ev=temperature, electronic_model=electrons, show_progress=False
    )
    ions = solve_plasma_workflow(settings)["ion"]
    r = ions["r"] / (3 / (4 * math.pi * ions["n_i"])) ** (1 / 3)
    return [ions["zbar"], *(np.interp(RADII, r, r * ions["vii_r"]) / RADII * HARTREE / temperature)]


def main() -> None:
    if not FILE.exists():
        heading = ["electrons", "material", "density_g_cc", "temperature_ev", "charge", *(f"{r:.6g}" for r in RADII)]
        FILE.write_text(",".join(heading) + "\n")
    done = [row[:4] for row in csv.reader(FILE.read_text().splitlines())]
    for electrons, states in STATES.items():
        for state in states:
            if (key := [electrons, *map(str, state)]) in done:
                continue
            try:
                values = solve(electrons, *state)
            except RuntimeError as error:
                print(*key, "is left out:", error, flush=True)
                continue
            with FILE.open("a") as file:
                print(*key, *(f"{value:.6g}" for value in values), sep=",", file=file)
            print(*key, f"done after {time.process_time():.0f} s", flush=True)


if __name__ == "__main__":
    main()
