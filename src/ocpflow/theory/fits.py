"""Fits of the formulas in forms.py, each with its cross-validated error."""

from functools import cached_property
from itertools import combinations_with_replacement
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ocpflow.errors import InputError
from ocpflow.model.formatting import significant
from ocpflow.theory import forms
from ocpflow.theory.least_squares import Problem
from ocpflow.theory.ranges import state_points

_POINTS_PER_COEFFICIENT = 2
_LEAST_SPAN = 100  # highest Γ over lowest; each formula has terms for both weak and strong coupling


class TooFewPoints(InputError):
    """The points cannot fix a formula's coefficients."""


class Fit:
    """A fitted formula: call it with Γ and κ. `rms`, `worst` and the cross-validated errors are relative."""

    def __init__(self, problem: Problem) -> None:
        _require_enough(problem)
        self._problem, self._best = problem, problem.best_fit()
        self.formula = problem.form.text
        self.coefficients = {name: significant(float(value), 6) for name, value in problem.decode(self._best).items()}
        self.points = len(problem.gamma)
        self.gamma_range = float(problem.gamma.min()), float(problem.gamma.max())
        self.kappa_range = float(problem.kappa.min()), float(problem.kappa.max())
        misses = problem.misses(self._best)
        self.rms, self.worst = _rms(misses), significant(np.abs(misses).max(), 4)

    @cached_property
    def cv_rms(self) -> float:
        """The error when each (Γ, κ) is predicted by a fit to all the others."""
        gamma, kappa = self._problem.gamma, self._problem.kappa
        folds = [(gamma == state[0]) & (kappa == state[1]) for state in _states(self._problem)]
        return _rms(self._problem.held_out_misses(self._best, folds))

    @cached_property
    def cv_rms_kappa(self) -> float | None:
        """The error when each inner κ is predicted from the other values of κ. None without an inner κ."""
        folds = [self._problem.kappa == kappa for kappa in np.unique(self._problem.kappa)[1:-1]]
        return _rms(self._problem.held_out_misses(self._best, folds)) if folds else None

    def span(self, kappa: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """The lowest and highest Γ of the data's convex hull at this κ. NaN beyond their range of κ."""
        known, logs = forms.softening(self._problem.kappa), np.log(self._problem.gamma)
        u = forms.softening(np.asarray(kappa, float))
        low = high = np.full(u.shape, np.nan)
        for pair in combinations_with_replacement(np.unique(known), 2):
            ends = [logs[known == each] for each in pair]
            low = np.fmin(low, np.interp(u, pair, [each.min() for each in ends], np.nan, np.nan))
            high = np.fmax(high, np.interp(u, pair, [each.max() for each in ends], np.nan, np.nan))
        return np.exp(low), np.exp(high)

    def __call__(self, gamma: ArrayLike, kappa: ArrayLike = 0.0, *, extrapolate: bool = False) -> np.ndarray:
        """NaN outside the data. `extrapolate` lifts that limit on Γ, but not on κ."""
        gamma, kappa = state_points(gamma, kappa)
        with np.errstate(all="ignore"):
            low, high = self.span(kappa)
            values = self._problem.form.function(self.coefficients, gamma, kappa)
        inside = low > 0 if extrapolate else (gamma >= low * (1 - 1e-9)) & (gamma <= high * (1 + 1e-9))
        return np.where(inside & (kappa <= self.kappa_range[1]) & (values > 0), values, np.nan)[()]

    def as_dict(self) -> dict[str, Any]:
        names = ("formula", "coefficients", "points", "rms", "worst", "cv_rms", "cv_rms_kappa")
        return {name: getattr(self, name) for name in (*names, "gamma_range", "kappa_range")}


def fit_paper_form(gamma: ArrayLike, eta: ArrayLike, error: ArrayLike | None = None) -> Fit:
    """The paper's nine-coefficient formula, fitted to η* at κ = 0 with standard deviations `error`."""
    return Fit(Problem(forms.PAPER_FORM, gamma, 0.0, eta, error))


def fit_coulomb(gamma: ArrayLike, eta: ArrayLike, error: ArrayLike | None = None) -> Fit:
    """Six coefficients for κ = 0: positive, free of poles, and Landau-Spitzer at weak coupling."""
    return Fit(Problem(forms.COULOMB, gamma, 0.0, eta, error))


def fit_yukawa(gamma: ArrayLike, kappa: ArrayLike, eta: ArrayLike, error: ArrayLike | None = None) -> Fit:
    """One formula η*(Γ, κ), from points at two or more values of κ."""
    if np.unique(kappa).size < 2:
        raise TooFewPoints(f"{forms.YUKAWA.name} needs points at two or more values of κ")
    return Fit(Problem(forms.YUKAWA, gamma, kappa, eta, error))


def _require_enough(problem: Problem) -> None:
    count = len(problem.names)
    subject = f"to fix the {count} coefficients of {problem.form.name}"
    found, needed = len(_states(problem)), _POINTS_PER_COEFFICIENT * count
    if found < needed:
        raise TooFewPoints(f"too few points {subject}: {found} of the {needed} needed")
    low, high = problem.gamma.min(), problem.gamma.max()
    if high < _LEAST_SPAN * low:
        raise TooFewPoints(f"Γ = {low:g} to {high:g} is too narrow {subject}: they need a factor of {_LEAST_SPAN}")


def _states(problem: Problem) -> np.ndarray:
    return np.unique(np.column_stack([problem.gamma, problem.kappa]), axis=0)


def _rms(values: np.ndarray) -> float:
    return significant(np.sqrt(np.mean(values**2)), 4)
