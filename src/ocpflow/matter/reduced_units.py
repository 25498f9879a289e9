"""Times, rates and lengths that carry a unit, such as "20 ps", in the reduced units of a run."""

from typing import Any

from ocpflow.errors import InputError
from ocpflow.model.options import DIMENSIONS
from ocpflow.model.scale import Scale

_REDUCED = {"time": "1/ω_p", "rate": "ω_p", "length": "a", "wavenumber": "1/a"}


def in_reduced_units(key: str, given: Any, scale: Scale | None, digits: int = 12) -> float:
    """Convert the value of a key of `DIMENSIONS`, which is text with a unit or a Pint quantity."""
    from ocpflow.matter import typed_units as typed  # slow to load, and a run in reduced units does without

    kind = DIMENSIONS[key]
    dimension = typed.Dimension(s={"time": 1, "rate": -1}.get(kind, 0), m={"length": 1, "wavenumber": -1}.get(kind, 0))
    try:
        value = typed.in_si(kind, given, {dimension: 1.0})
    except InputError as error:
        raise InputError(f"{key} must be a number, or a {kind} with its unit, and the {error}") from None
    if value.ndim or value < 0:
        raise InputError(f"{key} must be one positive {kind}, not {typed.shown(given)}")
    if scale is None:
        raise InputError(
            f"{key} {typed.shown(given)!r} has a unit, but a run that is given by gamma has no physical scale: give a "
            f"plain number in units of {_REDUCED[kind]}, or begin the run from a density and a temperature"
        )
    return float(f"{value * scale.plasma_frequency**dimension.s / scale.spacing**dimension.m:.{digits}g}")
