"""What a physical model misses, interpolated between noisy runs by a Gaussian process.

It uses NumPy alone, since importing SciPy would take longer than a look-up does.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

_PLACES_AT_ONCE = 256  # so that their covariances with the runs stay in the cache


@dataclass(frozen=True)
class Process:
    """Its mean is zero far from the runs, and its covariance is Matérn's of order 5/2.

    Each place has a share, by which `size` is multiplied there. That is zero where the model is exact.
    """

    size: float  # the standard deviation where no run is near
    lengths: Sequence[float]  # over which it changes, along each coordinate
    runs: Sequence[Sequence[float]]  # the coordinates, the share, the value, and its error

    def __call__(self, places: np.ndarray, shares: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The mean and its error. The coordinates are on the last axis of `places`."""
        flat, parts = places.reshape(-1, len(self.lengths)), []
        for batch in np.array_split(flat, 1 + len(flat) // _PLACES_AT_ONCE):
            shared = self._with_runs(batch)
            unexplained = self.size**2 - np.sum(shared @ self._inverse * shared, axis=-1)
            parts.append([shared @ self._weights, np.sqrt(np.maximum(unexplained, 0))])
        mean, error = np.hstack(parts).reshape(2, *places.shape[:-1])
        return shares * mean, shares * error

    def misfit(self) -> float:
        """Twice the negative logarithm of the runs' likelihood, but for a constant."""
        return float(self._table[:, -2] @ self._weights + np.linalg.slogdet(self._of_runs)[1])

    def as_table(self) -> list[list[float]]:
        """All that the mean needs: a row of the lengths, then each run's coordinates and its correlation's weight."""
        weights = self.size**2 * self._table[:, -3] * self._weights
        return [[*self.lengths, 0], *np.column_stack([self._table[:, :-3], weights.round(12)]).tolist()]

    @cached_property
    def _table(self) -> np.ndarray:
        return np.array(self.runs, float)

    @cached_property
    def _of_runs(self) -> np.ndarray:
        """The covariance of the runs' values."""
        shares, _, errors = self._table[:, -3:].T
        return np.asarray(shares[:, None] * self._with_runs(self._table[:, :-3]) + np.diag(errors**2))

    @cached_property
    def _inverse(self) -> np.ndarray:
        return np.linalg.inv(self._of_runs)

    @cached_property
    def _weights(self) -> np.ndarray:
        return np.linalg.solve(self._of_runs, self._table[:, -2])

    def _with_runs(self, places: np.ndarray) -> np.ndarray:
        """The covariance with the runs, of places whose share is one."""
        here, there = (np.sqrt(5) * each / self.lengths for each in (places, self._table[:, :-3]))
        squared = np.sum(here**2, axis=-1)[:, None] + np.sum(there**2, axis=-1) - 2 * here @ there.T
        r = np.sqrt(np.maximum(squared, 0))
        return np.asarray(self.size**2 * self._table[:, -3] * (1 + r + squared / 3) * np.exp(-r))
