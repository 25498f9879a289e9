"""Tabulate the collision integrals of the screened Coulomb potential, for `theory/screened_gas.py`.

Usage: python -m calibration.collision_integrals. It runs no MD, and fits nothing.
"""

import math

import numpy as np

from calibration.writer import write
from ocpflow.model.formatting import significant
from ocpflow.theory.chapman_enskog import integral_orders
from ocpflow.theory.scattering import collision_integrals

FIRST, LAST, STEP = -10.0, 16.0, 0.5  # of ln g


def scaled_integrals(strength: float, refine: int = 3) -> np.ndarray:
    """(1 + g)² K_ls at one g."""
    radii = np.geomspace(1e-3 * min(strength, 1), 20 + math.log1p(strength), 2000)
    integrals = collision_integrals(lambda r: strength * np.exp(-r) / r, radii, integral_orders(), refine)
    return integrals / (2 * math.pi) * (1 + 1 / strength) ** 2


def main() -> None:
    strengths = np.exp(np.arange(FIRST, LAST + STEP / 2, STEP))
    rows = [[significant(each, 8) for each in scaled_integrals(strength)] for strength in strengths]
    values = {"first_log_strength": FIRST, "step": STEP, "orders": integral_orders(), "scaled_integrals": rows}
    print(write("collision_integrals", __file__, values))


if __name__ == "__main__":
    main()
