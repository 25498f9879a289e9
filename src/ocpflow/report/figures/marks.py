"""How measured and published points look, in every figure."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ocpflow.data import paper_viscosity
from ocpflow.report.figures.style import BLACK, BLUE, GREY, Look
from ocpflow.results.rows import Row

BARS = "Bars are one standard deviation, often smaller than the marker."
PAPER_LOOK: dict[str, Any] = {
    "marker": "s",
    "ls": "none",
    "color": GREY,
    "mfc": "none",
    "ms": 5.5,
    "mew": 0.6,
}
_FLAGGED, _LOST = "flagged", "frozen, or no estimate"


def values(rows: Sequence[Row], name: str) -> np.ndarray:
    """Return a field of the rows' results as an array, with NaN for what was not measured."""
    return np.array([getattr(row.result, name) for row in rows], dtype=float)


def gammas(rows: Sequence[Row]) -> np.ndarray:
    """Return the Γ of each row."""
    return np.array([row.gamma for row in rows])


def measured(axes: Axes, rows: Sequence[Row], name: str = "eta", **style: Any) -> None:
    """Draw the field `name` and its error against Γ. Values that a logarithmic axis cannot show are left out."""
    y = values(rows, name)
    with_bars(axes, rows, np.where(y > 0, y, np.nan), values(rows, f"{name}_error"), **style)


def with_bars(
    axes: Axes,
    rows: Sequence[Row],
    y: ArrayLike,
    error: ArrayLike | None,
    ringed: ArrayLike | None = None,
    **style: Any,
) -> None:
    """Draw `y` and its error bar at each row's Γ. Flagged rows are ringed, unless `ringed` says which are."""
    x, y = gammas(rows), np.asarray(y)
    if not np.isfinite(y).any():
        return
    look: Look = {"color": BLUE, "marker": "o", "ls": "none", "ms": 3.6, "elinewidth": 0.8, "zorder": 4}
    axes.errorbar(x, y, error, **look | style)
    flagged = np.array([bool(row.result.flags) for row in rows] if ringed is None else ringed) & np.isfinite(y)
    if flagged.any():
        axes.plot(x[flagged], y[flagged], "o", ms=9, mfc="none", mec=BLACK, mew=0.7, zorder=5, label=_FLAGGED)


def frozen(axes: Axes, rows: Sequence[Row]) -> None:
    """Mark the Γ of frozen rows on the upper edge, since a solid has no viscosity to draw."""
    lost = [row.gamma for row in rows if not row.usable]
    if lost:
        edge = axes.get_xaxis_transform()
        axes.plot(lost, [0.975] * len(lost), "x", color=BLACK, transform=edge, label=_LOST)


def paper_points(rows: Sequence[Row], kappa: float) -> tuple[np.ndarray, np.ndarray]:
    """Return the paper's Γ and η* at `kappa`, within a factor of four in Γ of the rows, if there are any.

    Points further away would squeeze the rows into a corner.
    """
    table = paper_viscosity(kappa)
    if not rows:
        return table.gamma, table.value
    near = (table.gamma >= gammas(rows).min() / 4) & (table.gamma <= gammas(rows).max() * 4)
    return table.gamma[near], table.value[near]


def legend_entries(axes: Axes) -> dict[str, Any]:
    """Return the legend's handles by label: points with bars, then lines, then the flagged and frozen marks."""
    entries = dict(zip(*reversed(axes.get_legend_handles_labels()), strict=True))
    order = sorted(entries, key=lambda label: (label in (_FLAGGED, _LOST), not isinstance(entries[label], tuple)))
    return {label: entries[label] for label in order}


def legend(axes: Axes, loc: Any = "upper right") -> None:
    """Add a legend in the order of `legend_entries`, if anything has a label."""
    if entries := legend_entries(axes):
        axes.legend(entries.values(), entries.keys(), loc=loc)


def title_of(row: Row) -> str:
    """Return a panel's title: the row's Γ, κ and N, and whether it is flagged."""
    text = f"Γ = {row.gamma:g}, κ = {row.kappa:g}, N = {row.result.settings.particles}"
    return f"{text}, flagged" if row.result.flags else text


def our_label(rows: Sequence[Row]) -> str:
    """Return the legend's name for these rows, which share one κ."""
    return f"ocpflow, κ = {rows[0].kappa:g}" if rows and rows[0].kappa else "ocpflow"
