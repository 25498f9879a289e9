"""The viscosity against the shear rate, with the fit that takes it to zero rate and an infinite box."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ocpflow.model.settings import SHEAR
from ocpflow.report.figures import style
from ocpflow.report.figures.style import Drawing
from ocpflow.results.rows import Results
from ocpflow.transport.driven.limits import fit_of_result, fitted_curve
from ocpflow.transport.result import Result

MOST_PANELS = 12
RATE_LABEL = "Shear rate  ($\\omega_p$)"
_BOXES = ((style.BLUE, "o"), (style.GREEN, "^"), (style.PURPLE, "s"), (style.ORANGE, "D"), (style.SKY, "v"))


def shear_thinning(results: Results) -> Drawing:
    """Draw η* against the shear rate, in a panel for each sheared state or for an even selection of them."""
    states: dict[tuple[float, float], list[Result]] = defaultdict(list)
    for row in results.rows:
        if row.longest and row.result.method == SHEAR:
            states[row.kappa, row.gamma].append(row.result)
    groups = list(states.values())
    shown = [groups[n] for n in np.linspace(0, len(groups) - 1, min(len(groups), MOST_PANELS)).round().astype(int)]
    columns = max(1, min(3, len(shown)))
    rows = max(1, math.ceil(len(shown) / columns))
    figure, panels = style.new_figure(1.3 + 1.8 * rows if shown else 1.2, rows, columns)
    for axes, group in zip(panels, shown, strict=False):
        draw_thinning(axes, group)
    for axes in panels[max(1, len(shown)) :]:
        axes.remove()
    if not shown:
        style.say_empty(panels[0], "The grid has no run with method: shear.")
        panels[0].set_xlabel(RATE_LABEL)
    notes = [f"{len(shown)} of the {len(groups)} sheared states are drawn."] if len(shown) < len(groups) else []
    caption = (
        "The points are η* at each shear rate, and the line is the fitted model for that box, with a band of one "
        "standard deviation. The star is its limit at zero rate in an infinite box, with the total error."
    )
    return Drawing(figure, "Shear thinning, and the infinite plasma", caption, notes)


def draw_thinning(axes: Axes, results: Sequence[Result]) -> None:
    """Draw the sheared runs of one state, with a colour for each box size."""
    sizes = sorted({result.settings.particles for result in results}, reverse=True)
    for result in results:
        colour, marker = _BOXES[sizes.index(result.settings.particles) % len(_BOXES)]
        look: dict[str, Any] = {"color": colour, "marker": marker, "ls": "none", "elinewidth": 0.8, "ms": 3.5}
        label = f"N = {result.settings.particles}"
        axes.errorbar(result.shear_rates, result.shear_etas, result.shear_eta_errors, label=label, **look)
        if not result.shear_rate and (fit := fit_of_result(result)):
            rates, etas, errors = fitted_curve(fit, result.shear_rates[-1])
            axes.plot(rates, etas, color=colour, lw=1)
            axes.fill_between(rates, etas - errors, etas + errors, color=colour, alpha=0.15, lw=0)
    if limits := [(result.eta_infinite_error, result.eta_infinite) for result in results if result.eta_infinite]:
        error, value = min(limits)
        axes.errorbar(0, value, error, marker="*", ms=8, color=style.VERMILION, ls="none", label="infinite")
    settings = results[0].settings
    flagged = ", flagged" if any(result.flags for result in results) else ""
    axes.set(title=f"Γ = {settings.gamma:g}, κ = {settings.kappa:g}{flagged}", ylabel="$\\eta^*$")
    axes.set_xlabel(RATE_LABEL)
    axes.locator_params(axis="x", nbins=3)
    handles = dict(zip(*reversed(axes.get_legend_handles_labels()), strict=True))
    axes.legend(handles.values(), handles.keys(), loc="lower left", fontsize=7, handlelength=1)
