"""Make the runs of the whole potential that calibrate `lookup`'s match to it, and those that judge it.

python -m calibration.average_atom.runs STORES

It simulates each run that the folder STORES lacks, in about seven minutes of one core for all, and writes runs.csv.
Each state has a sheared run for η and one in equilibrium for the rest. All values are in SI, and all but ζ are the
infinite system's.
"""

import csv
import math
import sys
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from scipy import constants

from calibration.transport_runs import simulate
from calibration.writer import REPOSITORY
from ocpflow.matter.physical import Interpretation, interpret
from ocpflow.model.potential import yukawa
from ocpflow.planning.defaults import make_settings
from ocpflow.planning.shear.scales import length_for
from ocpflow.potentials.physical import PhysicalPotential
from ocpflow.store import StoredRun
from ocpflow.transport.corrections import corrected
from ocpflow.transport.result import Result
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
SHEAR_ERROR = 0.012
PARTICLES, STEPS = 400, 100_000  # of the run in equilibrium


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
    flow = _analysed(simulate(stores / "shear.zarr", sheared, length_for(sheared, shear_error)))
    resting = make_settings(*state, potential=potential, particles=particles, heat_current=True)
    rest = _analysed(simulate(stores / "rest.zarr", resting, steps * resting.dt))
    found = {}
    for name, result, key, per_unit in (
        ("eta", flow, "eta_infinite", plasma.mass_density),
        ("diffusion", rest, "diffusion", 1),
        ("thermal_conductivity", rest, "thermal_conductivity_infinite", plasma.number_density * constants.k),
        ("bulk_viscosity", rest, "bulk_viscosity", plasma.mass_density),
    ):
        for suffix in ("", "_error"):
            value = getattr(result, key + suffix)
            found[name + suffix] = "" if value is None else f"{value * per_unit * diffusion_unit:.5g}"
    return found | {"flags": "; ".join(flag.name for flag in (*flow.flags, *rest.flags))}


def _analysed(run: StoredRun) -> Result:
    """With the corrections for the box of the nearest Yukawa plasma, which are small beside the misses sought."""
    result = analyse_run(run)
    return corrected(replace(result, settings=replace(result.settings, potential=yukawa(result.settings.kappa))))


def read(name: str) -> list[dict[str, str]]:
    """The rows of a file of FOLDER."""
    with (FOLDER / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def main(stores: Path) -> None:
    rows = []
    for purpose, state in ((purpose, state) for purpose, states in STATES.items() for state in states):
        folder, start = stores / "_".join(map(str, state)), time.process_time()
        folder.mkdir(parents=True, exist_ok=True)
        key = dict(zip(("set", "material", "density_g_cc", "temperature_ev"), (purpose, *state), strict=True))
        rows.append(key | measure(reading_of(*state), folder, SHEAR_ERROR, PARTICLES, STEPS))
        print(*rows[-1].values(), f"{time.process_time() - start:.0f} s", flush=True)
    with (FOLDER / "runs.csv").open("w", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([rows[0], *(row.values() for row in rows)])


if __name__ == "__main__":
    main(Path(sys.argv[1]))
