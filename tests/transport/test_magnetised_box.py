"""The box correction of D* in a field: against its exact limits, and against boxes of up to 200,000 ions."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calibration import magnetised_box
from calibration.magnetised_model import shipped_runs
from ocpflow.model.species import Species
from ocpflow.planning.defaults import make_settings
from ocpflow.stats.green_kubo import Estimate
from ocpflow.transport.coefficients.diffusion import box_correction, flow_tail
from ocpflow.transport.magnetised import infinite_plasma
from ocpflow.transport.magnetised.diffusion import KEYS
from ocpflow.transport.magnetised.long_waves import Fluid, box_shift, box_tails

SHIPPED = infinite_plasma.constants()


def liquid(magnetisation, kappa=0):
    return Fluid(0.002, kappa, magnetisation, 0.26, 0.26, (0.0035, 0.0035), stiffness=0, short_range=0)


@pytest.mark.parametrize("particles", [128, 4000, 10**6])
def test_the_correction_without_a_field_is_yeh_and_hummer_s(particles):
    unmagnetised = box_correction(0.0035, 0.26, 0.002, particles)
    assert box_shift(liquid(1e-9), particles) == pytest.approx([unmagnetised] * 2, rel=0.02)


def test_the_tail_without_a_field_is_that_of_the_shear_waves():
    expected = flow_tail(100, 0.26 + 0.0035, 0.002, 20_000)
    assert box_tails(liquid(1e-9), np.array([100]), 20_000)[:, 0] == pytest.approx([expected] * 2, rel=0.01)


@settings(max_examples=30)
@given(st.floats(0.01, 3), st.floats(0, 3), st.floats(0.05, 2), st.floats(0, 2))
def test_the_modes_of_a_wave_add_up_to_its_mobility(magnetisation, kappa, across, along):
    """The one is a matrix's eigenvectors, and the other its inverse by hand."""
    fluid = Fluid(0.02, kappa, magnetisation, 0.05, 0.08, (0.06, 0.02), stiffness=-0.05, short_range=0.3)
    wave = np.array([across]), np.array([along])
    amplitudes, rates = fluid.relaxations(*wave)
    assert (amplitudes / rates).sum(axis=-1).real == pytest.approx(fluid.mobility(*wave), rel=1e-6)


def test_a_shear_wave_turns_as_an_inertial_wave_does():
    """At ω_c cos θ, as in a rotating fluid: Greenspan, The Theory of Rotating Fluids (1968)."""
    _, rates = liquid(0.01).relaxations(np.array([0.03]), np.array([0.04]))
    assert np.sort(abs(rates.imag[0]))[:2] == pytest.approx([0.01 * 0.8] * 2, rel=1e-3)


def test_a_mixture_s_correction_is_doubted_more():
    entries = {"eta_1_box": 0.08, "eta_2_box": 0.08, "eta_1_box_error": 0.001, "eta_2_box_error": 0.001}
    boxes, same = [Estimate(0.05, 1e-4), Estimate(0.035, 1e-4)], (Species(1, 1, 0.5), Species(1, 1.001, 0.5))
    plain, mixed = (
        infinite_plasma.infinite_plasma(make_settings(20, particles=500, magnetisation=0.3, **own), entries, boxes)[0]
        for own in ({}, {"species": same})
    )
    assert mixed.value == pytest.approx(plain.value, rel=0.005)
    assert mixed.error > 0.3 * (0.05 - mixed.value) > 3 * plain.error


@pytest.fixture(scope="module")
def pairs():
    return magnetised_box.box_pairs()


def test_the_shipped_constants_follow_from_the_shipped_runs(pairs):
    found = magnetised_box.calibrate(pairs)
    assert found["short_range"] == pytest.approx(SHIPPED["short_range"], rel=0.06)
    assert found["doubts"] == pytest.approx(SHIPPED["doubts"], rel=0.06)


def test_the_errors_cover_the_pairs_that_set_nothing(pairs):
    rows = magnetised_box.differences([pair for pair in pairs if pair.label == magnetised_box.LAST_HELD_OUT], SHIPPED)
    sigmas = rows[0] / magnetised_box.total_errors(rows, SHIPPED["doubts"])
    assert len(sigmas) >= 18 and math.sqrt(np.mean(sigmas**2)) < 1.3 and abs(sigmas).max() < 3


def test_a_small_box_gives_what_200_000_ions_show_with_no_theory(pairs):
    (pair,) = (p for p in pairs if (p.small.settings.particles, p.large.settings.particles) == (500, 200_000))
    for key in KEYS:
        assert getattr(pair.small, key) == pytest.approx(pair.first_slopes[key], rel=0.02)
        assert getattr(pair.small, f"{key}_box") > 1.07 * pair.first_slopes[key]


@pytest.mark.parametrize("key", KEYS)
def test_the_campaign_s_median_error_is_within_two_percent(key):
    found = [result.estimate(key) for result in shipped_runs()]
    assert np.median([each.error / each.value if each else math.inf for each in found]) < 0.02
