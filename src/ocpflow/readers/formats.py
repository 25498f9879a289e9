"""Telling a pressure file's format from its content. Each format is one reader, and one entry here."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from ocpflow.errors import InputError
from ocpflow.model.textfiles import check_limits, check_size, read_lines
from ocpflow.readers.codes import espresso, gpumd, gromacs, vasp
from ocpflow.readers.codes.lammps.ave_time import read_ave_time
from ocpflow.readers.codes.lammps.log import read_log
from ocpflow.readers.codes.lammps.log_lines import BEFORE_THERMO, MULTI_LINE_START
from ocpflow.readers.columns import Choice
from ocpflow.readers.npy import read_npy
from ocpflow.readers.plain import read_table
from ocpflow.readers.segment import MAX_ROWS, Segment

MAX_BYTES = 4 * 2**30
_SNIFFED_LINES = 2000

# Takes the value of --run and a list for notices. Returns the rows, and a phrase that names the run or is empty.
Reader = Callable[[Path, Choice, str | None, list[str]], tuple[Segment, str]]


@dataclass(frozen=True)
class Format:
    """A kind of pressure file."""

    name: str
    read: Reader
    sign: str = ""  # a pattern for the start of a line that only this format has
    gives_state: bool = False  # so that --units, --volume and --temperature may be left out
    max_lines: int = MAX_ROWS


def _of_one_run(name: str, read: Callable[[Path, Choice, list[str]], Segment], sign: str = "") -> Format:
    def read_whole(path: Path, choice: Choice, run: str | None, notices: list[str]) -> tuple[Segment, str]:
        if run is not None:
            raise InputError(f"--run is for files of several runs, and {path} is a {name}")
        return read(path, choice, notices), ""

    return Format(name, read_whole, sign)


_LOG_SIGNS = (r"LAMMPS \(", "Loop time of", "thermo_style", r"keywords: \[", MULTI_LINE_START.pattern, *BEFORE_THERMO)
_LOG = Format("LAMMPS log", read_log, "|".join(_LOG_SIGNS))
_SIGNED = (
    _LOG,
    Format("LAMMPS fix ave/time file", read_ave_time, r"#\s*(Time-averaged data|TimeStep\s[^,;]*$)"),
    _of_one_run("GROMACS .xvg file", gromacs.read_xvg, r"@\s*(title|[xy]axis|TYPE|legend|s\d)"),
    Format("GPUMD thermo.out", gpumd.read_thermo, gpumd.SIGN, gives_state=True),
    Format("VASP OUTCAR", vasp.read_outcar, vasp.SIGN, gives_state=True, max_lines=10 * MAX_ROWS),
    Format("lines of a VASP OUTCAR", vasp.read_stress_lines, vasp.STRESS_LINE.pattern),
    Format("pw.x output", espresso.read_output, espresso.SIGN, gives_state=True, max_lines=10 * MAX_ROWS),
)
_REFUSED = {
    r"#\s*(Time-correlated data|Timestep Number-of-time-windows)": (
        "holds the correlation functions of `fix ave/correlate`, not a stationary series: "
        "write the pressure itself with `fix ave/time`"
    ),
    "<modeling>": "is a vasprun.xml, whose stress lacks the ions' kinetic part: give the run's OUTCAR",
}


def format_of(path: Path) -> Format:
    """Tell the format by the content, since these files go by any name, and check the file's size."""
    if not path.exists():
        raise InputError(f"{path} does not exist")
    check_size(path, MAX_BYTES)
    if os.access(path, os.R_OK):
        with open(path, "rb") as file:
            start = file.read(6)
        if start == b"\x93NUMPY":
            return _of_one_run("NumPy array", read_npy)
        # The oldest .edr files have no magic number, and begin with their count of terms.
        if start.startswith(gromacs.EDR_MAGIC) or (path.suffix == ".edr" and start.startswith(b"\0\0")):
            return _of_one_run("GROMACS .edr file", gromacs.read_edr)
    found = _text_format(path)
    check_limits(path, MAX_BYTES, found.max_lines)
    return found


def _text_format(path: Path) -> Format:
    is_empty, is_log = True, path.name.startswith("log.lammps")
    for _, line in islice(read_lines(path), _SNIFFED_LINES):
        is_empty = is_empty and line.isspace()
        is_log = is_log or line.startswith("WARNING")  # which MPI may also print above any code's output
        for candidate in _SIGNED:
            if re.match(candidate.sign, line):
                return candidate
        for sign, cause in _REFUSED.items():
            if re.match(sign, line):
                raise InputError(f"{path} {cause}")
    if is_empty:
        raise InputError(f"{path} is empty")
    return _LOG if is_log else Format("table", read_table)
