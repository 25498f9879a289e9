"""Which columns of a file hold the pressure tensor, and which its clock."""

import re
from collections import defaultdict
from dataclasses import dataclass

from ocpflow.errors import InputError
from ocpflow.model.blocks import COMPONENTS
from ocpflow.readers.csvtable import plain_name

SHEAR = COMPONENTS[3:]
WANTED = "three shear columns, such as Pxy, Pxz and Pyz; name yours with --columns"

_NAMED = re.compile(r"(?:[cfv]_)?(p|pres|press|pressure|s|sigma|stress|)_?([xyz]{2})")
_INDEXED = re.compile(r"([cfv]_.+)\[(\d{1,3})\]")
_OTHERS = {
    "step": re.compile(r"(v_)?(time_?|md_?)?steps?"),
    "time": re.compile(r"t|(v_)?time(_(fs|ps|ns|s))?"),
    "temperature": re.compile(r"temp|temperature|c_thermo_temp"),
    "volume": re.compile(r"vol|volume"),
}


class NoPressure(InputError):
    """The header has no pressure tensor, as opposed to several."""


@dataclass(frozen=True)
class Choice:
    """The columns that the user named."""

    columns: tuple[str, ...] = ()
    step: str | None = None
    time: str | None = None


def find_columns(header: list[str], choice: Choice, bare: bool = False) -> dict[str, int]:
    """The index of each of xx ... yz, step, time, temperature and volume that the header has.

    `bare` accepts `xy` for `Pxy`; in a LAMMPS file that name is a tilt of the box.
    """
    names = [plain_name(name) for name in header]
    if choice.columns:
        roles = COMPONENTS[-len(choice.columns) :]
        found = {role: _index(header, name) for role, name in zip(roles, choice.columns, strict=True)}
    else:
        found = _tensor(names, bare)
    for role, name in (("step", choice.step), ("time", choice.time)):
        if name is not None:
            found[role] = _index(header, name)
    if len(set(found.values())) < len(found):
        raise InputError("one column is named for two purposes")
    for role, pattern in _OTHERS.items():
        if role in ("step", "time") and (choice.step or choice.time):
            continue
        fits = [i for i, name in enumerate(names) if pattern.fullmatch(name) and i not in found.values()]
        if role == "time":  # a capital T is a temperature
            fits = [i for i in fits if names[i] != "t" or header[i].lstrip().startswith("t")]
        if len(fits) > 1 and role in ("step", "time"):
            raise InputError(f"several columns may hold the {role}: choose one with --{role}-column")
        if fits:
            found[role] = fits[0]
    return found


def _index(header: list[str], wanted: str) -> int:
    fits = [i for i, name in enumerate(header) if name == wanted]
    if re.fullmatch(r"[0-9]{1,6}", wanted):
        fits = [int(wanted) - 1] if 1 <= int(wanted) <= len(header) else []
    elif not fits:
        fits = [i for i, name in enumerate(header) if plain_name(name) == plain_name(wanted)]
    if not fits:
        raise NoPressure(f"there is no column {wanted} among {_listed(header)}")
    if len(fits) > 1:
        raise InputError(f"several columns are named {wanted}: give its number, counted from 1")
    return fits[0]


def _tensor(names: list[str], bare: bool) -> dict[str, int]:
    named: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    indexed: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, name in enumerate(names):
        if (match := _NAMED.fullmatch(name)) and (match[1] or bare):
            named[name[:-2].rstrip("_")][match[2]].append(index)
        elif match := _INDEXED.fullmatch(name):
            number = int(match[2])
            indexed[match[1]][COMPONENTS[number - 1] if 1 <= number <= 6 else "beyond"].append(index)
    for group in named.values():
        for role in SHEAR:
            if role not in group and role[::-1] in group:
                group[role] = group[role[::-1]]
    prefixed = {prefix: group for prefix, group in named.items() if prefix}
    for groups in (prefixed, named, indexed):
        whole = {key: group for key, group in groups.items() if set(SHEAR) <= set(group) and "beyond" not in group}
        if len(whole) > 1:
            raise InputError(f"{_listed(list(whole))} could each be the pressure: choose with --columns")
        for group in whole.values():
            roles = COMPONENTS if set(COMPONENTS) <= set(group) else SHEAR
            if twice := [names[group[role][0]] for role in roles if len(group[role]) > 1]:
                raise InputError(f"several columns are named {twice[0]}: give numbers with --columns")
            return {role: group[role][0] for role in roles}
    raise NoPressure(f"the columns {_listed(names)} lack {WANTED}")


def _listed(names: list[str]) -> str:
    return ", ".join(name[:40] for name in names[:20]) + ", ..." * (len(names) > 20)
