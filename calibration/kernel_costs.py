"""Fit the nanoseconds of each kind of work in a step, for this instruction set.

One rank is timed in CPU time. `--two-ranks` fits what sharing a run adds, and needs two idle cores. To fit the AVX2
kernels on an AVX-512 CPU, set NUMBA_CPU_NAME=haswell and NUMBA_CPU_FEATURES=+avx,+avx2,+fma,+bmi,+bmi2,+popcnt.
"""

import argparse
import copy
import pickle
import subprocess
import sys
import time
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.optimize import nnls

from calibration.writer import write
from ocpflow.data.calibrated import calibration
from ocpflow.engine.bench.breakdown import break_down
from ocpflow.engine.bench.timing import seconds_per_step, warmed_up
from ocpflow.engine.jit.compiled import INSTRUCTION_SET
from ocpflow.engine.parallel.communicator import Comm, SerialComm, world
from ocpflow.model.formatting import significant
from ocpflow.planning.cost.kernel_costs import LANES
from ocpflow.planning.cost.step_work import step_work
from ocpflow.planning.defaults import make_settings

# The parts of a step that are timed together, and the kinds of work that explain them.
GROUPS = {
    "pairs ghost_pairs": "pair_evaluations paired_particles cluster_pairs "
    "cluster_pairs_in_reach cluster_pairs_at_samples uncached_paired_particles",
    "spreading gathering": "interpolations interpolated_particles stencil_lines uncached_stencil_lines",
    "plane_transforms repeated_transforms solving packing": "transforms transform_products "
    "column_cells tilted_modes uncached_mesh_cells",
    "close_encounters": "substepped_particles close_pairs uncached_substepped_particles",
    "list_rebuilds": "rebuilds rebuilt_particles searched_cluster_pairs pruned_cluster_pairs",
    "energy_and_structure": "measured_pairs",
    "heat_current": "heat_samples heat_cluster_pairs",
    "the_rest waiting": "steps particles uncached_particles samples sheared_steps sheared_particles",
}
# These explain what two ranks take beyond the above.
SHARED = ["shared_steps", "shared_rebuilds", "migrated_particles", "shared_bytes"]
SHEARED, PRECISE = {"method": "shear", "shear_rate": 0.01}, {"dt": 0.01, "sample_interval": 0.01, "tolerance": 1e-5}
# Γ, κ, N and further settings. None of them is among those by which benchmarks/speed judges the model.
Case = tuple[float, float, int, dict[str, Any]]
Run = tuple[dict[str, float], dict[str, float]]  # its work, and the nanoseconds of each part
CASES: list[Case] = [
    (0.2, 0, 300, {}),
    (0.7, 0, 2500, {"skin": 0.0}),
    (3, 0, 700, {"heat_current": True}),
    (8, 0.5, 1500, SHEARED | {"mesh": 20, "order": 5}),
    (30, 0, 128, {"heat_current": True}),
    (30, 0, 1200, {"mesh": 30, "order": 5, "skin": 0.5}),
    (90, 0, 3000, SHEARED | {"mesh": 26, "order": 7}),
    (90, 0, 3000, {"mesh": 42, "order": 6, "heat_current": True}),
    (30, 0, 3500, PRECISE | {"mesh": 34, "order": 8}),
    (30, 0, 3500, PRECISE | {"mesh": 58, "order": 6}),
    (60, 0, 16000, {"mesh": 74, "order": 5}),
    (60, 0, 16000, SHEARED | {"mesh": 58, "order": 7}),
    (3, 3, 2000, SHEARED | {"mesh": 0}),
    (10, 4, 200, {"mesh": 0}),
    (40, 2, 2500, {"mesh": 0, "skin": 0.0}),
    (200, 2, 800, {"mesh": 0, "heat_current": True}),
    (2000, 5, 8000, SHEARED | {"mesh": 0}),
    (400, 3, 150, SHEARED | {"mesh": 0}),
    (6, 1, 18000, SHEARED),
    (0.3, 0, 24000, {}),
    (1, 3, 7000, {"mesh": 0}),
    (40, 0, 400, {"mesh": 16, "order": 6}),
    (40, 0, 400, {"mesh": 26, "order": 5}),
    (40, 0, 400, {"mesh": 12, "order": 7}),
    (2, 0, 600, {"mesh": 28, "order": 4}),
    (30, 0, 4500, PRECISE | {"mesh": 42, "order": 6}),
    (30, 0, 4500, PRECISE | {"mesh": 32, "order": 7}),
    (30, 0, 4500, SHEARED | {"mesh": 42, "order": 5}),
    (30, 0, 4500, SHEARED | {"mesh": 34, "order": 6}),
    (30, 0, 60000, {"mesh": 74, "order": 6}),
    (30, 0, 60000, {"mesh": 90, "order": 7}),
]
ON_TWO_RANKS = [CASES[n] for n in (0, 1, 5, 6, 8, 11, 12, 15, 16, 18, 19, 20)]
ROUNDS = 7
PARTICLE_STEPS = 4e5  # in a turn
RESTS_ON = "with_given_alpha is the fit of the first releases, and is kept so that their trajectories are."


