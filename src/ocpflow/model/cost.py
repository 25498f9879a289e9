"""A model of what a run costs, for job resources and for estimates before a campaign.

Compute times were measured on one core, and message sizes follow from the decomposition. The network is assumed.
"""

import math
from dataclasses import dataclass

from ocpflow.model import kernel_costs, units
from ocpflow.model.settings import P3MParameters, Settings

MESSAGE_SECONDS = 2e-6
BYTE_SECONDS = 1 / 5e9
CALL_SECONDS = 4e-6  # Python's share of one MPI call
HEAT_CURRENT_STEPS = 0.8  # one sample of the heat current costs about this many steps
LEAST_EFFICIENCY = 0.5
MOST_RANKS = 256


@dataclass(frozen=True)
class StepTime:
    """Seconds on the busiest rank."""

    compute: float
    messages: float


def list_lifetime(settings: Settings, skin: float) -> float:
    """The steps that a pair list serves. The lightest species ends it, and is as fast as at a lower Γ."""
    gamma = settings.gamma * settings.lightest_mass
    return kernel_costs.list_lifetime(settings.particles, gamma, settings.kappa, settings.dt, skin)


def typical_solver(settings: Settings) -> P3MParameters:
    """Close to the tuner's choice, without its search or the engine."""
    digits = -math.log(settings.tolerance / (settings.mixture.mean_charge(2) if settings.mixture else 1))
    lifetime = list_lifetime(settings, 0.2)
    skin = settings.skin if settings.skin is not None else 0.2 if lifetime > 5 else 0.6 if lifetime > 1 else 0.0
    if settings.mesh == 0 or (settings.kappa >= 1.5 and not (settings.mesh or settings.alpha)):
        return P3MParameters(0.0, settings.cutoff or max(3.0, 1.05 * digits / settings.kappa), 0, 0, skin, 0.0)
    box = units.box_length(settings.particles)
    mesh = settings.mesh or min(kernel_costs.MESHES, key=lambda size: abs(math.log(0.87 * size / box)))
    order = settings.order or (6 if settings.mesh else min(8, round(0.72 * digits)))
    return P3MParameters(0.6, settings.cutoff or 0.52 * digits, mesh, order, skin, 0.0)


def step_time(settings: Settings, solver: P3MParameters, ranks: int) -> StepTime:
    """The time of one step with these P3M parameters, on so many ranks."""
    box, reach = units.box_length(settings.particles), solver.cutoff + solver.skin
    mean_share = settings.particles / ranks
    share = mean_share + (math.sqrt(mean_share * math.log(ranks)) if ranks > 1 else 0)
    ghosts = units.DENSITY * box**2 * reach * (ranks > 1)
    hops, tree = math.ceil(reach * ranks / box) * (ranks > 1), math.ceil(math.log2(ranks))
    lifetime = list_lifetime(settings, solver.skin)
    # In a slab thinner than a cluster, clusters flatten and fewer of a tile's pairs are within the cut-off.
    flatness = max(1.0, 2.56 * ranks / box) ** 0.35

    nanoseconds = flatness * kernel_costs.pair_cost(share, solver.cutoff, solver.skin) + 12 * ghosts + 15_000
    nanoseconds += (kernel_costs.rebuild_cost(share, solver.cutoff, solver.skin) + 25 * ghosts) / lifetime
    calls = (2 * hops + 1 + (30 + 5 * hops) / lifetime) * (ranks > 1)
    messages, volume = 2 * hops + tree + (2 * (ranks - 1) + hops) / lifetime, 48 * ghosts
    if settings.core_radius:
        nanoseconds += 45 * settings.core_radius**3 * (share + 2 * ghosts)
        calls, messages, volume = calls + 20 * (ranks > 1), messages + ranks - 1, volume + 96 * ghosts
    if solver.mesh:
        size, every = solver.mesh, settings.mesh_every
        planes = math.ceil(size / ranks)
        touched = min(size, planes + solver.order + 2 * solver.skin * size / box) * (ranks > 1)
        mesh = kernel_costs.spline_cost(share, solver.order) + kernel_costs.fft_cost(size) * planes / size
        nanoseconds += (mesh + 1.2 * touched * (size + 8) ** 2) / every
        calls += 8 * (ranks > 1) / every
        messages += (2 * (min(ranks, size) - 1) + 2 * min(ranks - 1, touched) + tree) / every
        volume += 8 * size**2 * (max(0, touched - planes) + planes * (1 - 1 / ranks)) / every
    if settings.heat_current:
        nanoseconds *= 1 + HEAT_CURRENT_STEPS / settings.sample_steps
    return StepTime(1e-9 * nanoseconds, calls * CALL_SECONDS + messages * MESSAGE_SECONDS + volume * BYTE_SECONDS)


def seconds_per_step(settings: Settings, ranks: int) -> float:
    """Wall time of one step."""
    time = step_time(settings, typical_solver(settings), ranks)
    return time.compute + time.messages


def default_ranks(settings: Settings) -> int:
    """The largest power of two at which a point still runs efficiently. A short step is never worth sharing."""
    alone, ranks = seconds_per_step(settings, 1), 1
    while (
        alone > 1e-3
        and ranks < MOST_RANKS
        and alone / (2 * ranks * seconds_per_step(settings, 2 * ranks)) >= LEAST_EFFICIENCY
    ):
        ranks *= 2
    return ranks


def memory_mb(settings: Settings, ranks: int) -> int:
    """Peak memory of one rank, with room for compiling and for tuning the whole system on rank 0."""
    return 600 + settings.particles // 200
