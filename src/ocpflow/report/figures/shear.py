"""The viscosity against the shear rate, with the fit that takes it to zero rate and an infinite box."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ocpflow.report.figures import legends, style
from ocpflow.report.figures.style import BLACK, GREY, Drawing, Look
from ocpflow.results.rows import Results
from ocpflow.transport.driven.limits import fit_of_result, fitted_curve
from ocpflow.transport.result import Result

MOST_PANELS = 12
RATE_LABEL = "Shear rate  ($\\omega_p$)"
_ETA_LABEL = "$\\eta^*$  ($m n a^2 \\omega_p$)"
_LIMIT: Look = {"color": BLACK, "marker": "*", "ms": 8, "mfc": "white", "ls": "none", "zorder": 5}
_TITLE = "Shear thinning, and the infinite plasma"
_FILLS = {"full": "filled", "none": "open", "left": "left half", "right": "right half"}  # from the largest box down


def shear_thinning(results: Results) -> Drawing:
    """Draw η* against the shear rate, in a panel for each sheared state or for an even selection of them."""
    states: dict[tuple[float, float], list[Result]] = defaultdict(list)
    for row in results.rows:
        if row.longest and row.result.settings.is_sheared:
            states[row.kappa, row.gamma].append(row.result)
    groups = list(states.values())
    if not groups:
        return style.nothing_to_draw(_TITLE, ["The grid has no run with method: shear."])
    shown = [groups[n] for n in np.linspace(0, len(groups) - 1, min(len(groups), MOST_PANELS)).round().astype(int)]
    columns = 2 if len(shown) == 4 else min(3, len(shown))
    rows = math.ceil(len(shown) / columns)
    figure, panels = style.new_figure(1.0 + 1.8 * rows, rows, columns)
    for index, (axes, group) in enumerate(zip(panels, shown, strict=False)):
        _thinning(axes, group)
        boxes = [f"N = {size}" for size in _sizes(group)]
        if len(boxes) > 1:
            boxes = [f"{box}, {fill}" for box, fill in zip(boxes, cycle(_FILLS.values()))]
        axes.set_title("\n".join([_state(group), *boxes]))
        axes.set(xlabel=RATE_LABEL * (index + columns >= len(shown)), ylabel=_ETA_LABEL * (index % columns == 0))
    for axes in panels[len(shown) :]:
        axes.remove()
    style.letter(figure.axes)
    for axes in figure.axes:
        axes.set_title(axes.get_title("left"), fontsize=8)
    key = {
        "the box, at one rate": Line2D([], [], color=GREY, marker="o", ls="none"),
        "fit for the box": Line2D([], [], color=GREY, lw=1),
        "infinite plasma, at zero rate": Line2D([], [], **_LIMIT),
    }
    legends.above(figure, key)
    notes = []
    if len(shown) < len(groups):
        notes.append(f"{len(shown)} of the {len(groups)} sheared states are drawn, evenly spaced in order of κ and Γ.")
    caption = (
        "The points are η* of the simulated box at each shear rate, and the line is the fitted model for that box, "
        "with a band of one standard deviation. The star is the infinite plasma's η* at zero rate, with the total "
        "error. It lies above the line's end where long waves, which the box lacks, add to η*."
    )
    return Drawing(figure, _TITLE, caption, notes)


def draw_thinning(axes: Axes, results: Sequence[Result]) -> None:
    """Draw the sheared runs of one state on axes of their own."""
    _thinning(axes, results)
    axes.set(title=_state(results), xlabel=RATE_LABEL, ylabel=_ETA_LABEL)
    axes.legend(loc="best", handlelength=1)  # inside, since the layout of the figure is the caller's


def _thinning(axes: Axes, results: Sequence[Result]) -> None:
    look = style.kappa_look(results[0].settings.kappa)
    fills = dict(zip(_sizes(results), cycle(_FILLS)))
    for result in results:
        size = result.settings.particles
        points: Look = look | {"fillstyle": fills[size], "ls": "none", "elinewidth": 0.8, "ms": 4.5}
        axes.errorbar(result.shear_rates, result.shear_etas, result.shear_eta_errors, label=f"N = {size}", **points)
        if not result.shear_rate and (fit := fit_of_result(result)):
            rates, etas, errors = fitted_curve(fit, result.shear_rates[-1])
            axes.plot(rates, etas, color=look["color"], lw=1)
            axes.fill_between(rates, etas - errors, etas + errors, color=look["color"], alpha=0.15, lw=0)
    if limits := [(result.eta_infinite_error, result.eta_infinite) for result in results if result.eta_infinite]:
        error, value = min(limits)
        axes.errorbar(0, value, error, elinewidth=0.8, label="infinite", **_LIMIT)
    axes.locator_params(axis="x", nbins=3)
    axes.locator_params(axis="y", nbins=5)


def _sizes(results: Sequence[Result]) -> list[int]:
    return sorted({result.settings.particles for result in results}, reverse=True)


def _state(results: Sequence[Result]) -> str:
    settings, flagged = results[0].settings, any(result.flags for result in results)
    return f"Γ = {settings.gamma:g}, κ = {settings.kappa:g}{', flagged' if flagged else ''}"
