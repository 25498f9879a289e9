"""A summary must give what the whole spectrum gives, so that spectrum is the source of the expected values."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from transport.made_up_runs import exponential

from ocpflow import InputError
from ocpflow.stats.green_kubo import integral
from ocpflow.stats.spectrum import MAX_ROWS, Spectrum

# A flat spectrum of height 2, as format 1 stores it.
FORMAT_1 = {
    "format": 1,
    "samples": 48,
    "interval": 0.5,
    "components": 400.0,
    "widths": [1] * 20 + [2, 2, 1],
    "power": [2.0] * 23,
}


@settings(max_examples=20)
@given(st.integers(16, 6000), st.integers(1, 6), st.floats(0.3, 30))
def test_a_summary_keeps_the_integral_its_error_and_the_variance(samples, components, time):
    spectrum = Spectrum.of_series(exponential(time, samples, components, np.random.default_rng(0)), 0.25)
    kept = Spectrum.from_summary(json.loads(json.dumps(spectrum.summary())))
    whole, summarised = integral(spectrum), integral(kept)
    assert (summarised.value, summarised.error) == pytest.approx((whole.value, whole.error), rel=1e-3)
    assert kept.autocorrelation()[0] == pytest.approx(spectrum.autocorrelation()[0], rel=1e-5)
    assert kept.summary() == spectrum.summary()


def test_the_longest_series_has_a_small_summary():
    assert len(Spectrum(np.ones(MAX_ROWS // 2 + 1), MAX_ROWS, 1.0, 5).summary()["power"]) <= 135


def test_format_1_reads_and_is_what_is_written():
    spectrum = Spectrum.from_summary(FORMAT_1)
    assert integral(spectrum).value == pytest.approx(2, rel=0.02)
    assert spectrum.summary() == FORMAT_1


@pytest.mark.parametrize(
    ("summary", "cause"),
    [
        (FORMAT_1 | {"format": 2}, "upgrade ocpflow"),
        ({"format": 1}, "has no 'samples'"),
        (None, "damaged"),
        (FORMAT_1 | {"samples": 48.5}, "damaged"),
        (FORMAT_1 | {"power": ["high"] * 23}, "damaged"),
        (FORMAT_1 | {"samples": 96}, "do not cover"),
        (FORMAT_1 | {"power": [2.0]}, "do not cover"),
        (FORMAT_1 | {"samples": 4, "widths": [1] * 3, "power": [2.0] * 3}, "too few"),
        (FORMAT_1 | {"power": [None] * 23}, "out of range"),
        (FORMAT_1 | {"components": 0}, "out of range"),
    ],
)
def test_a_bad_summary_is_refused_with_its_cause(summary, cause):
    with pytest.raises(InputError, match=cause):
        integral(Spectrum.from_summary(summary))
