"""Tables as spreadsheets and scripts save them: any delimiter, either decimal mark, a title on top."""

import csv
import math
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path

from ocpflow.errors import InputError
from ocpflow.model.textfiles import read_lines
from ocpflow.readers.text.headings import BRACKETED, DELIMITERS, header_splits, split_cells, unbracketed
from ocpflow.readers.units.names import parse_unit

HEADER_WITHIN = 1000  # lines
_SAMPLE_ROWS = 1000  # that are searched for the decimal mark
_ROW_DELIMITERS = (";", "\t", "|", " ", ",")  # the comma is last: "0,5 1,5" has two numbers, not three
_RULE = re.compile(r"[-=_+|:,;\s]*")  # a blank line, or one drawn under the header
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

# Where a table begins: the index of the line below its header, its headings, and the delimiter of its rows.
_Layout = tuple[int, list[str], str]


def split_unit(name: str) -> tuple[str, str]:
    """Split `eta (Pa s)` into ("eta", "Pa s"). An index, as in `c_p[4]`, is no unit."""
    name = name.strip()
    found = _UNIT.search(name[:200])
    return (name[: found.start()], found[1].strip()) if found else (name, "")


def plain_name(name: str) -> str:
    """Return a column's name in one spelling: `Γ` is gamma, and `Eta error (abs)` is eta_error."""
    name = unicodedata.normalize("NFKC", split_unit(name)[0]).lower().translate(_SYMBOLS)
    return re.sub(r"[\s_-]+", "_", name.strip())


class TextTable:
    """A table whose header is the first line for whose cells `is_header` holds.

    With `headerless`, the first row of numbers starts the table. Its columns take their names from a line
    above that has as many, or else are named 1, 2, ... `phrases` are headings that may hold blanks.
    The header need not have the rows' delimiter, and a row of units below it becomes part of it.
    `lines` are a part of the file, in place of the whole. Call `textfiles.check_limits` first.
    """

    def __init__(
        self,
        path: Path,
        is_header: Callable[[list[str]], bool],
        wanted: str,
        headerless: bool = False,
        phrases: Sequence[str] = (),
        lines: Iterator[tuple[int, str]] | None = None,
    ) -> None:
        self.path = path
        self.ends_in_newline = True  # known once the rows are exhausted
        self._line = 0
        self._phrases = phrases
        lines = lines or read_lines(path)
        head = list(islice(lines, HEADER_WITHIN))
        texts = [text for _, text in head]
        found = self._above_numbers(texts, wanted) if headerless else self._find_header(texts, is_header, wanted)
        below, self.header, self._delimiter = found
        start = self._take_units(texts, below)
        self.titles = [text for text in texts[:start] if text.strip()]  # all that stands above the rows
        self._repeats = set(self.titles)
        self._lines = chain(head[start:], lines)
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
        """Refuse a row that has fewer cells than the header, or more that are filled."""
        width = len(self.header)
        if len(cells) < width or any(cell.strip() for cell in cells[width:]):
            is_split_at_decimals = len(cells) > width and self._delimiter == ","
            hint = "; decimal commas need semicolons between the columns" if is_split_at_decimals else ""
            raise InputError(f"{self.path}, line {line}: {len(cells)} values for {width} columns{hint}")

    def number(self, line: int, cells: list[str], column: int) -> float:
        """Return a cell as a finite number, or raise an InputError that names the line and the column."""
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

    def _find_header(self, texts: list[str], is_header: Callable[[list[str]], bool], wanted: str) -> _Layout:
        candidates: list[_Layout] = []
        above = lacking = ""
        for index, text in enumerate(texts):
            if candidates and not is_comment(text) and _has_numbers(text):
                return _fitted(candidates, text)
            if _row_delimiter(text):
                lacking = lacking or above
            elif any(character.isalpha() for character in text):
                above = text
                splits = header_splits(text, self._phrases)
                candidates += [(index + 1, cells, mark) for cells, mark in splits if cells[1:] and is_header(cells)]
        if candidates:
            return candidates[0]
        if lacking:
            raise InputError(f"{self.path}: the header {lacking.strip()[:200]!r} lacks {wanted}")
        raise InputError(f"{self.path}: found no header with {wanted}")

    def _above_numbers(self, texts: list[str], wanted: str) -> _Layout:
        for first, text in enumerate(texts):
            if delimiter := _row_delimiter(text) or _labelled_delimiter(texts[first : first + 20]):
                width = len(split_cells(text, delimiter))
                filled = [index for index in range(first) if not _RULE.fullmatch(texts[index].lstrip("#%"))]
                named = [index for index in filled if not _units_in(texts[index], width)]
                for index in named[-1:]:
                    for cells, _ in header_splits(texts[index], self._phrases):
                        if len(cells) == width and not any(cell and _RULE.fullmatch(cell) for cell in cells):
                            return index + 1, cells, delimiter
                return named[-1] + 1 if named else 0, [str(number + 1) for number in range(width)], delimiter
        raise InputError(f"{self.path}: found no rows of numbers with {wanted}")

    def _take_units(self, texts: list[str], below: int) -> int:
        """Add a row of units to the header. Return the index of the first line that may be a row of the table."""
        for index in range(below, len(texts)):
            if units := _units_in(texts[index], len(self.header)):
                pairs = zip(self.header, units, strict=True)
                self.header = [f"{name} [{unit}]" if unit.strip("-") else name for name, unit in pairs]
            elif not is_comment(texts[index]) and not _RULE.fullmatch(texts[index]):
                return index
        return len(texts)

    def _texts(self) -> Iterator[str]:
        for number, text in self._lines:
            self._line, self.ends_in_newline = number, text[-1] == "\n"
            if not is_comment(text) and text not in self._repeats:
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


