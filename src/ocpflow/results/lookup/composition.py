"""The `species` of a look-up, by number or by mass. Unlike a run, a look-up may have a species of zero abundance."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model.species import FRACTION_SLACK, LARGEST_RATIO, species_entries, species_number

if TYPE_CHECKING:
    from ocpflow.matter.materials import Constituent, Material

MOST_SPECIES = 40
_SHARES = ("fraction", "mass_fraction")
KEYS = ("element", "charge", "mass", *_SHARES)


@dataclass(frozen=True)
class Composition:
    """Each array has the species on its last axis. In physical units, charges are in e and masses in u."""

    fractions: np.ndarray  # by number, with a sum of one
    masses: np.ndarray
    charges: np.ndarray | None  # None where the model of matter is to give them
    elements: tuple["Constituent", ...] = ()  # if every species names one

    @property
    def material(self) -> "Material":
        """The material that the elements make."""
        from scipy import constants

        from ocpflow.matter.materials import Material

        parts = tuple(
            replace(each, mass=float(mass * constants.m_u), fraction=float(fraction))
            for each, mass, fraction in zip(self.elements, self.masses, self.fractions, strict=True)
        )
        return Material(" + ".join(f"{each.fraction:.4g} {each.name}" for each in parts), parts)


def read_composition(given: Any) -> Composition:
    """Read a list of species, each a mapping or a text. Raises InputError with the cause."""
    entries = species_entries(given, KEYS, MOST_SPECIES)
    shares = {key for entry in entries for key in _SHARES if key in entry}
    if len(shares) > 1:
        raise InputError("give every species a fraction (by number) or every species a mass_fraction, but not both")
    share = shares.pop() if shares else "fraction"
    elements = [_element(entry, place) for place, entry in enumerate(entries, 1)]
    masses = np.array([_mass(*each, place) for place, each in enumerate(zip(entries, elements, strict=True), 1)])
    fractions = np.array([_number(entry, share, place) for place, entry in enumerate(entries, 1)])
    if abs(fractions.sum() - 1) > FRACTION_SLACK:
        raise InputError(f"the species' {share}s must sum to 1, not {fractions.sum():.6g}")
    fractions = fractions / masses if share == "mass_fraction" else fractions

    charges, named = None, tuple(filter(None, elements)) if all(elements) else ()
    if not named or any("charge" in entry for entry in entries):
        charges = np.array([_number(entry, "charge", place) for place, entry in enumerate(entries, 1)])
        if charges.min() < 0 < charges.max():
            raise InputError("the species' charges must all have one sign")
    for key, sizes in ("charge", np.abs(1 if charges is None else charges)), ("mass", masses):
        if (ratio := sizes.max() / sizes.min()) > LARGEST_RATIO[key]:
            raise InputError(f"the species' {key} ratio is {ratio:.3g}, and the limit is {LARGEST_RATIO[key]:g}")
    return Composition(fractions / fractions.sum(), masses, charges, named)


def _number(entry: Mapping[str, Any], key: str, place: int) -> float:
    if key not in entry:
        raise InputError(f"species {place} has no {key}; write each as charge=2,mass=4,fraction=0.5")
    return species_number(entry[key], f"the {key} of species {place}", key == "charge", may_be_zero=key in _SHARES)


def _element(entry: Mapping[str, Any], place: int) -> "Constituent | None":
    if "element" not in entry:
        return None
    from ocpflow.matter.materials import read_material  # SciPy's constants are slow to load

    element, *others = read_material(entry["element"]).constituents
    if others:
        raise InputError(f"the element of species {place} is a compound; give that as the material")
    if "charge" in entry and not 0 < _number(entry, "charge", place) <= element.atomic_number:
        raise InputError(f"the charge of species {place} must lie between 0 and {element.atomic_number}")
    return element


def _mass(entry: Mapping[str, Any], element: "Constituent | None", place: int) -> float:
    """In u, where it has a unit or is an element's."""
    given = entry.get("mass")
    has_unit = hasattr(given, "units") or (isinstance(given, str) and given.rstrip()[-1:].isalpha())
    if not (has_unit or (element and "mass" not in entry)):
        return _number(entry, "mass", place)
    from scipy import constants

    from ocpflow.matter import typed_units as typed

    in_kg = {typed.MASS: 1.0, typed.MOLAR_MASS: 1 / constants.N_A}
    mass = element.mass if element and not has_unit else typed.in_si("mass", given, in_kg)
    return species_number(mass / constants.m_u, f"the mass of species {place}")
