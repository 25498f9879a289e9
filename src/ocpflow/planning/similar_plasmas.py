"""Scale a time that is tabulated for the Coulomb plasma to any other.

A screened plasma is scaled from the Coulomb plasma that is as far from melting, and a mixture takes the shortest time
that any pair of its species would need as a one-component plasma. `calibrated_step` is scaled in this way too, so a
change to these laws changes the analysis of stored runs. To retune new runs, change the tables of `time_scales`.
"""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from ocpflow.model import units
from ocpflow.model.formatting import significant
from ocpflow.model.species import Mixture, species_pairs

Table = Sequence[Sequence[float]]  # rows of Γ and a value at κ = 0, with Γ rising


class Equivalent(NamedTuple):
    """The one-component plasma whose collisions are those of one pair of species."""

    gamma: float
    kappa: float
    time_unit: float  # its 1/ω_p, in that of the mixture


def equivalents(gamma: float, kappa: float, mixture: Mixture | None, widest: float = math.inf) -> list[Equivalent]:
    """One for each pair of species, with the pair's charge product and twice its reduced mass.

    An ion takes up a volume in proportion to its charge. The equivalent's Wigner-Seitz radius is the mean of the two
    ions' radii, or `widest` if that is less.
    """
    if mixture is None:
        return [Equivalent(gamma, kappa, 1.0)]
    found = []
    for pair in species_pairs(len(mixture)):
        charges, masses = mixture.charges[list(pair)], mixture.masses[list(pair)]
        radius, strength = min(float((charges ** (1 / 3)).mean()), widest), float(charges.prod())
        time_unit = math.sqrt(radius**3 / (strength * (1 / masses).mean()))
        found.append(Equivalent(gamma * strength / radius, kappa * radius, time_unit))
    return found


class StepRule(NamedTuple):
    """Time steps of the Coulomb plasma, and how they shorten under strong screening."""

    plain: Table
    substepped: Table  # where close pairs take sub-steps
    sheared: Table  # the same under shear
    soft_kappa: float  # up to here the tables hold once they are scaled by the thermal speed
    hard_collision: float  # in kT

    @classmethod
    def of(cls, calibration: Mapping[str, Any]) -> "StepRule":
        return cls(**calibration["steps"])

    def step(
        self, gamma: float, kappa: float, substepped: bool, mixture: Mixture | None = None, sheared: bool = False
    ) -> float:
        """The time step of this plasma, with or without sub-steps for close pairs."""
        steps = [unit * self.scaled(self.plain, g, k, 1.5) for g, k, unit in equivalents(gamma, kappa, mixture)]
        if substepped:  # the core has one radius for all pairs, so it does not grow with the large ions
            table, plasmas = self.sheared if sheared else self.substepped, equivalents(gamma, kappa, mixture, 1.0)
            with_core = [unit * self.scaled(table, g, k, 0.5) for g, k, unit in plasmas]
            steps = list(map(max, steps, with_core)) if mixture else with_core
        return rounded(min(steps))

    def scaled(self, table: Table, gamma: float, kappa: float, exponent_below: float) -> float:
        """A table's time for a screened plasma."""
        coulomb_gamma, slower = like_coulomb(gamma, kappa)
        return slower * self._collision_duration(gamma, kappa) * interpolate(table, coulomb_gamma, exponent_below)

    def _collision_duration(self, gamma: float, kappa: float) -> float:
        """How long a hard collision lasts, relative to one at `soft_kappa` as far from melting, and at most 1.

        Strong screening makes the particles hard spheres. Their thermal speed then no longer sets the step alone.
        """
        if kappa <= self.soft_kappa:
            return 1.0
        alike = like_coulomb(gamma, kappa)[0] * units.melting_gamma(self.soft_kappa) / units.melting_gamma(0)
        return min(1.0, self._steepness(alike, self.soft_kappa) / self._steepness(gamma, kappa))

    def _steepness(self, gamma: float, kappa: float) -> float:
        """√(φ''/φ) at the distance where a pair's energy is `hard_collision` times kT."""
        near, far = 1e-9, 10.0
        for _ in range(40):  # SciPy's root finders would slow the start of every run
            r = math.sqrt(near * far)
            near, far = (r, far) if gamma * math.exp(-kappa * r) / r > self.hard_collision else (near, r)
        return math.hypot(kappa + 1 / r, 1 / r)


def like_coulomb(gamma: float, kappa: float) -> tuple[float, float]:
    """The Γ of a Coulomb plasma as far from melting, and how many times slower this one's particles move."""
    ratio = units.melting_gamma(min(kappa, 4)) / units.melting_gamma(0)
    return gamma / ratio, math.sqrt(ratio)


def interpolate(table: Table, gamma: float, exponent_below: float) -> float:
    """Between the entries on logarithmic axes, constant above them, and a power law below."""
    if gamma < table[0][0]:
        return float(table[0][1] * (gamma / table[0][0]) ** exponent_below)
    for (low, at_low), (high, at_high) in pairwise(table):
        if gamma < high:
            return float(at_low * (at_high / at_low) ** (math.log(gamma / low) / math.log(high / low)))
    return table[-1][1]


def rounded(value: float) -> float:
    """To two digits, so that a setting reads well and does not hang on a library's last bit."""
    return significant(value, 2)
