"""Figs. 2 to 5: the stress autocorrelation, and the sum rules for its initial value."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy.interpolate import PchipInterpolator

from ocpflow.model import units
from ocpflow.report.figures import legends, marks, style
from ocpflow.report.figures.selection import least_screened, nearest
from ocpflow.report.figures.style import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, VERMILION, Drawing, Look
from ocpflow.report.tables.writers import with_error
from ocpflow.results.rows import PointResult, Results, Row

J_UNIT = "$m^2 a^4 \\omega_p^4$"
BCC_ENERGY = -0.895929  # u/(Γ kT) of the static lattice
PAPER_SLOPE = -1.2  # of ln J(0) against ln Γ at strong coupling
_SHIFT = 0.2  # from one autocorrelation to the next, as a share of J(0)
_DOTS = 10  # later samples lie too close together to mark
_LENGTHS = (  # from the longest down
    (BLACK, "-"),
    (BLUE, (0, (6, 1.5))),
    (GREEN, (0, (5, 1.2, 1, 1.2))),
    (VERMILION, (0, (2.5, 1.2))),
    (PURPLE, (0, (1, 1))),
    (ORANGE, (0, (4, 1, 1, 1, 1, 1))),
)
_RULE_TITLES = {
    "kin-kin": "kinetic × kinetic",
    "sr-pot": "short-range × potential",
    "kin-pot": "kinetic × potential",
}
_BAND = "The band is one standard deviation of their difference, so about two dots in three should lie in it."
_PREFIXES = "Each length is the opening stretch of one run, so neighbours are not independent."


def autocorrelation(results: Results) -> Drawing:
    """Draw Fig. 2: J(t)/J(0) and its running integral for several run lengths, at three values of Γ."""
    rows, notes = nearest([r for r in results.primary() if len(_longest(r).correlation)], (0.5, 30, 120))
    title = "Autocorrelation and running integral"
    if not rows:
        return style.nothing_to_draw(title, notes)
    figure, axes = style.new_figure(0.4 + 2.3 * len(rows), len(rows), 2)
    for left, right, row in zip(axes[::2], axes[1::2], rows, strict=True):
        _correlation_panels(left, right, row)
    style.letter(axes)
    caption = (
        "Left: the shear-stress autocorrelation J(t) of the simulated box for several run lengths, each moved up by "
        f"{_SHIFT} from the next longer. Right: its running integral, which levels off at η* only in a long run. Dots "
        "mark the longest run's first stored times. The curves through the samples are monotone cubics, which add no "
        "maximum or minimum, and are level at t = 0 on the left because J(t) is even. The grey band is the longest "
        f"run's standard deviation, and the level line and band are that box's η* and its error. {_PREFIXES} Time is "
        "linear at first, then logarithmic."
    )
    return Drawing(figure, title, caption, notes)


def _through(time: pd.Series, values: pd.Series, even: bool = False) -> tuple[np.ndarray, np.ndarray]:
    """A curve through every sample that stays between each two neighbours. An even one is level at t = 0."""
    known = np.isfinite(values)
    t, y = time[known].to_numpy(), values[known].to_numpy()
    if len(t) < 2:
        return t, y
    fine = np.interp(np.arange(8 * len(t) - 7) / 8, np.arange(len(t)), t)
    if even:
        t, y = np.r_[-t[1], t], np.r_[y[1], y]
    return fine, PchipInterpolator(t, y)(fine)


def _correlation_panels(left: Axes, right: Axes, row: Row) -> None:
    run = _longest(row)
    lengths = list(run.correlation.groupby("t_run"))[::-1]
    whole = lengths[0][1]
    for index, ((t_run, curve), (colour, dashes)) in enumerate(zip(lengths, _LENGTHS, strict=False)):
        look: Look = {"color": colour, "ls": dashes, "lw": 1.0, "zorder": 9 - index}
        left.axhline(index * _SHIFT, color="#999999", lw=0.5)
        shifted = curve["j"] / whole["j"].iloc[0] + index * _SHIFT
        left.plot(*_through(curve["t"], shifted, even=True), label=f"{t_run:.0f}", **look)
        right.plot(*_through(curve["t"], curve["eta"]), **look)
    for axes, samples in ((left, whole["j"] / whole["j"].iloc[0]), (right, whole["eta"])):
        axes.plot(whole["t"].head(_DOTS), samples.head(_DOTS), "o", color=BLACK, ms=2.5, zorder=10)
    time, low = _through(whole["t"], whole["eta"] - whole["eta_error"])
    _, high = _through(whole["t"], whole["eta"] + whole["eta_error"])
    right.fill_between(time, low, high, color=GREY, alpha=0.25, lw=0)
    eta, error = run.result.eta, run.result.eta_error
    if np.isfinite(eta + error):
        right.axhspan(eta - error, eta + error, color=SKY, alpha=0.35, lw=0)
        right.axhline(eta, color=SKY, lw=0.8)
        right.set_title(f"$\\eta^*$ = {with_error(eta, error)}")

    left.set(title=marks.title_of(row), ylabel="$J(t)/J(0)$, shifted")
    left.grid(False)
    legends.beside(right, left, title="Run length\n($1/\\omega_p$)", fontsize=7, title_fontsize=7, reverse=True)
    right.set(ylabel="Running $\\eta^*$  ($m n a^2 \\omega_p$)", ylim=(0, None))
    for axes in (left, right):
        style.lag_axis(axes, whole["t"].max())


def sum_rule(results: Results) -> Drawing:
    """Draw Fig. 3: J(0) per particle and its sum rule against run length, at three values of Γ."""
    rows, notes = nearest(_with_sum_rules(results), (1, 20, 175))
    panels = [(row, "total", marks.title_of(row)) for row in rows]
    caption = (
        "The initial value J(0) of the autocorrelation, per particle in the simulated box, against run length (dots), "
        f"and the sum rule evaluated with the same run's g(r) (dashed). {_BAND} {_PREFIXES}"
    )
    return _rule_figure(panels, "Sum rule against run length", caption, notes)


def sum_rule_parts(results: Results) -> Drawing:
    """Draw Fig. 5: three parts of J(0) and their sum rules against run length, at one Γ."""
    rows, notes = nearest(_with_sum_rules(results), (2,))
    panels = [(row, rule, f"{name}:  {marks.title_of(row)}") for row in rows for rule, name in _RULE_TITLES.items()]
    caption = (
        "Three parts of J(0), per particle in the simulated box, against run length (dots), and their sum rules "
        "(dashed): (kT)² for the kinetic part, an integral over g(r) for the short-range stress times the whole "
        f"potential stress, and zero for the cross term. {_BAND} {_PREFIXES}"
    )
    return _rule_figure(panels, "Parts of the sum rule", caption, notes)


def _rule_figure(panels: list[tuple[Row, str, str]], title: str, caption: str, notes: list[str]) -> Drawing:
    if not panels:
        return style.nothing_to_draw(title, notes)
    figure, axes = style.new_figure(0.7 + 1.8 * len(panels), len(panels), sharex=True)
    for each, (row, rule, heading) in zip(axes, panels, strict=True):
        rules = _longest(row).sum_rules
        _rule_panel(each, rules[rules["rule"] == rule], style.kappa_look(row.kappa))
        each.set_title(heading)
    axes[-1].set_xlabel(style.RUN_LABEL)
    style.log_axes(axes[-1], y=False)
    style.letter(axes)
    legends.above(figure)
    return Drawing(figure, title, caption, notes)


def _rule_panel(axes: Axes, rule: pd.DataFrame, look: Look) -> None:
    largest = rule["measured"].abs().max()
    power = math.floor(math.log10(largest)) if 0 < largest < 0.1 else 0  # keeps rows of zeros out of the ticks
    t_run = rule["t_run"]
    measured, expected, error = (rule[name] / 10.0**power for name in ("measured", "expected", "error"))
    axes.plot(t_run, measured, ls="none", zorder=4, label="from the stress", **look)
    axes.plot(t_run, expected, "--", color=BLACK, lw=1, label="sum rule")
    axes.fill_between(t_run, expected - error, expected + error, color=GREY, alpha=0.2, lw=0, label="±1σ")
    axes.set_ylabel(f"$J(0)/N$\n({f'$10^{{{power}}}$ ' if power else ''}{J_UNIT})")


def shear_modulus(results: Results) -> Drawing:
    """Draw Fig. 4: J(0) per particle against Γ, with its limits for an ideal gas and for a static lattice."""
    rows, notes = least_screened([row for row in results.primary() if row.result.j0 and not row.frozen])
    title = "Initial value of the autocorrelation"
    if not rows:
        return style.nothing_to_draw(title, notes)
    figure, (axes, lower) = style.new_figure(5.2, 2, sharex=True, height_ratios=(3, 1))
    span = marks.gammas(rows)
    gamma = np.geomspace(span.min() / 2, span.max() * 2, 50)
    marks.measured(axes, rows, "j0", label=marks.our_label(rows))
    j0, error, rule = (marks.values(rows, name) for name in ("j0", "j0_error", "j0_sum_rule"))
    marks.with_bars(lower, rows, 100 * (j0 / rule - 1), 100 * error / rule)
    lower.axhline(0, color=GREY, lw=0.6)
    weak = gamma[gamma <= max(40, 4 * span.min())]
    axes.plot(weak, (units.CHARGE_SQUARED / weak) ** 2, "--", color=BLACK, lw=1, label="ideal gas: 1/(9Γ²)")
    caption = (
        f"J(0) per particle in {marks.boxes(rows)}, against Γ. It equals kT G/n, where G is the high-frequency "
        "shear modulus, and falls as 1/(9Γ²) at weak coupling."
    )
    if rows[0].kappa == 0 and span.max() >= 20:
        strong = gamma[gamma >= 2]
        slope = j0[-1] * (strong / span[-1]) ** PAPER_SLOPE
        axes.plot(strong, slope, "-", color=VERMILION, lw=1, label="the paper's slope: $\\Gamma^{-1.2}$")
        lattice = -2 / 15 * BCC_ENERGY * strong * (units.CHARGE_SQUARED / strong) ** 2
        axes.plot(strong, lattice, ":", color=GREY, label="static lattice: $0.01327/\\Gamma$")
        caption += (
            " The paper's strong-coupling slope is drawn through the last point. The true limit goes as 1/Γ, "
            "from G = n kT (1 − 2u/15) with u the Madelung energy over kT."
        )
    caption += " (b) The difference from the sum rule, evaluated with each run's own g(r)."
    axes.set_ylabel(f"$J(0)/N$  ({J_UNIT})")
    lower.set(xlabel=style.GAMMA_LABEL, ylabel="Difference from\nthe sum rule  (%)")
    style.log_axes(axes)
    style.letter([axes, lower])
    legends.above(figure)
    return Drawing(figure, title, f"{caption} {marks.BARS}", notes)


def _longest(row: Row) -> PointResult:
    """The longest of the replicas that the row's value is made of."""
    pooled = [run for run in row.runs if run.result.settings.seed in row.result.seeds] or row.runs
    return max(pooled, key=lambda run: run.result.t_run)


def _with_sum_rules(results: Results) -> list[Row]:
    return [row for row in results.primary() if len(_longest(row).sum_rules)]
