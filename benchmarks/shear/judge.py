"""Judges the shear extrapolation on runs that did not set it. It reads results/reference, and runs no MD."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from calibrate import State, settings_of
from ladders import STATES, TABLE

from ocpflow.model import units
from ocpflow.model.settings import GREEN_KUBO
from ocpflow.planning.defaults import make_settings
from ocpflow.planning.shear import response as shear_response
from ocpflow.planning.shear import scales as shear_scales
from ocpflow.planning.shear.response import PRIOR_MEAN, PRIOR_WIDTH, Shape
from ocpflow.results.rows import load_results
from ocpflow.transport.driven.limits import fit_of_result, fit_response, is_established

FOLDER = Path(__file__).parents[2] / "results" / "reference"


def is_ladder(row):
    return row.longest and len(row.result.settings.shear_rates) > 1 and row.result.eta_infinite is not None


def summary(label, differences, errors):
    """The χ² of relative differences, and their weighted mean."""
    differences, errors = np.array(differences), np.array(errors)
    mean, error = np.average(differences, weights=errors**-2), (errors**-2).sum() ** -0.5
    chi_squared, within = ((differences / errors) ** 2).sum(), np.mean(abs(differences) < errors)
    print(f"| {label} | {len(errors)} | {chi_squared:.1f} | {within:.0%} | {100 * mean:+.2f} ± {100 * error:.2f}% |")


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


def green_kubo(campaign, ladders):
    """Green-Kubo at N = 500 against each ladder's prediction for that box."""
    boxes = {(row.kappa, row.gamma): row.result for row in campaign.primary() if row.result.eta_infinite}
    found = []
    for row in ladders:
        if box := boxes.get((row.kappa, row.gamma)):
            predicted = replace(fit_of_result(row.result), settings=box.settings).at(None)
            error = math.hypot(box.eta_error, predicted.error) / predicted.value
            found.append((row.gamma / units.melting_gamma(row.kappa), box.eta / predicted.value - 1, error))
    to_melting, differences, errors = np.array(found).T
    summary("Green-Kubo at N = 500", differences, errors)
    for low, high in (0, 0.04), (0.04, 0.25), (0.25, 0.6), (0.6, 1.2):
        inside = (low < to_melting) & (to_melting <= high)
        if inside.any():
            summary(f"of those, Γ/Γ_melt from {low} to {high}", differences[inside], errors[inside])


def tails(campaign):
    """Each Green-Kubo estimate near the minimum, against its own running integral where the box has ended the tail."""
    for particles in 500, 300:
        ratios, errors = [], []
        for run in (run for row in campaign.rows if row.longest for run in row.runs):
            settings, eta = run.result.settings, run.result.eta
            to_melting = settings.gamma / units.melting_gamma(settings.kappa)
            if settings.method == GREEN_KUBO and settings.particles == particles and 0.04 < to_melting <= 0.25:
                whole = run.correlation[run.correlation.t_run == run.correlation.t_run.max()]
                # Twice the decay time of the box's slowest pair of shear waves, or as far as the curve goes.
                end = min(2 * units.box_length(particles) ** 2 / (8 * math.pi**2 * eta), whole.t.max())
                ratios.append(eta / np.interp(end, whole.t, whole.eta) - 1)
                errors.append(np.interp(end, whole.t, whole.eta_error) / eta)
        summary(f"estimate less running integral, N = {particles}", ratios, errors)


def equal_boxes(campaign):
    """Zero rate at N = 500, from the runs of each state that set the form. Green-Kubo had no part in that."""
    print("\n| κ | Γ | shear, at zero rate | Green-Kubo | difference (σ) |\n|---|---|---|---|---|")
    runs = pd.read_csv(TABLE).query(f"study != 'step' and stress <= {shear_scales.LADDER[-1]}")
    runs = runs[[is_established(settings_of(run), run.eta) for run in runs.itertuples()]]
    for row in campaign.primary():
        if (row.kappa, row.gamma) in STATES:
            state = State(runs[(runs.kappa == row.kappa) & (runs.gamma == row.gamma)])
            state.refit(np.array(PRIOR_MEAN), np.array(PRIOR_WIDTH))
            arguments = state.eta, Shape(*state.shape), make_settings(row.gamma, row.kappa), 0.0
            value = shear_response.measured_viscosity(*arguments)
            slopes = shear_response.sensitivities(*arguments) / [1, *PRIOR_WIDTH]
            error, box = value * math.sqrt(slopes @ state.covariance @ slopes), row.result
            print(
                f"| {row.kappa:g} | {row.gamma:g} | {value:.4g} ± {error:.2g} | {box.eta:.4g} ± {box.eta_error:.2g} "
                f"| {(value - box.eta) / math.hypot(error, box.eta_error):+.1f} |"
            )


def seeds(checks):
    print()
    for row in filter(is_ladder, checks.rows):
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
    campaign, checks = load_results(FOLDER), load_results(FOLDER / "checks")
    unseen = [row for row in campaign.rows if is_ladder(row) and (row.kappa, row.gamma) not in STATES]
    print("| measured less predicted | cases | χ² | within 1 σ | mean |\n|---|---|---|---|---|")
    lower_rates(unseen, checks)
    green_kubo(campaign, unseen)
    tails(campaign)
    fits = [(fit_of_result(row.result).chi_squared, len(row.result.shear_rates) - 1) for row in unseen]
    print("\nThe fits have χ² = {:.0f} for {:.0f} degrees of freedom.".format(*np.sum(fits, axis=0)))
    equal_boxes(campaign)
    seeds(checks)
    finer_settings(checks)
