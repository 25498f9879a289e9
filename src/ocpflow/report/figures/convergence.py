"""Figs. 2 to 5: the stress autocorrelation, and the sum rules for its initial value."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ocpflow.model import units
from ocpflow.report.figures import marks, style
from ocpflow.report.figures.selection import least_screened, nearest
from ocpflow.report.figures.style import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, VERMILION, Drawing, Look
from ocpflow.report.tables.writers import with_error
from ocpflow.results.rows import PointResult, Results, Row

J_UNIT = "$m^2 a^4 \\omega_p^4$"
BCC_ENERGY = -0.895929  # u/(Γ kT) of the static lattice
PAPER_SLOPE = -1.2  # of ln J(0) against ln Γ at strong coupling
_SHIFT = 0.2  # from one autocorrelation to the next, as a share of J(0)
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
    panels = max(len(rows), 1)
    figure, axes = style.new_figure(0.6 + 2.3 * panels, panels, 2)
    for index, row in enumerate(rows):
        _correlation_panels(axes[2 * index], axes[2 * index + 1], row)
    for each in axes:
        each.set_xlabel("Time $t$  ($1/\\omega_p$)")
        if not rows:
            style.say_empty(each, "no correlation")
    caption = (
        f"Left: the shear-stress autocorrelation J(t) for several run lengths, each moved up by {_SHIFT} "
        "from the next longer. Right: its running integral, which levels off at η* only in a long run. The "
        "grey band is the longest run's standard deviation, and the blue line and band are that run's η* and "
        f"its error. {_PREFIXES} Time is linear at first, then logarithmic."
    )
    return Drawing(figure, "Autocorrelation and running integral", caption, notes)


def _correlation_panels(left: Axes, right: Axes, row: Row) -> None:
    run = _longest(row)
    lengths = list(run.correlation.groupby("t_run"))[::-1]
    whole = lengths[0][1]
    for index, ((t_run, curve), (colour, dashes)) in enumerate(zip(lengths, _LENGTHS, strict=False)):
        look: Look = {"color": colour, "ls": dashes, "lw": 1.0 if index else 1.4, "zorder": 9 - index}
        left.axhline(index * _SHIFT, color="#999999", lw=0.5)
        left.plot(curve["t"], curve["j"] / whole["j"].iloc[0] + index * _SHIFT, label=f"{t_run:.0f}", **look)
        right.plot(curve["t"], curve["eta"], **look)
    low, high = whole["eta"] - whole["eta_error"], whole["eta"] + whole["eta_error"]
    right.fill_between(whole["t"], low, high, color=GREY, alpha=0.25, lw=0)
    eta, error = run.result.eta, run.result.eta_error
    if np.isfinite(eta + error):
        right.axhspan(eta - error, eta + error, color=SKY, alpha=0.35, lw=0)
        right.axhline(eta, color=SKY, lw=0.8, label=f"$\\eta^*$ = {with_error(eta, error)}")
        right.legend(loc="lower right")

    left.set(title=marks.title_of(row), ylabel="$J(t)/J(0)$, shifted")
    left.title.set_in_layout(False)
    left.grid(False)
    left.legend(title="run length", loc="upper right", fontsize=7, title_fontsize=7, reverse=True, labelspacing=0.15)
    right.set(title=" ", ylabel="Running $\\eta^*$  ($m n a^2 \\omega_p$)", ylim=(0, None))
    for axes in (left, right):
        style.lag_axis(axes, whole["t"].max())


def sum_rule(results: Results) -> Drawing:
    """Draw Fig. 3: J(0) per particle and its sum rule against run length, at three values of Γ."""
    rows, notes = nearest(_with_sum_rules(results), (1, 20, 175))
    panels = [(row, "total", marks.title_of(row)) for row in rows]
    caption = (
        "The initial value J(0) of the autocorrelation, per particle, against run length (dots), and the sum "
        f"rule evaluated with the same run's g(r) (dashed). {_BAND} {_PREFIXES}"
    )
    return _rule_figure(panels, "Sum rule against run length", caption, notes)


def sum_rule_parts(results: Results) -> Drawing:
    """Draw Fig. 5: three parts of J(0) and their sum rules against run length, at one Γ."""
    rows, notes = nearest(_with_sum_rules(results), (2,))
    panels = [(row, rule, f"{name}:  {marks.title_of(row)}") for row in rows for rule, name in _RULE_TITLES.items()]
    caption = (
        "Three parts of J(0), per particle, against run length (dots), and their sum rules (dashed): (kT)² "
        "for the kinetic part, an integral over g(r) for the short-range stress times the whole potential "
        f"stress, and zero for the cross term. {_BAND} {_PREFIXES}"
    )
    return _rule_figure(panels, "Parts of the sum rule", caption, notes)


def _rule_figure(panels: list[tuple[Row, str, str]], title: str, caption: str, notes: list[str]) -> Drawing:
    count = max(len(panels), 1)
    figure, axes = style.new_figure(0.9 + 1.7 * count, count, sharex=True)
    for each, (row, rule, heading) in zip(axes, panels, strict=False):
        rules = _longest(row).sum_rules
        _rule_panel(each, rules[rules["rule"] == rule])
        each.set(title=heading, ylabel=f"$J(0)/N$  ({J_UNIT})")
    axes[-1].set_xlabel(style.RUN_LABEL)
    if panels:
        style.log_axes(axes[-1], y=False)
        entries = marks.legend_entries(axes[0])
        figure.legend(entries.values(), entries.keys(), loc="outside upper right", ncols=3)
        figure.align_ylabels()
    else:
        style.say_empty(axes[0], "no sum rules")
    return Drawing(figure, title, caption, notes)


def _rule_panel(axes: Axes, rule: pd.DataFrame) -> None:
    t_run, expected, error = rule["t_run"], rule["expected"], rule["error"]
    axes.plot(t_run, rule["measured"], "o", color=BLUE, zorder=4, label="from the stress")
    axes.plot(t_run, expected, "--", color=BLACK, lw=1, label="sum rule")
    axes.fill_between(t_run, expected - error, expected + error, color=SKY, alpha=0.3, lw=0, label="±1σ")
    axes.ticklabel_format(axis="y", style="plain")


def shear_modulus(results: Results) -> Drawing:
    """Draw Fig. 4: J(0) per particle against Γ, with its limits for an ideal gas and for a static lattice."""
    rows, notes = least_screened([row for row in results.primary() if row.result.j0 and not row.frozen])
    figure, (axes, lower) = style.new_figure(5.2, 2, sharex=True, height_ratios=(3, 1))
    span = marks.gammas(rows) if rows else np.array([0.1, 200])
    gamma = np.geomspace(span.min() / 2, span.max() * 2, 50)
    marks.measured(axes, rows, "j0", label=marks.our_label(rows))
    j0, error, rule = (marks.values(rows, name) for name in ("j0", "j0_error", "j0_sum_rule"))
    marks.with_bars(lower, rows, 100 * (j0 / rule - 1), 100 * error / rule)
    lower.axhline(0, color=GREY, lw=0.6)
    weak = gamma[gamma <= max(40, 4 * span.min())]
    axes.plot(weak, (units.CHARGE_SQUARED / weak) ** 2, "--", color=BLACK, lw=1, label="ideal gas: 1/(9Γ²)")
    caption = (
        "J(0) per particle against Γ. It equals kT G/n, where G is the high-frequency shear modulus, and "
        "falls as 1/(9Γ²) at weak coupling."
    )
    if rows and rows[0].kappa == 0 and span.max() >= 20:
        strong = gamma[gamma >= 2]
        slope = j0[-1] * (strong / span[-1]) ** PAPER_SLOPE
        axes.plot(strong, slope, "-", color=VERMILION, lw=1, label="the paper's slope: $\\Gamma^{-1.2}$")
        lattice = -2 / 15 * BCC_ENERGY * strong * (units.CHARGE_SQUARED / strong) ** 2
        axes.plot(strong, lattice, ":", color=GREY, label="static lattice: $0.01327/\\Gamma$")
        caption += (
            " The paper's strong-coupling slope is drawn through the last point. The true limit goes as 1/Γ, "
            "from G = n kT (1 − 2u/15) with u the Madelung energy over kT."
        )
    caption += " Below: the difference from the sum rule, evaluated with each run's own g(r)."
    axes.set_ylabel(f"$J(0)/N$  ({J_UNIT})")
    lower.set(xlabel=style.GAMMA_LABEL, ylabel="Difference from\nthe sum rule  (%)")
    figure.align_ylabels()
    style.log_axes(axes)
    marks.legend(axes)
    return Drawing(figure, "Initial value of the autocorrelation", f"{caption} {marks.BARS}", notes)


def _longest(row: Row) -> PointResult:
    """The longest of the replicas that the row's value is made of."""
    pooled = [run for run in row.runs if run.result.settings.seed in row.result.seeds] or row.runs
    return max(pooled, key=lambda run: run.result.t_run)


def _with_sum_rules(results: Results) -> list[Row]:
    return [row for row in results.primary() if len(_longest(row).sum_rules)]
