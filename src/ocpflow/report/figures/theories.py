"""Figs. 7 to 10: MD against fits and kinetic theories."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from matplotlib.axes import Axes

from ocpflow import theory
from ocpflow.data import PAPER_ERROR, THEORY_SOURCES, published_theory
from ocpflow.report.figures import legends, marks, style
from ocpflow.report.figures.selection import least_screened
from ocpflow.report.figures.style import BLACK, GREEN, GREY, ORANGE, PURPLE, SKY, VERMILION, Drawing, Look
from ocpflow.report.tables.fitted import fit
from ocpflow.results.rows import Results, Row

_FINE = np.geomspace(0.05, 250, 400)
# Each of these costs an HNC solution. Figs. 8 and 10 share the first.
_EPT_GAMMAS = np.array([0.05, 0.1, 0.2, 0.4, 0.7, 1.2, 2, 3.5, 6, 10, 17, 30, 55, 100, 200])
_TI_PLAIN_GAMMAS = _EPT_GAMMAS[_EPT_GAMMAS < 5.3]
_TI_BRIDGE_GAMMAS = np.array([6, 8, 10, 12, 14, 16, 18, 19.5, 21, 21.7, 22.1, 22.3])
_VH_GAMMAS = np.geomspace(1, 180, 24)
_LANDAU_SPITZER: Look = {"color": GREEN, "ls": (0, (5, 2)), "label": "Landau-Spitzer, corrected"}
_EPT: Look = {"color": VERMILION, "label": "effective potential theory"}
_CLOSED_FORMS: dict[str, Look] = {
    "paper_fit": {"color": VERMILION, "ls": (0, (6, 1.5, 1, 1.5)), "label": "the paper's fit, as printed"},
    "landau_spitzer_corrected": _LANDAU_SPITZER,
    "landau_spitzer_extended": {"color": PURPLE, "ls": (0, (1, 1.2)), "label": "Landau-Spitzer, extended"},
    "bastea": {"color": ORANGE, "ls": (0, (2.5, 1.2)), "label": "Bastea's fit"},
}
_REFITS: dict[str, Look] = {
    "paper_form": {"color": SKY, "lw": 2.6, "zorder": 1.8, "label": "the paper's form, refitted"},
    "coulomb": {"color": BLACK, "lw": 0.9, "label": "six-coefficient formula"},
}


def fits(results: Results) -> Drawing:
    rows, notes = _liquid(results)
    figure, (axes, lower) = style.new_figure(6.0, 2, sharex=True, height_ratios=(2.3, 1))
    if _coulomb_md(axes, rows):
        gamma, eta, error = marks.gammas(rows), marks.values(rows, "eta"), marks.values(rows, "eta_error")
    else:
        gamma, eta = marks.paper_points([], 0)
        error = PAPER_ERROR * eta
        notes.append("The formulas hold at κ = 0, so the residuals are from the paper's Table II.")

    def draw(curve: np.ndarray, at_points: np.ndarray, look: Look) -> None:
        axes.plot(_FINE, curve, **look)
        lower.plot(gamma, 100 * (at_points / eta - 1), marker="." if len(gamma) < 15 else "", **look)

    for model, look in _CLOSED_FORMS.items():
        curve, at_points = (theory.viscosity(model, x, extrapolate=True) for x in (_FINE, gamma))
        draw(_before_pole(model, curve), at_points, look)
    unfitted = dict(_REFITS)
    for form, look in _REFITS.items():
        with suppress(theory.TooFewPoints):
            refit = fit(results, form)
            draw(refit(_FINE), refit(gamma), look)
            del unfitted[form]
    if unfitted:
        notes.append(f"Too few points at κ = 0 to draw: {'; '.join(look['label'] for look in unfitted.values())}.")

    lower.fill_between(gamma, -100 * error / eta, 100 * error / eta, color=GREY, alpha=0.25, lw=0)
    lower.vlines(gamma, -100 * error / eta, 100 * error / eta, color=GREY, lw=0.6)
    lower.axhline(0, color=GREY, lw=0.6)
    lower.set(xlabel=style.GAMMA_LABEL, ylabel="Formula / MD − 1  (%)", ylim=(-38, 38))
    _frame(axes, rows, lowest=0.03)
    style.letter([axes, lower])
    legends.above(figure)
    caption = (
        "MD at κ = 0 against closed forms, each drawn past its range to show where it fails. The corrected "
        "Landau-Spitzer form is a/(Γ^2.5 ln(b/Γ^1.5)), and the extended one has ln(1 + b/Γ^1.5). Refits are "
        "to these results. (b) Each formula's difference from the MD points, as far as ±38%. Their standard "
        f"deviations make the grey band. {marks.box_caveat(rows)}"
    )
    return Drawing(figure, "Practical fits", caption, notes)


def theories(results: Results) -> Drawing:
    rows, notes = _liquid(results)
    figure, (axes,) = style.new_figure(4.7)
    if not _coulomb_md(axes, rows):
        notes.append("The theories are for κ = 0; compare them with the paper's Table II.")
    _landau_spitzer(axes)
    axes.plot(_EPT_GAMMAS, theory.viscosity("ept", _EPT_GAMMAS), **_EPT)
    plain = theory.viscosity("tanaka_ichimaru", _TI_PLAIN_GAMMAS)
    bridged = theory.viscosity("tanaka_ichimaru_bridge", _TI_BRIDGE_GAMMAS)
    gamma = np.r_[_TI_PLAIN_GAMMAS, _TI_BRIDGE_GAMMAS]
    axes.plot(gamma, np.r_[plain, bridged], color=PURPLE, ls=(0, (6, 1.5, 1, 1.5)), label="Tanaka-Ichimaru")
    axes.plot(
        _FINE, theory.viscosity("wallenborn_baus", _FINE), color=BLACK, lw=0.9, label="Wallenborn-Baus, closed form"
    )
    gaussian = theory.viscosity("vieillefosse_hansen", _VH_GAMMAS)
    axes.plot(_VH_GAMMAS, gaussian, color=ORANGE, ls=(0, (2.5, 1.2)), label="Vieillefosse-Hansen")
    for name, marker, colour in zip(THEORY_SOURCES, "^D", (BLACK, ORANGE), strict=True):
        points = published_theory(name)
        axes.plot(points.gamma, points.value, marker, color=colour, mfc="none", ms=5, label=f"{name}, as published")
    axes.set_xlabel(style.GAMMA_LABEL)
    _frame(axes, rows, lowest=0.01)
    legends.above(figure)
    sources = " and ".join(f"{name} ({source})" for name, source in THEORY_SOURCES.items())
    caption = (
        "MD at κ = 0 against theory. Effective potential theory uses the plain HNC g(r), and gives only the "
        "kinetic part. Tanaka-Ichimaru is η₀/(2Ξ), half of what the paper prints, with the bridge function "
        f"from Γ = 6 up; it diverges where Ξ changes sign. Open markers are the published points of {sources}. "
        "The line through the first is its closed form. That through the second is computed here, from a Gaussian "
        f"J(t) with the J(0) and J″(0) of the HNC structure. {marks.box_caveat(rows)}"
    )
    return Drawing(figure, "Kinetic theories", caption, notes)


def local_field() -> Drawing:
    figure, (axes,) = style.new_figure(3.9)
    ratios = []
    for gamma, colour in ((0.01, BLACK), (0.1, VERMILION), (1, SKY)):
        structure = theory.solve_hnc(gamma)
        k = np.geomspace(0.01, min(10 / gamma, structure.k[-1] / 2), 200)
        hnc = 1 - np.interp(k, np.r_[0, structure.k], np.r_[0, structure.local_field])
        axes.plot(k, hnc, color=colour, lw=1.6, label=f"Γ = {gamma:g}, HNC")
        axes.plot(k, np.exp(-gamma * k), "--", color=colour, lw=1.1, label=f"Γ = {gamma:g}, exp(−Γ$ka$)")
        ratios.append(f"{np.interp(-0.5, -hnc, k) * gamma / np.log(2):.1f} at Γ = {gamma:g}")
    axes.set(xlabel="Wavenumber $k$  ($1/a$)", ylabel="Local field factor $1 - G(k)$")
    axes.margins(x=0)
    style.log_axes(axes, y=False)
    legends.above(figure)
    caption = (
        "The local field correction G(k) of the Coulomb plasma from the HNC equations, against the "
        "weak-coupling approximation 1 − G = exp(−Γka). No MD enters. HNC falls to one half at a higher "
        f"wavenumber, by a factor of {', '.join(ratios)}."
    )
    return Drawing(figure, "Local field correction", caption)


def contributions(results: Results) -> Drawing:
    rows, notes = _liquid(results)
    kappa = rows[0].kappa if rows else 0.0
    figure, (axes,) = style.new_figure(4.7)
    marks.measured(axes, rows, zorder=4.5, label="total")
    marks.measured(axes, rows, "eta_kinetic", color=BLACK, marker="s", mfc="none", ms=5, mew=0.6, label="kinetic")
    marks.measured(axes, rows, "eta_potential", color=ORANGE, marker="^", mfc="none", ms=5, label="potential")
    cross, error = marks.values(rows, "eta_cross"), marks.values(rows, "eta_cross_error")
    for sign, marker, label in ((1, "P", "cross term"), (-1, "v", "minus the cross term")):
        size = np.where(sign * cross > 2 * error, sign * cross, np.nan)
        marks.with_bars(axes, rows, size, error, color=PURPLE, marker=marker, mfc="none", zorder=3, label=label)
    ept = theory.viscosity("ept", _EPT_GAMMAS, kappa)
    if np.isfinite(ept).any():
        axes.plot(_EPT_GAMMAS, ept, **_EPT)
    else:
        notes.append("Effective potential theory is not solved at this κ.")
    if kappa == 0:
        _landau_spitzer(axes)
    axes.set_xlabel(style.GAMMA_LABEL)
    _frame(axes, rows, lowest=min(0.01, axes.dataLim.minposy) / 2)
    legends.above(figure)
    caption = (
        f"The parts of η* at κ = {kappa:g}. The kinetic-potential cross term, which the paper found "
        "negligible, is drawn where it is more than two standard deviations from zero. Effective potential "
        "theory counts binary collisions alone, so it is a theory of the kinetic part. The potential part is absent "
        f"where the samples are too far apart to resolve a collision. {marks.box_caveat(rows)}"
    )
    return Drawing(figure, "Kinetic and potential parts", caption, notes)


def _liquid(results: Results) -> tuple[list[Row], list[str]]:
    return least_screened([row for row in results.primary() if row.usable])


def _coulomb_md(axes: Axes, rows: Sequence[Row]) -> bool:
    """Draw our points. If they are not at κ = 0, add the paper's and return False."""
    marks.measured(axes, rows, label=marks.our_label(rows))
    coulomb = bool(rows) and rows[0].kappa == 0
    if not coulomb:
        axes.plot(*marks.paper_points([], 0), label="Daligault et al., κ = 0", **marks.PAPER_LOOK)
    return coulomb


def _landau_spitzer(axes: Axes) -> None:
    model = "landau_spitzer_corrected"
    axes.plot(_FINE, _before_pole(model, theory.viscosity(model, _FINE, extrapolate=True)), **_LANDAU_SPITZER)


def _before_pole(model: str, eta: np.ndarray) -> np.ndarray:
    """Two forms climb to a pole. Cut them on the way up, before they cross the other curves."""
    if model not in ("landau_spitzer_corrected", "paper_fit"):
        return eta
    rising = np.arange(len(eta)) > np.nanargmin(eta)
    return np.where(rising & (eta > 10 * np.nanmin(eta)), np.nan, eta)


def _frame(axes: Axes, rows: Sequence[Row], lowest: float) -> None:
    """The paper's range of Γ and η*, widened to hold the rows."""
    gamma = np.r_[0.08, marks.gammas(rows), 200]
    eta = np.r_[2 * lowest, marks.values(rows, "eta"), 150]
    axes.set(xlim=(gamma.min() / 1.3, gamma.max() * 1.3), ylim=(eta.min() / 2, eta.max() * 2))
    axes.set_ylabel(style.BOX_ETA_LABEL)
    style.log_axes(axes)
