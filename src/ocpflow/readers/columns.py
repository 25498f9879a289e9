"""Which columns of a file hold the pressure tensor, and which its clock."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from ocpflow.errors import InputError
from ocpflow.model.blocks import COMPONENTS
from ocpflow.readers.text.csvtable import plain_name
from ocpflow.readers.text.headings import TENSOR_WORDS, split_heading
from ocpflow.readers.units.names import parse_unit

SHEAR = COMPONENTS[3:]
WANTED = "three shear columns, such as Pxy, Pxz and Pyz; name yours with --columns"

_NAMED = re.compile(rf"(?:[cfv]_)?({TENSOR_WORDS}|)_?([xyz]{{2}})")
_AXES_FIRST = re.compile(rf"([xyz]{{2}})_({TENSOR_WORDS})")
_ENDING = re.compile(rf"(?:[cfv]_)?(?:{TENSOR_WORDS}_?[xyz]{{2}}|time)_(.+)")
_INDEXED = re.compile(r"([cfv]_.+)\[(\d{1,3})\]")
_PRESSURE_VECTOR = re.compile(r"pres|stress|^[cfv]_(my_?)?(p|pr|pt|p_?tens(or)?)\d*$")
_OTHER_VECTOR = re.compile(r"temp|^[cfv]_(my_?)?(t|ke|rg)\d*$|kin|flux|heat|gyr|msd|vacf|inertia")
_OTHERS = {
    "step": re.compile(r"(v_)?(time_?|md_?|n)?steps?"),
    "time": re.compile(r"t|(v_)?((md|sim|simulation)_?)?time"),
    "temperature": re.compile(r"temp|temperature|c_thermo_temp"),
    "volume": re.compile(r"vol|volume"),
}

# Tells whether a LAMMPS vector is the pressure tensor. None stands for "cannot tell".
VectorJudge = Callable[[str], bool | None]


class NoPressure(InputError):
    """The header has no pressure tensor, as opposed to several."""


@dataclass(frozen=True)
class Choice:
    """What the user said of the columns: their names, and what they hold."""

    columns: tuple[str, ...] = ()
    step: str | None = None
    time: str | None = None
    units: str = ""
    times_volume: bool = False

    @property
    def names(self) -> list[str]:
        return [name for name in (*self.columns, self.step, self.time) if name]


def column_name(heading: str) -> str:
    """Return a heading in one spelling, without its unit: `Stress (XY) [GPa]` is stress_xy."""
    return plain_name(split_heading(heading)[0].replace("\\", ""))


def unread_ending(heading: str) -> str:
    """Return what follows a usual name in a heading without a known unit, as `furlong` does in `Pxy_furlong`."""
    match = _ENDING.fullmatch(column_name(heading))
    return match[1] if match and not split_heading(heading)[1] and not _role_of(heading) else ""


def vector_of(heading: str) -> str | None:
    """Return the LAMMPS vector of which a column is an element: `c_p[4]` is one of c_p."""
    match = _INDEXED.fullmatch(split_heading(heading)[0])
    return match[1] if match else None


def judge_by_name(vector: str) -> bool | None:
    """Tell from its name whether a LAMMPS vector is the pressure. Many others have six elements too."""
    if _PRESSURE_VECTOR.search(vector.lower()):
        return True
    return False if _OTHER_VECTOR.search(vector.lower()) else None


def find_columns(
    header: list[str],
    choice: Choice,
    bare: bool = False,
    meanings: Sequence[str] = (),
    judge: VectorJudge = judge_by_name,
) -> dict[str, int]:
    """Return the index of each of xx ... yz, step, time, temperature and volume that the header has.

    `bare` accepts `xy` for `Pxy`; in a LAMMPS file that name is a tilt of the box. `meanings` are the
    headings with each LAMMPS variable replaced by what it stands for.
    """
    meanings = meanings or header
    if choice.columns:
        roles = COMPONENTS[-len(choice.columns) :]
        found = {role: _index(header, name) for role, name in zip(roles, choice.columns, strict=True)}
    else:
        found = _tensor(meanings, bare, judge)
    for role, name in (("step", choice.step), ("time", choice.time)):
        if name is not None:
            found[role] = _index(header, name)
    if len(set(found.values())) < len(found):
        raise InputError("one column is named for two purposes")
    roles_found = [_role_of(heading) for heading in meanings]
    for role in _OTHERS:
        if role in ("step", "time") and (choice.step or choice.time):
            continue
        fits = [index for index, other in enumerate(roles_found) if other == role and index not in found.values()]
        if len(fits) > 1 and role in ("step", "time"):
            raise InputError(f"several columns may hold the {role}: choose one with --{role}-column")
        if fits:
            found[role] = fits[0]
    if "time" in found and "step" not in found and _role_of(meanings[found["time"]]) == "step":
        found["step"] = found.pop("time")
    return found


def columns_of(path: Path, header: list[str], choice: Choice, bare: bool = False) -> dict[str, int]:
    """Return what `find_columns` does, and name the file if that fails."""
    try:
        return find_columns(header, choice, bare)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _role_of(heading: str) -> str | None:
    """Tell the role of a column that is no pressure. Its unit counts for more than its name: `Time (steps)`."""
    name, written = column_name(heading), split_heading(heading)[1]
    role = next((role for role, pattern in _OTHERS.items() if pattern.fullmatch(name)), None)
    is_in_time = bool((unit := parse_unit(written)) and unit.kind == "time")
    if name == "t" and not is_in_time and not heading.lstrip().startswith("t"):  # a capital T is a temperature
        return None
    if role == "time" and _OTHERS["step"].fullmatch(plain_name(written)):
        return "step"
    return "time" if role == "step" and is_in_time else role


def _index(header: list[str], wanted: str) -> int:
    fits = [i for i, name in enumerate(header) if name == wanted]
    if re.fullmatch(r"[0-9]{1,6}", wanted):
        fits = [int(wanted) - 1] if 1 <= int(wanted) <= len(header) else []
    elif not fits:
        plain = column_name(wanted)
        fits = [i for i, name in enumerate(header) if column_name(name) == plain]
    if not fits:
        raise NoPressure(f"there is no column {wanted} among {_listed(header)}")
    if len(fits) > 1:
        raise InputError(f"several columns are named {wanted}: give its number, counted from 1")
    return fits[0]


# For each candidate tensor, the columns that hold each of its components.
_Tensors = dict[str, dict[str, list[int]]]


def _tensor(header: Sequence[str], bare: bool, judge: VectorJudge) -> dict[str, int]:
    names = [column_name(heading) for heading in header]
    named, vectors = _named_tensors(names, bare), _vectors(header)
    by_rank = (
        {prefix: group for prefix, group in named.items() if prefix},
        named,
        {vector: group for vector, group in vectors.items() if judge(vector)},
        {vector: group for vector, group in vectors.items() if judge(vector) is None},
    )
    for groups in by_rank:
        whole = {key: group for key, group in groups.items() if set(SHEAR) <= set(group)}
        if len(whole) > 1:
            raise InputError(f"{_listed(list(whole))} could each be the pressure: choose with --columns")
        for group in whole.values():
            roles = COMPONENTS if set(COMPONENTS) <= set(group) else SHEAR
            if twice := [names[group[role][0]] for role in roles if len(group[role]) > 1]:
                raise InputError(f"several columns are named {twice[0]}: give numbers with --columns")
            return {role: group[role][0] for role in roles}
    if vectors:
        raise NoPressure(f"{_listed(list(vectors))} is not the pressure tensor, so the columns lack {WANTED}")
    raise NoPressure(f"the columns {_listed(names)} lack {WANTED}")


def _named_tensors(names: list[str], bare: bool) -> _Tensors:
    tensors: _Tensors = defaultdict(lambda: defaultdict(list))
    for index, name in enumerate(names):
        if match := _AXES_FIRST.fullmatch(name):
            name = f"{match[2]}_{match[1]}"
        if (match := _NAMED.fullmatch(name)) and (match[1] or bare):
            tensors[name[:-2].rstrip("_")][match[2]].append(index)
    for group in tensors.values():
        for role in SHEAR:
            if role not in group and role[::-1] in group:
                group[role] = group[role[::-1]]
    return tensors


def _vectors(header: Sequence[str]) -> _Tensors:
    """Find the LAMMPS vectors that have elements 4 to 6, and none beyond."""
    vectors: _Tensors = defaultdict(lambda: defaultdict(list))
    for index, heading in enumerate(header):
        if match := _INDEXED.fullmatch(split_heading(heading)[0]):
            number = int(match[2])
            vectors[match[1]][COMPONENTS[number - 1] if 1 <= number <= 6 else "beyond"].append(index)
    return {name: group for name, group in vectors.items() if set(SHEAR) <= set(group) and "beyond" not in group}


def _listed(names: list[str]) -> str:
    return ", ".join(name[:40] for name in names[:20]) + (", ..." if len(names) > 20 else "")
