import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from transport import made_up_runs as truth
from transport.made_up_runs import KT, made_up

from ocpflow.model.potential import yukawa
from ocpflow.potentials.gaussian_split import GaussianSplit, short_range
from ocpflow.transport.checks.sum_rules import born_weights
from ocpflow.transport.correlation import correlate, correlation_rows

SHEAR = np.random.default_rng(0).normal(size=(60, 2, 5))


@settings(max_examples=40)
@given(st.sets(st.integers(1, 59), max_size=5), st.integers(1, 20), st.integers(21, 59))
def test_streamed_correlation_is_the_direct_sum(cuts, max_lag, opening):
    curves = list(correlate(np.split(SHEAR, sorted(cuts)), max_lag, [opening, 60]))
    for samples, curve in zip((opening, 60), curves, strict=True):
        series = np.concatenate([SHEAR.sum(axis=1, keepdims=True), SHEAR], axis=1)[:samples]
        direct = [(series[lag:] * series[: samples - lag]).mean(axis=(0, 2)) for lag in range(max_lag + 1)]
        assert np.allclose(curve, direct)


def test_the_table_follows_the_true_correlation_within_its_band(tmp_path):
    run = made_up(records=2700).store(tmp_path / "run")
    rows = correlation_rows(run)
    lengths = sorted({row["t_run"] for row in rows})
    assert lengths == pytest.approx([*(5242.88 * 2 ** np.arange(5)), run.t_run], abs=32)

    times = np.array([truth.KINETIC_TIME, truth.POTENTIAL_TIME])
    j = [(row["j"] - KT**2 * np.exp(-row["t"] / times).sum()) / row["j_error"] for row in rows]
    assert 0.6 < np.sqrt(np.mean(np.square(j))) < 1.4
    last = rows[-1]
    assert last["eta"] == pytest.approx(truth.ETA, abs=3 * last["eta_error"])
    # Far past the decay, Zwanzig and Ailawadi's variance is 4t/t_run for each component.
    assert last["eta_error"] == pytest.approx(truth.ETA * math.sqrt(4 * last["t"] / (5 * run.t_run)), rel=0.15)
    assert last["eta_kinetic"] + last["eta_potential"] + last["eta_cross"] == pytest.approx(last["eta"])


@pytest.mark.parametrize(("alpha", "kappa"), [(0.64, 0), (0.6, 1), (0, 2)])
def test_born_weights_give_the_papers_integral(alpha, kappa):
    def g(r):
        return np.exp(-0.3 * np.exp(-2 * r**2) / r)

    def integrand(r):  # g - 1 in place of g: the rest integrates to zero, and so needs no cut-off term
        _, slope, curvature = short_range(np.array(r), alpha, kappa)
        return r**3 * (g(r) - 1) * (4 * slope + r * curvature) / 15

    edges = np.linspace(0, 3, 401)
    counts = g((edges[1:] + edges[:-1]) / 2) * np.diff(edges**3) / 3
    assert counts @ born_weights(edges, GaussianSplit(yukawa(kappa), alpha)) == pytest.approx(
        quad(integrand, 0, 3)[0], rel=1e-3
    )
