"""Tests the correction of D* for its box on every stored state that has three box sizes or more. It runs no MD.

python benchmarks/transport/diffusion_box.py

At each state it fits D*_box = D* - f × correction. The formula holds if f is 1. `FORM_RESIDUAL` is the mean of f - 1
and its error, in quadrature. At Γ = 0.1 the correction is nil, and the slope against (screening length/L)³ is
`SCREENING_RESIDUAL`.
"""

import math
from collections import defaultdict

import numpy as np
from runs import CHECKS, REFERENCE

from ocpflow.model import units
from ocpflow.model.formatting import with_error
from ocpflow.planning.defaults import make_settings
from ocpflow.results.rows import load_results
from ocpflow.transport.coefficients.diffusion import SELF_INTERACTION
from ocpflow.transport.result import Result

LEAST_CORRECTION = 0.02  # of D*; a smaller one cannot tell f


def size_series() -> dict[tuple[float, float], list[Result]]:
    """The liquid runs with automatic settings, by (κ, Γ) and in order of size."""
    series = defaultdict(list)
    for folder in REFERENCE, REFERENCE / "checks", CHECKS:
        for row in load_results(folder).rows:
            automatic = make_settings(row.gamma, row.kappa, particles=row.result.settings.particles)
            is_automatic = (row.result.settings.dt, row.result.settings.tolerance) == (
                automatic.dt,
                automatic.tolerance,
            )
            if row.longest and row.usable and row.result.diffusion and is_automatic:
                series[row.kappa, row.gamma].append(row.result)
    return {state: sorted(runs, key=lambda run: run.settings.particles) for state, runs in sorted(series.items())}


def line(x: np.ndarray, y: np.ndarray, errors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The slope and intercept of a weighted fit, and their errors."""
    fit, covariance = np.polyfit(x, y, 1, w=1 / errors, cov="unscaled")
    return fit, np.sqrt(covariance.diagonal())


def chi_squared(values: np.ndarray, errors: np.ndarray) -> float:
    """About the weighted mean."""
    return float((((values - np.average(values, weights=errors**-2)) / errors) ** 2).sum())


def main() -> None:
    print("| κ | Γ | N | largest correction | χ² of the box | Yeh-Hummer | this form | degrees of freedom | f |")
    misses = []
    for (kappa, gamma), runs in size_series().items():
        if len(runs) < 3:
            continue
        box, errors, corrected, eta, measured = (
            np.array([getattr(run, name) for run in runs])
            for name in ("diffusion_box", "diffusion_box_error", "diffusion", "eta", "gamma_measured")
        )
        edges = np.array([units.box_length(run.settings.particles) for run in runs])
        yeh_hummer = box + SELF_INTERACTION / (13.5 * measured * edges * eta)
        largest, factor = max(corrected / box - 1), ""
        if largest > LEAST_CORRECTION:
            (slope, _), (slope_error, _) = line(box - corrected, box, errors)
            misses.append((slope - 1, slope_error))
            factor = with_error(slope, slope_error)
        sizes = ", ".join(str(run.settings.particles) for run in runs)
        tests = " | ".join(f"{chi_squared(values, errors):.1f}" for values in (box, yeh_hummer, corrected))
        print(f"| {kappa:g} | {gamma:g} | {sizes} | {largest:.1%} | {tests} | {len(runs) - 1} | {factor} |")
        if (kappa, gamma) == (0, 0.1):
            (slope, level), (slope_error, _) = line((units.screening_length(gamma, kappa) / edges) ** 3, box, errors)
            screening = with_error(slope / level, slope_error / level)
    miss, noise = np.transpose(misses)
    mean, error = np.average(miss, weights=noise**-2), (noise**-2).sum() ** -0.5
    print(f"\nMean f: {with_error(1 + mean, error)}, with χ² = {chi_squared(miss, noise):.1f} for {len(miss)} states")
    print(f"FORM_RESIDUAL: {math.hypot(mean, error):.2f}\nSCREENING_RESIDUAL: {screening}")


if __name__ == "__main__":
    main()
