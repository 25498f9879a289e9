"""Whatever a user gives as `potential`, and which pair of species each part of it is for."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from ocpflow.errors import InputError
from ocpflow.model.potential import POTENTIALS, PairPotential
from ocpflow.model.species import species_pairs
from ocpflow.potentials.physical import Conditions, PhysicalPotential
from ocpflow.readers.potentials import from_python, named
from ocpflow.readers.potentials.files import read_file
from ocpflow.readers.potentials.rows import Rows, potential_of

_Pair = tuple[int, int]
_Choices = dict[str, Callable[[], PhysicalPotential]]  # by keyword; each is read only if it is used


def physical_potential(
    given: Any, units: str | None = None, species: Sequence[str] = (), conditions: Conditions | None = None
) -> PhysicalPotential | None:
    """Read a potential in physical units, or return None for one of `POTENTIALS` in reduced units.

    `given` is FILE, FILE:KEYWORD, a named form, arrays of r and V, or a function. For the mixture of `species` it is
    one file whose keywords name the pairs, or a list or a mapping of those, where a text may begin with "1-2=".
    A function and EGS need the `conditions`. Raises InputError with the cause.
    """
    items = _labelled(given)
    if len(items) == 1 and not items[0][0]:
        if _is_reduced_kind(only := items[0][1]):
            return None
        if isinstance(only, str) and named.form_named(only) == "egs" and not os.path.exists(only):
            return named.egs(only, units, _needed(conditions, "egs"))
    options = [(label, _choices(item, units, conditions)) for label, item in items]
    if len(species) > 1:
        return _of_mixture(options, species)
    if len(options) != 1:
        raise InputError(f"one species takes one potential, not {len(options)}; a mixture needs its species too")
    return _only(options[0][1], items[0][1])


def _is_array(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return bool(value) and isinstance(value[0], int | float)
    return getattr(value, "ndim", 0) == 1


def _are_arrays(value: Any) -> bool:
    return isinstance(value, list | tuple) and len(value) in (2, 3) and all(map(_is_array, value))


def _labelled(given: Any) -> list[tuple[str, Any]]:
    """Each part, with the words that name its pair."""
    if isinstance(given, Mapping):
        return [("-".join(map(str, key)) if isinstance(key, tuple) else str(key), each) for key, each in given.items()]
    items = []
    for item in given if isinstance(given, list | tuple) and not _are_arrays(given) else [given]:
        item = os.fspath(item) if isinstance(item, os.PathLike) else item
        found = isinstance(item, str) and not os.path.exists(item) and re.fullmatch(r"([\w ,-]+)=(.+)", item)
        items.append((found[1], found[2].strip()) if found else ("", item))
    return items


def _is_reduced_kind(item: Any) -> bool:
    if not isinstance(item, str) or os.path.exists(item):
        return isinstance(item, PairPotential)
    return not named.form_named(item) and re.sub(r"[\s_]+", "-", item.partition(":")[0].strip().lower()) in POTENTIALS


def _needed(conditions: Conditions | None, what: str) -> Conditions:
    if conditions is None:
        raise InputError(f"{what} needs a density and a temperature")
    return conditions


def _choices(item: Any, units: str | None, conditions: Conditions | None) -> _Choices:
    if isinstance(item, PhysicalPotential):
        return {"": lambda: item}
    if _are_arrays(item):
        return {"": partial(from_python.from_arrays, item, units)}
    if callable(item):
        return {"": partial(from_python.from_function, item, units, _needed(conditions, "a function"))}
    if not isinstance(item, str | os.PathLike) or not (text := os.fspath(item)).strip() or "\0" in text:
        raise InputError(f"a potential is a file, a name, arrays (r, energy) or a function, not {str(item)[:60]!r}")
    path, keyword = os.path.expanduser(text), None
    if not os.path.exists(path):
        if named.form_named(text) == "lennard-jones":
            return {"": partial(named.lennard_jones, text, units)}
        if named.form_named(text):
            raise InputError("egs makes the potential of every pair, so give it once, and with no pair before it")
        path, _, keyword = path.rpartition(":")
        if not os.path.exists(path):
            raise InputError(f"the potential {text[:200]} is no file, and neither lennard-jones nor egs")
    sections = read_file(Path(path), units)
    if keyword is not None and keyword not in sections:
        raise InputError(f"{path} has no keyword {keyword[:40]!r}; it has {', '.join(sections)[:200]}")

    def read(section: Callable[[], Rows]) -> PhysicalPotential:
        return potential_of(section())

    if keyword is None and len(sections) == 1:  # either name may say which pair it is for
        return {f"{Path(path).stem} {key}": partial(read, section) for key, section in sections.items()}
    return {key: partial(read, section) for key, section in sections.items() if keyword in (None, key)}


def _only(choices: _Choices, item: Any) -> PhysicalPotential:
    first, *others = choices
    if others:
        raise InputError(
            f"{item} holds several potentials ({', '.join(choices)[:200]}): choose one, as in FILE:{first}"
        )
    return choices[first]()


def _pair_named(text: str, species: Sequence[str]) -> _Pair | None:
    """The pair that `1-2`, `Ar-Kr`, `ArKr`, `ion_1_2` or `V12` stands for."""
    named_pairs = set()
    for a, b in species_pairs(len(species)):
        one, other = (f"(?:{place + 1}|{re.escape(species[place])})" for place in (a, b))
        both = rf"{one}[ _,-]?{other}|{other}[ _,-]?{one}"
        if re.search(rf"(?:(?<![a-z\d])|(?<=[a-z])(?=\d))(?:{both})(?![a-z\d])", text, re.IGNORECASE):
            named_pairs.add((a, b))
    return named_pairs.pop() if len(named_pairs) == 1 else None


def _of_mixture(options: list[tuple[str, _Choices]], species: Sequence[str]) -> PhysicalPotential:
    pairs = species_pairs(len(species))
    names = {(a, b): f"{species[a]}-{species[b]}" for a, b in pairs}
    found: list[tuple[_Pair | None, Callable[[], PhysicalPotential]]] = []
    for label, choices in options:
        if not label:
            own = [(_pair_named(keyword, species), read) for keyword, read in choices.items()]
            found += own if len(own) == 1 else [each for each in own if each[0]]  # a file may serve more species
        elif pair := _pair_named(label, species):
            found.append((pair, partial(_only, choices, f"the file for {label}")))
        else:
            raise InputError(f"{label[:40]!r} names no pair; the pairs are {', '.join(names.values())}")
    # Codes agree on the order of a binary's pairs, but not on that of more.
    if len(pairs) == len(found) == 3 and all(pair in (None, own) for (pair, _), own in zip(found, pairs, strict=True)):
        found = [(own, read) for (_, read), own in zip(found, pairs, strict=True)]
    for pair, name in names.items():
        if (count := sum(own == pair for own, _ in found)) != 1:
            raise InputError(
                f"a mixture takes one potential for each pair, and {name} has {count or 'none'}: "
                f"write --potential {name}=FILE, or {name}=FILE:KEYWORD, for each of {', '.join(names.values())}"
            )
    if len(found) > len(pairs):
        raise InputError(f"{len(species)} species have {len(pairs)} pairs, and {len(found)} potentials are given")
    return PhysicalPotential.of_mixture([dict(found)[pair]() for pair in pairs])
