"""The meshes that could meet a tolerance with the optimised split, and the cut-off that each would need.

These are quick estimates, from a law that calibration/split_law.py fits. The tuner then fits the split itself.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from ocpflow.data.calibrated import calibration
from ocpflow.model import units
from ocpflow.model.settings import Settings
from ocpflow.model.solver import ORDERS, SHORTEST_CUTOFF, SMALLEST_MESH, P3MParameters
from ocpflow.planning.cost import kernel_costs
from ocpflow.planning.cutoffs import LONGEST_CUTOFF, crossing, sharpest_alpha

LARGEST_TILT = 0.5  # beyond it the box flips
RATIOS = 1.5, 12.0  # of the cut-off to the mesh spacing: the range of the law
FINEST, COARSEST = 0.35, 1.7  # mesh spacings


def checked_tilt(settings: Settings) -> float:
    """The tilt at which the force error must hold: that of the most skewed mesh."""
    return LARGEST_TILT if settings.is_sheared else 0.0


def least_cutoff(settings: Settings) -> float:
    """The cut-off must hold the core, and leave a mesh force that is smooth enough to be held back.

    That force is about as sharp as the Gaussian split's of α = 0.75 √(-ln tolerance)/cutoff.
    """
    smooth = 0.75 * math.sqrt(-math.log(settings.tolerance)) / sharpest_alpha(settings)
    return max(SHORTEST_CUTOFF, 1.5 * settings.core_radius, smooth)


def law_terms(ratio: float, screening: float, tilt: float) -> tuple[float, ...]:
    """What the law is linear in. `ratio` is the cut-off in mesh spacings, and `screening` is κ times the cut-off."""
    size, screened = math.log(min(max(ratio, RATIOS[0]), RATIOS[1])), math.hypot(2, screening) - 2
    return 1.0, size, size**2, size**3, screened, screened * size, tilt, tilt * size


def _by_law(name: str, order: int, terms: tuple[float, ...]) -> float:
    return math.exp(sum(a * b for a, b in zip(calibration("split_law")[name][str(order)], terms, strict=True)))


def _estimate(settings: Settings, mesh: int, order: int, allowed: float, least: float) -> P3MParameters:
    spacing, tilt = units.box_length(settings.particles) / mesh, checked_tilt(settings)

    def error(cutoff: float) -> float:
        return _by_law("error", order, law_terms(cutoff / spacing, settings.kappa * cutoff, tilt)) / math.sqrt(spacing)

    longest = min(max(RATIOS[1] * spacing, least), LONGEST_CUTOFF)
    cutoff = settings.cutoff or crossing(error, allowed, longest, least)
    alpha = _by_law("resolution", order, law_terms(cutoff / spacing, settings.kappa * cutoff, tilt)) / spacing
    return P3MParameters(alpha, cutoff, mesh, order, 0.0, error(cutoff), highest_wavenumber=3.1 / spacing)


def _estimates(settings: Settings, allowed: float) -> Iterator[P3MParameters]:
    box, least = units.box_length(settings.particles), least_cutoff(settings)
    meshes = [m for m in kernel_costs.MESHES if FINEST < box / m < COARSEST or box / COARSEST < m == SMALLEST_MESH]
    for order in [settings.order] if settings.order else ORDERS:
        for mesh in [settings.mesh] if settings.mesh else meshes or kernel_costs.MESHES[-1:]:
            yield (found := _estimate(settings, mesh, order, allowed, least))
            if found.cutoff < 1.01 * (settings.cutoff or least) and found.force_error < 0.5 * allowed:
                break  # a finer mesh could only cost more


def likely_solvers(settings: Settings, allowed: float, instruction_set: str) -> list[P3MParameters]:
    """Solvers without coefficients: first those that should meet the `allowed` error, cheapest first."""
    found = list(_estimates(settings, allowed))
    skin = kernel_costs.with_best_skin(settings, min(found, key=lambda each: each.cutoff), 1, instruction_set).skin
    return kernel_costs.ranked(settings, [replace(each, skin=skin) for each in found], allowed, instruction_set)
