"""Where the average atom gives way to point ions that an electron gas screens linearly.

In a white dwarf and in a hot, thin plasma that is the right limit. In cold, expanded matter it is a last resort.
"""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy import constants

from ocpflow.matter.materials import Material, crushed_share
from ocpflow.matter.thomas_fermi import KELVIN_PER_EV, electron_screening, smooth_step

_WEAK_SCREENING = (0.25, 0.1)  # κ. An electron at the distance a then has an energy of κ²/3 kT, so it responds linearly
_RELATIVISTIC = (2e4 * KELVIN_PER_EV, 5e4 * KELVIN_PER_EV)  # the atom's electrons are not
_COLD = (KELVIN_PER_EV, 0.3 * KELVIN_PER_EV)
_EXPANDED = (7e28, 2e28)  # free electrons per m³: about lithium's, and a little below sodium's
_COLDEST_ELECTRONS = 0.75  # eV


@dataclass(frozen=True)
class PointIons:
    """A material as ions of More's charge with Thomas-Fermi screening. The values are SI arrays of one shape."""

    material: Material
    number_density: np.ndarray
    temperature: np.ndarray
    charges: np.ndarray  # with a last axis for the constituents
    kappa: np.ndarray

    @classmethod
    def of(cls, material: Material, number_density: Any, temperature: Any) -> Self:
        """For atoms per m³ and a temperature in K."""
        n, kelvin = np.broadcast_arrays(number_density, temperature)
        charges = material.ionisation(n, kelvin)
        return cls(
            material, n, kelvin, charges, spacing(n) * electron_screening(charges @ material.fractions * n, kelvin)[0]
        )

    @property
    def charge(self) -> np.ndarray:
        """The mean Z̄."""
        return self.charges @ self.material.fractions

    @property
    def gamma(self) -> np.ndarray:
        """Γ of the mean charge."""
        coulomb = (self.charge * constants.e) ** 2 / (4 * math.pi * constants.epsilon_0)
        return np.asarray(coulomb / (spacing(self.number_density) * constants.k * self.temperature))

    @property
    def fallback_share(self) -> np.ndarray:
        """From 0 to 1 where the matter is so cold and expanded that the atom has no solution."""
        return smooth_step(self.temperature, *_COLD) * smooth_step(self.charge * self.number_density, *_EXPANDED)

    @property
    def atom_share(self) -> np.ndarray:
        """The weight of the average atom's potential. The rest is that of these point ions."""
        numbers = np.array([each.atomic_number for each in self.material.constituents])
        own_densities = (self.number_density * self.charge)[..., None] / self.charges
        present = np.minimum(1e6 * self.material.fractions, 1)  # an absent element must not keep the atom alive
        limits = [
            1 - np.max(present * (1 - crushed_share(numbers, own_densities)), axis=-1),
            smooth_step(self.kappa, *_WEAK_SCREENING),
            smooth_step(self.temperature, *_RELATIVISTIC),
            self.fallback_share,
        ]
        return np.asarray(np.prod(1 - np.array(limits), axis=0))


def spacing(number_density: Any) -> np.ndarray:
    """The Wigner-Seitz radius a."""
    return np.asarray(np.cbrt(3 / (4 * math.pi * number_density)))


def electron_temperature(temperature: float) -> float:
    """The temperature in K of the atom's electrons. Below 1 eV it levels off, before exchange makes them unstable.

    Dense matter hardly notices, since its Fermi energy is several eV.
    """
    ev, floor = temperature / KELVIN_PER_EV, _COLDEST_ELECTRONS
    return temperature if ev >= 1 else float(KELVIN_PER_EV * (floor + (1 - floor) * ev ** (1 / (1 - floor))))
