"""The input commands that a LAMMPS log echoes, and what they say of its columns."""

import math
import re
from dataclasses import dataclass, field, replace
from typing import Self

from ocpflow.readers.columns import judge_by_name, vector_of
from ocpflow.readers.segment import is_number

_FIX_PRINT = re.compile(r"""\s*fix\s+\S+\s+\S+\s+print\s+(\S+)\s+("{3}|["']|)(.+?)\2(?:\s|$)(.*)""")
_FIELD = re.compile(r"\$\{(\w+)\}|\$\(((?:[^()]|\([^()]*\))*)\)|\$(\w)")
_REFERENCE = re.compile(r"[cfv]_\w+(\[\d+\])?|step|time|temp|vol|p[xyz]{2}")
_NUMBER = r"[-+]?(?:[\d.][-+.\deE]*+|nan|inf)"
_LONGEST_CHAIN = 5  # of variables and fixes that refer to one another


@dataclass(frozen=True)
class PrintFormat:
    """The lines of one `fix print`: the pattern that they match, and the names of its groups."""

    pattern: re.Pattern[str]
    names: tuple[str, ...]
    every: int  # steps; 0 if a variable sets them

    @classmethod
    def of_text(cls, text: str, every: int, variables: dict[str, str]) -> Self:
        """Translate the fix's text, in which `${name}`, `$x` and `$(formula:format)` stand for values.

        A variable that is not among the numeric `variables` may be any word.
        """
        parts, names, start = [], [], 0
        for match in _FIELD.finditer(text):
            formula, _, number_format = (match[2] or "").partition(":")
            names.append(formula.strip() or f"v_{match[1] or match[3]}")
            # Only a format pads a number. Thermo rows are always padded, which tells the two apart.
            padding = " *+" if number_format else ""
            value = _NUMBER if formula or names[-1] in variables else r"[-+.\w]+"
            parts += [re.escape(text[start : match.start()]), f"{padding}({value})"]
            start = match.end()
        return cls(re.compile("".join([*parts, re.escape(text[start:].rstrip()), r"\s*"])), tuple(names), every)


@dataclass(frozen=True)
class TimeAverage:
    """One `fix ave/time`: its inputs, and the steps that each of its values covers, or 0 for a single step."""

    inputs: tuple[str, ...]
    steps: int


