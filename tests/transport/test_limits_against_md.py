"""The shear model predicts runs of the campaign that it has not seen, at states that did not set its priors."""

import math
from dataclasses import replace

import numpy as np
import pytest

from calibration import shipped
from calibration.shear_response import unseen_ladders
from ocpflow.model import units
from ocpflow.transport.driven.limits import fit_response


@pytest.fixture(scope="module")
def ladders():
    return [row.result for row in unseen_ladders(shipped.results())]


def test_the_lowest_rate_follows_from_the_two_highest(ladders):
    misses, unextrapolated, errors = [], [], []
    for run in ladders:
        rates, etas, noise = run.shear_rates, run.shear_etas, run.shear_eta_errors
        predicted = fit_response(run.settings, rates[-2:], etas[-2:], noise[-2:]).at(rates[0])
        misses.append(etas[0] / predicted.value - 1)
        unextrapolated.append(etas[0] / etas[-2] - 1)
        errors.append(math.hypot(noise[0], predicted.error) / predicted.value)
    mean = shipped.weighted_mean(misses, errors)
    assert len(ladders) > 100 and 0.6 < np.mean(np.abs(misses) < errors) < 0.85
    assert abs(mean.value) < 3 * mean.error < shipped.weighted_mean(unextrapolated, errors).value / 2


def test_a_large_sheared_box_follows_from_a_small_one_at_rest(ladders):
    """Near the minimum of η*, where the box matters most. Green-Kubo had no part in the priors."""
    boxes = {(row.kappa, row.gamma): row.result for row in shipped.results().primary()}
    misses, uncorrected = [], []
    for run in ladders:
        gamma, kappa = run.settings.gamma, run.settings.kappa
        if (box := boxes.get((kappa, gamma))) and 0.04 < gamma / units.melting_gamma(kappa) <= 0.25:
            assert run.settings.particles >= 8 * box.settings.particles
            fit = fit_response(box.settings, [None], [box.eta], [box.eta_error])
            misses.append(run.eta / replace(fit, settings=run.settings).at(0.0).value - 1)
            uncorrected.append(run.eta / box.eta - 1)
    # The model leaves about 1% unexplained, which the error of a Green-Kubo run's η∞ states as 1.3%.
    assert len(misses) > 25 and abs(np.mean(misses)) < min(0.013, np.mean(uncorrected) / 2)
