"""Fig. 16: the viscosity and the diffusion of mixtures."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes

from ocpflow.report.figures import legends, marks, style
from ocpflow.report.figures.style import BLACK, Drawing, Look
from ocpflow.results.rows import Results, Row

MOST_SERIES = 6
_TITLE = "Mixtures"


def mixtures(results: Results) -> Drawing:
    """Draw a row of panels for each series of mixtures: η*, and each species' D* with the interdiffusion."""
    rows = [row for row in results.mixtures if row.longest]
    liquid = [row for row in rows if row.usable and not row.result.settings.shear_rate]
    notes = []
    if left_out := len(rows) - len(liquid):
        notes.append(f"Frozen, demixed or without an η* at zero shear rate: {left_out} of the {len(rows)} points.")
    series = _series(liquid)
    if not series:
        return style.nothing_to_draw(_TITLE, notes)
    if len(series) > MOST_SERIES:
        notes.append(f"The first {MOST_SERIES} of {len(series)} series are drawn; tables/mixtures.csv has them all.")
    series = series[:MOST_SERIES]
    figure, panels = style.new_figure(2.6 * len(series), len(series), 2)
    for left, right, group in zip(panels[::2], panels[1::2], series, strict=True):
        _draw_series(left, right, group)
    style.letter(figure.axes)
    caption = (
        "Left: the shear viscosity of the simulated box. Right: each species' self-diffusion D*, corrected to an "
        "infinite system, and for two species the Maxwell-Stefan interdiffusion Đ* of the box. Γ and the units are "
        f"those of each mixture's mean charge and mean mass, and fractions are by number. {marks.BARS}"
    )
    return Drawing(figure, _TITLE, caption, notes)


def _series(rows: Sequence[Row]) -> list[list[Row]]:
    """Group by κ and ions. A group with one point for each composition stays whole; others split by composition."""
    families: dict[object, dict[object, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        species = row.result.settings.species
        families[row.kappa, tuple((each.charge, each.mass) for each in species)][species].append(row)
    series = []
    for compositions in families.values():
        groups = list(compositions.values())
        scan = all(len(group) == 1 for group in groups)
        series += [[group[0] for group in groups]] if scan else groups
    return series


def _draw_series(left: Axes, right: Axes, rows: Sequence[Row]) -> None:
    species = rows[0].result.settings.species
    fractions = np.array([[each.fraction for each in row.result.settings.species] for row in rows])
    spans = np.ptp(fractions, axis=0).round(6)
    varied = np.flatnonzero(spans == spans.max())[-1]  # of two species, the second
    scan, gamma = bool(spans.any()), marks.gammas(rows)
    x = fractions[:, varied] if scan else gamma
    ions = [f"Z = {each.charge:g}, m = {each.mass:g}" for each in species]

    marks.measured(left, rows, x=x)
    for index, marker in zip(range(len(species)), cycle("os^Dv<>p")):
        entries = [row.result.species[index] if row.result.species else None for row in rows]
        found = np.array([(each.diffusion, each.diffusion_error) if each else (None, None) for each in entries], float)
        share = "" if scan else f"\n{100 * species[index].fraction:.3g}%"
        look: Look = {"color": BLACK, "marker": marker, "mfc": "none", "ms": 5, "label": ions[index] + share}
        marks.with_bars(right, rows, np.where(found[:, 0] > 0, found[:, 0], np.nan), found[:, 1], x=x, **look)
    marks.measured(right, rows, "interdiffusion", x=x, zorder=3, label="Đ* of the box")

    labels = "; ".join(dict.fromkeys(row.label for row in rows if row.label))
    name = style.plain(labels or "Z = " + ", ".join(f"{each.charge:g}" for each in species), 26)
    state = f"κ = {rows[0].kappa:g}"
    if scan:
        state += f", Γ = {gamma.min():.4g}" + (f" to {gamma.max():.4g}" if np.ptp(gamma) else "")
    left.set(title=f"{name}\n{state}", ylabel=style.BOX_ETA_LABEL)
    right.set_ylabel("Diffusion  ($a^2 \\omega_p$)")
    if right.has_data():
        legends.beside(right, right, fontsize=7, handlelength=1)
    else:
        right.remove()
    for axes in (left, right):
        axes.set_xlabel(f"Fraction of {ions[varied]}" if scan else "Coupling Γ of the mean ion")
        if axes.has_data():
            style.log_axes(axes, x=not scan)
