"""A pressure file's answer is right or flagged. The liquid's exact viscosity is 1e-3 Pa·s."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from readers.pressure_files import DECAY_PS, ETA, answer, liquid, text_of

from ocpflow.transport.external import series_flags

ROWS = np.arange(2000)
BAR = liquid() / 1e5
SIGMA = BAR.std()
LOG = "LAMMPS (2 Aug 2023)\nStep Pxy Pxz Pyz"
AVE_TIME = "# Time-averaged data for fix p\n# TimeStep v_pxy v_pxz v_pyz"
TABLE = "step pxy pxz pyz"


@pytest.fixture
def analysed(tmp_path, capsys):
    def analyse(values, header=TABLE, stride=10, flags=""):
        text = text_of(header, stride * np.arange(len(values)), values)
        return answer(tmp_path, capsys, text, f"--units metal --timestep 0.002 {flags}")

    return analyse


def is_right(found):
    return abs(found["eta"] - ETA) < 2 * found["eta_error"] < 0.5 * ETA


@pytest.mark.parametrize("header", [LOG, TABLE])
@pytest.mark.parametrize("decay_times", [2, 20])
def test_sparse_snapshots_are_flagged(analysed, header, decay_times):
    found = analysed(liquid(interval_ps=decay_times * DECAY_PS) / 1e5, header, 50 * decay_times)
    assert found["flags"][0].startswith("sparse rows")


def test_block_means_pass(analysed):
    means = liquid(200_000).reshape(2000, 100, 3).mean(axis=1) / 1e5
    assumed = analysed(means, AVE_TIME, 1000)
    assert is_right(assumed) and assumed["flags"] == [] and "If they are snapshots" in assumed["notices"][0]
    assert analysed(means, f"# block averages\n{TABLE}", 1000)["flags"] == []
    stated = analysed(means, TABLE, 1000, "--sampling means")
    assert (stated["eta"], stated["flags"], stated["notices"]) == (assumed["eta"], [], [])
    assert analysed(means, AVE_TIME, 1000, "--sampling snapshots")["flags"][0].startswith("sparse rows")


@pytest.mark.parametrize(
    "growth", [[1e6], [1e20] * 10, 1.5 ** np.arange(1, 40), [1e4] * 3000], ids=["row", "jump", "growth", "most rows"]
)
def test_a_blow_up_is_named_and_left_out(analysed, growth):
    wild = SIGMA * np.array(growth)[:, None] * np.random.default_rng(2).normal(size=(len(growth), 3))
    found = analysed(np.vstack([BAR, wild]), AVE_TIME)
    kept = found["samples"]
    assert is_right(found) and 1998 <= kept <= 2005 and found["assumed"]["duration"] == pytest.approx(0.02 * kept)
    assert found["flags"][0].startswith("blow-up") and f"step {10 * kept} (line {kept + 3})" in found["flags"][0]


@pytest.mark.parametrize("row", [0, 700, 1998])
@pytest.mark.parametrize("height", [20, 1e20])
def test_a_spike_is_named(analysed, row, height):
    values = BAR.copy()
    values[row, 1] = height * SIGMA
    flag = analysed(values)["flags"][0]
    assert flag.startswith("spike") and f"step {10 * row} " in flag


def correlation_function(lags):
    series = liquid(20_000) / 1e5
    return np.array([(series[: len(series) - lag] * series[lag:]).mean(axis=0) for lag in range(lags)])


NOT_STATIONARY = {
    "long correlation function": lambda: correlation_function(500),
    "short correlation function": lambda: correlation_function(40),
    "smooth decay": lambda: np.exp(-ROWS[:, None] / [500, 600, 700]),
    "running mean": lambda: BAR.cumsum(axis=0) / (ROWS[:, None] + 1),
    "heating": lambda: BAR * (1 + ROWS[:, None] / 2000),
    "louder half": lambda: BAR * np.where(ROWS < 1000, 1, 2)[:, None],
    "much louder end": lambda: BAR * np.where(ROWS < 1700, 1, 15)[:, None],
    "drift of one component": lambda: BAR + np.outer(ROWS / 2000, [3 * SIGMA, 0, 0]),
    "step in the mean": lambda: BAR + SIGMA * np.sign(ROWS - 1000)[:, None],
    "relaxation": lambda: BAR + 8 * SIGMA * np.exp(-ROWS / 150)[:, None],
}


@pytest.mark.parametrize("kind", NOT_STATIONARY)
def test_a_series_that_is_not_stationary_is_flagged(analysed, kind):
    assert analysed(NOT_STATIONARY[kind]())["flags"][0].startswith("not stationary")


def test_a_running_integral_is_flagged_though_it_looks_like_a_short_run(analysed):
    assert analysed(BAR.cumsum(axis=0))["flags"][0].startswith(("not stationary", "too short"))


def test_too_few_printed_digits_are_flagged(analysed):
    assert analysed(np.round(BAR / (3 * SIGMA)) * 3 * SIGMA)["flags"][0].startswith("coarse digits")


@settings(max_examples=100)
@given(seed=st.integers(0, 10**6), rows=st.integers(1000, 5000), scale=st.floats(1e-12, 1e12), mean=st.floats(-9, 9))
def test_a_sound_series_raises_none_of_these_flags(seed, rows, scale, mean):
    shear = liquid(rows, seed=seed)
    shear = scale * (shear / shear.std() + mean)
    assert series_flags.rows_before_blow_up(shear) == rows
    assert series_flags.not_stationary(shear, str) is None and series_flags.coarse_digits(shear) is None
    assert series_flags.unresolved_decay(shear, 0.02, DECAY_PS * scale**2) is None
