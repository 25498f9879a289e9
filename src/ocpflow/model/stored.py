"""Records as JSON values. A field that a later format added is left out while it has its default.

A run is therefore stored in the earliest format that can hold it, and earlier releases go on reading such runs.
"""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from ocpflow.errors import InputError


def since(version: int) -> dict[str, int]:
    """The metadata of a dataclass field that this format added."""
    return {"since": version}


def without_defaults(record: Any, stored: Mapping[str, Any]) -> dict[str, Any]:
    """Drop from the `stored` values of a record those of later fields that have their defaults."""
    unused = {item.name for item in fields(record) if item.metadata and getattr(record, item.name) == item.default}
    return {name: value for name, value in stored.items() if name not in unused}


def format_of(record: Any) -> int:
    """The earliest format that holds all that the record stores."""
    stored = record.as_stored()
    return int(max(item.metadata.get("since", 1) for item in fields(record) if item.name in stored))


def from_stored(record_type: Any, stored: Mapping[str, Any], source: object) -> Any:
    """Make the record. `source` names the file in the error for a setting that this release lacks.

    Ignoring such a setting would take the run for one of other physics.
    """
    if unknown := sorted(stored.keys() - {item.name for item in fields(record_type)}):
        raise InputError(f"{source} has the setting {unknown[0]!r} of a later release: upgrade ocpflow")
    return record_type(**{name: hashable(value) for name, value in stored.items()})


def hashable(value: Any) -> Any:
    """JSON's lists become tuples, so that records can be compared and used as keys."""
    return tuple(map(hashable, value)) if isinstance(value, list) else value
