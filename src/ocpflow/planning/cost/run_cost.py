"""What a run will cost, for job resources and for estimates before a campaign.

Times on one node come from measured kernel costs. The network between nodes is assumed.
"""

import math
from dataclasses import replace
from functools import lru_cache

from ocpflow.model import units
from ocpflow.model.settings import Settings
from ocpflow.model.solver import P3MParameters
from ocpflow.planning.cost import kernel_costs
from ocpflow.planning.cost.machine import Machine, this_machine
from ocpflow.planning.cost.step_work import cluster_pairs, traffic
from ocpflow.planning.cutoffs import cutoff_for, may_have_mesh, without_mesh
from ocpflow.planning.meshes import likely_solvers
from ocpflow.potentials.gaussian_split import GaussianSplit

NODE_CORES = 32  # more ranks than this are taken to span nodes
MESSAGE_SECONDS = 4e-6  # with Python's share of the call
BYTE_SECONDS = 1 / 5e9
LEAST_EFFICIENCY = 0.6
SHORTEST_SHARED_STEP = 5e-4  # seconds
MOST_RANKS = 256
_REFERENCE = Machine("AVX-512")


@lru_cache(maxsize=4096)
def typical_solver(settings: Settings, instruction_set: str) -> P3MParameters:
    """About as costly as the tuner's choice, but found without its search or the engine."""
    tolerance = settings.tolerance / (settings.mixture.mean_charge(2) if settings.mixture else 1)
    choices = without_mesh(settings, 0.85 * tolerance)
    if may_have_mesh(settings) and settings.alpha:
        choices += _typical_meshes(settings, settings.alpha, tolerance)
    elif may_have_mesh(settings):
        choices += likely_solvers(settings, 0.92 * tolerance, instruction_set)[:1]
    choices = [kernel_costs.with_best_skin(settings, solver, 1, instruction_set) for solver in choices]
    return min(choices, key=lambda solver: kernel_costs.tuning_cost(settings, solver, 1, instruction_set))


def _typical_meshes(settings: Settings, alpha: float, tolerance: float) -> list[P3MParameters]:
    """For the Gaussian split, by rules of thumb that follow the tuner."""
    digits = min(max(-math.log(tolerance), 4), 15)
    order = settings.order or (5 if digits < 6.5 else 6 if digits < 12 else 7)
    tilted = 0.94 if settings.is_sheared else 1
    resolution = max(0.58 - 0.05 * (digits - 8), 0.35) * tilted  # α times the spacing
    box = units.box_length(settings.particles)
    nearest = sorted(kernel_costs.MESHES, key=lambda size: abs(size - alpha * box / resolution))[:2]
    cutoff = cutoff_for(settings, GaussianSplit(settings.potential, alpha), 0.5 * tolerance)
    return [
        P3MParameters(alpha, cutoff, size, order, 0.0, 0.0) for size in ([settings.mesh] if settings.mesh else nearest)
    ]


def seconds_per_step(settings: Settings, ranks: int, machine: Machine | None = None) -> float:
    """Wall time of one step, by default on this machine."""
    machine = machine or this_machine()
    solver = typical_solver(replace(settings, seed=0), machine.instruction_set)
    seconds = 1e-9 * machine.slowdown * kernel_costs.nanoseconds(settings, solver, ranks, machine.instruction_set)
    if ranks > 1:
        seconds *= machine.sharing_slowdown
    if ranks > NODE_CORES:
        sent = traffic(settings, solver, ranks)
        seconds += (sent.messages + sent.collectives * math.log2(ranks)) * MESSAGE_SECONDS + sent.bytes * BYTE_SECONDS
    return seconds


def default_ranks(settings: Settings) -> int:
    """The largest power of two at which a point still runs efficiently. It is the same on every machine.

    A short step is never worth sharing.
    """
    if settings.particles < 1000:
        return 1
    alone, ranks = seconds_per_step(settings, 1, _REFERENCE), 1
    while (
        alone > SHORTEST_SHARED_STEP
        and ranks < MOST_RANKS
        and alone / (2 * ranks * seconds_per_step(settings, 2 * ranks, _REFERENCE)) >= LEAST_EFFICIENCY
    ):
        ranks *= 2
    return ranks


def memory_mb(settings: Settings, ranks: int) -> int:
    """Peak memory of one rank, with room for compiling. Every rank holds the whole system while a run starts."""
    solver = typical_solver(replace(settings, seed=0), _REFERENCE.instruction_set)
    listed = cluster_pairs(settings.particles / ranks, solver.cutoff + 1, pruned=False)
    cell_bytes = 80 if settings.alpha else 30  # mostly while the influence function is made
    return 600 + round((1200 * settings.particles + 12 * listed + cell_bytes * solver.mesh**3 / ranks) / 1e6)
