"""What a step costs on the reference core, for each instruction set, and the choices that the tuner weighs by that.

kernel_costs.json holds the nanoseconds of each kind of work. `python benchmarks/speed --only fit` derives them. They
are not timed on the spot, so that the tuner makes the same choice on every CPU with the same instruction set.
"""

import json
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path

from ocpflow.model.settings import Settings
from ocpflow.model.solver import P3MParameters
from ocpflow.planning.cost.step_work import step_work

UNIT_COSTS = Path(__file__).with_suffix(".json")
LANES = {"AVX-512": 16, "AVX2": 8}
# With the six more planes of order 7, sizes such as 74 and 90 just fill their SIMD vectors.
MESHES = (*range(8, 66, 2), *range(66, 130, 4), *range(138, 256, 16), 288, 320, 384, 512)
SKINS = (0.0, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.85, 1.0)
_MESH_HANDICAP = 1.25


@cache
def _unit_costs() -> dict[str, dict[str, float]]:
    costs: dict[str, dict[str, float]] = json.loads(UNIT_COSTS.read_text(encoding="utf-8"))
    return costs


def nanoseconds(
    settings: Settings, solver: P3MParameters, ranks: int, instruction_set: str, with_heat: bool = True
) -> float:
    """The time of a mean step on ranks of one node. An instruction set without figures is taken for AVX2."""
    known = instruction_set if instruction_set in LANES else "AVX2"
    costs = _unit_costs()[known]
    work = step_work(settings, solver, ranks, LANES[known], with_heat)
    return sum(costs[kind] * count for kind, count in work.items())


def tuning_cost(settings: Settings, solver: P3MParameters, ranks: int, instruction_set: str) -> float:
    """What the tuner minimises. At a near tie the simpler force, without a mesh, wins."""
    # Recording the heat current must not change the trajectory, so its cost does not count.
    cost = nanoseconds(settings, solver, ranks, instruction_set, with_heat=False)
    return cost * (_MESH_HANDICAP if solver.mesh else 1)


def with_best_skin(settings: Settings, solver: P3MParameters, ranks: int, instruction_set: str) -> P3MParameters:
    """`solver` with the skin that makes a step cheapest, unless the settings fix one."""
    choices = [replace(solver, skin=skin) for skin in (SKINS if settings.skin is None else [settings.skin])]
    return min(choices, key=lambda choice: tuning_cost(settings, choice, ranks, instruction_set))


def ranked(
    settings: Settings, solvers: Iterable[P3MParameters], allowed: float, instruction_set: str
) -> list[P3MParameters]:
    """Those that about meet the `allowed` error, cheapest first, and then the others, most accurate first."""

    def rank(solver: P3MParameters) -> tuple[float, float]:
        return max(solver.force_error, 1.02 * allowed), tuning_cost(settings, solver, 1, instruction_set)

    return sorted(solvers, key=rank)
