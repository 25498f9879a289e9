"""Units of pressure and time, as people spell them in the headers of files.

Pint is not used here: it needs the right letter case, and reads the A of `eV/A^3` as an ampere.
"""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

# The first four are exact. The others are CODATA 2018.
ELECTRONVOLT = 1.602176634e-19  # J
AVOGADRO = 6.02214076e23
CALORIE = 4.184  # J
ATMOSPHERE = 101325.0  # Pa
HARTREE = 4.3597447222071e-18  # J
BOHR = 5.29177210903e-11  # m

Kind = Literal["pressure", "energy", "time", "reduced"]


@dataclass(frozen=True)
class Unit:
    """A unit's kind, and its size in Pa, J or s. An energy is a pressure times a volume."""

    kind: Kind
    size: float


def _spelled(sizes: dict[str, float]) -> dict[str, float]:
    return {spelling: size for spellings, size in sizes.items() for spelling in spellings.split()}


def _prefixed(prefixes: dict[str, float], units: dict[str, float]) -> dict[str, float]:
    factors = {"": 1.0} | _spelled(prefixes)
    return {prefix + name: factors[prefix] * size for prefix in factors for name, size in _spelled(units).items()}


_PRESSURES = _prefixed(
    {"milli": 1e-3, "h hecto": 1e2, "k kilo": 1e3, "m mega": 1e6, "g giga": 1e9, "t tera": 1e12},
    {"pa pascal pascals": 1.0, "bar bars": 1e5, "atm atms atmos atmosphere atmospheres": ATMOSPHERE},
) | _spelled({"kb": 1e8, "barye": 0.1, "torr mmhg": ATMOSPHERE / 760, "psi": 6894.757293168})
_PRESSURES |= _spelled({"kg/m/s2 kg/ms2 kgm-1s-2": 1.0, "mev/fm3 mevfm-3": 1e6 * ELECTRONVOLT / 1e-45})
_TIMES = _prefixed(
    {"atto": 1e-18, "f femto": 1e-15, "p pico": 1e-12, "n nano": 1e-9, "u μ micro": 1e-6, "m milli": 1e-3},
    {"s sec secs second seconds": 1.0},
)
_ENERGIES = _spelled(
    {
        "j joule joules": 1.0,
        "erg ergs": 1e-7,
        "ev electronvolt electronvolts": ELECTRONVOLT,
        "mev": 1e-3 * ELECTRONVOLT,
        "ha eh hartree hartrees": HARTREE,
        "ry ryd rydberg rydbergs": HARTREE / 2,
        "jmol": 1 / AVOGADRO,
        "kjmol": 1e3 / AVOGADRO,
        "kcalmol": 1e3 * CALORIE / AVOGADRO,
    }
)
_FORCES = _spelled({"n newton newtons": 1.0, "dyn dyne dynes": 1e-5})
LENGTHS = _spelled(
    {
        "m meter metre": 1.0,
        "cm": 1e-2,
        "mm": 1e-3,
        "nm nanometer nanometre": 1e-9,
        "a aa ang angs angstrom angstroms angstroem": 1e-10,
        "bohr bohrs a0": BOHR,
    }
)
_REDUCED = re.compile(
    r"(lj|reduced|dimensionless)(units?)?|tau|τ|(ε|eps|epsilon)/?(σ|sig|sigma)-?3|1/(ω|w|omega)p|(ω|w|omega)p-1"
)
_SUPERSCRIPTS = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_POWER_OF_TEN = re.compile(r"(?:10(?:\^|\*\*)\{?|1(?:\.0*)?[eE])([+-]?\d{1,2})\}?[\s*]*")


def parse_unit(text: str) -> Unit | None:
    """Read a unit such as `GPA`, `eV/Å³`, `kcal mol-1 A-3`, `10^5 Pa` or `psec`. Return None if it is unknown.

    Letter case matters only to `mPa` and `mbar`: written exactly so they are milli, and otherwise mega.
    """
    text = _SUPERSCRIPTS.sub(r"^\g<0>", text[:100])
    text = unicodedata.normalize("NFKD", text).replace("\u2212", "-").strip()
    factor = 1.0
    if power := _POWER_OF_TEN.match(text):
        factor, text = 10.0 ** int(power[1]), text[power.end() :]
    text = re.sub(r"^m(?=Pa$|bar$)", "milli", text)
    text = re.sub(r"\\[SN]", "", text).lower()  # Grace's superscripts
    text = re.sub(r"(?<![a-z])per(?![a-z])", "/", re.sub(r"^(in )?(units of )?", "", text))
    text = re.sub(r"cubic[ _]*(\w+)", r"\g<1>3", text)
    text = re.sub(r"[\s^*·⋅._(){}$\\\u0300-\u036f]|-(?!\d)", "", text)
    unit = _unit_of(re.sub(r"/?mole?(-1)?", "mol", text))
    return unit and Unit(unit.kind, factor * unit.size)


def _unit_of(word: str) -> Unit | None:
    """Look up a unit that has been reduced to one lower-case word, such as `kjmol/nm3`."""
    simple: dict[Kind, dict[str, float]] = {"pressure": _PRESSURES, "time": _TIMES, "energy": _ENERGIES}
    for kind, sizes in simple.items():
        if word in sizes:
            return Unit(kind, sizes[word])
    if _REDUCED.fullmatch(word):
        return Unit("reduced", 1.0)
    for length, metres in LENGTHS.items():
        if match := re.fullmatch(rf"(\w+)(/?){length}(-?)([23])", word):
            first, divided, power = match[1], match[2] or match[3], int(match[4])
            # Only the quotient makes sense for these, so `ev_a3` and `kcal/mol A^3` need no second slash.
            if size := (_ENERGIES if power == 3 else _FORCES).get(first):
                return Unit("pressure", size / metres**power)
            if first in _PRESSURES and power == 3 and not divided:
                return Unit("energy", _PRESSURES[first] * metres**3)
    return None
