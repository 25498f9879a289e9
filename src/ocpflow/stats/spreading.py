"""A diffusion coefficient from the steps of many walkers, of which only a few sums are kept.

Time is cut into windows of w = 1, 2, 4, ... steps. If X is a walker's displacement over a window and X' that over the
one before, (⟨X²⟩ + 2⟨X X'⟩)/2w is half the slope of the mean square displacement between w and 2w. That is the
diffusion coefficient, once w is longer than the memory of the velocity.
"""

import math
from collections.abc import Sequence

import numpy as np

from ocpflow.stats.green_kubo import Estimate

LEVELS = 14  # of windows; part of the store's format
FEWEST_WINDOWS = 4
BATCHES = 32  # whose scatter gives the error; a long series has √n of them
TAIL_DOUBT = 0.25  # of a tail that theory supplies, as one standard deviation


class Windows:
    """Turns the steps of walkers into the sums. `kinds` gives each walker's kind, counted from 0."""

    def __init__(self, kinds: np.ndarray) -> None:
        self._kinds, self._counts = kinds, np.bincount(kinds)
        # The displacements over the last whole window of each level that has had one. They are all that it remembers.
        self.latest = np.zeros((0, len(kinds), 3), np.float32)

    def add(self, steps: np.ndarray, number: int) -> np.ndarray:
        """Take the `number`-th steps, counted from 1. Returns the means of X² and X X' as (LEVELS, 2, kinds, axes)."""
        means = np.zeros((LEVELS, 2, len(self._counts), 3))
        window = steps.astype(np.float32)
        for level in range(LEVELS):
            if number % 2**level:
                break
            if level == len(self.latest):
                self.latest = np.concatenate([self.latest, np.zeros_like(window)[None]])
            before = self.latest[level]
            means[level] = self._means(window * window), self._means(window * before)
            self.latest[level], window = window, window + before
        return means

    def _means(self, values: np.ndarray) -> np.ndarray:
        return np.transpose([np.bincount(self._kinds, column) / self._counts for column in values.T])


def slopes(means: np.ndarray, interval: float, components: int) -> list[Estimate]:
    """Half the slope of the mean square displacement at each level that has enough windows.

    `means` is (steps, LEVELS, 2), each a mean over so many `components`, and a step lasts `interval`.
    """
    found: list[Estimate] = []
    dependence = 1.0
    for level in range(LEVELS):
        width = 2**level
        squares, products = means[2 * width - 1 :: width, level].T  # the first window has none before it
        if len(squares) < FEWEST_WINDOWS - 1:
            break
        terms = (squares + 2 * products) / (2 * width * interval)
        independent = 6 * (squares.mean() / (2 * width * interval)) ** 2 / (components * len(terms))  # if Gaussian
        if not independent:
            break
        # Walkers that ride the same flows scatter more. Where windows are few, the level below says by how much.
        batches = [each.mean() for each in np.array_split(terms, min(len(terms), max(BATCHES, math.isqrt(len(terms)))))]
        scatter, freedom = np.var(batches, ddof=1) / len(batches), len(batches) - 1
        borrowed = BATCHES // 2 if found else 0
        dependence = (freedom * scatter / independent + borrowed * max(1, dependence)) / (freedom + borrowed)
        found.append(Estimate(float(terms.mean()), math.sqrt(independent * dependence)))
    return found


def plateau(levels: Sequence[Estimate], tails: Sequence[float]) -> Estimate | None:
    """The value at which the `slopes` level off, or None if they do not. `tails` is what theory says that each lacks.

    A level counts if it agrees with the one below. Its window is twice as long, so of a memory that decays
    exponentially it lacks only the square of the share that the test could overlook.
    """
    values, errors = np.add([each.value for each in levels], tails), np.array([each.error for each in levels])
    totals = np.hypot(errors, TAIL_DOUBT * np.array(tails))
    # A level is the one below plus products at longer lags, which hold half of its variance.
    rises = abs(np.diff(values)) / np.hypot(errors[1:] / math.sqrt(2), TAIL_DOUBT * np.diff(tails))
    for level in range(1, len(values)):
        if rises[level - 1] < 2 and (rises[level : level + 2] < 3).all():  # the top of a hump is no plateau
            best = level + int(totals[level:].argmin())
            return Estimate(float(values[best]), float(totals[best]))
    return None
