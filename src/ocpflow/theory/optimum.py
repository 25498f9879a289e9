"""Least squares that gives the same printed digits on every CPU."""

from collections.abc import Callable

import numpy as np

_IMAGINARY_STEP = 1e-30


def minimise(residuals: Callable[[np.ndarray], np.ndarray], start: np.ndarray) -> np.ndarray:
    """The unknowns, reached from `start`, at which the sum of the squared residuals is least.

    `residuals` takes rows of unknowns and gives a row for each. It must be analytic, since it is differentiated with a
    complex step, which is exact to rounding. It may forbid a region by giving infinity there.
    """
    from scipy.optimize import least_squares, root  # slow to import, and most commands fit nothing

    def at(unknowns: np.ndarray) -> np.ndarray:
        return np.asarray(residuals(unknowns[None])[0])

    def jacobian(unknowns: np.ndarray) -> np.ndarray:
        return np.asarray(residuals(unknowns + 1j * _IMAGINARY_STEP * np.eye(len(start))).imag.T / _IMAGINARY_STEP)

    with np.errstate(all="ignore"):
        near = least_squares(at, start, jacobian, x_scale="jac", ftol=1e-10, max_nfev=300)
        # A sum of squares is flat at its minimum, and places it to half the digits. Its gradient's zero has them all.
        exact = root(lambda unknowns: jacobian(unknowns).T @ at(unknowns), near.x, tol=1e-13).x
        # Against a forbidden region the gradient has no zero.
        return np.asarray(exact if np.sum(at(exact) ** 2) / 2 <= near.cost * (1 + 1e-9) else near.x)
