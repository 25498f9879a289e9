"""Diffusion from sums over windows. The truths are direct sums, and walkers whose velocities have a known memory."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocpflow.stats.spreading import LEVELS, Windows, plateau, slopes
from ocpflow.stats.synthetic import Signal


def sums(steps, kinds):
    windows = Windows(kinds)
    return np.array([windows.add(each, number) for number, each in enumerate(steps, start=1)])


def estimate(steps):
    levels = slopes(sums(steps, np.zeros(steps.shape[1], int)).mean(axis=(3, 4)), 1.0, steps[0].size)
    return plateau(levels, [0.0] * len(levels))


@given(st.integers(1, 40), st.integers(0, 5))
def test_the_sums_are_those_of_the_whole_trajectory(count, level):
    steps, kinds = np.random.default_rng(count).normal(size=(count, 5, 3)), np.array([0, 1, 1, 0, 1])
    width, expected = 2**level, np.zeros((count, 2, 2, 3))
    for end in range(width, count + 1, width):
        now, before = steps[end - width : end].sum(0), steps[max(0, end - 2 * width) : end - width].sum(0)
        expected[end - 1] = [[each[kinds == kind].mean(0) for kind in (0, 1)] for each in (now * now, now * before)]
    assert sums(steps, kinds)[:, level] == pytest.approx(expected, abs=1e-4)


def test_the_memory_stops_growing_at_the_last_level():
    windows = Windows(np.zeros(2, int))
    windows.add(np.ones((2, 3)), 2 ** (LEVELS + 2))
    assert windows.latest.shape == (LEVELS, 2, 3)


@pytest.mark.parametrize(
    ("correlation", "copies"),
    [(lambda t: np.exp(-t / 2), 1), (lambda t: np.exp(-t / 2) * np.cos(t), 1), (lambda t: np.exp(-3 * t), 4)],
    ids=["gas", "cage", "walkers that move together"],
)
def test_the_error_covers_the_truth(correlation, copies):
    signal, rng = Signal(correlation, 256), np.random.default_rng(1)
    found = [estimate(np.tile(signal.draw(60, rng).reshape(256, 20, 3), (1, copies, 1))) for _ in range(100)]
    misses = np.array([(each.value - signal.integral) / each.error for each in found])
    assert 0.55 < np.mean(abs(misses) < 1) < 0.85 and abs(misses.mean()) < 0.4


def test_walkers_that_never_forget_give_no_value():
    assert estimate(np.tile(np.random.default_rng(0).normal(size=(1, 200, 3)), (64, 1, 1))) is None
