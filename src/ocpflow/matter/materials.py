"""Elements, isotopes and compounds, and their ionisation in the Thomas-Fermi model."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import constants

from ocpflow.matter.names import read_atoms
from ocpflow.matter.thomas_fermi import smooth_step

# Z r_s for the electrons of bare nuclei. Pressure strips the K shell from where each has a sphere of its radius, a₀/Z.
_K_SHELL_CRUSHED = (1.0, 0.5)


@dataclass(frozen=True)
class Constituent:
    """One kind of atom in a material."""

    name: str
    atomic_number: int
    mass: float  # kg
    fraction: float  # of the atoms, by number


@dataclass(frozen=True)
class Material:
    """An element, an isotope or a compound."""

    name: str
    constituents: tuple[Constituent, ...]

    @property
    def mass(self) -> float:
        """The mean mass of an atom, in kg."""
        return sum(each.fraction * each.mass for each in self.constituents)

    @property
    def atomic_number(self) -> float:
        """The mean charge of a nucleus, in units of e."""
        return sum(each.fraction * each.atomic_number for each in self.constituents)

    @property
    def fractions(self) -> np.ndarray:
        """Each constituent's share of the atoms."""
        return np.array([each.fraction for each in self.constituents])

    @property
    def description(self) -> str:
        """The composition in words, so that a reader sees how the name was understood."""
        if len(self.constituents) == 1:
            return self.constituents[0].name
        return ", ".join(f"{100 * each.fraction:.4g}% {each.name}" for each in self.constituents) + " by number"

    def ionisation(self, number_density: np.ndarray, temperature: np.ndarray) -> np.ndarray:
        """Each constituent's mean charge, with shape (..., constituents), for atoms per m³ and a temperature in K.

        The constituents share the volume so that all have the same density of free electrons.
        """
        numbers = np.array([each.atomic_number for each in self.constituents], float)
        temperature = np.asarray(temperature)[..., None]

        def log_electron_density(log_volume: np.ndarray) -> np.ndarray:
            return np.log(thomas_fermi_charge(numbers, np.exp(-log_volume), temperature)) - log_volume

        # Newton's method for the logarithm of each atom's volume. The equations are nearly linear in it.
        mean = -np.log(number_density)[..., None]
        log_volume, step = mean + np.zeros(len(numbers)), 1e-6
        for _ in range(50 if len(numbers) > 1 else 0):
            level = log_electron_density(log_volume)
            slope = (log_electron_density(log_volume + step) - level) / step
            shares = self.fractions * np.exp(log_volume - mean)
            total = shares.sum(-1, keepdims=True)
            weights = shares / total / slope
            common = ((weights * level).sum(-1, keepdims=True) - np.log(total)) / weights.sum(-1, keepdims=True)
            change = (common - level) / slope
            log_volume = log_volume + change
            if np.all(np.abs(change) < 1e-10):
                break
        return thomas_fermi_charge(numbers, np.exp(-log_volume), temperature)


def thomas_fermi_charge(atomic_number: Any, number_density: Any, temperature: Any) -> np.ndarray:
    """The mean charge of an element's atoms, for atoms per m³ and a temperature in K. The arguments broadcast.

    This is More's fit to the Thomas-Fermi atom, Adv. At. Mol. Phys. 21, 305 (1985), with the coefficients as given
    in MurilloGroupMSU/Dense-Plasma-Properties-Database. It knows no shells and no molecules.

    That atom keeps some electrons bound at any density, where a real one has no bound state left. So they are freed
    smoothly between 2.7 and 21 A Z² g/cm³, above which Z̄ = Z.
    """
    density = 1e-3 * constants.m_u * number_density / atomic_number  # ρ/(Z A), in g/cm³
    heat = temperature * constants.k / constants.eV / atomic_number ** (4 / 3)
    hot = heat / (1 + heat)
    a = 0.003323 * heat**0.9718 + 9.26148e-5 * heat**3.10165
    b = -np.exp(-1.7630 + 1.43175 * hot + 0.31546 * hot**7)
    c = 0.983333 - 0.366667 * hot
    x = 14.3139 * (density**c + (a * density**b) ** c) ** (0.6624 / c)
    free = x / (1 + x + np.sqrt(1 + 2 * x))
    return np.asarray(atomic_number * (free + (1 - free) * crushed_share(atomic_number, number_density)))


def crushed_share(atomic_number: Any, number_density: Any) -> np.ndarray:
    """From 0 where an atom has room for its K shell, to 1 where pressure has left no bound state."""
    room = atomic_number * np.cbrt(3 / (4 * np.pi * atomic_number * number_density)) / constants.value("Bohr radius")
    return smooth_step(room, *_K_SHELL_CRUSHED)


def read_material(name: Any) -> Material:
    """The material of this name, with masses from the periodictable package.

    Raises InputError for a name that is not known or that could be read in two ways.
    """
    if isinstance(name, Material):
        return name
    atoms = read_atoms(name)
    total = sum(atoms.values())
    constituents = (
        Constituent(_atom_name(atom), atom.number, atom.mass * constants.m_u, count / total)
        for atom, count in atoms.items()
    )
    return Material(name.strip(), tuple(constituents))


def _atom_name(atom: Any) -> str:
    return f"{atom.name}-{atom.isotope}" if hasattr(atom, "isotope") and atom.symbol not in "DT" else atom.name
