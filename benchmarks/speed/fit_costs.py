"""Fit the nanoseconds of each kind of work in a step, for this instruction set, and rewrite kernel_costs.json.

To fit the AVX2 kernels on an AVX-512 CPU, set NUMBA_CPU_NAME=haswell and
NUMBA_CPU_FEATURES=+avx,+avx2,+fma,+bmi,+bmi2,+popcnt.
"""

import json
import pickle
import subprocess
import sys

import numpy as np
from launching import MPIEXEC
from scipy.optimize import nnls

from ocpflow.engine.bench.breakdown import break_down
from ocpflow.engine.bench.timing import seconds_per_step, warmed_up
from ocpflow.engine.jit.compiled import INSTRUCTION_SET
from ocpflow.engine.parallel.communicator import Comm, SerialComm, world
from ocpflow.planning.cost.kernel_costs import LANES, UNIT_COSTS
from ocpflow.planning.cost.step_work import step_work
from ocpflow.planning.defaults import make_settings

# The parts of a step that are timed together, and the kinds of work that explain them.
GROUPS = {
    "pairs ghost_pairs": "pair_evaluations paired_particles cluster_pairs cluster_pairs_at_samples",
    "spreading gathering": "interpolations interpolated_particles stencil_lines",
    "plane_transforms repeated_transforms solving packing": "transforms transform_products uncached_mesh_cells",
    "close_encounters": "substepped_particles close_pairs uncached_substepped_particles",
    "list_rebuilds": "rebuilds rebuilt_particles searched_cluster_pairs pruned_cluster_pairs",
    "energy_and_structure": "measured_pairs",
    "heat_current": "heat_samples heat_cluster_pairs",
    "the_rest waiting": "steps particles samples sheared_steps sheared_particles",
}
# These explain what two ranks take beyond the above.
SHARED = ["shared_steps", "shared_rebuilds", "migrated_particles", "shared_bytes"]
SHEARED, PRECISE = {"method": "shear", "shear_rate": 0.01}, {"dt": 0.01, "sample_interval": 0.01, "tolerance": 1e-5}
# Γ, κ, N and further settings. None of them is among those by which scaling.py judges the model.
CASES = [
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
]
ON_TWO_RANKS = [CASES[n] for n in (0, 1, 5, 6, 8, 11, 12, 15, 16, 18, 19, 20)]
ROUNDS = 7


def measure(cases: list, comm: Comm) -> list[tuple[dict[str, float], dict[str, float]]]:
    """For each case, its work and the nanoseconds of each part, while nothing else slows the cores.

    The cases take turns, and each one's quickest turn counts. A calibration finds what a machine's usual load adds.
    """
    runs = [warmed_up(make_settings(gamma, kappa, particles=n, **chosen), comm) for gamma, kappa, n, chosen in cases]
    totals = [[1e9 * seconds_per_step(run, max(1, 2000 // run.ions.count)) for run in runs] for _ in range(ROUNDS)]
    found = []
    for run, total in zip(runs, np.min(totals, axis=0), strict=True):
        settings, solver = run.settings, run.ions.solver
        parts = break_down(settings, solver, comm, comm.bcast(run.state()), 1).seconds
        scaled = {part: total * seconds / sum(parts.values()) for part, seconds in parts.items()}
        found.append((step_work(settings, solver, comm.size, LANES[INSTRUCTION_SET]), scaled))
    return found


def fit(runs: list, kinds: list[str], times: list[float]) -> dict[str, float]:
    """Non-negative costs that minimise the squared misses, each relative to its whole step."""
    totals = np.array([sum(parts.values()) for _, parts in runs])
    counts = np.array([[work.get(kind, 0) for kind in kinds] for work, _ in runs]) / totals[:, None]
    sizes = counts.max(axis=0)
    costs = nnls(counts / sizes, np.array(times) / totals)[0] / sizes
    return {kind: float(f"{cost:.3g}") for kind, cost in zip(kinds, costs, strict=True)}


def main() -> None:
    alone, costs = measure(CASES, SerialComm()), {}
    for names, kinds in GROUPS.items():
        costs |= fit(alone, kinds.split(), [sum(parts[name] for name in names.split()) for _, parts in alone])

    def modelled(work: dict[str, float]) -> float:
        return sum(costs.get(kind, 0) * count for kind, count in work.items())

    shared = pickle.loads(subprocess.check_output([*MPIEXEC, "-n", "2", sys.executable, __file__]))
    costs |= fit(shared, SHARED, [sum(parts.values()) - modelled(work) for work, parts in shared])
    print("Modelled over measured:", *(f"{modelled(work) / sum(parts.values()):.2f}" for work, parts in alone + shared))
    everything = json.loads(UNIT_COSTS.read_text()) | {INSTRUCTION_SET: costs}
    UNIT_COSTS.write_text(json.dumps(everything, indent=1) + "\n")


if __name__ == "__main__":
    measured = measure(ON_TWO_RANKS, world())
    if world().rank == 0:
        sys.stdout.buffer.write(pickle.dumps(measured))
