"""A transport.csv from formulas that share nothing with the fitted shape but the melting line."""

import csv

import numpy as np

from ocpflow.theory import closed_forms
from ocpflow.theory.ranges import melting_gamma

ERRORS = {"eta_infinite": 0.005, "eta": 0.01, "thermal_conductivity": 0.03, "bulk_viscosity": 0.1}


def truth(gamma, kappa):
    gamma, kappa = np.asarray(gamma, float), np.asarray(kappa, float)
    gas, to_melting = closed_forms.stanton_murillo_viscosity(gamma, kappa), gamma / melting_gamma(kappa)
    eta = np.hypot(gas, closed_forms.murillo(gamma, kappa) * gamma / (gamma + 3))
    return {
        "eta_infinite": eta,
        "eta": 0.97 * eta,
        "thermal_conductivity": 3.75 * gas + (0.5 + 6 * np.sqrt(to_melting)) / np.sqrt(gamma + 2),
        "bulk_viscosity": 2e-3 * gamma**1.2 / (1 + gamma**1.8) / (1 + kappa**2),
    }


def write_transport(folder):
    """Thirty states over three κ, with seeded noise. The weakest state at each κ has no `eta_infinite`."""
    noise = np.random.default_rng(1)
    with (folder / "transport.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, ["kappa", "gamma", *ERRORS, *(f"{key}_error" for key in ERRORS), "diffusion"])
        writer.writeheader()
        for kappa in (0, 1, 2):
            for gamma in np.geomspace(0.5, 0.9 * melting_gamma(kappa), 10):
                row = {"kappa": kappa, "gamma": gamma}
                for key, value in truth(gamma, kappa).items():
                    if key != "eta_infinite" or gamma > 0.6:
                        row |= {key: value * (1 + ERRORS[key] * noise.normal()), f"{key}_error": value * ERRORS[key]}
                writer.writerow(row)
