"""What the titles and comments above a table say of its units and its rows."""

import re
from collections.abc import Iterator, Sequence

from ocpflow.readers.segment import Metadata
from ocpflow.readers.text.headings import BRACKETED, unbracketed
from ocpflow.readers.units.names import Unit, parse_unit
from ocpflow.readers.units.systems import UNIT_SYSTEMS

MAX_TITLE = 500  # characters of a line that are read

_TOKEN = re.compile(r"[^\s,;|:=()\[\]{}<>#\"']+")
_QUANTITIES = {
    "pressure": (
        r"\b(?:stress(?:es)?|pressures?|press|(?:p|s|sigma)_?(?:[xyz]{2}|ij|ab)|sigma)"
        r"(?: tensor| components?| values?)*"
    ),
    "time": r"(?<!real )(?<!wall )(?<!cpu )(?<!run )(?<!total )\b(?:times?|(?-i:t))",
}
_LINK = r"[\s_]*(?:is |are )?(?:given )?(?:in )?(?:units?(?: of)?)?[\s:=/(\[{]*"
_VALUE_FOLLOWS = re.compile(r"[)\]]?\s*[:=]\s*[+-]?\.?\d")
_ORDINARY_WORDS = ("bar", "bars", "pa", "kb", "psi", "atmosphere")
_SYSTEM = re.compile(rf"\bunits[\s:=]+({'|'.join(UNIT_SYSTEMS)})\b", re.IGNORECASE)
_AVERAGED = re.compile(r"\b(?:block|time|window)[ _-]?(?:averag|mean)|\b(?:averaged|means?|averages?) over", re.I)


def read_titles(lines: Sequence[str], is_header: bool, notices: list[str]) -> Metadata:
    """Gather the units that the lines above a table state, for the columns that state none of their own.

    `is_header` says that the lines are all the header that the table has. Whatever they put in the place of a
    unit is then taken for one, and is refused later if it is unknown. Otherwise it may be a mere remark.
    """
    lines = [" ".join(line[:MAX_TITLE].split()) for line in lines]
    found: dict[str, list[str]] = {"pressure": [], "time": []}
    for line in lines:
        for quantity, name in _known_units(line):
            found[quantity].append(name)
    if is_header and lines and not found["time"]:  # a banner's first word is its clock, in whatever language
        first = re.match(rf"[#% ]*(?!\w*(?:step|dt))\w+ ?({BRACKETED})", lines[-1], re.IGNORECASE)
        if first and (unit := parse_unit(unbracketed(first[1]))) and unit.kind == "time":
            found["time"].append(unbracketed(first[1]))
    for quantity, names in found.items():
        claims = [] if names else [claim for line in lines for claim in _unknown_units(line, quantity)]
        for name, is_firm in claims:
            if is_firm or is_header:
                names.append(name)
            else:
                notices.append(f"{name[:40]!r} in the header is no known unit of {quantity}, and was not used")
    text = "\n".join(lines)
    if system := _SYSTEM.search(text):
        for quantity, names in found.items():
            if not names:
                names.append(getattr(UNIT_SYSTEMS[system[1].lower()], quantity))
    if is_header and lines and not found["pressure"]:
        notices.append(f"the header {lines[-1][:80]!r} was not used: it neither fits the columns nor has their unit")
    return Metadata(
        pressure_units=tuple(found["pressure"]),
        time_units=tuple(found["time"]),
        averaged=None if _AVERAGED.search(text) else False,
    )


def _known_units(line: str) -> Iterator[tuple[str, str]]:
    """Yield (quantity, unit) for each unit that describes a column, and not a value as in `at 1 atm`."""
    spans = list(_unit_spans(line))
    is_list = bool(re.search(r"\bunits?\b", line, re.IGNORECASE)) or len(spans) == len(_TOKEN.findall(line))
    for start, end, unit in spans:
        before, name = line[:start], line[start:end]
        is_introduced = bool(re.search(r"(?:[(\[{/]|\b(?:in|of) )\s*$", before, re.IGNORECASE))
        if re.search(r"\d\.? ?[(\[]?$", before) and not re.search(r"[a-z_]\d+ ?[(\[]$", before, re.IGNORECASE):
            continue
        if _VALUE_FOLLOWS.match(line, end) or (name[0].isdigit() and not is_introduced):
            continue
        subjects = [key for key, words in _QUANTITIES.items() if re.search(f"{words}{_LINK}$", before, re.IGNORECASE)]
        if unit.kind == "pressure":
            if subjects or is_list or is_introduced or name.lower() not in _ORDINARY_WORDS:
                yield "pressure", name
        elif unit.kind == "time":
            if "time" in subjects or (is_list and not re.search(r"(?:step|\bdt)\W*(?:in )?$", before, re.IGNORECASE)):
                yield "time", name
        elif subjects:
            yield subjects[0], name


def _unit_spans(line: str) -> Iterator[tuple[int, int, Unit]]:
    """Yield (start, end, unit) for the longest runs of words that spell a unit."""
    # `stress/GPa` and `time_ps` become two words, in a way that keeps the positions.
    line = re.sub(r"(?i)\b(t|time|[ps]|[ps][xyz]{2}|stress|pressure|tensor|components|values)[/_]", r"\1 ", line)
    tokens, reached = list(_TOKEN.finditer(line)), 0
    for index, first in enumerate(tokens):
        if first.start() < reached or first[0].lower() in ("in", "units") or not first[0][0].isalnum():
            continue
        for last in reversed(tokens[index : index + 4]):
            text = line[first.start() : last.end()]
            if last[0].strip("-*.") and (unit := parse_unit(text)):
                reached = last.end() + (text.count("(") > text.count(")"))
                yield first.start(), reached, unit
                break


def _unknown_units(line: str, quantity: str) -> Iterator[tuple[str, bool]]:
    """Yield what stands where a unit of the quantity would, and whether it can be nothing but a unit."""
    place = rf"\s*({BRACKETED})| (in units of |units? ?[:=] ?|in )([^\s,;]+)(?=$|[,;])|: ([^\s,;]+)$"
    for match in re.finditer(f"{_QUANTITIES[quantity]}(?:{place})", line, re.IGNORECASE):
        name = unbracketed(match[1] or match[3] or match[4])
        is_axes_or_value = re.fullmatch(r"[xyz\d\s,*.-]*|steps?|\d[\d.]* .*", name, re.IGNORECASE)
        if not is_axes_or_value and not parse_unit(name) and not _VALUE_FOLLOWS.match(line, match.end()):
            yield name, (match[1] or "").startswith("[") or "unit" in (match[2] or "").lower()