def is_comment(text: str) -> bool:
    """Tell a comment from a row, which may begin with a spreadsheet's error value."""
    return text.lstrip()[:1] in ("#", "%") and not text.startswith(("#N/A", "#DIV", "#VAL", "#REF", "#NUM"))


def _are_numbers(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return len(filled) > 1 and all(map(_is_number, filled))


def _has_numbers(text: str) -> bool:
    return any(sum(map(_is_number, split_cells(text, delimiter))) > 1 for delimiter in DELIMITERS)


def _row_delimiter(text: str) -> str | None:
    """Return the delimiter that splits a line into nothing but numbers, if one does."""
    return next((mark for mark in _ROW_DELIMITERS if _are_numbers(split_cells(text, mark))), None)


def _labelled_delimiter(texts: list[str]) -> str | None:
    """Return the delimiter of the first line, if that is a row of words and numbers and no title.

    A title may hold numbers too, but has rows of bare numbers or of another shape below it.
    """
    rows = [text for text in texts if not is_comment(text) and not _RULE.fullmatch(text)]
    if len(rows) < 3 or rows[0] != texts[0] or any(map(_row_delimiter, rows[:-1])):
        return None
    for mark in _ROW_DELIMITERS:
        shapes = [list(map(_is_number, split_cells(row, mark))) for row in rows[:4]]
        if sum(shapes[0]) >= 3 and shapes[0] in shapes[1:]:
            return mark
    return None


def _fitted(candidates: list[_Layout], row: str) -> _Layout:
    """Choose the header that is nearest to the first row and as wide as it, and the delimiter of that row."""
    nearest_first = sorted(candidates, key=lambda candidate: -candidate[0])
    for needs_numbers in (True, False):
        for below, header, own in nearest_first:
            for delimiter in (own, *_ROW_DELIMITERS):
                cells = split_cells(row, delimiter)
                if len(cells) == len(header) and (_are_numbers(cells) if needs_numbers else delimiter == own):
                    return below, header, delimiter
    return nearest_first[0]


def _units_in(text: str, width: int) -> list[str]:
    """Return the cells of a row of units, such as `ps, GPa, GPa, GPa`, or nothing if the line is another."""
    for cells in [*(cells for cells, _ in header_splits(text)), text.lstrip("#%").split()]:
        units = [unbracketed(cell) for cell in cells]
        filled = [cell for cell in cells if cell.strip("-")]
        known = sum(parse_unit(unit) is not None for unit in units)
        is_bracketed = all(re.fullmatch(BRACKETED, cell) for cell in filled)
        # A sentence may name a unit too, but does not repeat its words as a row of units does.
        is_repetitive = known and len(set(filled)) <= len(filled) - 2
        is_units = filled and (is_bracketed or is_repetitive or 2 * known > len(filled))
        if len(cells) == width and is_units and not any(map(_is_number, cells)):
            return units
    return []


def _unspaced(cell: str) -> str:
    return " ".join(cell.split())  # no-break and thin spaces too


def _is_number(cell: str) -> bool:
    return any(pattern.fullmatch(_unspaced(cell)) for pattern in _NUMBER.values())


def _decimal_mark(cell: str) -> str:
    """Return the mark that this cell proves the file to use, if any."""
    fits = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(_unspaced(cell))]
    return fits[0] if len(fits) == 1 else ""
