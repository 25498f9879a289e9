"""One figure for each transport coefficient: the columns of tables/transport.csv against Γ."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes

from ocpflow.data import PAPER
from ocpflow.report.figures import marks, style
from ocpflow.report.figures.style import Drawing
from ocpflow.results.best import best_rows, states
from ocpflow.results.rows import Results, Row
from ocpflow.transport.summary import coefficient

_AXIS_LABELS = {
    "eta_infinite": style.ETA_LABEL,
    "diffusion": "Self-diffusion $D^*$  ($a^2 \\omega_p$)",
    "thermal_conductivity": "Thermal conductivity $\\lambda^*$  ($n k a^2 \\omega_p$)",
    "bulk_viscosity": "Bulk viscosity $\\zeta^*$  ($m n a^2 \\omega_p$)",
}
# The title, the caption, and what a grid needs for the figure to hold anything.
_WORDS = {
    "eta_infinite": (
        "Shear viscosity of the infinite plasma",
        "The shear viscosity at zero shear rate in an infinite system, from shear where the grid has such a run. Open "
        f"markers are the Green-Kubo values of the simulated boxes, and pale lines join the values of {PAPER}.",
        "It needs a liquid run of at least 250 particles.",
    ),
    "diffusion": (
        "Self-diffusion",
        "The self-diffusion coefficient, corrected to an infinite system.",
        "It needs a Green-Kubo run.",
    ),
    "thermal_conductivity": (
        "Thermal conductivity",
        "The ions' thermal conductivity in the simulated box, from the heat current in equilibrium. Dashed lines and "
        "their bands are the infinite plasma's, in which longer sound waves carry more heat.",
        "It needs a Green-Kubo run with heat_current: true.",
    ),
    "bulk_viscosity": (
        "Bulk viscosity",
        "The bulk viscosity of the simulated box, from the fluctuations of pressure at constant energy.",
        "It needs a Green-Kubo run whose samples resolve a collision.",
    ),
}


def coefficients(results: Results) -> Iterator[Drawing]:
    """Draw η* of the infinite plasma, D*, λ* and ζ*, in that order."""
    best = [best_rows(results, kappa, gamma) for kappa, gamma in states(results)]
    looks = style.kappa_styles(sorted({row.kappa for row in results.rows}))
    for name, (title, caption, need) in _WORDS.items():
        figure, (axes,) = style.new_figure(4.4)
        rows = [state[name] for state in best if name in state]
        for kappa, (colour, marker) in looks.items():
            _joined_points(axes, [row for row in rows if row.kappa == kappa], name, colour, marker)
            if name == "eta_infinite":
                _boxes_and_paper(axes, results, kappa, colour, marker)
            elif name == "thermal_conductivity":
                _infinite_conductivity(axes, best, kappa, colour)
        axes.set(xlabel=style.GAMMA_LABEL, ylabel=_AXIS_LABELS[name])
        if axes.has_data():
            style.log_axes(axes)
            entries = marks.legend_entries(axes)
            figure.legend(entries.values(), entries.keys(), loc="outside upper center", ncols=4, columnspacing=1.2)
        else:
            style.say_empty(axes, "not measured")
        notes = [] if rows else [f"No run of the grid gives this coefficient. {need}"]
        yield Drawing(figure, title, f"{caption} {marks.BARS}", notes)


def _joined_points(axes: Axes, rows: Sequence[Row], name: str, colour: str, marker: str) -> None:
    if rows:
        flagged = [bool(coefficient(row.result, name).flags) for row in rows]
        values, errors = marks.values(rows, name), marks.values(rows, f"{name}_error")
        look = {"color": colour, "marker": marker, "ls": "-", "lw": 0.6, "label": f"κ = {rows[0].kappa:g}"}
        marks.with_bars(axes, rows, values, errors, np.array(flagged), **look)


def _infinite_conductivity(axes: Axes, best: Sequence[dict[str, Row]], kappa: float, colour: str) -> None:
    name = "thermal_conductivity_infinite"
    if rows := [state[name] for state in best if name in state and state[name].kappa == kappa]:
        gamma, values, errors = marks.gammas(rows), marks.values(rows, name), marks.values(rows, f"{name}_error")
        axes.plot(gamma, values, color=colour, ls="--", lw=0.8, marker="_", label=f"κ = {kappa:g}, infinite")
        axes.fill_between(gamma, values - errors, values + errors, color=colour, alpha=0.15, lw=0)


def _boxes_and_paper(axes: Axes, results: Results, kappa: float, colour: str, marker: str) -> None:
    boxes = [row for row in results.primary(kappa) if row.usable]
    look: style.Look = {"color": colour, "marker": marker, "ls": "none", "mfc": "none", "ms": 5.5, "mew": 0.5}
    if boxes:
        axes.plot(marks.gammas(boxes), marks.values(boxes, "eta"), label=f"κ = {kappa:g}, box", **look)
    gamma, eta = marks.paper_points([row for row in results.rows if row.kappa == kappa], kappa)
    if len(gamma):
        lone = "_" if len(gamma) == 1 else ""
        axes.plot(gamma, eta, color=colour, lw=4, alpha=0.28, marker=lone, label=f"κ = {kappa:g}, Daligault et al.")
