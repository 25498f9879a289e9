"""Reads a YAML file, however it was saved, into dicts, lists and text.

Scalars stay text until their key is known. YAML's own guesses would read `1e4` as text, `010` as
eight and a label `no` as False.
"""

import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from ocpflow.errors import InputError
from ocpflow.model.textfiles import decode

MAX_BYTES = 1 << 20
MAX_DEPTH = 20
MAX_VALUES = 200_000  # an alias counts as often as it is used

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = ("", "~", "null", "Null", "NULL")
# What word processors and web pages leave in pasted text.
_PASTED = str.maketrans({"\ufeff": None, "\u200b": None, "\x1a": None, "\xa0": " ", "\u202f": " "})


def read_yaml(path: str | Path) -> dict[str, Any]:
    """Return the file's top-level mapping. Errors name the file and, where there is one, the line."""
    try:
        with open(path, "rb") as file:
            return parse_yaml(file.read(MAX_BYTES + 1))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def parse_yaml(data: bytes) -> dict[str, Any]:
    """Return the top-level mapping of a YAML text in any common encoding. Every scalar stays text, or is None."""
    if len(data) > MAX_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_BYTES >> 20} MB")
    text = decode(data).translate(_PASTED)
    text = re.sub(r"(?m)^[ \t]+$", "", unicodedata.normalize("NFC", text))
    try:
        documents = _Builder(yaml.parse(text, Loader=_LOADER)).documents()
    except yaml.MarkedYAMLError as error:
        raise InputError(_syntax_message(error, text)) from None
    except yaml.YAMLError:
        raise InputError("the file holds control characters; save it as plain UTF-8 text") from None
    if len(documents) > 1:
        raise InputError("a line of --- splits the file into several documents; keep one")
    if not documents or not isinstance(documents[0], dict):
        raise InputError("expected lines of the form `key: value`")
    return documents[0]


def _syntax_message(error: yaml.MarkedYAMLError, text: str) -> str:
    lines = text.split("\n")
    number = min(error.problem_mark.line if error.problem_mark else 0, len(lines) - 1)
    if "\t" in lines[number]:
        return f"line {number + 1} holds a tab; YAML needs spaces"
    first = next((line for line in lines if line.strip() and line.lstrip()[0] not in "#%-{"), ":")
    if ":" not in first:
        return f"line {lines.index(first) + 1} is not `key: value`; start a title or a remark with #"
    return f"line {number + 1} is not valid YAML ({error.problem}): {lines[number].strip()[:60]}"


class _Builder:
    """Builds values from the parser's events, and stops at the first that passes a limit."""

    def __init__(self, events: Iterator[Any]) -> None:
        self._events = events
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._values = 0

    def documents(self) -> list[Any]:
        starts = (event for event in self._events if isinstance(event, yaml.DocumentStartEvent))
        values = [self._value(next(self._events), 0) for _ in starts]
        return [value for value in values if value is not None]

    def _value(self, event: Any, depth: int) -> Any:
        line = event.start_mark.line + 1
        if depth > MAX_DEPTH:
            raise InputError(f"line {line} is nested deeper than the limit of {MAX_DEPTH} levels")
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise InputError(f"line {line}: *{event.anchor} refers to no earlier, finished &anchor")
            value, size = self._anchors[event.anchor]
            self._count(size, line)
            return value
        before = self._values
        self._count(1, line)
        if isinstance(event, yaml.SequenceStartEvent):
            value = self._sequence(depth)
        elif isinstance(event, yaml.MappingStartEvent):
            value = self._mapping(depth)
        else:
            value = None if not event.style and event.value in _NULLS else event.value
        if event.anchor:
            self._anchors[event.anchor] = value, self._values - before
        return value

    def _count(self, values: int, line: int) -> None:
        self._values += values
        if self._values > MAX_VALUES:
            raise InputError(f"line {line}: the file expands past the limit of {MAX_VALUES} values")

    def _sequence(self, depth: int) -> list[Any]:
        items: list[Any] = []
        joined, spaced, previous = None, False, None
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            items.append(self._value(event, depth + 1))
            if isinstance(event, yaml.ScalarEvent) and isinstance(previous, yaml.ScalarEvent):
                if event.start_mark.index - previous.end_mark.index > 1:
                    spaced = True
                elif previous.value.isdigit() and event.value.isdigit():
                    joined = f"line {event.start_mark.line + 1}: {previous.value},{event.value}"
            previous = event
        if joined and spaced:  # as in [1,5, 2,5]
            raise InputError(f"{joined} may be one number or two; use a decimal point, or add a space")
        return items

    def _mapping(self, depth: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            key, line = self._value(event, depth + 1), event.start_mark.line + 1
            if not isinstance(key, str):
                raise InputError(f"line {line}: a key must be a word")
            if key in own:
                raise InputError(f"line {line}: {key} is given twice")
            own[key] = self._value(next(self._events), depth + 1)
        bases = own.pop("<<", [])
        merged: dict[str, Any] = {}
        for base in reversed(bases) if isinstance(bases, list) else [bases]:
            if not isinstance(base, dict):
                raise InputError(f"line {event.start_mark.line + 1}: << can merge only keys and values")
            merged |= base
        return merged | own