def measure(cases: list[Case], comm: Comm, rounds: int = ROUNDS) -> list[Run]:
    """The cases take turns, and each one's quickest turn counts. A calibration finds what a machine's load adds."""
    now = time.thread_time if comm.size == 1 else time.perf_counter
    runs = []
    for gamma, kappa, particles, chosen in cases:
        settings = make_settings(gamma, kappa, particles=particles, **chosen)
        samples = min(
            settings.record_samples, 6 * max(1, round(PARTICLE_STEPS / particles / settings.sample_steps / 6))
        )
        runs.append(warmed_up(replace(settings, record_samples=samples), comm))
    totals = [[1e9 * seconds_per_step(run, max(1, 2000 // run.ions.count), now) for run in runs] for _ in range(rounds)]
    found = []
    for run, total in zip(runs, np.min(totals, axis=0), strict=True):
        settings, solver, state = run.settings, run.ions.solver, comm.bcast(run.state())
        turns = [break_down(settings, solver, comm, state, 1, now).seconds for _ in range(2)]
        parts = {part: min(turn[part] for turn in turns) for part in turns[0]}
        scaled = {part: total * seconds / sum(parts.values()) for part, seconds in parts.items()}
        found.append((step_work(settings, solver, comm.size, LANES[INSTRUCTION_SET]), scaled))
    return found


def fit(runs: list[Run], kinds: list[str], times: list[float]) -> dict[str, float]:
    """Non-negative costs that minimise the squared misses, each relative to its whole step."""
    totals = np.array([sum(parts.values()) for _, parts in runs])
    counts = np.array([[work.get(kind, 0) for kind in kinds] for work, _ in runs]) / totals[:, None]
    sizes = np.maximum(counts.max(axis=0), 1e-30)
    costs = nnls(counts / sizes, np.array(times) / totals)[0] / sizes
    return {kind: significant(cost, 3) for kind, cost in zip(kinds, costs, strict=True)}


def fit_one_rank(runs: list[Run]) -> dict[str, float]:
    """The costs of every group's kinds of work."""
    costs: dict[str, float] = {}
    for names, kinds in GROUPS.items():
        costs |= fit(runs, kinds.split(), [sum(parts[name] for name in names.split()) for _, parts in runs])
    return costs


def modelled(costs: dict[str, float], work: dict[str, float]) -> float:
    """The nanoseconds of this work."""
    return sum(costs.get(kind, 0) * count for kind, count in work.items())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--two-ranks", action="store_true")
    tables = copy.deepcopy({name: calibration("kernel_costs")[name] for name in ("nanoseconds", "with_given_alpha")})
    costs = tables["nanoseconds"][INSTRUCTION_SET]
    if parser.parse_args().two_ranks:
        runs = pickle.loads(subprocess.check_output(["mpiexec", "-n", "2", sys.executable, "-m", __spec__.name]))
        alone = costs | dict.fromkeys(SHARED, 0.0)
        costs |= fit(runs, SHARED, [sum(parts.values()) - modelled(alone, work) for work, parts in runs])
    else:
        runs = measure(CASES, SerialComm())
        costs |= fit_one_rank(runs)
    print("Modelled over measured:", *(f"{modelled(costs, work) / sum(parts.values()):.2f}" for work, parts in runs))
    write("kernel_costs", __file__, {"rests_on": RESTS_ON, **tables})


if __name__ == "__main__":
    if world().size == 1:
        main()
    elif measured := measure(ON_TWO_RANKS, world()):
        sys.stdout.buffer.write(pickle.dumps(measured) if world().rank == 0 else b"")
