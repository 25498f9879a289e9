"""The kinds of an object, by name: ocpflow's own, and those that other packages add."""

import difflib
import re
from collections.abc import Iterator, Mapping
from importlib import metadata
from pkgutil import resolve_name
from typing import Generic, TypeVar

from ocpflow.errors import InputError

Kind = TypeVar("Kind")


class Registry(Generic[Kind]):
    """Each kind is listed as "module:name", and is imported when it is first asked for.

    Another package lists its kinds as entry points of the group `ocpflow.<noun>s`. They then reach every process of a
    run: the command, each MPI rank and each job of a workflow.
    """

    def __init__(self, noun: str, homes: Mapping[str, str]) -> None:
        self.noun, self.own = noun, tuple(homes)
        self._homes = dict(homes)
        self._kinds: dict[str, Kind] = {}
        self._has_searched = False

    def names(self) -> tuple[str, ...]:
        """ocpflow's own kinds in their listed order, then the others."""
        if not self._has_searched:  # the search reads every installed package's metadata, so it waits until needed
            for entry in sorted(metadata.entry_points(group=f"ocpflow.{self.noun}s"), key=lambda entry: entry.name):
                self._homes.setdefault(entry.name, entry.value)
            self._has_searched = True
        return tuple(self._homes)

    def __contains__(self, name: object) -> bool:
        return name in self.own or name in self.names()

    def require(self, name: str) -> None:
        """Raise InputError unless there is a kind of this name."""
        if name not in self:
            close = difflib.get_close_matches(name[:60], self.names(), n=1)
            hint = f"did you mean {close[0]}?" if close else f"choose from {', '.join(sorted(self.names()))}"
            raise InputError(f"unknown {self.noun} {name[:60]!r}; {hint}")

    def spelling(self, typed: object) -> str:
        """The name that a user typed, in any case and with blanks or underscores for its hyphens."""
        name = str(typed) if typed in self.own else re.sub(r"[\s_]+", "-", str(typed).strip().lower())
        self.require(name)
        return name

    def __getitem__(self, name: str) -> Kind:
        if name not in self._kinds:
            self.require(name)
            self._kinds[name] = resolve_name(self._homes[name])
        return self._kinds[name]

    def __iter__(self) -> Iterator[Kind]:
        return (self[name] for name in self.names())

    def of_stored(self, name: str, source: object) -> Kind:
        """The kind that a stored run names. `source` names the file in the error."""
        if name not in self:
            raise InputError(
                f"{source} uses the {self.noun} {name!r} of a later release: upgrade ocpflow. "
                "If another package added it, install that package"
            )
        return self[name]
