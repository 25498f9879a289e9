"""What each part of a step costs, in nanoseconds on one Zen 4 core.

The figures are fixed rather than timed on the spot, so that the tuner makes the same choice on every machine.
"""

import math

from ocpflow.model import units

# FFTW has straight-line code for half of each of these lengths, which is what the real transform needs.
QUICK_MESHES = (8, 10, 12, 14, 16, 20, 24, 28, 30, 32, 40, 50, 64, 128)
MESHES = tuple(sorted({*QUICK_MESHES, 36, 48, 56, 80, 96, 160, 192, 256, 320, 384, 512}))
SKINS = (0.0, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.85, 1.0)


def tiles(particles: float, reach: float, pruned: bool = True) -> float:
    """Cluster pairs in the list. A cluster's size adds to the reach."""
    return particles * (reach + (1.85 if pruned else 2.6)) ** 3 / 32


def pair_cost(particles: float, cutoff: float, skin: float) -> float:
    return 7.3 * tiles(particles, cutoff + skin, pruned=skin > 0) + 15 * particles


def rebuild_cost(particles: float, cutoff: float, skin: float) -> float:
    return (5.5 if skin else 2.4) * tiles(particles, cutoff + skin, pruned=False) + 25 * particles


def spline_cost(particles: float, order: int) -> float:
    return particles * (30 + 1.05 * order**2)


def fft_cost(mesh: int) -> float:
    return mesh**3 * math.log2(mesh) * (0.75 if mesh in QUICK_MESHES else 1.0) + 0.6 * (mesh + 8) ** 3


def list_lifetime(particles: int, gamma: float, kappa: float, dt: float, skin: float) -> float:
    """Steps that a pair list serves before the fastest particle has crossed half the skin."""
    fastest = math.sqrt(units.temperature(gamma) * (2 * math.log(particles) + 5))
    flight = skin / (2 * fastest)
    caging = 1 + min((flight * units.einstein_ratio(kappa)) ** 2 / 18, 1)
    return max(1.0, flight * caging / dt + 0.3)
