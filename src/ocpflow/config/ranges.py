"""Expands a grid's `{from: 1, to: 100, points: 5, spacing: log}` into the values that it stands for."""

from collections.abc import Mapping
from typing import Any

from ocpflow.config import values
from ocpflow.errors import InputError
from ocpflow.model.options import OPTIONS

WITH_UNITS = ("mass", "density", "temperature", "screening")
DIGITS = 5  # of the values between the ends; a run's name spells them out, so round-off must not show

_REQUIRED = ("from", "to", "points")
_SPACINGS = {"linear": "linear", "lin": "linear", "log": "log", "logarithmic": "log", "geometric": "log"}


def expand_range(key: str, block: Mapping[str, Any], most_points: int) -> list[Any]:
    """Return the values of `key` from one end of the range to the other, as a list in the grid would give them.

    Value i of n is a + (b − a) i/(n − 1), or a (b/a)^(i/(n − 1)) with log spacing. The ends stay as they were written.
    """
    kind = OPTIONS[key].kind if key in OPTIONS else "text" if key == "material" else "number"
    if kind not in ("number", "whole"):
        raise InputError(f"{key} cannot be a range; list its values in [brackets]")
    with values.located(f"range of {key}"):
        block = values.checked_keys(block, (*_REQUIRED, "spacing"))
        if missing := [name for name in _REQUIRED if name not in block]:
            raise InputError(f"{missing[0]} is missing; write {{from: 1, to: 100, points: 5, spacing: log}}")
        count = values.whole_number("points", block["points"])
        if not 2 <= count <= most_points:
            raise InputError(f"points must lie between 2 and {most_points}, not {count}")
        spacing = values.text("spacing", block.get("spacing", "linear")).lower()
        if spacing not in _SPACINGS:
            raise InputError(f"spacing must be linear or log, not {values.shown(spacing)}")
        (first, unit), (last, last_unit) = (_end(key, block[name]) for name in ("from", "to"))
        if unit != last_unit:
            raise InputError("from and to must have units of the same kind")
        between = _between(first, last, count, _SPACINGS[spacing])
        # A value with a unit is not part of a name, and its Γ and κ are rounded later.
        digits = 12 if unit else DIGITS
        between = [round(value) if kind == "whole" else float(f"{value:.{digits}g}") for value in between]
        if len({first, *between, last}) < count:
            raise InputError(f"its {count} points do not all differ; take fewer, or a wider range")
    return [block["from"], *(f"{value!r} {unit}".strip() for value in between), block["to"]]


def _between(first: float, last: float, count: int, spacing: str) -> list[float]:
    shares = [index / (count - 1) for index in range(1, count - 1)]
    if spacing == "linear":
        return [first + (last - first) * share for share in shares]
    if min(first, last) <= 0:
        raise InputError("log spacing needs both ends above zero")
    return [first * (last / first) ** share for share in shares]


def _end(key: str, written: Any) -> tuple[float, str]:
    """An end of a range, as a number and its SI unit. A plain number has the unit ""."""
    if key not in WITH_UNITS:
        return values.number(key, written), ""
    from scipy import constants  # slow to load, and a grid in reduced units needs neither

    from ocpflow.matter import typed_units as typed

    factors_and_units = {
        typed.NUMBER: (1.0, ""),
        typed.MASS: (1.0, "kg"),
        typed.MOLAR_MASS: (1 / constants.N_A, "kg"),
        typed.TEMPERATURE: (1.0, "K"),
        typed.ENERGY: (1 / constants.k, "K"),
        typed.MASS_DENSITY: (1.0, "kg/m^3"),
        typed.NUMBER_DENSITY: (1.0, "m^-3"),
        typed.MOLAR_DENSITY: (constants.N_A, "m^-3"),
        typed.LENGTH: (1.0, "m"),
    }
    text = values.text(key, written)
    value = typed.in_si(key, text, {dimension: factor for dimension, (factor, _) in factors_and_units.items()})
    unit = typed.read(key, text)[1]
    return float(value), factors_and_units[unit.dimension if unit else typed.NUMBER][1]
