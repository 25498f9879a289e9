"""Fits the constants of `shear_scales.rough_viscosity` to the Green-Kubo campaign, and prints the formula's miss."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from ocpflow.model import units
from ocpflow.planning.shear import scales as shear_scales

TABLE = Path(__file__).parents[2] / "results" / "reference" / "tables" / "viscosity.csv"


def formula(constants, gamma, kappa):
    inner, saturation, *liquid = constants
    coupling = gamma * math.sqrt(kappa**2 + 3 * gamma / (1 + 3 * gamma))
    gas = 5 * math.sqrt(3 * math.pi) * (2 + saturation * coupling) / (36 * gamma**2.5 * math.log1p(inner / coupling))
    return gas + units.einstein_ratio(kappa) * np.polynomial.polynomial.polyval(
        gamma / units.melting_gamma(kappa), liquid
    )


if __name__ == "__main__":
    points = list(pd.read_csv(TABLE).query("primary == 1")[["gamma", "kappa", "eta"]].itertuples(index=False))
    fit = least_squares(lambda c: [math.log(formula(c, g, k) / eta) for g, k, eta in points], [1, 0.05, 0.05, 0.1, 0.2])
    misses = np.array([shear_scales.rough_viscosity(g, k) / eta - 1 for g, k, eta in points])
    print("constants:", fit.x.round(3))
    print(f"the shipped formula misses by {misses.std():.0%} rms, and by {abs(misses).max():.0%} at most")
