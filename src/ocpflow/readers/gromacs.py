"""The .xvg files of `gmx energy`."""

import re
from pathlib import Path

from ocpflow.errors import InputError
from ocpflow.readers.columns import Choice, find_columns
from ocpflow.readers.sampling import join, tidy
from ocpflow.readers.segment import Rows, Segment, cut_short, filled_lines, is_cut

_LEGEND = re.compile(r'@\s*(?:s(\d{1,4})\s+legend|legend\s+string\s+(\d{1,4}))\s+"(.*)"')
_AXIS = re.compile(r'@\s*([xy])axis\s+label\s+"(.*)"')


def read_xvg(path: Path, choice: Choice, notices: list[str]) -> Segment:
    """Files joined with `cat` are read as the parts of one run."""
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
                try:
                    parts.append(Rows(path, header, find_columns(header, choice)))
                except InputError as error:
                    raise InputError(f"{path}: {error}") from None
                legends = {}
            if is_last and is_cut(line, parts[-1].width):
                notices.append(cut_short(number))
            else:
                parts[-1].add(number, cells)
    stated = {"pressure_unit": "bar"} if "(bar)" in axes["y"] else {}
    segments = [part.segment(**stated) for part in parts if part.lines]
    if not segments:
        raise InputError(f"{path} has no rows of numbers")
    for segment in segments:
        segment.check_finite(path)
    return join(path, [tidy(segment, notices) for segment in segments], notices)