@dataclass(frozen=True)
class Script:
    """The settings that are in force at one point of a log. Zero or empty means that the log has not said."""

    units: str = ""
    timestep: float = 0.0
    thermo_every: int = 0
    has_thermo_style: bool = False
    norm: bool | None = None  # of `thermo_modify norm`; None stands for the default of the units
    atoms: int = 0
    computes: dict[str, tuple[str, ...]] = field(default_factory=dict)  # the style and arguments, by c_ID
    variables: dict[str, str] = field(default_factory=dict)  # the formula, by v_name
    averages: dict[str, TimeAverage] = field(default_factory=dict)  # by f_ID
    prints: dict[str, PrintFormat] = field(default_factory=dict)  # by f_ID

    def after(self, line: str) -> "Script":
        """Return the settings after one more line of the log. A command with `$` is echoed again with its values."""
        match line.partition("#")[0].split():
            case ["clear"]:
                return Script(variables=self.variables)
            case ["read_restart", *_]:
                return replace(self, units="", timestep=0.0, atoms=0)
            case ["units", name] if name.isalpha():
                return replace(self, units=name, timestep=0.0)
            case ["Unit", "style", ":", name]:
                return replace(self, units=name)
            case ["timestep", value] | ["Time", "step", ":", value] if is_number(value):
                return replace(self, timestep=float(value) if 0 < float(value) < math.inf else 0.0)
            case ["thermo", every]:
                return replace(self, thermo_every=_count(every))
            case ["thermo_style", *_]:  # which undoes every `thermo_modify`
                return replace(self, has_thermo_style=True, norm=None)
            case ["thermo_modify", *options]:
                following = dict(zip(options, options[1:], strict=False))
                norm = following["norm"] in ("yes", "on", "true", "1") if "norm" in following else self.norm
                return replace(self, norm=norm, thermo_every=0 if "every" in options else self.thermo_every)
            case ["Created", count, "atoms"]:
                return replace(self, atoms=self.atoms + _count(count))
            case [count, "atoms"] | ["Deleted", _, "atoms,", "new", "total", "=", count]:
                return replace(self, atoms=_count(count))
            case ["compute", name, _, *definition] if definition:
                return replace(self, computes=self.computes | {f"c_{name}": tuple(definition)})
            case ["variable", name, "equal", *formula]:
                return replace(self, variables=self.variables | {f"v_{name}": "".join(formula).strip("\"'")})
            case ["fix", name, _, "ave/time", every, repeat, frequency, *rest]:
                is_whole = _count(repeat) > 1 and _count(every) * _count(repeat) == _count(frequency)
                average = TimeAverage(_inputs(rest), _count(frequency) if is_whole else 0)
                return replace(self, averages=self.averages | {f"f_{name}": average})
            case ["fix", name, _, "print", *_] if (found := _FIX_PRINT.match(line)) and "$" in found[3]:
                if not re.search(r"\bscreen\s+(no|off|false|0)\b", found[4]):
                    lines = PrintFormat.of_text(found[3], _count(found[1]), self.variables)
                    return replace(self, prints=self.prints | {f"f_{name}": lines})
            case ["unfix", name]:
                return replace(self, prints={key: value for key, value in self.prints.items() if key != f"f_{name}"})
        return self

    def chain(self, heading: str) -> list[str]:
        """Follow a column through the variables and averages that only pass a value on: f_1[2], v_s, pxz."""
        names = [heading]
        for _ in range(_LONGEST_CHAIN):
            formula = self.variables.get(names[-1], "").lstrip("-")  # the sign does not affect a correlation
            average = self.averages.get(vector_of(names[-1]) or names[-1])
            element = _count(names[-1].partition("[")[2][:-1] or "1")
            if _REFERENCE.fullmatch(formula):
                names.append(formula)
            elif average and 0 < element <= len(average.inputs):
                names.append(average.inputs[element - 1])
        return names

    def meanings(self, header: list[str]) -> list[str]:
        """Replace each heading by what it stands for, unless another column already is that."""
        taken = {heading.lower() for heading in header}
        meanings = []
        for heading in header:
            source = self.chain(heading)[-1]
            is_new = source.lower() not in taken and not source.startswith("v_")
            meanings.append(source if is_new or (heading.startswith("f_") and source not in header) else heading)
            taken.add(source.lower())
        return meanings

    def is_pressure(self, vector: str) -> bool | None:
        """Tell whether a vector is the pressure, or that times the volume: by its definition, or else its name."""
        if vector not in self.computes:
            return judge_by_name(vector)
        return self.computes[vector][0].startswith("pressure") or self.stress_reduction(vector) is not None

    def stress_reduction(self, vector: str) -> str | None:
        """Return "sum" or "ave" if a vector reduces the per-atom stress in that way."""
        match self.computes.get(vector):
            case ("reduce", "sum" | "ave" as mode, first, *_):
                style = self.computes.get(first.partition("[")[0], ("stress/atom",))[0]
                return mode if style.endswith("stress/atom") else None
        return None


def _count(word: str) -> int:
    return int(word) if word.isdecimal() and len(word) < 19 else 0


def _inputs(words: list[str]) -> tuple[str, ...]:
    """List the inputs of a `fix ave/time`. A vector with an open wildcard is taken to have six elements."""
    inputs = []
    for word in words:
        if wildcard := re.fullmatch(r"([cfv]_\w+)\[(\d?)\*(\d?)\]", word):
            inputs += [f"{wildcard[1]}[{n}]" for n in range(int(wildcard[2] or 1), int(wildcard[3] or 6) + 1)]
        elif word[:2] in ("c_", "f_", "v_"):
            inputs.append(word)
        else:
            break
    if len(inputs) == 1 and "vector" in words:
        return _inputs([f"{inputs[0]}[*]"])
    return tuple(inputs)
