"""What a step costs on the reference core, for each instruction set, and the choices that the tuner weighs by that.

data/kernel_costs.json holds the nanoseconds of each kind of work. They are not timed on the spot, so that the tuner
makes the same choice on every CPU with the same instruction set.
"""

from collections.abc import Iterable
from dataclasses import replace

from ocpflow.data.calibrated import calibration
from ocpflow.model.settings import Settings
from ocpflow.model.solver import P3MParameters
from ocpflow.planning.cost.step_work import step_work

LANES = {"AVX-512": 16, "AVX2": 8}
# With the six more planes of order 7, sizes such as 74 and 90 just fill their SIMD vectors.
MESHES = (*range(8, 66, 2), *range(66, 130, 4), *range(138, 256, 16), 288, 320, 384, 512)
SKINS = (0.0, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.85, 1.0)
_MESH_HANDICAP = 1.25


def _priced(
    table: str, settings: Settings, solver: P3MParameters, ranks: int, instruction_set: str, with_heat: bool
) -> float:
    """An instruction set without figures is taken for AVX2."""
    known = instruction_set if instruction_set in LANES else "AVX2"
    costs, work = calibration("kernel_costs")[table][known], step_work(settings, solver, ranks, LANES[known], with_heat)
    return float(sum(costs.get(kind, 0.0) * count for kind, count in work.items()))


def nanoseconds(settings: Settings, solver: P3MParameters, ranks: int, instruction_set: str) -> float:
    """The time of a mean step on ranks of one node."""
    return _priced("nanoseconds", settings, solver, ranks, instruction_set, True)


def tuning_cost(settings: Settings, solver: P3MParameters, ranks: int, instruction_set: str) -> float:
    """What the tuner minimises. At a near tie the simpler force, without a mesh, wins.

    The heat current does not count, since recording it must not change the trajectory. A run with a given α has
    costs that are never refitted, so that its trajectory is the same in every release.
    """
    table = "nanoseconds" if settings.alpha is None else "with_given_alpha"
    return _priced(table, settings, solver, ranks, instruction_set, False) * (_MESH_HANDICAP if solver.mesh else 1)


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
