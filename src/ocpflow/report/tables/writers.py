"""A table as CSV, Markdown and LaTeX. Every string is text in all three, never markup or a formula."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

Cell = str | int | float | None

ETA_UNIT, DIFFUSION_UNIT, CONDUCTIVITY_UNIT, TIME_UNIT = "m n a² ω_p", "a² ω_p", "n k a² ω_p", "1/ω_p"
# For laying out LaTeX: the width of a digit, and of a line of the article class with the gaps between columns, in em.
_CHARACTER_EM, _LINE_EM, _GAP_EM = 0.53, 34.5, 1.2
_LONGEST_WORD = 12  # in a wrapped cell, a longer word may break
# A result's ninth digit depends on the CPU that fitted it, and its fifth is already noise. Settings are exact.
_RESULT_DIGITS, _SETTING_DIGITS = 7, 10
_SETTINGS = ("kappa", "gamma", "t_run", "dt", "core_seconds")


@dataclass(frozen=True)
class Table:
    """A table for reading, with the records of its CSV file."""

    title: str
    caption: str
    headings: Sequence[str]
    cells: Sequence[Sequence[str]]
    columns: Sequence[str]  # of the CSV
    records: Sequence[Mapping[str, Cell]]
    text_columns: frozenset[str] = frozenset()  # headings of the columns that hold words, not numbers
    notes: Sequence[str] = ()
    units: Mapping[str, str] = field(default_factory=dict)  # by heading; a column without one holds pure numbers

    @property
    def headings_with_units(self) -> list[str]:
        """Each heading, with its unit in brackets."""
        return [f"{name} ({self.units[name]})" if name in self.units else name for name in self.headings]


def with_error(value: float | None, error: float | None) -> str:
    """0.08412 ± 0.00126 as 0.0841(13): two digits of the error, in units of the last place."""
    if value is None or not math.isfinite(value):
        return ""
    if error is None or not 0 < error < math.inf:
        return f"{value:.4g}"
    places = max(0, 1 - math.floor(math.log10(float(f"{error:.1e}"))))
    shown = f"{error:.1f}" if places == 1 else round(error * 10**places)
    return f"{value:z.{places}f}({shown})"


def as_csv(columns: Sequence[str], records: Sequence[Mapping[str, Cell]]) -> str:
    """A line of column names, and a line for each record."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_csv_cell(record.get(column), column) for column in columns] for record in records)
    return text.getvalue()


def _csv_cell(cell: Cell, column: str) -> str:
    if isinstance(cell, str):
        text = one_line(cell)
        # A spreadsheet would run these as a formula; after an apostrophe it shows them.
        return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text
    if isinstance(cell, float):
        digits = _SETTING_DIGITS if column in _SETTINGS else _RESULT_DIGITS
        return f"{float(f'{cell:.{digits}g}'):.10g}" if math.isfinite(cell) else ""
    return "" if cell is None else str(cell)


