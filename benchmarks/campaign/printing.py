"""Markdown tables of values with errors."""

import math
from collections.abc import Iterable, Sequence

from ocpflow.report.tables.writers import with_error
from ocpflow.results.rows import Row


def table(headings: Sequence[str], lines: Iterable[Sequence[object]]) -> None:
    print("| " + " | ".join(headings) + " |\n" + "|---" * len(headings) + "|")
    for cells in lines:
        print("| " + " | ".join(f"{cell:g}" if isinstance(cell, float) else str(cell) for cell in cells) + " |")


def eta(row: Row | None) -> str:
    return "" if row is None else "frozen" if row.frozen else with_error(row.result.eta, row.result.eta_error)


def percent(value: float, error: float, digits: int = 1) -> str:
    return f"{100 * value:+.{digits}f} ± {100 * error:.{digits}f}%".replace("-", "−")


def change(row: Row, base: Row) -> tuple[float, float]:
    """ln of the ratio of two independent values of η*, and its error."""
    ours, theirs = row.result, base.result
    return math.log(ours.eta / theirs.eta), math.hypot(ours.eta_error / ours.eta, theirs.eta_error / theirs.eta)
