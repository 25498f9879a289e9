"""Make the runs from which `box_corrections` and `step_biases` judge the errors of D*, λ* and ζ*.

python -m calibration.transport_runs STORES

It simulates each run that the folder STORES lacks, in about twelve minutes of one core for all, and writes every run's
result to results/reference/transport_checks.
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from calibration.shipped import TRANSPORT_CHECKS
from ocpflow.engine.methods.simulation import Simulation
from ocpflow.engine.methods.start import start_simulation
from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.engine.tuning.tuner import tune
from ocpflow.model.settings import Settings
from ocpflow.planning.defaults import make_settings
from ocpflow.store import StoredRun, open_run, write_run
from ocpflow.transport.result import Result
from ocpflow.transport.viscosity import analyse_run

# κ, Γ, N, t_run, and whether the run is fine: see `fine_settings`. Γ = 18.5 is the mean of the LAMMPS run at κ = 0.
RUNS = (
    (2, 50, 250, 300_000, False),
    (0, 18.5, 250, 150_000, False),
    (2, 1, 128, 100_000, False),
    (0, 1, 128, 60_000, False),
    (2, 50, 100, 250_000, False),
    (2, 50, 1000, 100_000, False),
    (2, 50, 250, 120_000, True),
    (0, 18.5, 100, 150_000, False),
    (0, 18.5, 100, 100_000, True),
    (0, 18.5, 1000, 60_000, False),
    (1, 30, 100, 120_000, False),
    (1, 30, 600, 100_000, False),
    (1, 30, 250, 80_000, False),
    (2, 300, 150, 200_000, False),
    (2, 300, 150, 120_000, True),
    (2, 300, 1000, 80_000, False),
    (2, 300, 400, 120_000, False),
    (0, 150, 200, 60_000, False),
    (0, 150, 200, 40_000, True),
    (1, 30, 100, 50_000, True),
    (0, 0.25, 128, 80_000, False),
)


def result_path(kappa: float, gamma: float, particles: int, fine: bool) -> Path:
    return TRANSPORT_CHECKS / "viscosity" / f"k{kappa:g}_g{gamma:g}_n{particles}{'_fine' if fine else ''}.json"


def load(kappa: float, gamma: float, particles: int, fine: bool = False) -> Result:
    return Result.load(result_path(kappa, gamma, particles, fine))


def fine_settings(automatic: Settings) -> dict[str, Any]:
    """Half the time step and a third of the force error, with the mesh solved at every step."""
    return {
        "dt": automatic.dt / 2,
        "tolerance": max(automatic.tolerance / 3, 4e-6),
        "mesh_every": 1,
        "core_radius": automatic.core_radius,
    }


def simulate(
    store: Path, settings: Settings, t_run: float, after_block: Callable[[Simulation], None] | None = None
) -> StoredRun:
    """Open the store, making it first if it does not exist. `after_block` may disturb the production run."""
    if not store.exists():
        solver, blocks = tune(settings, 1), []
        simulation = start_simulation(settings, solver, SerialComm())
        for _ in range(settings.equilibration_blocks + settings.blocks_in(t_run)):
            if block := simulation.advance():
                blocks.append(block)
                if after_block:
                    after_block(simulation)
        write_run(store, settings, solver, blocks)
    return open_run(store)


def main(stores: Path) -> None:
    (TRANSPORT_CHECKS / "viscosity").mkdir(parents=True, exist_ok=True)
    stores.mkdir(exist_ok=True)
    for kappa, gamma, particles, t_run, fine in RUNS:
        path, start = result_path(kappa, gamma, particles, fine), time.process_time()
        choices = fine_settings(make_settings(gamma, kappa, particles=particles)) if fine else {}
        settings = make_settings(gamma, kappa, particles=particles, heat_current=True, **choices)
        analyse_run(simulate(stores / f"{path.stem}.zarr", settings, t_run)).save(path)
        print(f"{path.stem}: {time.process_time() - start:.0f} s", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
