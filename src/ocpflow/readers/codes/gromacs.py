"""GROMACS's energy files: the binary .edr, and the .xvg that `gmx energy` makes of it."""

import contextlib
import io
import re
import warnings
from pathlib import Path

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model.textfiles import check_size
from ocpflow.readers.columns import Choice, columns_of
from ocpflow.readers.restarts import join, tidy
from ocpflow.readers.segment import Metadata, Rows, Segment, cut_short, filled_lines, is_cut
from ocpflow.readers.text.headings import BRACKETED, unbracketed
from ocpflow.readers.units.names import parse_unit

EDR_MAGIC = (-55555).to_bytes(4, "big", signed=True)
MAX_EDR_BYTES = 2**29  # pyedr holds the file in memory, and every term of it as a Python number
_LEGEND = re.compile(r'@\s*(?:s(\d{1,4})\s+legend|legend\s+string\s+(\d{1,4}))\s+"(.*)"')
_AXIS = re.compile(r'@\s*([xy])axis\s+label\s+"(.*)"')


def read_xvg(path: Path, choice: Choice, notices: list[str]) -> Segment:
    """Read an .xvg file. Files joined with `cat` are read as the parts of one run."""
    parts: list[Rows] = []
    legends: dict[int, str] = {}
    axes = {"x": "Time", "y": ""}
    for number, line, is_last in filled_lines(path):
        text = line.strip()
        if text[0] == "@":
            if match := _LEGEND.match(text):
                legends[int(match[1] or match[2])] = match[3]
            elif match := _AXIS.match(text):
                axes[match[1]] = match[2]
        elif text[0] not in "#&":
            cells = text.split()
            if legends or not parts:
                names = range(max(legends) + 1 if legends else len(cells) - 1)
                header = [axes["x"], *(legends.get(index, str(index + 2)) for index in names)]
                parts.append(Rows(path, header, columns_of(path, header, choice)))
                legends = {}
            if is_last and is_cut(line, parts[-1].width):
                notices.append(cut_short(number))
            else:
                parts[-1].add(number, cells)
    metadata = Metadata(pressure_units=_axis_units(axes["y"]))
    segments = [part.segment(metadata) for part in parts if part.lines]
    if not segments:
        raise InputError(f"{path} has no rows of numbers")
    for segment in segments:
        segment.check_finite(path)
    return join(path, [tidy(segment, notices) for segment in segments], notices)


def read_edr(path: Path, choice: Choice, notices: list[str]) -> Segment:
    """Read an .edr file with pyedr. Each row holds the values at one step, as `gmx energy` prints them."""
    try:
        import pyedr
    except ImportError:
        raise InputError(
            f"{path} is a GROMACS .edr file, which needs the extra `edr`: run `pip install pyedr`, "
            "or convert the file with `gmx energy`"
        ) from None
    check_size(path, MAX_EDR_BYTES)
    try:
        # pyedr reports a damaged frame on standard output, which is kept for the answer.
        with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
            frames, header, _ = pyedr.read_edr(str(path))
            units = pyedr.get_unit_dictionary(str(path))
        table = np.array(frames, float).reshape(len(frames), len(header))
    except (ValueError, RuntimeError, EOFError, AssertionError, IndexError) as error:
        raise InputError(f"{path} is a damaged .edr file: {str(error)[:100] or 'it is cut short'}") from None
    columns = columns_of(path, header, choice)
    names = {role: header[index] for role, index in columns.items()}
    metadata = Metadata(pressure_units=(units[names["xy"]],), time_units=(units["Time"],))
    numbers = np.arange(1, len(table) + 1, dtype=np.intc)
    segment = Segment(names, table[:, list(columns.values())], numbers, metadata, place="frame")
    segment.check_finite(path)
    return tidy(segment, notices)


def _axis_units(label: str) -> tuple[str, ...]:
    """Pick the pressure's unit from an axis label, which lists those of all the columns: `(K), (bar)`."""
    bracketed = [unbracketed(group) for group in re.findall(BRACKETED, label[:500])]
    pressures = [name for name in bracketed or label.split() if (unit := parse_unit(name)) and unit.kind == "pressure"]
    return tuple(pressures or [name for name in bracketed if name not in ("", "K")])
