"""One formula against one set of points."""

import numpy as np
from numpy.typing import ArrayLike

from ocpflow.errors import InputError
from ocpflow.theory.forms import Form
from ocpflow.theory.optimum import minimise
from ocpflow.theory.ranges import state_points

_ERROR_FLOOR = 0.01  # no formula is better than this, so a very precise point must not outweigh the rest
_DEFAULT_ERROR = 0.02


class Problem:
    """Weighted least squares in ln(value). The unknowns are offsets from the start, in units of leeway."""

    def __init__(
        self, form: Form, gamma: ArrayLike, kappa: ArrayLike, value: ArrayLike, error: ArrayLike | None
    ) -> None:
        self.form = form
        self.gamma, self.kappa = state_points(np.atleast_1d(gamma), kappa)
        self.value = np.atleast_1d(np.asarray(value, float))
        error = _DEFAULT_ERROR * self.value if error is None else np.asarray(error, float)
        if self.value.ndim > 1 or self.value.shape != self.gamma.shape or error.shape not in ((), self.value.shape):
            raise InputError("a fit needs one value, and one error if any, for each Γ")
        if not np.all((self.value > 0) & (error >= 0) & np.isfinite(self.value + error)):
            raise InputError("a fit needs finite, positive values and finite errors that are not negative")
        self.weight = 1 / np.hypot(error / self.value, _ERROR_FLOOR)

        self.names = list(form.starts[0])
        self.logarithmic = np.isin(self.names, form.positive)
        self.leeway = np.array([(form.leeway or {}).get(name, 1.0) for name in self.names])
        starts = np.array([[start[name] for name in self.names] for start in form.starts])
        starts[:, self.logarithmic] = np.log(starts[:, self.logarithmic])
        self.origin, self.starts = starts[0], (starts - starts[0]) / self.leeway

    def decode(self, unknowns: np.ndarray) -> dict[str, np.ndarray]:
        raw = self.origin + self.leeway * unknowns
        raw[..., self.logarithmic] = np.exp(raw[..., self.logarithmic])
        return dict(zip(self.names, raw.T, strict=True))

    def misses(self, unknowns: np.ndarray) -> np.ndarray:
        """Formula over data, less one. A stack of unknowns gives one column for each."""
        shape = (-1,) + (1,) * (unknowns.ndim - 1)
        with np.errstate(all="ignore"):
            model = self.form.function(self.decode(unknowns), self.gamma.reshape(shape), self.kappa.reshape(shape))
        return model / self.value.reshape(shape) - 1

    def best_fit(self) -> np.ndarray:
        everything = np.full(len(self.gamma), True)
        found = [self._solve(start, everything) for start in self.starts if self._admissible(start)]
        return min(found, key=lambda unknowns: np.sum(self._residuals(unknowns[None], everything) ** 2))

    def held_out_misses(self, best: np.ndarray, folds: list[np.ndarray]) -> np.ndarray:
        """The misses on each fold (a mask of points), of a fit that never saw it."""
        return np.concatenate([self.misses(self._solve(best, ~fold))[fold] for fold in folds])

    def _solve(self, start: np.ndarray, used: np.ndarray) -> np.ndarray:
        return minimise(lambda rows: self._residuals(rows, used), start)

    def _residuals(self, rows: np.ndarray, used: np.ndarray) -> np.ndarray:
        """For each row of unknowns, the weighted misses of the `used` points and then the unknowns themselves."""
        residuals = np.hstack([self.weight[used] * np.log(1 + self.misses(rows)[used].T), rows])
        return residuals if self._admissible(rows[0].real) else np.full(residuals.shape, np.inf)

    def _admissible(self, unknowns: np.ndarray) -> bool:
        with np.errstate(over="ignore"):
            return self.form.admissible(self.decode(unknowns), self.gamma.max())
