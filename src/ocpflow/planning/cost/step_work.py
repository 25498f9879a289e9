"""How much of each kind of work a step holds, and what its ranks send each other. These are counts, not times."""

import math
from dataclasses import dataclass

from ocpflow.model import units
from ocpflow.model.settings import Settings
from ocpflow.model.solver import P3MParameters

CLUSTER_EDGE = (4 / units.DENSITY) ** (1 / 3)  # of the cube that holds four particles
GHOST_RADII = 4  # in core radii: what lies farther from a slab reaches it only through a chain of several encounters
PLANE_OFFSET = 0.5  # in mesh spacings along x: a slab that ends in the middle of a cell touches one plane fewer
TALL_BOX = 36.0  # in a larger box, the searches for pairs cut their columns into layers
CACHED_CELLS, CACHED_PARTICLES = 250_000, 4000  # about what a core's own cache holds of the mesh, and of particles


@dataclass(frozen=True)
class Traffic:
    """What one rank sends in a step, on average. Ranks on one node pass the bytes without messages."""

    messages: float
    bytes: float
    collectives: float  # calls in which all ranks take part, each with a few numbers


def cluster_pairs(particles: float, reach: float, pruned: bool = True) -> float:
    """The length of the pair list. A cluster's size adds to the reach."""
    return particles * (reach + (1.85 if pruned else 2.6)) ** 3 / 32


def list_lifetime(settings: Settings, skin: float) -> float:
    """The steps that a pair list serves before the fastest particle has crossed half the skin."""
    temperature = units.temperature(settings.gamma) / settings.lightest_mass
    flight = skin / (2 * math.sqrt(temperature * (2 * math.log(settings.particles) + 5)))
    caging = 1 + min((flight * units.einstein_ratio(settings.kappa)) ** 2 / 18, 1)
    return min(max(1.0, flight * caging / settings.dt + 0.3), settings.block_steps)


def slab_planes(solver: P3MParameters, box: float, rank: int, ranks: int) -> range:
    """The mesh planes that a rank's particles touch, not yet wrapped round. They stray by up to half the skin."""
    width, stray = solver.mesh / ranks, solver.skin / 2 * solver.mesh / box + 1e-6
    first, last = math.floor(rank * width + PLANE_OFFSET - stray), math.floor((rank + 1) * width + PLANE_OFFSET + stray)
    if last - first >= solver.mesh:
        first, last = 0, solver.mesh - 1
    return range(first, last + solver.order)


def _planes(settings: Settings, solver: P3MParameters, ranks: int) -> int:
    """Those of the rank that has most, among the first few."""
    box = units.box_length(settings.particles)
    return max(len(slab_planes(solver, box, rank, ranks)) for rank in range(min(ranks, 4)))


