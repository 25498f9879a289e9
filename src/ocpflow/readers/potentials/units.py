"""The units of a potential's distances, energies and forces, as sizes in Å and eV."""

import contextlib
import re
import unicodedata
from collections.abc import Callable
from typing import NamedTuple

from scipy import constants

from ocpflow.errors import InputError
from ocpflow.matter import typed_units as typed
from ocpflow.potentials.physical import ANGSTROM, ELECTRON_VOLT
from ocpflow.readers.units.names import LENGTHS, parse_unit

SYSTEMS = {  # LAMMPS's, then two more
    "metal": "Å,eV",
    "real": "Å,kcal/mol",
    "si": "m,J",
    "cgs": "cm,erg",
    "electron": "bohr,hartree",
    "micro": "µm,1e-15 J",
    "nano": "nm,1e-21 J",
    "gromacs": "nm,kJ/mol",
    "atomic": "bohr,hartree",
}
HOW_TO_STATE = f"--potential-units: one of {', '.join(SYSTEMS)}, or two units such as 'nm,eV'"
_IN_JOULES = {typed.ENERGY: 1.0, typed.ENERGY._replace(mol=-1): 1 / constants.N_A, typed.TEMPERATURE: constants.k}
_NEWTONS = {"N": 1.0, "nN": 1e-9, "pN": 1e-12, "dyn": 1e-5}


class Units(NamedTuple):
    """A table's units, with their names."""

    length: float
    energy: float
    names: str


def _typed(text: str, factors: dict[typed.Dimension, float]) -> float | None:
    """A unit, or a multiple of one such as "3.405 Å", in SI."""
    with contextlib.suppress(InputError):
        size = float(typed.in_si("screening", text if re.match(r"\s*[\d.+-]", text) else f"1 {text}", factors))
        return size if size > 0 else None
    return None


def length_size(text: str) -> float | None:
    """In Å, or None if the text is no length."""
    word = re.sub(r"[\s_${}\\\u0300-\u036f]", "", unicodedata.normalize("NFKD", text[:100])).lower()
    metres = LENGTHS.get(word) or _typed(text, {typed.LENGTH: 1.0})
    return metres and metres / ANGSTROM


def energy_size(text: str) -> float | None:
    """In eV, or None if the text is no energy. A temperature T stands for kT."""
    joules = _typed(text, _IN_JOULES)  # first, since letter case tells meV from MeV
    if joules is None and (unit := parse_unit(text)) and unit.kind == "energy":
        joules = unit.size
    return joules and joules / ELECTRON_VOLT


def force_size(text: str) -> float | None:
    """In eV/Å, or None if the text is no force."""
    if text.strip() in _NEWTONS:
        return _NEWTONS[text.strip()] * ANGSTROM / ELECTRON_VOLT
    text = re.sub(r"[()]|(\^?\{?-1\}?|⁻¹)\s*$", "", text[:100])
    for gap in re.finditer(r"_per_| per |[\s/*·_-]+", text):
        if (length := length_size(text[gap.end() :])) and (energy := energy_size(text[: gap.start()])):
            return energy / length
    return None


SIZE_OF: dict[str, Callable[[str], float | None]] = {"r": length_size, "energy": energy_size, "force": force_size}


def read_units(text: str, subject: str = "--potential-units") -> Units:
    """The units that a system's name, or a length and an energy, stand for."""
    name = str(text).strip()
    if name.lower() in ("lj", "reduced"):
        raise InputError(
            f"{subject} {name} has no size of its own: give σ and ε, as in --potential-units '3.405 A,119.8 K'"
        )
    pair = SYSTEMS.get(name.lower(), name)
    parts = re.split(r"\s*,\s*" if "," in pair else r"\s+", pair)
    for first, second in (parts, parts[::-1]) if len(parts) == 2 else ():
        if (length := length_size(first)) and (energy := energy_size(second)):
            return Units(length, energy, f"{first} and {second}")
    raise InputError(f"{subject} {name[:60]!r} is not known; give {HOW_TO_STATE}")


def tagged_units(comments: list[str], source: str, typed_units: str | None) -> Units | None:
    """The units of LAMMPS's tag, as in `# UNITS: metal`. Reduced ones are left to `typed_units`."""
    for line in comments:
        tag = re.search(r"\bunits\b[\s:=]*(\w+)", line, re.IGNORECASE)
        if tag and (tag[1].lower() in SYSTEMS or (tag[1].lower() == "lj" and typed_units is None)):
            return read_units(tag[1], f"{source}: UNITS")
    return None


def settled_units(stated: Units | None, typed_units: str | None, source: str, remarks: list[str]) -> Units:
    """What the table states holds. `typed_units` serve one that states nothing."""
    given = None if typed_units is None else read_units(typed_units)
    if stated and given and not abs(stated.length / given.length - 1) + abs(stated.energy / given.energy - 1) < 1e-6:
        remarks.append(
            f"the potential states {stated.names}, which are used in place of --potential-units {typed_units}"
        )
    if units := stated or given:
        return units
    raise InputError(
        f"{source} states no units: write them in a heading such as 'r (Å), energy (eV)', or give {HOW_TO_STATE}"
    )
