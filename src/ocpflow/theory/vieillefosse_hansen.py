"""The theory of Vieillefosse and Hansen, Phys. Rev. A 12, 1106 (1975), for κ = 0.

The stress autocorrelation is taken to be the Gaussian that has the right J(0) and J″(0). Both follow from the static
structure. In this module a = m = kT = 1, so that the pair potential is v = Γ/r and ω_p² = 3Γ. Per particle,

    J(0) = 1 − 2u/15,    −J″(0) = (2/3) Q₁[(9v′ + r v″)/5] + (1/25) Q₃[r v″ − v′],
    η* = √(π/2) J(0)^(3/2) / √(−3Γ J″(0)),

where u is the energy. The stress changes at a rate Σ_i p_i · Σ_j w(r_ij), and the odd function w holds only the
spherical harmonics l = 1 and 3. Q_l[w] is the mean square of such a sum over a particle's neighbours:

    Q_l[w] = n ∫ g w² d³r + n² ∫∫ g₃ w(r) w(r′) P_l(cos θ) d³r d³r′.
"""

import math

import numpy as np

from ocpflow.model import units
from ocpflow.theory.hnc import BRIDGE_RANGE, Structure, solve_hnc

_HIGHEST_K = 40.0  # in 1/a; S(k) − 1 has died out long before


def viscosity(gamma: float) -> float:
    """η* on the HNC structure, with the bridge function where that is defined."""
    structure = solve_hnc(gamma, bridge=bool(BRIDGE_RANGE.covers(np.array(gamma), np.array(0.0))))
    initial, curvature = moments(structure)
    return math.sqrt(math.pi / 2 * initial**3 / (3 * gamma * curvature))


def moments(structure: Structure) -> tuple[float, float]:
    """J(0) and −J″(0) per particle.

    The part with l = 1 is 7/5 of the force, whose mean square is exactly 3Γ. Superposition would miss that badly
    at strong coupling, so it is used only for the part with l = 3, which is 3Γ/r².
    """
    gamma = structure.gamma
    force_part = (7 / 5) ** 2 * 3 * gamma
    octupole_part = (3 * gamma) ** 2 * neighbour_sum(structure, 3)
    return 1 - 2 * structure.energy / 15, 2 / 3 * force_part + octupole_part / 25


def neighbour_sum(structure: Structure, order: int) -> float:
    """Q_l[1/r²] for an odd `order` l, with Kirkwood's superposition g₃ = g g g:

    Q_l = 3 ∫ g/r² dr + n/(2π²) ∫ k² (S − 1) W² dk,    W(k) = 4π ∫ g j_l(kr) dr.
    """
    from scipy.special import spherical_jn  # slow to import, and `ocpflow lookup` loads this package

    r, g, dr, dk = structure.r, structure.g, structure.r[0], structure.k[0]
    pairs = 3 * (np.sum(g / r**2) * dr + 1 / (r[-1] + dr / 2))  # g = 1 beyond the grid

    low, correlated = structure.k < _HIGHEST_K, np.abs(g - 1) > 1e-9
    k = structure.k[low]
    uniform = math.sqrt(math.pi) / 2 * math.gamma((order + 1) / 2) / math.gamma(order / 2 + 1)  # ∫ j_l(x) dx
    excess = spherical_jn(order, np.outer(k, r[correlated])) @ (g - 1)[correlated] * dr
    k_times_w = 4 * math.pi * (uniform + k * excess)
    at_zero = -((4 * math.pi * uniform) ** 2)  # S(0) = 0
    triplets = (np.sum((structure.structure_factor[low] - 1) * k_times_w**2) + at_zero / 2) * dk
    return float(pairs + units.DENSITY / (2 * math.pi**2) * triplets)