def _kept_modes(settings: Settings, solver: P3MParameters) -> tuple[int, float]:
    """The modes along an axis, and the columns (k_y, k_z), that the split leaves. An estimate of the engine's."""
    highest = solver.highest_wavenumber or 2 * solver.alpha * math.sqrt(
        max(-math.log(0.6 * settings.tolerance) - 0.5, 1)
    )
    radius = highest * units.box_length(settings.particles) / (2 * math.pi)
    modes = min(solver.mesh // 2, int(radius * (1.12 if settings.is_sheared else 1))) + 1
    columns = min(modes**2, math.pi / 4 * (radius + 0.7) ** 2 * (1.3 if settings.is_sheared else 1))
    return modes + modes % 2, rounded_up(columns, 16)


def rounded_up(count: float, multiple: int) -> int:
    """The least multiple that holds `count`."""
    return multiple * math.ceil(count / multiple)


def _ghosts(settings: Settings, solver: P3MParameters) -> float:
    return units.DENSITY * units.box_length(settings.particles) ** 2 * (solver.cutoff + solver.skin)


def traffic(settings: Settings, solver: P3MParameters, ranks: int) -> Traffic:
    """Counted from the decomposition. tests/engine/test_traffic.py holds it to real runs."""
    if ranks == 1:
        return Traffic(0, 0, 0)
    box = units.box_length(settings.particles)
    hops = math.ceil((solver.cutoff + solver.skin) * ranks / box)
    lifetime = list_lifetime(settings, solver.skin)
    messages = 2.0 * min(hops, ranks - 1)
    volume = 2 * 24 * _ghosts(settings, solver)
    collectives = 1 + 3 / lifetime + (settings.is_sheared) + 3 * bool(settings.core_radius)
    if settings.core_radius:  # positions and velocities from both sides of the slab
        border = min(2 * GHOST_RADII * settings.core_radius / box, 1 - 1 / ranks)
        volume += 48 * settings.particles * border
    if solver.mesh:
        _, columns = _kept_modes(settings, solver)
        owners = min(ranks, columns / 16)
        mesh_bytes = 16 * columns * rounded_up(_planes(settings, solver, ranks), 8) * (1 - 1 / ranks)
        messages += 2 * owners * (1 - 1 / ranks) / settings.mesh_every
        volume += 2 * mesh_bytes / settings.mesh_every
        collectives += 1 / settings.mesh_every
    return Traffic(messages, volume, collectives)


def step_work(
    settings: Settings, solver: P3MParameters, ranks: int, lanes: int, with_heat: bool = True
) -> dict[str, float]:
    """The busiest rank's work in a mean step, with this many SIMD `lanes`, by the keys of data/kernel_costs.json."""
    box, reach, is_pruned = units.box_length(settings.particles), solver.cutoff + solver.skin, solver.skin > 0
    share = settings.particles / ranks
    share += math.sqrt(share * math.log(ranks)) / 2
    rebuilds = 1 / list_lifetime(settings, solver.skin)
    # In a slab thinner than a cluster, clusters flatten, and fewer of their pairs are within the cut-off.
    flatness = max(1.0, CLUSTER_EDGE * ranks / box) ** 0.35
    listed, searched = (flatness * cluster_pairs(share, reach, pruned) for pruned in (is_pruned, False))
    height = min(box, TALL_BOX) if settings.alpha is None else box  # of the columns that are searched
    heat_samples = (with_heat and settings.heat_current) / (settings.sample_steps * settings.heat_samples)
    work = {
        "steps": 1.0,
        "particles": share,
        "pair_evaluations": 1.0,
        "paired_particles": share,
        "cluster_pairs": listed * (1.15 if settings.species else 1),
        "cluster_pairs_in_reach": share * solver.cutoff**3 / 32,
        "uncached_particles": max(0, share - CACHED_PARTICLES),
        "uncached_paired_particles": max(0, share - CACHED_PARTICLES),
        "samples": 1 / settings.sample_steps,
        "cluster_pairs_at_samples": listed / settings.sample_steps * bool(settings.core_radius),  # searched for cores
        "rebuilds": rebuilds,
        "rebuilt_particles": rebuilds * share,
        "searched_cluster_pairs": rebuilds * share * (reach + CLUSTER_EDGE) ** 2 * height / 32,
        "pruned_cluster_pairs": rebuilds * searched * is_pruned,
        "measured_pairs": share * solver.cutoff**3 / 2 / settings.block_steps,
        "heat_samples": heat_samples,
        "heat_cluster_pairs": heat_samples * listed,
    }
    if settings.is_sheared:
        work |= {"sheared_steps": 1.0, "sheared_particles": share}
    if settings.core_radius:
        searched_share = min(
            settings.particles, share + 2 * GHOST_RADII * settings.core_radius * units.DENSITY * box**2
        )
        radius = settings.core_radius + 3.2 * settings.dt * math.sqrt(units.temperature(settings.gamma))
        # Repulsion keeps a liquid's particles out of each other's cores.
        closeness = math.exp(-settings.gamma * math.exp(-(settings.kappa + 1) * radius) / radius)
        work |= {
            "substepped_particles": searched_share,
            "close_pairs": searched_share * radius**3 / 2 * closeness,
            "uncached_substepped_particles": max(0, searched_share - CACHED_PARTICLES),
        }
    if solver.mesh:
        work |= _mesh_work(settings, solver, ranks, lanes, share, 1 / settings.mesh_every + heat_samples / 2)
    if ranks > 1:
        work |= {
            "shared_steps": 1.0,
            "shared_rebuilds": rebuilds + bool(settings.core_radius),
            "migrated_particles": rebuilds * (share + _ghosts(settings, solver)),
            "shared_bytes": traffic(settings, solver, ranks).bytes,
        }
    return work


def _mesh_work(
    settings: Settings, solver: P3MParameters, ranks: int, lanes: int, share: float, solves: float
) -> dict[str, float]:
    size, planes = solver.mesh, rounded_up(_planes(settings, solver, ranks), lanes)
    modes, columns = _kept_modes(settings, solver)
    own_columns = 16 * math.ceil(columns / 16 / ranks)
    lines = planes * (size + 2 * modes) + 4 * own_columns
    points = size // 4 + 1
    products = rounded_up(modes // 2, 3) * points + rounded_up(points, 3) * modes // 2
    work = {
        "interpolations": 1.0,
        "interpolated_particles": share,
        "stencil_lines": share * solver.order**2,
        "uncached_stencil_lines": max(0, share - CACHED_PARTICLES) * solver.order**2,
        "transforms": 1.0,
        "transform_products": lines * products * (1 + 3 * (size % 2)),
        "column_cells": own_columns * size,
        "tilted_modes": own_columns * modes * settings.is_sheared,
        "uncached_mesh_cells": max(0, planes * size**2 - CACHED_CELLS),
    }
    return {kind: solves * count for kind, count in work.items()}
