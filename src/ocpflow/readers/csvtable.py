"""Tables as spreadsheets and scripts save them: any delimiter, either decimal mark, a title on top."""

import csv
import math
import re
import unicodedata
from collections.abc import Callable, Iterator
from itertools import chain, islice
from pathlib import Path

from ocpflow.errors import InputError
from ocpflow.model.textfiles import read_lines

HEADER_WITHIN = 1000  # lines
_SAMPLE_ROWS = 1000  # that are searched for the decimal mark
_DELIMITERS = (";", "\t", "|", ",", " ")
_SYMBOLS = str.maketrans({"γ": "gamma", "κ": "kappa", "η": "eta", "σ": "sigma"})
_UNIT = re.compile(r"\s*[(\[]\s*([^\d\s()\[\]][^()\[\]]*|1/[^()\[\]]*)[)\]]$")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # a decimal mark, or a thousands separator
_NUMBER = {
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?\d)([1-9]\d{{0,2}}([{group} '’]\d{{3}})+|\d*)([{mark}]\d*)?([eEdD][+-]?\d+)?",
        re.ASCII,
    )
    for mark, group in (".,", ",.")
}


def split_unit(name: str) -> tuple[str, str]:
    """`Pxy (bar)` is ("Pxy", "bar"). An index, as in `c_p[4]`, is no unit."""
    name = name.strip()
    found = _UNIT.search(name[:200])
    return (name[: found.start()], found[1].strip()) if found else (name, "")


def plain_name(name: str) -> str:
    """A column's name in one spelling: `Γ` is gamma, and `Eta error (abs)` is eta_error."""
    name = unicodedata.normalize("NFKC", split_unit(name)[0]).lower().translate(_SYMBOLS)
    return re.sub(r"[\s_-]+", "_", name.strip())


class TextTable:
    """A table whose header is the first line for whose cells `is_header` holds.

    With `headerless`, a row of numbers before any such line starts a table whose columns are named
    1, 2, ... Call `textfiles.check_limits` first.
    """

    def __init__(
        self, path: Path, is_header: Callable[[list[str]], bool], wanted: str, headerless: bool = False
    ) -> None:
        self.path = path
        self.ends_in_newline = True  # known once the rows are exhausted
        self._lines: Iterator[tuple[int, str]] = read_lines(path)
        self._line = 0
        self.header, self._delimiter = self._find_header(is_header, wanted, headerless)
        self.names = [plain_name(name) for name in self.header]
        rows = self._read_rows()
        sample = list(islice(rows, _SAMPLE_ROWS))
        self._rows = chain(sample, rows)
        marks = [mark for _, cells in sample for cell in cells if (mark := _decimal_mark(cell))]
        self._mark = max(".,", key=marks.count) if marks else "." if self._delimiter in ", " else ""

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Stream (line, cells), once. Blank rows, comments and repeats of the header are left out."""
        return self._rows

    def check_width(self, line: int, cells: list[str]) -> None:
        width = len(self.header)
        if len(cells) < width or any(cell.strip() for cell in cells[width:]):
            hint = "; decimal commas need semicolons between the columns" * (
                len(cells) > width and self._delimiter == ","
            )
            raise InputError(f"{self.path}, line {line}: {len(cells)} values for {width} columns{hint}")

    def number(self, line: int, cells: list[str], column: int) -> float:
        """A finite number, or an InputError that names the line and the column."""
        cell = cells[column] if column < len(cells) else ""
        try:
            if "_" in cell or not self._mark or (self._mark == "," and "." in cell):
                raise ValueError
            value = float(cell if self._mark == "." else cell.replace(",", "."))
        except ValueError:
            value = self._unusual_number(line, _unspaced(cell), column)
        if not math.isfinite(value):
            raise self._refusal(line, cell, column, "which is not a finite number")
        return value

    def _unusual_number(self, line: int, cell: str, column: int) -> float:
        self._mark = self._mark or _decimal_mark(cell)
        if not self._mark and _EITHER.fullmatch(cell):
            cause = "where the mark may be decimal or may separate thousands; write one more or one less decimal"
            raise self._refusal(line, cell, column, cause)
        mark = self._mark or "."
        if not _NUMBER[mark].fullmatch(cell):
            other = f"but other rows have {mark!r} as their decimal mark"
            raise self._refusal(line, cell, column, other if _is_number(cell) else "which is not a number")
        return float(re.sub("[dD]", "e", re.sub(rf"[^\d{mark}eEdD+-]", "", cell).replace(",", ".")))

    def _refusal(self, line: int, cell: str, column: int, cause: str) -> InputError:
        content = f"holds {cell.strip()[:40]!r}, {cause}" if cell.strip() else "is empty"
        return InputError(f"{self.path}, line {line}: column {self.header[column][:40]} {content}")

    def _find_header(
        self, is_header: Callable[[list[str]], bool], wanted: str, headerless: bool
    ) -> tuple[list[str], str]:
        above = ""
        for number, line in islice(self._lines, HEADER_WITHIN):
            splits = {delimiter: _split(line.lstrip("#%"), delimiter) for delimiter in _DELIMITERS}
            for delimiter, cells in splits.items():
                if len(cells) > 1 and is_header(cells):
                    return cells, delimiter
            for delimiter in (";", "\t", "|", " ", ","):  # "0,5 1,5" has two numbers, not three
                cells = splits[delimiter]
                if len(cells) < 2 or line[0] in "#%" or not all(map(_is_number, filter(None, cells))):
                    continue
                if headerless:
                    self._lines = chain([(number, line)], self._lines)
                    names = _split(above.lstrip("#%"), delimiter)
                    named = len(names) == len(cells)
                    return names if named else [str(n + 1) for n in range(len(cells))], delimiter
                if above:
                    raise InputError(f"{self.path}: the header {above.strip()[:200]!r} lacks {wanted}")
            if any(character.isalpha() for character in line) and not _is_number(splits[" "][0].strip(",;")):
                above = line
        raise InputError(f"{self.path}: found no header with {wanted}")

    def _texts(self) -> Iterator[str]:
        for number, text in self._lines:
            self._line, self.ends_in_newline = number, text[-1] == "\n"
            if text.lstrip()[:1] not in ("#", "%") or text.startswith(("#N/A", "#DIV", "#VAL", "#REF", "#NUM")):
                yield text

    def _read_rows(self) -> Iterator[tuple[int, list[str]]]:
        rows: Iterator[list[str]] = map(str.split, self._texts())
        if self._delimiter != " ":
            rows = csv.reader(self._texts(), delimiter=self._delimiter, skipinitialspace=True)
        try:
            for cells in rows:
                if "".join(cells).strip() and cells[: len(self.header)] != self.header:
                    yield self._line, cells
        except csv.Error:
            raise InputError(f"{self.path}, line {self._line}: a quote above is never closed") from None


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        cells = [cell.strip('"') for cell in re.sub(r" (?=[(\[])", "", " ".join(line.split())).split()]
    else:
        cells = [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]
    while cells and not cells[-1]:
        cells.pop()
    return cells or [""]


def _unspaced(cell: str) -> str:
    return " ".join(cell.split())  # no-break and thin spaces too


def _is_number(cell: str) -> bool:
    return any(pattern.fullmatch(_unspaced(cell)) for pattern in _NUMBER.values())


def _decimal_mark(cell: str) -> str:
    """The mark that this cell proves the file to use, if any."""
    fits = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(_unspaced(cell))]
    return fits[0] if len(fits) == 1 else ""