def one_line(text: str) -> str:
    """Line breaks and other control characters become single spaces."""
    return " ".join("".join(" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in text).split())


def as_markdown(table: Table) -> str:
    """The caption, the table and its notes, as GitHub renders them."""
    lines = [f"**{table.title}.** {_markdown(table.caption)}", ""]
    if table.cells:
        rule = [":---" if heading in table.text_columns else "---:" for heading in table.headings]
        heading, *body = ([_markdown(cell) for cell in row] for row in (table.headings_with_units, *table.cells))
        lines += [*(f"| {' | '.join(row)} |" for row in (heading, rule, *body)), ""]
    for note in table.notes:
        lines += [_markdown(note), ""]
    return "\n".join(lines)


def _markdown(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|&~$]", r"\\\g<0>", one_line(text))


def as_latex(table: Table) -> str:
    """A fragment for `\\input`. It needs the longtable package, so that a long table breaks across pages.

    A table that would be wider than the page is set smaller, and its columns of words wrap in the width that is left.
    """
    units = [f"({table.units[name]})".replace(" ", "") if name in table.units else "" for name in table.headings]
    head = [table.headings, units] if any(units) else [table.headings]
    columns = zip(*head, *table.cells, strict=True)
    widths = [max(map(_width, column)) for column in columns]
    crowded = sum(widths) + _GAP_EM * len(widths) > _LINE_EM
    wrapped = {index for index, name in enumerate(table.headings) if crowded and name in table.text_columns}
    fixed = sum(width for index, width in enumerate(widths) if index not in wrapped)
    claims = {index: min(max(widths[index], 6), 10) for index in wrapped}
    size = r"\scriptsize" if fixed + 4 * len(wrapped) > _LINE_EM - 2 else r"\footnotesize"

    def cell(index: int, text: str) -> str:
        if index not in wrapped or not text:
            return _latex(text)
        share = claims[index] / sum(claims.values())
        room = rf"\dimexpr\linewidth-{fixed:.1f}em-{2 * len(widths)}\tabcolsep\relax"
        return rf"\parbox[t]{{{share - 0.005:.2f}{room}}}{{\raggedright {_breakable(text)}\strut}}"

    def row(cells: Sequence[str]) -> str:
        return " & ".join(cell(index, text) for index, text in enumerate(cells)) + r" \\"

    align = "".join("l" if heading in table.text_columns else "r" for heading in table.headings)
    caption = " ".join(_latex(text) for text in (table.caption, *table.notes))
    lines = [
        r"% Needs \usepackage{longtable}",
        *([rf"\begingroup{size}\setlength{{\tabcolsep}}{{2.5pt}}"] if crowded else []),
        rf"\begin{{longtable}}{{{align}}}",
        rf"\caption{{{caption}}} \\",
        *(r"\hline", *map(row, head), r"\hline", r"\endfirsthead"),
        *(r"\hline", *map(row, head), r"\hline", r"\endhead"),
        *map(row, table.cells),
        r"\hline",
        r"\end{longtable}" + (r"\endgroup" if crowded else ""),
    ]
    return "\n".join(lines) + "\n"


def _width(text: str) -> float:
    """About how wide LaTeX sets the text, in em."""
    return _CHARACTER_EM * sum(0.6 if character in " .,()_il" else 1 for character in one_line(text))


def _breakable(text: str) -> str:
    """The text for LaTeX, which may break a long word where it must, and prefers not to."""
    return " ".join(
        r"\penalty500{}".join(_latex(word[start : start + 3]) for start in range(0, len(word), 3))
        if len(word) > _LONGEST_WORD
        else _latex(word)
        for word in one_line(text).split()
    )


_GREEK = {  # Unicode's names are LaTeX's, but for its spelling of lambda
    letter: unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA").lower()
    for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
}
_LATEX = {
    "η*": r"$\eta^*$",
    "D*": "$D^*$",
    "ω_p": r"$\omega_p$",
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    **{c: "\\" + c for c in "&%$#_{}"},
    **{c: f"{{{c}}}" for c in "[]*"},  # the previous row's \\ would take these as its arguments
    **{c: f"${c}$" for c in "<>|"},
    **{c: f"$\\{name.title() if c.isupper() else name}$" for c, name in _GREEK.items()},
    **{c: f"$^{digit}$" for digit, c in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{c: f"$_{digit}$" for digit, c in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{"−": "$-$", "±": r"$\pm$", "≤": r"$\le$", "≥": r"$\ge$", "×": r"$\times$", "·": r"$\cdot$"},
    **{"√": r"$\surd$", "†": r"\dag{}", "≈": r"$\approx$", "→": r"$\to$"},
}
_LATEX_PATTERN = re.compile("|".join(map(re.escape, _LATEX)))


def _latex(text: str) -> str:
    return _LATEX_PATTERN.sub(lambda match: _LATEX[match[0]], one_line(text))
