"""Figs. 1 and 6: η* against Γ, beside other MD."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from ocpflow import theory
from ocpflow.data import PAPER, PAPER_ERROR
from ocpflow.model.settings import REVERSE_NEMD
from ocpflow.report.figures import marks, style
from ocpflow.report.figures.literature import Series
from ocpflow.report.figures.selection import least_screened
from ocpflow.report.figures.style import BLACK, GREY, VERMILION, Drawing, Look
from ocpflow.report.tables.measured import agreement
from ocpflow.results.rows import Results, Row

_ZOOM_ABOVE = 60  # the ratio of the highest η* to the lowest, past which the minima get an inset
_INSET = (0.42, 0.43, 0.56, 0.51)  # left, bottom, width and height, as shares of the axes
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
    axes.set(xlabel=style.GAMMA_LABEL, ylabel=style.ETA_LABEL)
    style.log_axes(axes)
    marks.legend(axes)
    notes.append(
        f"{'Not built in' if coulomb else 'Absent'}: the MD points of Bernu and Vieillefosse (1978), "
        f"Wallenborn and Baus (1978), Salin and Caillol (2003) and Bastea (2005). {_SUPPLY}"
    )
    caption = (
        "Equilibrium MD results for the Coulomb plasma: Bastea's fit over the range of his data, Table II of "
        f"{PAPER}, and these runs. {marks.BARS}"
    )
    return Drawing(figure, "Earlier equilibrium MD", caption, notes)


def viscosity(results: Results, literature: Sequence[Series]) -> Drawing:
    """Draw Fig. 6: η* against Γ at every κ, and below it the difference from the paper's values."""
    sheared = [row for row in results.rows if row.longest and row.result.method == REVERSE_NEMD]
    rows = [*results.primary(), *sheared]
    liquid = [row for row in rows if row.usable]
    compared = [row for row in liquid if row.eta_paper]
    if compared:
        figure, (axes, lower) = style.new_figure(5.9, 2, sharex=True, height_ratios=(3.6, 1))
        _against_paper(lower, compared, _looks(rows))
    else:
        figure, (axes,) = style.new_figure(4.8)
    _curves(axes, rows, literature)
    marks.frozen(axes, rows)
    axes.set_ylabel(style.ETA_LABEL)
    figure.axes[-1].set_xlabel(style.GAMMA_LABEL)
    style.log_axes(axes)
    entries = marks.legend_entries(axes)
    columns = 2 if literature else 4
    labels = sorted(entries, key=lambda label: "NEMD" in label or not label.startswith("κ"))
    figure.legend(
        [entries[label] for label in labels],
        labels,
        loc="outside upper center",
        ncols=columns,
        columnspacing=1.2,
    )
    figure.align_ylabels()

    caption = f"Shear viscosity across the fluid phase, from the Green-Kubo relation. {marks.BARS}"
    if sheared:
        caption += " Open markers are reverse non-equilibrium MD, an independent method."
    eta = marks.values(liquid, "eta")
    if len(liquid) >= 8 and eta.max() > _ZOOM_ABOVE * eta.min() and _inset_is_free(axes):
        _zoom(axes, rows, literature)
        caption += " The inset enlarges the minimum."
    if compared:
        caption += (
            f" Pale lines join the values of {PAPER}. Below: the difference from them, with the paper's own "
            f"{PAPER_ERROR:.0%} as a grey band. {agreement(results.primary())}"
        )
    caption += f" Donkó and Hartmann's (2008) non-equilibrium points are not built in. {_SUPPLY}"
    return Drawing(figure, "Shear viscosity", caption)


def _looks(rows: Sequence[Row]) -> dict[float, tuple[str, str]]:
    return style.kappa_styles(sorted({row.kappa for row in rows}))


def _by_method(rows: Sequence[Row], kappa: float, look: tuple[str, str]) -> list[tuple[list[Row], Look]]:
    """The liquid Green-Kubo and reverse-NEMD rows at one κ, each with its style."""
    liquid = [row for row in rows if row.kappa == kappa and row.usable]
    filled = {"color": look[0], "marker": look[1], "label": f"κ = {kappa:g}"}
    hollow = {"color": BLACK, "marker": look[1], "mfc": "none", "ms": 6.5, "zorder": 3}
    return [
        ([row for row in liquid if row.primary], filled),
        ([row for row in liquid if not row.primary], hollow | {"label": f"κ = {kappa:g}, reverse NEMD"}),
    ]


def _curves(axes: Axes, rows: Sequence[Row], literature: Sequence[Series]) -> None:
    for kappa, look in _looks(rows).items():
        gamma, eta = marks.paper_points([row for row in rows if row.kappa == kappa], kappa)
        if len(gamma):
            label = f"κ = {kappa:g}, Daligault et al."
            lone = "_" if len(gamma) == 1 else ""
            axes.plot(gamma, eta, color=look[0], lw=4, alpha=0.28, marker=lone, solid_capstyle="round", label=label)
        for series, series_look in _by_method(rows, kappa, look):
            # Off the paper's grid there is no pale line to guide the eye.
            joined = any(row.primary and row.eta_paper is None for row in series)
            marks.measured(axes, series, ls="-" if joined else "none", lw=0.6, **series_look)
    _literature(axes, literature)


def _inset_is_free(axes: Axes) -> bool:
    """Whether an inset would hide nothing."""
    axes.autoscale_view()
    room = Bbox.from_bounds(*_INSET).transformed(axes.transAxes)
    return not any(room.count_contains(line.get_transform().transform(line.get_xydata())) for line in axes.lines)


def _zoom(axes: Axes, rows: Sequence[Row], literature: Sequence[Series]) -> None:
    liquid = [row for row in rows if row.usable]
    lowest = min(row.result.eta for row in liquid)
    near = marks.gammas([row for row in liquid if row.result.eta < 5 * lowest])
    left, right = near.min() / 1.2, max(row.gamma for row in liquid) * 1.2
    highest = max(row.result.eta for row in liquid if row.gamma > left)
    inset = axes.inset_axes(_INSET)
    _curves(inset, rows, literature)
    inset.set(xlim=(left, right), ylim=(lowest / 1.15, highest * 1.2))
    style.log_axes(inset)
    inset.tick_params(labelsize=7.5)


def _against_paper(axes: Axes, rows: Sequence[Row], looks: dict[float, tuple[str, str]]) -> None:
    axes.axhspan(-100 * PAPER_ERROR, 100 * PAPER_ERROR, color=GREY, alpha=0.2, lw=0)
    axes.axhline(0, color=GREY, lw=0.6)
    for kappa, look in looks.items():
        for series, series_look in _by_method(rows, kappa, look):
            paper = np.array([row.eta_paper for row in series])
            eta, error = marks.values(series, "eta"), marks.values(series, "eta_error")
            marks.with_bars(axes, series, 100 * (eta / paper - 1), 100 * error / paper, **series_look)
    axes.set_ylabel("Difference from\nthe paper  (%)")
    axes.margins(y=0.12)


def _literature(axes: Axes, literature: Sequence[Series]) -> None:
    colours = cycle((style.PURPLE, style.GREEN, style.ORANGE, GREY))
    for series, marker, colour in zip(literature, cycle("<>PX*"), colours, strict=False):
        label = f"{style.plain(series.source)}, κ = {series.kappa:g}"
        look: Look = {
            "marker": marker,
            "color": colour,
            "mfc": "none",
            "ms": 5.5,
            "ls": "none",
            "elinewidth": 0.8,
        }
        axes.errorbar(series.gamma, series.eta, series.eta_error, label=label, **look)
