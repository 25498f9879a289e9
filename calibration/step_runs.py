"""Make the pairs of runs from which `step_biases` derives what the time step does to D*.

`python -m calibration.step_runs` appends a row to step_runs.csv for each run that it lacks. One run of a pair has the
calibrated step. The other has half of it, the mesh force at every step and a third of the force error.
"""

import csv
import math
import zlib
from typing import Any

import ocpflow
from calibration.shipped import TRANSPORT_CHECKS
from ocpflow.planning.calibrated_step import step_over_calibrated
from ocpflow.planning.defaults import make_settings
from ocpflow.stats.green_kubo import error_of_mean
from ocpflow.store import open_run

TABLE = TRANSPORT_CHECKS / "step_runs.csv"
KEYS = ["kappa", "gamma", "step"]
MEASURED = ["dt", "mesh_every", "gamma_measured", "diffusion", "diffusion_error", "energy", "energy_error"]
LENGTHS = {(0, 20): 100_000, (0, 150): 150_000, (2, 350): 250_000, (0, 2): 25_000}  # by (κ, Γ)


def measure(kappa: float, gamma: float, step: float, t_run: float, particles: int = 500) -> tuple[float, ...]:
    """The MEASURED columns at `step` times the calibrated step. The energy is U/NkT, with the kT of the nominal Γ."""
    usual = make_settings(gamma, kappa, particles=particles)
    chosen: dict[str, Any] = {"dt": step * usual.dt / step_over_calibrated(usual), "core_radius": usual.core_radius}
    if step < 1:
        chosen |= {"mesh_every": 1, "tolerance": usual.tolerance / 3}
    seed = zlib.crc32(repr((kappa, gamma, step)).encode())
    run = ocpflow.simulate(gamma, kappa, particles=particles, t_run=t_run, seed=seed, progress=False, **chosen)
    found, energies = run.viscosity(), open_run(run.path).thermo("potential_energy") * 3 * gamma / particles
    diffusion = found.diffusion_box or math.nan, found.diffusion_box_error or math.nan
    energy = float(energies.mean()), error_of_mean(energies)
    return run.settings.dt, run.settings.mesh_every, found.gamma_measured, *diffusion, *energy


if __name__ == "__main__":
    if not TABLE.exists():
        TABLE.write_text(",".join(KEYS + MEASURED) + "\n")
    done = {tuple(map(float, row[: len(KEYS)])) for row in csv.reader(TABLE.read_text().splitlines()[1:])}
    for (kappa, gamma), length in LENGTHS.items():
        for step in 1, 0.5:
            if (key := (kappa, gamma, step)) not in done:
                row = [*key, *(f"{value:.7g}" for value in measure(kappa, gamma, step, length))]
                with TABLE.open("a") as table:
                    print(*row, sep=",", file=table)
