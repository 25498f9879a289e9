"""One formula against one set of points."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ocpflow.errors import InputError
from ocpflow.theory.forms import Form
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
        starts = [start for start in self.starts if self._admissible(start)]
        return min((self._solve(start, everything) for start in starts), key=lambda found: found.cost).x

    def held_out_misses(self, best: np.ndarray, folds: list[np.ndarray]) -> np.ndarray:
        """The misses on each fold (a mask of points), of a fit that never saw it."""
        return np.concatenate([self.misses(self._solve(best, ~fold).x)[fold] for fold in folds])

    def _solve(self, start: np.ndarray, used: np.ndarray) -> Any:
        from scipy.optimize import least_squares  # slow to import, and `ocpflow theory` fits nothing

        weight, identity, step = self.weight[used], np.eye(len(start)), 1e-8

        def residuals(unknowns: np.ndarray) -> np.ndarray:
            if not self._admissible(unknowns):
                return np.full(len(weight) + len(unknowns), np.inf)  # the solver then takes a shorter step
            with np.errstate(all="ignore"):
                return np.concatenate([weight * np.log1p(self.misses(unknowns)[used]), unknowns])

        def jacobian(unknowns: np.ndarray) -> np.ndarray:  # all columns in one call of the formula
            logs = np.log1p(self.misses(np.vstack([unknowns, unknowns + step * identity]))[used])
            return np.vstack([weight[:, None] * (logs[:, 1:] - logs[:, :1]) / step, identity])

        return least_squares(residuals, start, jacobian, x_scale="jac", ftol=1e-6, max_nfev=300)

    def _admissible(self, unknowns: np.ndarray) -> bool:
        with np.errstate(over="ignore"):
            return self.form.admissible(self.decode(unknowns), self.gamma.max())
