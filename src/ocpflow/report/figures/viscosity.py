"""Figs. 1 and 6: η* against Γ, beside other MD."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes

from ocpflow import theory
from ocpflow.data import PAPER, PAPER_ERROR
from ocpflow.report.figures import legends, marks, style
from ocpflow.report.figures.literature import Series
from ocpflow.report.figures.selection import least_screened
from ocpflow.report.figures.style import GREY, VERMILION, Drawing, Look
from ocpflow.report.tables.measured import agreement
from ocpflow.results.rows import Results, Row

_ZOOM_ABOVE = 60  # the ratio of the highest η* to the lowest, past which the minima get a panel of their own
_NEAR_MINIMUM = 2  # that panel holds every point within this factor of its κ's least η*
_SUPPLY = "The paper plots them without their values, so they appear only if supplied in config/literature."


def earlier_results(results: Results, literature: Sequence[Series]) -> Drawing:
    """Draw Fig. 1: η* of the Coulomb plasma against Γ, beside earlier equilibrium MD."""
    rows, notes = least_screened([row for row in results.primary() if row.usable])
    figure, (axes,) = style.new_figure(4.4)
    gamma = np.geomspace(0.05, 100, 100)
    axes.plot(gamma, theory.viscosity("bastea", gamma), color=VERMILION, label="Bastea (2005): fit to his MD")
    axes.plot(*marks.paper_points([], 0), label="Daligault et al. (2014)", **marks.PAPER_LOOK)
    coulomb = [series for series in literature if series.kappa == 0]
    _literature(axes, coulomb)
    marks.measured(axes, rows, label=marks.our_label(rows))
    axes.set(xlabel=style.GAMMA_LABEL, ylabel=style.BOX_ETA_LABEL)
    style.log_axes(axes)
    legends.above(figure)
    notes.append(
        f"{'Not built in' if coulomb else 'Absent'}: the MD points of Bernu and Vieillefosse (1978), "
        f"Wallenborn and Baus (1978), Salin and Caillol (2003) and Bastea (2005). {_SUPPLY}"
    )
    caption = (
        "Equilibrium MD results for the Coulomb plasma: Bastea's fit over the range of his data, Table II of "
        f"{PAPER}, and these runs. {marks.box_caveat(rows)}"
    )
    return Drawing(figure, "Earlier equilibrium MD", caption, notes)


def viscosity(results: Results, literature: Sequence[Series]) -> Drawing:
    """Draw Fig. 6: η* against Γ at every κ, and below it the difference from the paper's values."""
    sheared = [row for row in results.rows if row.longest and row.result.settings.swap_samples]
    rows = [*results.primary(), *sheared]
    liquid = [row for row in rows if row.usable]
    compared = [row for row in liquid if row.eta_paper]
    if not liquid:
        return style.nothing_to_draw("Shear viscosity", ["The grid has no liquid Green-Kubo or reverse-NEMD run."])
    eta = marks.values(liquid, "eta")
    zoomed = len(liquid) >= 8 and bool(eta.max() > _ZOOM_ABOVE * eta.min())
    heights = [3.3 if zoomed else 4.0, *[1.1] * bool(compared), *[2.4] * zoomed]
    figure, panels = style.new_figure(0.5 + 1.1 * sum(heights), len(heights), height_ratios=heights)
    axes = panels[0]
    _curves(axes, rows, literature)
    marks.frozen(axes, rows)
    caption = f"Shear viscosity across the fluid phase, from the Green-Kubo relation. {marks.KAPPA}"
    if sheared:
        caption += " Open markers are reverse non-equilibrium MD, an independent method."
    caption += f" {marks.box_caveat(liquid)}"
    if compared:
        panels[1].sharex(axes)
        axes.tick_params(labelbottom=False)
        _against_paper(panels[1], compared)
        caption += (
            f" Pale bands join the values of {PAPER}. (b) The difference from them, with the paper's own "
            f"{PAPER_ERROR:.0%} as a grey band. {agreement(results.primary())}"
        )
    style.log_axes(axes)
    if zoomed:
        _zoom(panels[-1], liquid, literature)
        caption += f" ({'c' if compared else 'b'}) The minima, enlarged."
    for each in panels[bool(compared) :]:
        each.set_xlabel(style.GAMMA_LABEL)
    style.letter(panels)
    legends.above(figure)
    caption += f" Donkó and Hartmann's (2008) non-equilibrium points are not built in. {_SUPPLY}"
    return Drawing(figure, "Shear viscosity", caption)


def _by_method(rows: Sequence[Row]) -> list[tuple[list[Row], Look]]:
    """The liquid Green-Kubo and reverse-NEMD rows among these, which share one κ, each with its style."""
    label = f"κ = {rows[0].kappa:g}"
    hollow = {"mfc": "none", "ms": 7.5, "zorder": 3, "label": f"{label}, reverse NEMD"}
    return [
        ([row for row in rows if row.usable and row.primary], {"label": label}),
        ([row for row in rows if row.usable and not row.primary], hollow),
    ]


def _curves(axes: Axes, rows: Sequence[Row], literature: Sequence[Series]) -> None:
    for at_kappa in marks.by_kappa(rows):
        marks.paper_line(axes, at_kappa)
        for series, look in _by_method(at_kappa):
            # Off the paper's grid there is no pale band to guide the eye.
            joined = any(row.primary and row.eta_paper is None for row in series)
            marks.measured(axes, series, ls="-" if joined else "none", lw=0.6, **look)
    _literature(axes, literature)
    axes.set_ylabel(style.BOX_ETA_LABEL)


def _zoom(axes: Axes, liquid: Sequence[Row], literature: Sequence[Series]) -> None:
    near = []
    for rows in marks.by_kappa(liquid):
        least = marks.values(rows, "eta").min()
        near += [row for row in rows if row.result.eta < _NEAR_MINIMUM * least]
    _curves(axes, liquid, literature)
    gamma, eta = marks.gammas(near), marks.values(near, "eta")
    axes.set(xlim=(gamma.min() / 1.2, gamma.max() * 1.2), ylim=(eta.min() / 1.15, eta.max() * 1.15))
    style.log_axes(axes)


def _against_paper(axes: Axes, rows: Sequence[Row]) -> None:
    axes.axhspan(-100 * PAPER_ERROR, 100 * PAPER_ERROR, color=GREY, alpha=0.2, lw=0)
    axes.axhline(0, color=GREY, lw=0.6)
    for at_kappa in marks.by_kappa(rows):
        for series, look in _by_method(at_kappa):
            paper = np.array([row.eta_paper for row in series])
            eta, error = marks.values(series, "eta"), marks.values(series, "eta_error")
            marks.with_bars(axes, series, 100 * (eta / paper - 1), 100 * error / paper, **look)
    axes.set_ylabel("Difference from\nthe paper  (%)")
    axes.margins(y=0.12)


def _literature(axes: Axes, literature: Sequence[Series]) -> None:
    """Other authors' points have the colour of their κ, and for each source a marker of strokes."""
    markers = dict(zip(dict.fromkeys(series.source for series in literature), cycle("+1234")))
    for series in literature:
        label = f"{style.plain(series.source)}, κ = {series.kappa:g}"
        look: Look = style.kappa_look(series.kappa) | {"marker": markers[series.source], "ms": 8, "ls": "none"}
        axes.errorbar(series.gamma, series.eta, series.eta_error, label=label, elinewidth=0.8, **look)
