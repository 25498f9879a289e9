"""A potential as a user names it: NAME, or NAME:KEY=VALUE,KEY=VALUE."""

import json
import re
from dataclasses import fields
from typing import Any

from ocpflow.errors import InputError
from ocpflow.model.potential import POTENTIALS, PairPotential
from ocpflow.model.stored import hashable

_KEY = re.compile(r"(^|,)\s*([A-Za-z_]\w*)\s*=")


def parse_potential(given: Any) -> PairPotential:
    """Return the potential that is given, or that a text names. Raises InputError with the cause if there is none."""
    if isinstance(given, PairPotential):
        given = potential_text(given)  # so that it is checked, and equals what its store gives back
    if not isinstance(given, str):
        raise InputError(f"potential must be a name, as in yukawa:kappa=2, not {str(given)[:60]!r}")
    name, _, parameters = given.partition(":")
    kind = POTENTIALS[POTENTIALS.spelling(name)]
    try:
        values = json.loads("{" + _KEY.sub(r'\1"\2":', parameters) + "}")
        return kind(**{key: float(value) if type(value) is int else hashable(value) for key, value in values.items()})
    except (ValueError, TypeError) as error:
        if isinstance(error, InputError):
            raise
        form = ",".join(f"{item.name}=..." for item in fields(kind))
        raise InputError(f"write the potential as {kind.name}:{form}, not {given[:60]!r}") from None


def potential_text(potential: PairPotential) -> str:
    """The one spelling of a potential that names a run, and that `parse_potential` reads back."""
    stored = {key: value for key, value in potential.as_stored().items() if key != "kind"}
    values = (f"{key}={json.dumps(value, separators=(',', ':'))}" for key, value in stored.items())
    return f"{potential.name}:{','.join(values)}".removesuffix(":")
