"""The thermodynamic factor of a small box, against plasmas whose factor is known exactly."""

import math
from types import SimpleNamespace

import numpy as np
import pytest

from ocpflow.model.blocks import WAVE_SHELLS
from ocpflow.planning.defaults import make_settings
from ocpflow.transport.coefficients.coefficient import NotMeasured
from ocpflow.transport.coefficients.interdiffusion import thermodynamic_factor

PARTICLES = 250


def factor(charge, count, partials):
    """Of a binary whose second species has `count` ions, from its S_11, S_12 and S_22 with a trace of noise."""
    trace = count / PARTICLES
    species = [
        dict(charge=1, mass=1, fraction=1 - trace),
        dict(charge=charge, mass=1, fraction=trace),
    ]
    settings = make_settings(50, particles=PARTICLES, species=species)
    waves = np.reshape(partials, (3, 1)) + np.random.default_rng(0).normal(0, 1e-6, (200, 3, WAVE_SHELLS))
    return thermodynamic_factor(
        SimpleNamespace(settings=settings, records=200, blocks=lambda _: [waves]), settings.mixture
    )


@pytest.mark.parametrize("count", [2, 25, 125])
@pytest.mark.parametrize("total", [0.0, 0.3])
def test_identical_species_have_exactly_one(count, total):
    # Labels change nothing, so every pair of distinct ions adds the same to S(k).
    pair, rest = (total - 1) / (PARTICLES - 1), PARTICLES - count
    found = factor(1, count, [1 + (rest - 1) * pair, math.sqrt(rest * count) * pair, 1 + (count - 1) * pair])
    assert found.value == pytest.approx(1, abs=1e-5)


def test_a_trace_in_an_ideal_plasma_has_the_ratio_of_its_mean_charges():
    """Two independent ions of charge 2, and a host that keeps long waves neutral: ⟨Z²⟩/⟨Z⟩² is 1.0078.

    The host's entropy gives each pair of trace ions a correlation of -Z²/N.
    """
    trace, ratio = 1 - 4 / PARTICLES, 2 * math.sqrt(2 / 248)
    found = factor(2, 2, [ratio**2 * trace, -ratio * trace, trace])
    assert found.value == pytest.approx((248 + 8) * 250 / 252**2, abs=1e-3)


def test_one_ion_is_refused():
    with pytest.raises(NotMeasured, match="one ion has no pairs of its own"):
        factor(2, 1, [0, 0, 1])
