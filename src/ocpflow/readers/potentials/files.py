"""Which format a potential's file has. Those that are not read are refused by name."""

import re
from collections.abc import Callable
from itertools import islice
from pathlib import Path

from ocpflow.errors import InputError
from ocpflow.model.textfiles import check_limits, read_lines
from ocpflow.readers.potentials import lammps, plain
from ocpflow.readers.potentials.rows import Rows

MOST_BYTES, MOST_LINES = 2**26, 500_000
_MANY_BODY = {".meam": "MEAM", ".adp": "ADP", ".tersoff": "Tersoff", ".sw": "Stillinger-Weber", ".snapcoeff": "SNAP"}
_NUMBER = r"[+-]?[\d.]+([eEdD][+-]?\d+)?"
# What a format's first lines hold. EAM has the sizes and steps of its two grids, below its elements.
_EAM = re.compile(rf"(.*\n){{1,3}}[ \t]*\d+ .*\n\s*\d+\s+{_NUMBER}\s+\d+\s+{_NUMBER}\s+{_NUMBER}\s*\n")
_DL_POLY = re.compile(
    rf".*\n\s*{_NUMBER}\s+{_NUMBER}\s+\d+\s*\n\s*[A-Za-z]\S*[ \t]+[A-Za-z]\S*.*\n(\s*{_NUMBER}){{4}}\s*\n"
)


def read_file(path: Path, units: str | None) -> dict[str, Callable[[], Rows]]:
    """A reader for each potential of the file, by its keyword."""
    check_limits(path, MOST_BYTES, MOST_LINES)
    head = [text[:300].rstrip() + "\n" for _, text in islice(read_lines(path), 1000)]
    if not "".join(head).strip():
        raise InputError(f"{path} is empty")
    if any(lammps.PARAMETERS.fullmatch(text) for text in head):
        return lammps.read_sections(path, units)
    _refuse_other_formats(path, head)
    return plain.read_columns(path, units)


def _refuse_other_formats(path: Path, head: list[str]) -> None:
    suffixes, start = [each.lower() for each in path.suffixes], "".join(head[:8])
    last = head[-1].split()
    has_three_functions = len(last) == 7 and not any(re.search(r"[(\[]", text) for text in head[:20])
    eam = _EAM.match(start)
    is_eam = ".eam" in suffixes or (eam and re.search("[A-Za-z]{1,2}$", eam[0].splitlines()[-2]))
    if name := ("EAM" if is_eam else next((_MANY_BODY[each] for each in suffixes if each in _MANY_BODY), None)):
        raise InputError(f"{path} holds a many-body potential ({name}), and only pair potentials can be run")
    if has_three_functions and all(re.fullmatch(_NUMBER, word) for word in last) or ".xvg" in suffixes:
        raise InputError(
            f"{path} looks like a GROMACS table.xvg, which does not fix the potential without the topology's charges, "
            "C6 and C12. Write their sum as a table of r and V"
        )
    if _DL_POLY.match(start) and not re.search(r"[(\[]", head[2]):
        raise InputError(
            f"{path} is a DL_POLY TABLE file, which is not read. Write its first block as a table of r and V, "
            "with r = i × delpot from i = 1"
        )
