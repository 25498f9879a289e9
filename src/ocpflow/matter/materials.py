"""Elements, isotopes and compounds by name, and their ionisation in the Thomas-Fermi model."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import periodictable
from scipy import constants

from ocpflow.errors import InputError

_EXAMPLES = "an element (Al), an isotope (D, He-3) or a formula by number of atoms (DT, CH2, C0.5O0.5)"
_ELEMENTS = {element.symbol: element for element in periodictable.elements if element.number > 0}
_NAMES = {element.name: symbol for symbol, element in _ELEMENTS.items()} | {
    "aluminium": "Al",
    "caesium": "Cs",
    "sulphur": "S",
    "deuterium": "D",
    "tritium": "T",
    "water": "H2O",
}
_DIGITS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_TRUE_COMPOUNDS = ("CO", "NO", "HF")  # any other symbol in capitals, such as SI or CU, is a slip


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
    """
    density = 1e-3 * constants.m_u * number_density / atomic_number  # ρ/(Z A), in g/cm³
    heat = temperature * constants.k / constants.eV / atomic_number ** (4 / 3)
    hot = heat / (1 + heat)
    a = 0.003323 * heat**0.9718 + 9.26148e-5 * heat**3.10165
    b = -np.exp(-1.7630 + 1.43175 * hot + 0.31546 * hot**7)
    c = 0.983333 - 0.366667 * hot
    x = 14.3139 * (density**c + (a * density**b) ** c) ** (0.6624 / c)
    return np.asarray(atomic_number * x / (1 + x + np.sqrt(1 + 2 * x)))


def read_material(name: Any) -> Material:
    """The material of this name, with masses from the periodictable package.

    Raises InputError for a name that is not known or that could be read in two ways.
    """
    if not isinstance(name, str) or not 0 < len(name.strip()) <= 100:
        raise InputError(f"material must be {_EXAMPLES}, not {str(name)[:100]!r}")
    name = name.strip()
    atoms: dict[Any, float] = {}
    for part in _parts(name):
        for atom, count in _atoms(name, part).items():
            atoms[atom] = atoms.get(atom, 0) + count
    total = sum(atoms.values())
    if not total > 0:
        raise _refusal(name, "has no atoms")
    return Material(
        name,
        tuple(
            Constituent(_atom_name(atom), atom.number, atom.mass * constants.m_u, count / total)
            for atom, count in atoms.items()
            if count > 0
        ),
    )


def _parts(name: str) -> list[str]:
    """The formulas in a name such as "D-He3", with isotopes in periodictable's spelling, He[3]."""
    text = re.sub("[a-zA-Z]{3,}", lambda word: _NAMES.get(word[0].lower(), word[0]), name).translate(_DIGITS)
    text = re.sub(
        "([⁰¹²³⁴⁵⁶⁷⁸⁹]+)([A-Z][a-z]?)", lambda found: f"{found[2]}[{found[1].translate(_SUPERSCRIPTS)}]", text
    )
    text = re.sub(r"^([A-Z][a-z]?)-(\d+)$", r"\1[\2]", text)
    return [re.sub(r"^(\d+)([A-Z][a-z]?)$", r"\2[\1]", part) for part in text.split("-")]


def _atoms(name: str, part: str) -> dict[Any, float]:
    if part.capitalize() in _ELEMENTS and part not in (*_ELEMENTS, *_TRUE_COMPOUNDS):
        meant = _ELEMENTS[part.capitalize()]
        raise _refusal(name, f"is not a symbol as written ({meant.name} is {meant.symbol})")
    if not re.fullmatch(r"[A-Z(][A-Za-z0-9.()\[\]]*", part) or re.search(r"[A-Za-z)]0\d", part):
        raise _refusal(name, "is not understood")
    if alone := re.fullmatch(r"([A-Z][a-z]?)(\d+)", part):  # H2 is a molecule, and He3 an isotope
        part = part if alone[2] in ("1", "2") else f"{alone[1]}[{alone[2]}]"
    for symbol, count in re.findall(r"([A-Z][a-z]?)(\d+)(?![\d.])", part):
        element = _ELEMENTS.get(symbol)
        if element and element.number > 1 and int(count) in element.isotopes and element[int(count)].abundance:
            raise InputError(
                f"material {name!r} could hold {count} atoms of {symbol} or its isotope: "
                f"write {symbol}{count}.0 for the first, and {symbol}[{count}] for the second"
            )
    if part in _ELEMENTS:
        return {_ELEMENTS[part]: 1.0}  # without building the grammar of formulas, which is slow

    from pyparsing import ParseBaseException

    try:
        return dict(periodictable.formula(part).atoms)
    except (ValueError, KeyError, TypeError, ParseBaseException):
        raise _refusal(name, "has an element or isotope that is not known (letter case matters)") from None


def _atom_name(atom: Any) -> str:
    return f"{atom.name}-{atom.isotope}" if hasattr(atom, "isotope") and atom.symbol not in "DT" else atom.name


def _refusal(name: str, cause: str) -> InputError:
    return InputError(f"material {name!r} {cause}: write {_EXAMPLES}")
