"""The species of an ionic mixture, as a user writes them and in reduced units.

Charges are divided by their number average ⟨Z⟩ and masses by ⟨m⟩, over the particles really used. So
Γ = ⟨Z⟩²e²/(a kT) and ω_p² = 4πn⟨Z⟩²e²/⟨m⟩, and identical species are the one-component plasma.
"""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model.blocks import TRACERS

MOST_SPECIES = 8
FRACTION_SLACK = 1.5e-3  # three fractions of 0.333 are accepted
LARGEST_RATIO = {"charge": 1e3, "mass": 1e5}
_KEYS = ("charge", "mass", "fraction")
_FORM = "write each as charge=2,mass=4,fraction=0.5"


@dataclass(frozen=True)
class Species:
    """One species as it was given. Only ratios of charges and of masses matter, and the fraction is by number."""

    charge: float
    mass: float
    fraction: float


def parse_species(given: Any) -> tuple[Species, ...]:
    """Check a list of species, and raise InputError with the cause if it is no mixture that can run.

    Each is a mapping or a text such as "charge=2,mass=4,fraction=0.5". One text may hold several, between semicolons.
    """
    entries = species_entries(given, _KEYS)
    species = tuple(_one_species(entry, f"species {place}") for place, entry in enumerate(entries, start=1))
    if len({each.charge > 0 for each in species}) > 1:
        raise InputError("the species' charges must all have one sign: opposite point charges fall into each other")
    if abs((total := sum(each.fraction for each in species)) - 1) > FRACTION_SLACK:
        raise InputError(f"the species' fractions must sum to 1, not {total:.6g}; they are fractions by number")
    for key, limit in LARGEST_RATIO.items():
        sizes = [abs(getattr(each, key)) for each in species]
        if max(sizes) > limit * min(sizes):
            raise InputError(f"the species' {key} ratio is {max(sizes) / min(sizes):.3g}, and the limit is {limit:g}")
    return species


def species_text(species: Sequence[Species]) -> str:
    """The one spelling of these species that names a run, and that `parse_species` reads back."""
    return ";".join(
        ",".join(f"{key}={repr(value).removesuffix('.0')}" for key, value in asdict(each).items()) for each in species
    )


def species_entries(given: Any, keys: Sequence[str], most: int = MOST_SPECIES) -> list[dict[str, Any]]:
    """The keys and unchecked values of each species in a list."""
    items: list[Any] = []
    for item in given if isinstance(given, list | tuple) else [given]:
        items += filter(str.strip, item.split(";")) if isinstance(item, str) else [item]
    if not 1 <= len(items) <= most:
        raise InputError(f"there must be 1 to {most} species, not {len(items)}")
    return [_entry(item, f"species {place}", keys) for place, item in enumerate(items, start=1)]


def _entry(item: Any, name: str, keys: Sequence[str]) -> dict[str, Any]:
    if isinstance(item, Species):
        item = asdict(item)
    if isinstance(item, str):
        parts = re.split(r"\s*,\s*|\s+(?=[^\s,]+=)", re.sub(r"\s*=\s*", "=", item.strip()))  # a value may have a unit
        words = [word.partition("=") for word in parts if word]
        if not all(equals for _, equals, _ in words):
            raise InputError(f"{name} is {item[:60]!r}; {_FORM}, with a point in decimals")
        entries = [(key, value) for key, _, value in words]
    elif isinstance(item, Mapping):
        entries = list(item.items())
    else:
        raise InputError(f"{name} is {str(item)[:60]!r}; {_FORM}")
    values: dict[str, Any] = {}
    for written, value in entries:
        if (key := str(written).strip().lower()) not in keys:
            raise InputError(f"{name} has the unknown key {str(written)[:60]!r}; {_FORM}")
        if key in values:
            raise InputError(f"{name} gives its {key} twice")
        values[key] = value
    return values


def _one_species(entry: Mapping[str, Any], name: str) -> Species:
    values = {key: species_number(value, f"the {key} of {name}", key == "charge") for key, value in entry.items()}
    if missing := [key for key in _KEYS if key not in values]:
        raise InputError(f"{name} has no {missing[0]}; {_FORM}")
    return Species(**values)


def species_number(value: Any, name: str, signed: bool = False, may_be_zero: bool = False) -> float:
    """A number, or a ratio such as 1/3."""
    above, slash, below = str(value).replace("\u2212", "-").partition("/")
    try:
        number = float(above) / float(below) if slash else float(above)
    except (ValueError, ZeroDivisionError):
        number = math.nan
    if not abs(number) < 1e100:
        raise InputError(f"{name} must be a number, not {str(value)[:60]!r}")
    if not ((abs(number) if signed else number) > 1e-100 or (may_be_zero and number >= 0)):
        raise InputError(f"{name} must {'not be zero' if signed else f'be positive, not {number:g}'}")
    return number


def species_pairs(count: int) -> list[tuple[int, int]]:
    """Every pair of species, like ones included, in the stored order: (0, 0), (0, 1), (1, 1), (0, 2) and so on."""
    return [(first, second) for second in range(count) for first in range(second + 1)]


def darken(fractions: np.ndarray, diffusion: np.ndarray) -> np.ndarray:
    """Đ_st = D_s D_t Σ x/D, which holds if the ions move independently. Species are on the last axes."""
    scale = np.sum(fractions / diffusion, axis=-1)[..., None, None]
    return np.asarray(diffusion[..., :, None] * diffusion[..., None, :] * scale)


@dataclass(frozen=True, eq=False)
class Mixture:
    """The species of one box in reduced units. Each array has an entry for each species, in the order given."""

    counts: np.ndarray
    charges: np.ndarray
    masses: np.ndarray

    def __len__(self) -> int:
        return len(self.counts)

    @property
    def fractions(self) -> np.ndarray:
        """The fractions by number that the box really has."""
        return np.asarray(self.counts / self.counts.sum())

    def mean_charge(self, power: float) -> float:
        """The number average of this power of the reduced charge."""
        return float(self.fractions @ self.charges**power)

    def species_of_particles(self) -> np.ndarray:
        """The species of each particle, counted from 0. This order is part of the store's format.

        The first TRACERS particles, whose displacements are stored, go round the species in turn, so that even a
        trace has its share. The rest follow species by species.
        """
        species = np.repeat(np.arange(len(self)), self.counts)
        turn = np.concatenate([np.arange(count) for count in self.counts])
        tracers = np.argsort(turn, kind="stable")[:TRACERS]
        return np.concatenate([species[tracers], np.delete(species, tracers)])


@lru_cache(maxsize=64)
def mixture_of(species: tuple[Species, ...], particles: int) -> Mixture:
    """Share out the particles by largest remainders. Raises InputError if a species gets none."""
    charges, masses, fractions = np.abs([[each.charge, each.mass, each.fraction] for each in species]).T
    shares = np.round(particles * fractions / fractions.sum(), 6)
    counts = np.floor(shares).astype(np.int64)
    counts[np.argsort(counts - shares, kind="stable")[: particles - counts.sum()]] += 1
    if not counts.all():
        raise InputError(
            f"the fraction {fractions[counts.argmin()]:g} of species {counts.argmin() + 1} rounds to no particle "
            f"among {particles}: use at least {math.ceil(1 / fractions.min())} particles"
        )
    return Mixture(counts, charges * particles / (counts @ charges), masses * particles / (counts @ masses))


def particle_species(mixture: Mixture | None, particles: int) -> np.ndarray:
    """The species of each particle, counted from 0. Without a mixture, all are of species 0."""
    return mixture.species_of_particles() if mixture else np.zeros(particles, int)
