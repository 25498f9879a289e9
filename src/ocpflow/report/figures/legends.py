"""Legends, which stand outside the axes so that they hide no point of any campaign."""

import re
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ocpflow.report.figures.marks import FLAGGED, LOST
from ocpflow.report.figures.style import GREY

_KIND_AT_KAPPA = re.compile(r"κ = [-+.e\d]+, (Daligault et al\.|reverse NEMD)")


def above(figure: Figure, entries: dict[str, Any] | None = None) -> None:
    """Explain `entries`, or every labelled series, above the panels in as few rows as fit. The figure grows."""
    entries = entries or _entries(*figure.axes)
    for rows in range(1, len(entries) + 1):
        columns = -(-len(entries) // rows)
        legend = figure.legend(entries.values(), entries.keys(), loc="outside upper center", ncols=columns)
        size = legend.get_window_extent()
        if size.width < 0.97 * figure.bbox.width or columns == 1:
            figure.set_figheight(figure.get_figheight() + size.height / figure.dpi)
            return
        legend.remove()


def beside(axes: Axes, source: Axes, **options: Any) -> None:
    """Explain the series of `source` to the right of `axes`."""
    entries = _entries(source)
    axes.legend(entries.values(), entries.keys(), loc="center left", bbox_to_anchor=(1, 0.5), **options)


def _entries(*panels: Axes) -> dict[str, Any]:
    """Handles by label: each κ, other points with bars, lines, and last the flagged and frozen marks.

    A kind of mark that recurs at each κ gets one grey entry.
    """
    entries: dict[str, Any] = {}
    for axes in panels:
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
            if kind := _KIND_AT_KAPPA.fullmatch(label):
                entries.setdefault(kind[1], _in_grey(handle))
            else:
                entries.setdefault(label, handle)

    def place(label: str) -> tuple[bool, float, bool]:
        kappa = float(label[4:]) if re.fullmatch(r"κ = \d+(\.\d+)?(e[-+]\d+)?", label) else float("inf")
        return label in (FLAGGED, LOST), kappa, not isinstance(entries[label], tuple)

    return {label: entries[label] for label in sorted(entries, key=place)}


def _in_grey(handle: Any) -> Line2D:
    line = handle[0] if isinstance(handle, tuple) else handle
    look = {name: getattr(line, f"get_{name}")() for name in ("ls", "lw", "alpha", "marker", "ms")}
    return Line2D([], [], color=GREY, mfc="none", **look)
