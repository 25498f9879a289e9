"""A table as CSV, Markdown and LaTeX. Every string is text in all three, never markup or a formula."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

Cell = str | int | float | None


@dataclass(frozen=True)
class Table:
    """A table for reading, with the full-precision records behind it."""

    title: str
    caption: str
    headings: Sequence[str]
    cells: Sequence[Sequence[str]]
    columns: Sequence[str]  # of the CSV
    records: Sequence[Mapping[str, Cell]]
    text_columns: frozenset[str] = frozenset()  # headings of the columns that hold words, not numbers
    notes: Sequence[str] = ()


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
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_csv_cell(record.get(column)) for column in columns] for record in records)
    return text.getvalue()


def _csv_cell(cell: Cell) -> str:
    if isinstance(cell, str):
        text = one_line(cell)
        # A spreadsheet would run these as a formula; after an apostrophe it shows them.
        return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text
    if isinstance(cell, float):
        return f"{cell:.10g}" if math.isfinite(cell) else ""
    return "" if cell is None else str(cell)


def one_line(text: str) -> str:
    """Line breaks and other control characters become single spaces."""
    return " ".join("".join(" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in text).split())


def as_markdown(table: Table) -> str:
    lines = [f"**{table.title}.** {_markdown(table.caption)}", ""]
    if table.cells:
        rule = [":---" if heading in table.text_columns else "---:" for heading in table.headings]
        heading, *body = ([_markdown(cell) for cell in row] for row in (table.headings, *table.cells))
        lines += [*(f"| {' | '.join(row)} |" for row in (heading, rule, *body)), ""]
    for note in table.notes:
        lines += [_markdown(note), ""]
    return "\n".join(lines)


def _markdown(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|&~$]", r"\\\g<0>", one_line(text))


def as_latex(table: Table) -> str:
    """A fragment for `\\input`. It needs the longtable package, so that a long table breaks across pages."""
    align = "".join("l" if heading in table.text_columns else "r" for heading in table.headings)
    caption = " ".join(_latex(text) for text in (table.caption, *table.notes))
    heading, *body = (" & ".join(map(_latex, row)) + r" \\" for row in (table.headings, *table.cells))
    lines = [
        r"% Needs \usepackage{longtable}",
        rf"\begin{{longtable}}{{{align}}}",
        rf"\caption{{{caption}}} \\",
        *(r"\hline", heading, r"\hline", r"\endfirsthead"),
        *(r"\hline", heading, r"\hline", r"\endhead"),
        *body,
        r"\hline",
        r"\end{longtable}",
    ]
    return "\n".join(lines) + "\n"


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
