"""Where in the (Γ, κ) plane a model holds."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ocpflow.errors import InputError
from ocpflow.model import units

# For arrays. Both fits would overflow at an absurd κ; at 100, melting already needs Γ > 1e140.
einstein_ratio = np.vectorize(lambda kappa: units.einstein_ratio(min(kappa, 100.0)), otypes=[float])
melting_gamma = np.vectorize(lambda kappa: units.melting_gamma(min(kappa, 100.0)), otypes=[float])


@dataclass(frozen=True)
class Range:
    """A region of states, in words and as a test on arrays of Γ and κ."""

    text: str
    covers: Callable[[np.ndarray, np.ndarray], np.ndarray]

    def require(self, subject: str, gamma: float, kappa: float) -> None:
        """Raise InputError, naming `subject`, unless the state is inside."""
        if not self.covers(*state_points(gamma, kappa)):
            raise InputError(f"{subject} holds for {self.text}, not at Γ = {gamma:g}, κ = {kappa:g}")


def box(lowest: float, highest: float, kappa_max: float = 0.0) -> Range:
    """A rectangle that starts at κ = 0."""
    coupling = f"{lowest:g} ≤ Γ ≤ {highest:g}" if lowest else f"Γ ≤ {highest:g}"
    screening = f"κ ≤ {kappa_max:g}" if kappa_max else "κ = 0"
    return Range(
        f"{coupling}, {screening}",
        lambda gamma, kappa: (lowest <= gamma) & (gamma <= highest) & (kappa <= kappa_max),
    )


def state_points(gamma: ArrayLike, kappa: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """Γ and κ as arrays of one shape. Raises InputError for values that describe no plasma."""
    try:
        gammas, kappas = np.broadcast_arrays(np.asarray(gamma, float), np.asarray(kappa, float))
    except (TypeError, ValueError) as error:
        raise InputError(f"gamma and kappa must be numbers, or arrays of matching shape: {error}") from None
    for name, values, sound, rule in (
        ("gamma", gammas, gammas > 0, "positive"),
        ("kappa", kappas, kappas >= 0, "zero or positive"),
    ):
        wrong = values[~(sound & (values < math.inf))]
        if wrong.size:
            raise InputError(f"{name} must be finite and {rule}, not {wrong[0]:g}")
    return gammas, kappas


def state_point(gamma: float, kappa: float) -> tuple[float, float]:
    """One checked point."""
    gammas, kappas = state_points(gamma, kappa)
    if gammas.ndim:
        raise InputError("gamma and kappa must be single numbers here, not arrays")
    return float(gammas), float(kappas)
