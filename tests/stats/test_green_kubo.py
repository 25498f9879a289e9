"""Expected values are the known integrals of the correlation functions from which series are drawn."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from transport.made_up_runs import exponential

import ocpflow
from ocpflow.stats.green_kubo import error_of_mean
from ocpflow.stats.spectrum import MAX_ROWS, Spectrum, block_means
from ocpflow.stats.synthetic import KINDS, Signal

SERIES = exponential(8.0, 4000, 3, np.random.default_rng(0))


def estimates(signal, count, components=5, seed=0):
    rng = np.random.default_rng(seed)
    found = [ocpflow.green_kubo(signal.draw(components, rng), 1.0) for _ in range(count)]
    return np.array([(each.value, each.error) for each in found]).T / signal.integral


# Widths are 1.5 times the scatter of a direct integral with an ideal window (the calibration benchmark).
@pytest.mark.parametrize(("kind", "widest"), list(zip(KINDS, (0.075, 0.075, 0.09, 0.1), strict=True)))
def test_one_sigma_covers_two_thirds_without_bias_or_padding(kind, widest):
    value, error = estimates(Signal(KINDS[kind], 2**14), 200)
    assert 0.60 <= np.mean(abs(value - 1) < error) <= 0.76
    assert abs(value.mean() - 1) < 0.5 * error.mean()
    assert np.median(error) < widest


@pytest.mark.parametrize(("samples", "components"), [(16, 1), (17, 3), (101, 1), (1000, 1), (50, 400)])
def test_white_noise_of_any_shape_has_half_its_variance_as_integral(samples, components):
    value, error = estimates(Signal(lambda t: 1.0 * (t == 0), samples), 60, components)
    assert 0.5 < np.mean(abs(value - 1) < error) < 0.95
    assert abs(np.median(value) - 1) < np.median(error)


def test_the_integral_is_in_the_units_of_dt():
    estimate = ocpflow.green_kubo(3 * exponential(10.0, 50_000, 5, np.random.default_rng(1)), 0.2)
    assert estimate.value == pytest.approx(9 * 10 * 0.2, abs=3 * estimate.error)


@settings(max_examples=20)
@given(st.floats(-100, 100), st.floats(-20, 20), st.floats(-1e3, 1e3))
def test_scale_time_unit_and_offset_change_nothing_else(log_scale, log_dt, offset):
    scale, dt = 10**log_scale, 10**log_dt
    plain, changed = ocpflow.green_kubo(SERIES, 1), ocpflow.green_kubo(scale * (SERIES + offset), dt)
    assert changed.value / (scale**2 * dt) == pytest.approx(plain.value, rel=1e-6)
    assert changed.error / (scale**2 * dt) == pytest.approx(plain.error, rel=1e-6)


def test_copied_components_are_no_further_evidence():
    three, six = ocpflow.green_kubo(SERIES, 1), ocpflow.green_kubo(np.hstack([SERIES, -SERIES]), 1)
    assert six.error == pytest.approx(three.error, rel=0.1)
    assert Spectrum.of_series(SERIES, 1).components == 3
    assert Spectrum.of_series(np.hstack([SERIES, 0 * SERIES]), 1).components == pytest.approx(3, abs=0.1)


def test_a_long_series_is_averaged_down_without_loss():
    series = exponential(5.0, 2 * MAX_ROWS, 1, np.random.default_rng(2))[:, 0].astype(np.float32)
    estimate = ocpflow.green_kubo(series, 1)
    assert estimate.value == pytest.approx(5.017, abs=3 * estimate.error)  # ½ coth(1/10)
    assert estimate.error < 0.02 * estimate.value


@given(st.lists(st.integers(0, 40), min_size=1, max_size=8), st.integers(1, 30))
def test_block_means_do_not_depend_on_how_the_stream_is_cut(cuts, limit):
    values = SERIES[:41]
    means, width = block_means(np.split(values, sorted(cuts)), len(values), limit)
    assert len(means) == 41 // width <= limit
    assert np.allclose(means, values[: len(means) * width].reshape(-1, width, 3).mean(axis=1))


def test_a_constant_has_no_integral():
    estimate = ocpflow.green_kubo(np.full((100, 2), 0.1), 1)
    assert (estimate.value, estimate.error) == (0, 0)


def test_the_error_of_a_mean_allows_for_correlation():
    assert error_of_mean(SERIES[:, 0] + 5) == pytest.approx(np.sqrt(2 * 8 / 4000), rel=0.3)


@pytest.mark.parametrize(
    ("series", "dt", "cause"),
    [
        (SERIES, 0, "dt must be a positive"),
        (SERIES, float("nan"), "dt must be a positive"),
        (SERIES, "1", "dt must be a positive"),
        (SERIES.T, 1, "at least 16 samples"),
        (SERIES[:, :0], 1, "shape"),
        (SERIES[:, :, None], 1, "shape"),
        (SERIES * 1j, 1, "real numbers"),
        ([[1, 2], [3]], 1, "equal length"),
        (np.where(np.arange(4000)[:, None] == 7, np.inf, SERIES), 1, r"series\[7, 0\] is inf"),
    ],
)
def test_bad_input_is_refused_with_its_cause(series, dt, cause):
    with pytest.raises(ocpflow.InputError, match=cause):
        ocpflow.green_kubo(series, dt)
