"""Tables and named forms against fluids whose coefficients are known.

Usage: python benchmarks/potentials/known_fluids.py FOLDER yukawa    (a table against the native potential, 2 minutes)
       python benchmarks/potentials/known_fluids.py FOLDER argon     (its triple point, 2 minutes)
"""

import json
import math
import sys
from pathlib import Path

import numpy as np
from scipy import constants

import ocpflow
from ocpflow.engine.tuning.direct_ewald import direct_forces
from ocpflow.model.formatting import with_error

EPSILON, SIGMA, MASS = 119.8 * constants.k, 3.405e-10, 39.948 * constants.m_u
TIME = SIGMA * math.sqrt(MASS / EPSILON)
PUBLISHED = {  # in SI, from Lennard-Jones units; docs/validation/potentials.md has the sources
    "eta": np.array([3.277, 0.098]) * MASS / (SIGMA * TIME),
    "bulk_viscosity": np.array([1.186, 0.084]) * MASS / (SIGMA * TIME),
    "thermal_conductivity": np.array([6.946, 0.120]) * constants.k / (SIGMA * TIME),
}


def yukawa_table(path: Path, gamma: float, kappa: float) -> dict[str, object]:
    """Write a table that is this plasma at a = 2 Å and kT = 1 eV, and return that state."""
    r = np.geomspace(1e-3, 30 / kappa, 2000)
    rows = np.column_stack([2 * r, gamma * np.exp(-kappa * r) / r])
    np.savetxt(path, rows, header="r (A), energy (eV)", delimiter=",")
    return {"potential": path, "mass": "12 u", "density": f"{3 / (4 * math.pi * 8)!r} A^-3", "temperature": "1 eV"}


def yukawa(folder: Path) -> None:
    for gamma, kappa, t_run in (50, 2, 200_000), (2, 0.3, 20_000):
        state = yukawa_table(folder / f"yukawa-{gamma}.csv", gamma, kappa)
        table = ocpflow.simulate(**state, t_run=t_run, store=folder / f"table-{gamma}.zarr", seed=2, progress=False)
        native = ocpflow.simulate(gamma, kappa, t_run=t_run, store=folder / f"native-{gamma}.zarr", progress=False)
        positions = next(iter(native.frames(1))).positions
        exact = direct_forces(positions, native.settings.potential, np.arange(len(positions)))
        for tolerance in 1e-4, 1e-5:
            miss = ocpflow.forces(positions, tolerance=tolerance, potential=table.settings.potential).forces - exact
            print(f"Γ {gamma}, κ {kappa}: force error {np.sqrt(3 * np.mean(miss**2)):.2g} for {tolerance:g}")
        for name, run in ("table", table), ("native", native):
            found = run.viscosity()
            eta, diffusion = with_error(found.eta, found.eta_error), with_error(found.diffusion, found.diffusion_error)
            print(f"  {name}: mesh {found.solver.mesh}, η* {eta}, D* {diffusion}, flags {found.flags}")


def argon(folder: Path) -> None:
    state = {
        "potential": "lennard-jones:epsilon=119.8 K,sigma=3.405 A",
        "mass": "39.948 u",
        "density": f"{0.8442 / SIGMA**3!r} m^-3",
        "temperature": f"{0.722 * 119.8!r} K",
        "progress": False,
    }
    run = ocpflow.simulate(**state, particles=1372, t_run="10 ns", heat_current=True, store=folder / "argon.zarr")
    found = json.loads(run.transport().to_json())
    for key, published in PUBLISHED.items():
        print(f"{key}: {with_error(found[f'{key}_si'], found[f'{key}_si_error'])}, published {with_error(*published)}")
    print("flags", found["flags"], "drift", run.viscosity().energy_drift)
    sheared = ocpflow.simulate(**state, method="shear", target_error=0.02, store=folder / "argon-shear.zarr")
    found = json.loads(sheared.transport().to_json())
    print(f"eta by shear: {with_error(found['eta_si'], found['eta_si_error'])}, flags {found['flags']}")


if __name__ == "__main__":
    Path(sys.argv[1]).mkdir(exist_ok=True)
    {"yukawa": yukawa, "argon": argon}[sys.argv[2]](Path(sys.argv[1]))
