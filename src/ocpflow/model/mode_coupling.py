"""What a periodic box and a shear rate take from the viscosity, by cutting off the longest waves.

Pairs of hydrodynamic waves give the stress correlation a t^(-3/2) tail. A box of edge L ends that tail at a time of
order L²/ν, and a shear rate R at a time 1/R. The viscosity loses

    Δη* = kT/(n ν L) × F(R L²/ν),

where ν is the waves' diffusivity: η* itself for shear modes, and half the damping constant for sound.
benchmarks/shear/mode_coupling.py computes F from linearised fluctuating hydrodynamics, with no input from MD.
"""

import math

import numpy as np

from ocpflow.model import units

# F at x = R L²/ν, for shear modes and for sound, averaged over the tilt of a Lees-Edwards box.
_X = np.array([0.0, 10, 31.6, 100, 316.2, 1000, 3162.3, 1e4, 31622.8, 1e5, 1e6])
_SHEAR_MODES = np.array([0.0571, 0.05742, 0.05918, 0.06433, 0.07236, 0.08363, 0.1019, 0.13503, 0.19719, 0.3132, 0.9155])
_SOUND = np.array([0.0097, 0.00991, 0.01119, 0.01577, 0.02614, 0.04569, 0.0809, 0.14372, 0.25551, 0.4543, 1.4367])
# F(0) of a cube at rest, averaged over the five shear components that Green-Kubo uses. 2.837297 is its Ewald sum.
_AT_REST = 2.837297 / (8 * math.pi) * np.array([7 / 15, 1 / 15])
SOUND_DIFFUSIVITY = 0.75  # over η*: half of 4/3, and a little for the bulk viscosity and heat conduction


def losses(eta: float, gamma: float, kappa: float, particles: int, rate: float | None) -> tuple[float, float]:
    """The η* that shear modes and that sound lose, at this shear `rate`. None is a cube at rest.

    A wave carries stress in proportion to d ln ω / d ln k. That is 1 for sound and 0 for the plasma oscillation, so
    the share of sound goes as the square of κ²/(κ² + k²), at the wave number where the tail is cut off.
    """
    box = units.box_length(particles)
    scale = units.temperature(gamma) / (units.DENSITY * eta * box)
    if rate is None:
        shear_modes, sound = _AT_REST
    else:
        root_x = box * math.sqrt(rate / eta)  # F grows as √x, so it is interpolated in that
        shear_modes = np.interp(root_x, np.sqrt(_X), _SHEAR_MODES)
        sound = np.interp(root_x / math.sqrt(SOUND_DIFFUSIVITY), np.sqrt(_X), _SOUND)
    cut_squared = (2 * math.pi / box) ** 2 + (rate or 0.0) / eta
    acoustic = (kappa**2 / (kappa**2 + cut_squared)) ** 2
    return float(scale * shear_modes), float(scale * sound * acoustic / SOUND_DIFFUSIVITY)
