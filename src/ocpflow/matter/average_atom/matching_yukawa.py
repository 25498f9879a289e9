"""The Yukawa plasma that has the transport coefficients of a material's potential."""

import math

import numpy as np
from scipy.optimize import minimize_scalar

from ocpflow.data.calibrated import calibration
from ocpflow.matter.average_atom.ion_potential import IonPotential


def matching_yukawa(
    potential: IonPotential, window: dict[str, float] | None = None, kappa: float | None = None
) -> tuple[float, float]:
    """The Γ and κ whose force fits the potential's best, at the distances where ions exchange momentum.

    Each interval of ln r has the weight g(r) r^power exp(−2 r/λ). In a gas that counts each collision about as the
    Coulomb logarithm does, out to the ions' own screening length λ. In a liquid it picks the nearest neighbours.
    g(r) is Boltzmann's factor for the potential less its tangent at the distance `neighbours`, where the pushes of the
    other ions cancel the force. `window` holds these two constants, if not the calibrated ones. A given
    `kappa` is kept.
    """
    window = window or calibration("average_atom")["window"]
    r, energy, force, cage = potential.r, potential.energy, potential.force, window["neighbours"]
    tangent = np.interp(cage, r, energy) + np.interp(cage, r, force) * (cage - r)
    coupling = abs(np.interp(1, r, force))
    ion_screening = math.sqrt(3 * coupling / (1 + 3 * coupling))
    weight = np.exp(-np.maximum(energy - tangent, 0) * (r < cage) - 2 * ion_screening * r) * r ** window["power"]

    def fit(log_kappa: float) -> tuple[float, float]:
        """The best Γ at this κ, and what it leaves."""
        x = math.exp(log_kappa) * r
        shape = (1 + x) * np.exp(-x) / r**2
        gamma = weight @ (shape * force) / (weight @ shape**2)
        return gamma, weight @ (force - gamma * shape) ** 2

    if kappa:
        return float(fit(math.log(kappa))[0]), kappa
    best = minimize_scalar(lambda x: fit(x)[1], bounds=(-5, 3), method="bounded", options={"xatol": 1e-5}).x
    return float(fit(best)[0]), math.exp(best)
