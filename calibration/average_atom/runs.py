"""Make the runs of the whole potential that calibrate `lookup`'s match to it, and those that judge it.

python -m calibration.average_atom.runs [NAME ...]

It adds the runs that runs.csv lacks, or those of the materials named, in about 20 minutes of one core for all. Each
state has a sheared run for η and one in equilibrium for the rest. All values are in SI, and all but ζ are the infinite
system's.
"""

import csv
import math
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from scipy import constants

from calibration.transport_runs import simulate
from calibration.writer import REPOSITORY
from ocpflow.matter.physical import Interpretation, interpret
from ocpflow.planning.defaults import make_settings
from ocpflow.planning.shear.scales import length_for
from ocpflow.potentials.physical import PhysicalPotential
from ocpflow.transport.viscosity import analyse_run

FOLDER = REPOSITORY / "results/reference/average_atom"
# The material, g/cm³ and eV. The two sets were fixed before any run, and each goes from melting to the gas.
STATES = {
    "fit": [
        *(("U", 100, 15), ("Fe", 45, 10), ("C", 10, 2), ("Au", 19, 5), ("Al", 2.7, 1), ("W", 40, 100)),
        *(("Cu", 1, 3), ("Al", 2.7, 50), ("Be", 1.85, 10), ("Ar", 0.1, 2), ("Al", 0.01, 10), ("H", 0.1, 10)),
    ],
    "judge": [
        *(("Mo", 60, 10), ("W", 19, 2), ("Ti", 20, 6), ("Fe", 7.9, 2), ("Si", 5, 3), ("Pb", 11, 30), ("Ag", 2.5, 200)),
        *(("Li", 0.5, 2), ("D", 5, 5), ("Ne", 0.3, 5), ("N", 0.02, 3), ("C", 0.1, 50), ("He", 0.05, 20)),
    ],
}
SHEAR_ERROR = 0.015
PARTICLES, STEPS = 400, 80_000  # of the run in equilibrium


def reading_of(material: str, density: Any, temperature: Any, **more: Any) -> Interpretation:
    """For g/cm³ and eV."""
    return interpret(material=material, density=f"{density} g/cm^3", temperature=f"{temperature} eV", **more)


def measure(reading: Interpretation, stores: Path, shear_error: float, particles: int, steps: int) -> dict[str, Any]:
    """The four coefficients with their errors, from two runs of the reading's potential."""
    plasma, table = reading.plasma, reading.pair_potential()
    assert table
    kT = constants.k * plasma.temperature
    gamma, potential = PhysicalPotential.tabulated(table.r, table.energy, "").reduced(plasma.spacing, kT)
    diffusion_unit = plasma.spacing * math.sqrt(3 * gamma * kT / plasma.mass)

    state = gamma, potential.nearest_kappa
    sheared = make_settings(*state, potential=potential, method="shear")
    flow = analyse_run(simulate(stores / "shear.zarr", sheared, length_for(sheared, shear_error))).as_dict()
    resting = make_settings(*state, potential=potential, particles=particles, heat_current=True)
    rest = analyse_run(simulate(stores / "rest.zarr", resting, steps * resting.dt)).as_dict()
    found = {}
    for name, result, key, per_unit in (
        ("eta", flow, "eta_infinite", plasma.mass_density),
        ("diffusion", rest, "diffusion", 1),
        ("thermal_conductivity", rest, "thermal_conductivity_infinite", plasma.number_density * constants.k),
        ("bulk_viscosity", rest, "bulk_viscosity", plasma.mass_density),
    ):
        for suffix in ("", "_error"):
            value = result.get(key + suffix)
            found[name + suffix] = "" if value is None else f"{value * per_unit * diffusion_unit:.5g}"
    return found | {"flags": "; ".join(flag.partition(":")[0] for flag in (*flow["flags"], *rest["flags"]))}


def read(name: str) -> list[dict[str, str]]:
    """The rows of a file of FOLDER."""
    with (FOLDER / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def main(materials: list[str]) -> None:
    path = FOLDER / "runs.csv"
    done = [list(row.values())[:4] for row in read(path.name)] if path.exists() else []
    for purpose, states in STATES.items():
        for state in states:
            key = dict(
                zip(("set", "material", "density_g_cc", "temperature_ev"), (purpose, *map(str, state)), strict=True)
            )
            if list(key.values()) in done or (materials and state[0] not in materials):
                continue
            start, is_first = time.process_time(), not path.exists()
            with tempfile.TemporaryDirectory() as stores:
                row = key | measure(reading_of(*state), Path(stores), SHEAR_ERROR, PARTICLES, STEPS)
            with path.open("a", encoding="utf-8") as file:
                csv.writer(file, lineterminator="\n").writerows([row, row.values()] if is_first else [row.values()])
            print(*row.values(), f"{time.process_time() - start:.0f} s", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
