"""The screening and the strength of a collision: Stanton and Murillo, Phys. Rev. E 93, 043203 (2016)."""

from typing import TypeVar

import numpy as np

Values = TypeVar("Values", float, np.ndarray)


def collision_screening(gamma: Values, kappa: Values) -> Values:
    """The inverse range of a collision. Other ions screen it too, though not within about a Wigner-Seitz radius."""
    return np.sqrt(kappa**2 + 3 * gamma / (1 + 3 * gamma))


def collision_coupling(gamma: Values, kappa: Values) -> Values:
    """A thermal pair's closest approach, over that range."""
    return gamma * collision_screening(gamma, kappa)
