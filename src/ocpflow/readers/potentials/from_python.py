"""Potentials that a Python program holds: arrays, and functions of the distance."""

import contextlib
import inspect
import math
import sys
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ocpflow.errors import InputError
from ocpflow.potentials.physical import ANGSTROM, ELECTRON_VOLT, Conditions, PhysicalPotential
from ocpflow.potentials.table import outward_largest
from ocpflow.readers.potentials.files import MOST_LINES
from ocpflow.readers.potentials.rows import Rows, potential_of
from ocpflow.readers.potentials.units import HOW_TO_STATE, SIZE_OF, read_units

_SAMPLED = np.append(np.geomspace(1e-6, 1, 3000)[:-1], np.arange(1, 60, 0.004))  # in a
_HIGHEST, _LOWEST = 1e8, 1e-12  # in kT: the part of a function that is kept


def from_arrays(arrays: Sequence[Any], units: str | None) -> PhysicalPotential:
    """From r, V and perhaps the force, as Pint quantities or as plain numbers in `units`."""
    columns = [_in_units(each, role, units) for each, role in zip(arrays, SIZE_OF, strict=False)]
    if len({each.shape for each in columns}) > 1 or columns[0].ndim != 1:
        shapes = " and ".join(str(each.shape) for each in columns)
        raise InputError(f"the potential's arrays must be of one length and one dimension, not {shapes}")
    if len(columns[0]) > MOST_LINES:
        raise InputError(f"the potential's arrays are longer than the limit of {MOST_LINES}")
    r, energy, *force = columns
    return potential_of(
        Rows("the potential's arrays", np.arange(len(r)), r, energy, next(iter(force), None), line_word="index")
    )


def _in_units(values: Any, role: str, units: str | None) -> np.ndarray:
    """In Å, eV or eV/Å."""
    if hasattr(values, "magnitude"):
        size, values = _size_of_quantity(values, role), values.magnitude
    elif units is None or hasattr(values, "unit"):
        raise InputError(
            f"the potential's {role} has no unit: make it a Pint quantity, or give plain numbers and {HOW_TO_STATE}"
        )
    else:
        length, energy, _ = read_units(units)
        size = {"r": length, "energy": energy, "force": energy / length}[role]
    try:
        return np.asarray(values).astype(float, casting="same_kind") * size
    except (TypeError, ValueError):
        raise InputError(f"the potential's {role} must be real numbers") from None


def _size_of_quantity(quantity: Any, role: str) -> float:
    for unit in {"r": ["m"], "energy": ["J", "J/mol", "K"], "force": ["J/m", "J/mol/m", "K/m"]}[role]:
        if quantity.is_compatible_with(unit):
            return float((1 * quantity.units).m_as(unit) * SIZE_OF[role](unit))
    raise InputError(f"the potential's {role} cannot be in {quantity.units}; the arrays are (r, energy), in that order")


def from_function(function: Callable[[Any], Any], units: str | None, conditions: Conditions) -> PhysicalPotential:
    """Tabulate V(r) over all distances that matter at this state. With no `units`, it takes and gives quantities."""
    r, thermal = _SAMPLED * conditions.spacing / ANGSTROM, conditions.kT / ELECTRON_VOLT
    source = f"the function {getattr(function, '__name__', 'given')}"
    energy = _in_units(_evaluated(function, r, units, source), "energy", units)
    if energy.shape != r.shape:
        raise InputError(f"{source} must return one energy for each distance")
    # A formula may overflow far inside its core, where no pair comes.
    too_high = np.flatnonzero((energy > _HIGHEST * thermal) & (_SAMPLED < 2))
    first = too_high[-1] + 1 if len(too_high) else 0
    if len(wrong := np.flatnonzero(~np.isfinite(energy[first:]))):
        raise InputError(f"{source} gives {energy[first + wrong[0]]} at r = {r[first + wrong[0]]:.4g} Å")
    kept = slice(first, int((outward_largest(np.nan_to_num(energy)) > _LOWEST * thermal).sum()) + 1)
    r, energy = r[kept], energy[kept]
    tail = _yukawa_tail(r, energy) if kept.stop > len(_SAMPLED) else None
    return potential_of(Rows(source, np.arange(len(r)), r, energy, line_word="sample"), tail)


def _evaluated(function: Callable[[Any], Any], r: np.ndarray, units: str | None, source: str) -> Any:
    distances = _registry_of(function).Quantity(r, "angstrom") if units is None else r / read_units(units).length
    with np.errstate(all="ignore"):
        with contextlib.suppress(Exception):  # it may take only one number at a time
            return function(distances)
        try:
            each = [function(distance) for distance in distances]
        except Exception as error:
            given = "a Pint quantity; for plain numbers, give potential_units" if units is None else "plain numbers"
            raise InputError(
                f"{source} raised {type(error).__name__}: {str(error)[:200]}. It was given {given}"
            ) from error
    return type(each[0]).from_list(each) if hasattr(each[0], "magnitude") else each


def _registry_of(function: Callable[[Any], Any]) -> Any:
    """Pint refuses to combine the quantities of two registries, so r must come from the one that the function uses."""
    import pint

    with contextlib.suppress(TypeError):
        used = inspect.getclosurevars(function)
        bound = function.__defaults__ or ()
        for value in (
            *used.nonlocals.values(),
            *used.globals.values(),
            *bound,
            *vars(sys.modules["__main__"]).values(),
        ):
            if isinstance(value, pint.UnitRegistry):
                return value
            if isinstance(value, pint.Quantity | pint.Unit):
                return value._REGISTRY
    return pint.get_application_registry()  # type: ignore[no-untyped-call]


def _yukawa_tail(r: np.ndarray, energy: np.ndarray) -> float | None:
    """The rate at which r V decays, if it ends as an exponential or a constant."""
    at = [-2001, -1001, -1]
    near, middle, far = (r * energy)[at]
    if not (near * middle > 0 and middle * far > 0):
        return None
    inner, outer = np.log([near / middle, middle / far]) / np.diff(r[at])
    if outer * r[-1] > -1e-9 and math.isclose(inner * r[-1], outer * r[-1], rel_tol=1e-4, abs_tol=1e-9):
        return float(f"{outer:.10g}") if outer * r[-1] > 1e-9 else 0.0
    return None
