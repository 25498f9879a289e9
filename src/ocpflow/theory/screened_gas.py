"""A dilute gas of ions that collide in pairs through a screened Coulomb potential, in reduced units.

The pair energy is g kT exp(−r)/r, with r in screening lengths. Its collision integrals are tabulated against ln g, as
Stanton and Murillo's K_ls = ω^(l,s)/(2π g²): Phys. Rev. E 93, 043203 (2016).
"""

import math
from functools import cache

import numpy as np

from ocpflow.data.calibrated import calibration
from ocpflow.model import units
from ocpflow.theory import chapman_enskog
from ocpflow.theory.chapman_enskog import GasTransport


def collision_integrals(strength: np.ndarray) -> np.ndarray:
    """K_ls at each g, on a last axis of `chapman_enskog.integral_orders`.

    The table holds (1 + g)² K_ls, which is a straight line in ln g for weak collisions and goes on as one below the
    table. Above the table it is held constant.
    """
    first, step, table = tabulated()
    place = np.minimum((np.log(strength) - first) / step, len(table) - 2)
    row = np.clip(place.astype(int), 1, len(table) - 3)
    x, below = np.maximum(place - row, 0)[..., None], np.minimum(place - 1, 0)[..., None]
    f0, f1, f2, f3 = (table[row + offset] for offset in (-1, 0, 1, 2))
    cubic = f1 + x * (f2 - f1 + (x - 1) / 2 * (f2 - 2 * f1 + f0 + (x + 1) / 3 * (f3 - 3 * (f2 - f1) - f0)))
    return np.asarray((cubic + below * (f1 - f0)) / (1 + strength[..., None]) ** 2)


def transport(
    gamma: np.ndarray, screening: np.ndarray, fractions: np.ndarray, charges: np.ndarray, masses: np.ndarray
) -> GasTransport:
    """The coefficients for charges and masses (..., species) whose means are one.

    `screening` (..., species, species) is the inverse screening length of each pair.
    """
    coupling = gamma[..., None, None] * charges[..., :, None] * charges[..., None, :]
    kt = units.CHARGE_SQUARED / gamma
    speed = np.sqrt(2 * math.pi * kt[..., None, None] * (1 / masses[..., :, None] + 1 / masses[..., None, :]))
    rates = (units.DENSITY * speed * coupling**2)[..., None] * collision_integrals(coupling * screening)
    return chapman_enskog.solve(rates, fractions, masses, kt)


def one_component(gamma: np.ndarray, screening: np.ndarray) -> dict[str, np.ndarray]:
    """η*, D* and λ* of a single species."""
    one = np.ones(1)
    gas = transport(gamma, screening[..., None, None], one, one, one)
    return {"eta": gas.eta, "diffusion": gas.diffusion[..., 0], "thermal_conductivity": gas.thermal_conductivity}


@cache
def tabulated() -> tuple[float, float, np.ndarray]:
    """The first ln g of the table, the step between its rows, and the rows."""
    shipped = calibration("collision_integrals")
    return shipped["first_log_strength"], shipped["step"], np.array(shipped["scaled_integrals"])
