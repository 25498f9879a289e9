"""Telling a pressure file's format from its content, and handing it to the reader of that format."""

import os
import re
from itertools import islice
from pathlib import Path

from ocpflow.errors import InputError
from ocpflow.model.textfiles import check_limits, check_size, read_lines
from ocpflow.readers.codes.gromacs import EDR_MAGIC, read_edr, read_xvg
from ocpflow.readers.codes.lammps.ave_time import read_ave_time
from ocpflow.readers.codes.lammps.log import read_log
from ocpflow.readers.codes.lammps.log_lines import BEFORE_THERMO, MULTI_LINE_START
from ocpflow.readers.columns import Choice
from ocpflow.readers.plain import read_npy, read_table
from ocpflow.readers.sampling import tidy
from ocpflow.readers.segment import Segment

MAX_BYTES = 4 * 2**30
MAX_ROWS = 20_000_000

_LOG, _AVE_TIME, _TABLE = "LAMMPS log", "LAMMPS fix ave/time file", "table"
_XVG, _EDR, _NPY = "GROMACS .xvg file", "GROMACS .edr file", "NumPy array"
_SNIFFED_LINES = 2000
_LOG_SIGNS = ("LAMMPS (", "Loop time of", "thermo_style", "WARNING", "keywords: [", *BEFORE_THERMO)
_AVE_TIME_SIGN = re.compile(r"#\s*(Time-averaged data|TimeStep\s[^,;]*$)")
_CORRELATION_SIGN = re.compile(r"#\s*(Time-correlated data|Timestep Number-of-time-windows)")
_XVG_SIGN = re.compile(r"@\s*(title|[xy]axis|TYPE|legend|s\d)")


def read_segment(path: Path, choice: Choice, run: str | None, notices: list[str]) -> tuple[Segment, str]:
    """Return the rows of a file in any known format, and a phrase that names the format and the run."""
    kind = _format_of(path)
    if kind == _LOG:
        return read_log(path, choice, run, notices)
    if kind == _AVE_TIME:
        return read_ave_time(path, choice, run, notices)
    if run is not None:
        raise InputError(f"--run is for LAMMPS files, and {path} is a {kind}")
    if kind in (_XVG, _EDR):
        return (read_xvg if kind == _XVG else read_edr)(path, choice, notices), kind
    segment = read_npy(path, choice, MAX_ROWS) if kind == _NPY else read_table(path, choice, notices)
    segment.check_finite(path)
    return tidy(segment, notices), kind


def _format_of(path: Path) -> str:
    """Tell the format by the content, since these files go by any name."""
    check_size(path, MAX_BYTES)
    if os.access(path, os.R_OK):
        with open(path, "rb") as file:
            start = file.read(6)
        if start == b"\x93NUMPY":
            return _NPY
        # The oldest .edr files have no magic number, and begin with their count of terms.
        if start.startswith(EDR_MAGIC) or (path.suffix == ".edr" and start.startswith(b"\0\0")):
            return _EDR
    check_limits(path, MAX_BYTES, MAX_ROWS)
    is_empty = True
    for _, line in islice(read_lines(path), _SNIFFED_LINES):
        is_empty = is_empty and line.isspace()
        if line.startswith(_LOG_SIGNS) or MULTI_LINE_START.match(line):
            return _LOG
        if _AVE_TIME_SIGN.match(line):
            return _AVE_TIME
        if _XVG_SIGN.match(line):
            return _XVG
        if _CORRELATION_SIGN.match(line):
            raise InputError(
                f"{path} holds the correlation functions of `fix ave/correlate`, not a stationary series: "
                "write the pressure itself with `fix ave/time`"
            )
    if is_empty:
        raise InputError(f"{path} is empty")
    return _LOG if path.name.startswith("log.lammps") else _TABLE
