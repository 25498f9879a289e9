"""Write the constants of `planning.shear.scales.rough_formula`, with their miss and a fit to today's campaign."""

import math
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from calibration import shipped
from calibration.writer import write
from ocpflow.model.formatting import significant
from ocpflow.planning.shear.scales import rough_formula

CHOSEN = {
    "constants": {"inner": 0.94, "saturation": 0.051, "level": 0.051, "slope": 0.137, "curvature": 0.2},
    "rests_on": {
        "constants": "a fit to fewer Green-Kubo runs than are shipped. They are kept, since they define the W of the "
        "calibration runs and of the flag for strong shear. `measured.refit` is the fit to all the runs",
    },
}


def measure(points: list[tuple[float, float, float]]) -> dict[str, Any]:
    """Set the formula against (Γ, κ, η*) points."""
    kept: Any = CHOSEN["constants"]

    def misses(values: Any) -> np.ndarray:
        constants = dict(zip(kept, values, strict=True))
        return np.array([math.log(rough_formula(constants, gamma, kappa) / eta) for gamma, kappa, eta in points])

    fit, miss = least_squares(misses, [1, 0.05, 0.05, 0.1, 0.2]), np.expm1(misses(kept.values()))
    return {
        "rms_miss": significant(math.sqrt(np.mean(miss**2)), 2),
        "largest_miss": significant(abs(miss).max(), 2),
        "refit": {name: significant(value, 2) for name, value in zip(kept, fit.x, strict=True)},
    }


def campaign_points() -> list[tuple[float, float, float]]:
    return [(row.gamma, row.kappa, row.result.eta) for row in shipped.results().primary() if row.usable]


if __name__ == "__main__":
    write("rough_viscosity", __file__, CHOSEN | {"measured": measure(campaign_points())})
