"""Shows that neither a drift of the energy nor a thermostat passes for bulk viscosity.

python -m benchmarks.transport.energy_drift STORES        (about a minute)

Each run is disturbed between its blocks by a scaling of the velocities. The table gives ζ* as ocpflow reports it, and
as the plain Green-Kubo integral of the same pressure would.
"""

import math
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np

from calibration.transport_runs import simulate
from ocpflow.engine.methods.simulation import Simulation
from ocpflow.model.formatting import with_error
from ocpflow.planning.defaults import make_settings
from ocpflow.stats.green_kubo import green_kubo
from ocpflow.transport.coefficients.bulk_viscosity import pressure_current
from ocpflow.transport.viscosity import analyse_run

STATES = ((0, 20), (2, 50))  # (κ, Γ)
PARTICLES, T_RUN = 100, 60_000


def disturbances(blocks: int) -> dict[str, Callable[[float], float]]:
    """For each, the fraction of the kinetic energy to add after a block, given its present excess over the target."""
    rng = np.random.default_rng(1)
    return {
        "none": lambda excess: 0.0,
        "heated by 3%": lambda excess: 0.03 / blocks,
        "random walk of 3%": lambda excess: 0.03 / math.sqrt(blocks) * rng.standard_normal(),
        "weak thermostat": lambda excess: -0.01 * excess,
        "strong thermostat": lambda excess: -0.3 * excess,
    }


def main(stores: Path) -> None:
    print("| κ | Γ | disturbance | 1000 ζ* | plain integral | flags |")
    for kappa, gamma in STATES:
        settings = make_settings(gamma, kappa, particles=PARTICLES)
        for name, heat in disturbances(settings.blocks_in(T_RUN)).items():

            def disturb(simulation: Simulation, heat: Callable[[float], float] = heat) -> None:
                target = (PARTICLES - 1) / (2 * simulation.settings.gamma)
                simulation.ions.v *= math.sqrt(1 + heat(simulation.ions.kinetic_energy() / target - 1))

            run = simulate(stores / f"drift_k{kappa}_{name.replace(' ', '_')}.zarr", settings, T_RUN, disturb)
            result = analyse_run(run)
            current = pressure_current(run, 1 / (3 * result.gamma_measured))
            cells = [
                with_error(1000 * each.value, 1000 * each.error) if each else "null"
                for each in (result.estimate("bulk_viscosity_box"), green_kubo(current.series, current.interval))
            ]
            names = [flag.partition(":")[0] for flag in result.flags + result.bulk_viscosity_flags]
            print(f"| {kappa} | {gamma} | {name} | {' | '.join(cells)} | {', '.join(names)} |", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
