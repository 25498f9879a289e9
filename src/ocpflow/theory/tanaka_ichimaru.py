"""The kinetic theory of Tanaka and Ichimaru, Phys. Rev. A 34, 4163 (1986), for κ = 0.

Ξ = (2/√π) ∫ dk (1 − G)/k ∫ dz exp(−z²)/|ε(k, k v_T z)|²,    v_T = √(kT/m),
ε = 1 + (3Γ/k²)(1 − G)[1 + ζ Z(ζ)],    ζ = z/√2.
"""

import math
from functools import lru_cache

import numpy as np

from ocpflow.theory.closed_forms import eta0
from ocpflow.theory.hnc import solve_hnc


def viscosity(gamma: float, bridge: bool) -> float:
    """η₀/(2Ξ), or NaN where Ξ ≤ 0. Ξ tends to ln Λ, whereas η₀ belongs with a logarithm of 2 ln Λ."""
    logarithm = coulomb_logarithm(gamma, bridge)
    return float(eta0(gamma) / (2 * logarithm)) if logarithm > 0 else math.nan


def coulomb_logarithm(gamma: float, bridge: bool = False, refine: int = 1) -> float:
    """Ξ, which turns negative at strong coupling. `refine` multiplies the nodes of every grid."""
    structure = solve_hnc(gamma, bridge=bridge, refine=refine)
    # ε depends on k only through the static value ε(k, 0) = 1/S(k), so one table serves every k.
    shielding = np.exp(np.interp(-np.log(structure.structure_factor), *_log_shielding(refine)))
    return float(np.sum((1 - structure.local_field) * shielding / structure.k) * structure.k[0])


@lru_cache
def _log_shielding(refine: int) -> tuple[np.ndarray, np.ndarray]:
    """ln of (2/√π) ∫ dz exp(−z²)/|ε|², against ln ε(k, 0)."""
    log_static = np.linspace(-2, 16, 900 * refine + 1)
    from scipy.special import wofz  # slow to import, and `ocpflow lookup` loads this package

    dz = 0.01 / refine
    z = np.arange(dz / 2, 5, dz)
    zeta = z / math.sqrt(2)
    response = 1 + 1j * math.sqrt(math.pi) * zeta * wofz(zeta)
    dielectric = 1 + np.expm1(log_static)[:, None] * response
    return log_static, np.log(2 / math.sqrt(math.pi) * dz * (np.abs(dielectric) ** -2 @ np.exp(-(z**2))))
