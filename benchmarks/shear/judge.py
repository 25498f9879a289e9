"""Judges the shear extrapolation on runs that did not set it. It reads results/reference, and runs no MD.

python -m benchmarks.shear.judge
"""

import math

import numpy as np
import pandas as pd

from calibration import shear_response, shipped
from calibration.shear_ladders import TABLE
from ocpflow.model import units
from ocpflow.planning.shear.response import Shape
from ocpflow.transport.driven.limits import fit_of_result, fit_response


def summary(label, differences, errors, expected=None):
    """The χ² of relative differences, and their weighted mean."""
    differences, errors = np.array(differences), np.array(errors)
    mean = shipped.weighted_mean(differences, errors, expected)
    chi_squared, within = ((differences / errors) ** 2).sum(), np.mean(abs(differences) < errors)
    cells = f"{chi_squared:.1f} | {within:.0%} | {100 * mean.value:+.2f} ± {100 * mean.error:.2f}%"
    print(f"| {label} | {len(errors)} | {cells} |")


def lower_rates(ladders, checks):
    """Predict η* at a rate below those that a fit has seen."""
    differences, errors = [], []
    for result in (row.result for row in ladders):
        rates, etas, noise = result.shear_rates, result.shear_etas, result.shear_eta_errors
        predicted = fit_response(result.settings, rates[1:], etas[1:], noise[1:]).at(rates[0])
        differences.append(etas[0] / predicted.value - 1)
        errors.append(math.hypot(noise[0], predicted.error) / predicted.value)
    summary("the lowest rate, from the others", differences, errors)
    fits = {(row.kappa, row.gamma): fit_of_result(row.result) for row in ladders}
    for row in checks.rows:
        rate, fit = row.result.settings.shear_rate, fits.get((row.kappa, row.gamma))
        if rate and fit and rate < fit.settings.shear_rates[1]:
            predicted = fit.at(rate)
            error = math.hypot(row.result.eta_error, predicted.error) / predicted.value
            summary(
                f"κ = {row.kappa:g}, Γ = {row.gamma:g} at R = {rate:g}", [row.result.eta / predicted.value - 1], [error]
            )


def green_kubo(campaign):
    for label, *choice in ("N = 500", 500), ("N = 500, with theory's tail", 500, with_tail), ("N = 300", 300):
        for (low, high), band in shear_response.green_kubo_misses(campaign, *choice).items():
            summary(f"Green-Kubo, {label}, Γ/Γ_melt from {low} to {high}", *band)


def with_tail(row):
    """η* without the estimator: the running integral, and then what the box's pairs of shear waves still add.

    The integral ends after 12 correlation times, or two decay times of the slowest pair if that is later.
    """
    box, kt = row.result, units.temperature(row.gamma)
    count = box.settings.particles
    squares = (np.mgrid[-8:9, -8:9, -8:9] ** 2).sum(axis=0)
    rates = 2 * box.eta * (2 * math.pi / units.box_length(count)) ** 2 * squares[squares > 0]
    values, errors = [], []
    for run in row.runs:
        whole = run.correlation[run.correlation.t_run == run.correlation.t_run.max()]
        end = min(max(2 / rates.min(), 12 * box.correlation_time), whole.t.max())
        values.append(np.interp(end, whole.t, whole.eta) + 7 / 15 * kt / count * np.sum(np.exp(-rates * end) / rates))
        errors.append(np.interp(end, whole.t, whole.eta_error))
    return shipped.weighted_mean(values, errors, [run.result.t_run**-0.5 for run in row.runs])


def equal_boxes(runs, campaign):
    print("\n| κ | Γ | shear, at zero rate | Green-Kubo | difference (σ) |\n|---|---|---|---|---|")
    for row, sheared in shear_response.equal_boxes(runs, campaign):
        value, error, box = sheared.value, sheared.error, row.result
        print(
            f"| {row.kappa:g} | {row.gamma:g} | {value:.4g} ± {error:.2g} | {box.eta:.4g} ± {box.eta_error:.2g} "
            f"| {(value - box.eta) / math.hypot(error, box.eta_error):+.1f} |"
        )


def calibration_fits(runs):
    """The model at the states that set its priors, and the amplitude of the shear modes if theory does not fix it."""
    print("\n| κ | Γ | values | χ² | η∞ | c | a |\n|---|---|---|---|---|---|---|")
    shear_response.priors(states := shear_response.state_fits(runs))
    for state in states:
        run, shape = state.runs.iloc[0], Shape(*state.shape)
        print(
            f"| {run.kappa:g} | {run.gamma:g} | {len(state.data)} | {state.residuals @ state.residuals:.1f} "
            f"| {state.eta:.5g} ± {math.sqrt(state.covariance[0, 0]):.2%} "
            f"| {shape.curvature:.2f} | {math.exp(shape.log_onset):.1f} |"
        )
    room = np.array(Shape(*shear_response.ROOM)._replace(shear_modes=1))
    free = shear_response.priors(shear_response.state_fits(runs), room)
    print("\nLeft free, A_t is {} ± {}".format(*(each["shear_modes"] for each in free.values())))


def pairs(runs, study, column):
    """Each run of a study against the first of its state."""
    print(f"\n| κ | Γ | {column} | change in η*, % | T/T₀ - 1 |\n|---|---|---|---|---|")
    for (kappa, gamma), group in runs[runs.study == study].groupby(["kappa", "gamma"]):
        first, *others = group.itertuples()
        for run in others:
            change, error = run.eta / first.eta - 1, math.hypot(run.eta_error, first.eta_error) / first.eta
            cells = f"{100 * change:+.2f} ± {100 * error:.2f} | {run.temperature_ratio - 1:.0e}"
            print(f"| {kappa:g} | {gamma:g} | {getattr(run, column):g} | {cells} |")


def seeds(checks):
    print()
    for row in shear_response.unseen_ladders(checks):
        if len(row.runs) >= 16:
            values, errors = np.array([(run.result.eta_infinite, run.result.eta_infinite_error) for run in row.runs]).T
            print(
                f"κ = {row.kappa:g}, Γ = {row.gamma:g}: {len(values)} seeds have a mean of {values.mean():.4g}, "
                f"scatter by {values.std(ddof=1) / values.mean():.2%}, and state {errors.mean() / values.mean():.2%}"
            )


def finer_settings(checks):
    """Under strong screening, half the step and a longer cut-off against the automatic ones, at one rate."""
    print("\n| κ | Γ | dt | cut-off | change in η*, % |\n|---|---|---|---|---|")
    sheared = [row.result for row in checks.rows if row.kappa > 3 and row.result.settings.shear_rate]
    automatic = {(each.settings.kappa, each.settings.gamma): each for each in sheared if each.settings.cutoff is None}
    for fine in (each for each in sheared if each.settings.cutoff):
        usual = automatic[state := (fine.settings.kappa, fine.settings.gamma)]
        change, error = fine.eta / usual.eta - 1, math.hypot(fine.eta_error, usual.eta_error) / usual.eta
        print(
            f"| {state[0]:g} | {state[1]:g} | {fine.settings.dt:g} for {usual.settings.dt:g} "
            f"| {fine.solver.cutoff:.1f} for {usual.solver.cutoff:.1f} | {100 * change:+.1f} ± {100 * error:.1f} |"
        )


if __name__ == "__main__":
    campaign, checks, runs = shipped.results(), shipped.results(shipped.CHECKS), pd.read_csv(TABLE)
    unseen = shear_response.unseen_ladders(campaign)
    print("| measured less predicted | cases | χ² | within 1 σ | mean |\n|---|---|---|---|---|")
    lower_rates(unseen, checks)
    green_kubo(campaign)
    fits = [(fit_of_result(row.result).chi_squared, len(row.result.shear_rates) - 1) for row in unseen]
    print("\nThe fits have χ² = {:.0f} for {:.0f} degrees of freedom.".format(*np.sum(fits, axis=0)))
    equal_boxes(runs, campaign)
    seeds(checks)
    finer_settings(checks)
    calibration_fits(runs)
    pairs(runs, "step", "step_factor")
    pairs(runs, "thermostat", "thermostat_time")
