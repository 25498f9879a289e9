"""Does η* change with the box, the time step, the force tolerance or the method?"""

import numpy as np
import pandas as pd

from benchmarks.campaign.printing import change, eta, percent, table
from calibration.shipped import is_automatic, line, weighted_mean
from ocpflow.model.method import GREEN_KUBO, REVERSE_NEMD
from ocpflow.report.tables.writers import with_error
from ocpflow.results.rows import Row

CHECKED, FAST_PARTICLES = (1.0, 20.0, 150.0), 500


def fast(rows: list[Row], gamma: float, kappa: float = 0.0, particles: int = FAST_PARTICLES) -> Row | None:
    """The Green-Kubo row on automatic settings."""
    for row in rows:
        is_wanted = (row.gamma, row.kappa, row.result.settings.particles) == (gamma, kappa, particles)
        if is_wanted and row.result.method == GREEN_KUBO and is_automatic(row):
            return row
    return None


def labelled(rows: list[Row], label: str) -> list[Row]:
    return [row for row in rows if row.label == label]


def excess_at_500(by_size: dict[int, Row], power: float) -> tuple[float, float]:
    """How far N = 500 lies above an infinite box, if ln η* is linear in N to the minus `power`."""
    values, errors = np.array([(row.result.eta, row.result.eta_error) for row in by_size.values()]).T
    smallness = (FAST_PARTICLES / np.array(list(by_size))) ** power
    slope, _ = line(smallness, np.log(values), errors / values)
    return slope.value, slope.error


def sizes(rows: list[Row]) -> None:
    counts = sorted({row.result.settings.particles for row in rows if row.result.method == GREEN_KUBO})
    lines = []
    for kappa, gamma in [*((0, gamma) for gamma in (0.1, *CHECKED)), (2, 402)]:
        found = {count: fast(rows, gamma, kappa, count) for count in counts}
        liquid = {count: row for count, row in found.items() if row and row.usable}
        fits = [percent(*excess_at_500(liquid, power)) if len(liquid) > 2 else "" for power in (1, 1 / 3)]
        lines.append([kappa, gamma, *map(eta, found.values()), *fits])
    table(["κ", "Γ", *(f"N = {count}" for count in counts), "bias if ∝ 1/N", "if ∝ 1/L"], lines)


def steps_and_tolerances(rows: list[Row]) -> None:
    changes = {
        label: {
            (row.kappa, row.gamma): change(row, base)
            for row in labelled(rows, label)
            if (base := fast(rows, row.gamma, row.kappa))
        }
        for label in ("half the time step", "half the tolerance")
    }
    points = sorted({point for found in changes.values() for point in found})
    lines = []
    for label, found in changes.items():
        if not found:
            continue
        pooled = weighted_mean(*np.array(list(found.values())).T)
        mean = percent(pooled.value, pooled.error)
        lines.append([label, *(percent(*found[point]) if point in found else "" for point in points), mean])
    headings = [f"κ = {kappa:g}, Γ = {gamma:g}" for kappa, gamma in points]
    table(["change of η* with", *headings, "weighted mean"], lines)


def pooled_sum_rules(row: Row) -> pd.DataFrame:
    """Each rule's miss, its error and its expected value, over the replicas weighted by their lengths."""
    lengths = np.array([run.result.t_run for run in row.runs])
    weighted = pd.concat(
        run.sum_rules.groupby("rule")[["measured", "expected", "error"]].last() * weight
        for run, weight in zip(row.runs, lengths / lengths.sum(), strict=True)
    ).groupby("rule")
    pooled = weighted.sum()
    return pooled.assign(miss=pooled["measured"] - pooled["expected"], error=weighted["error"].agg(np.linalg.norm))


def worst_sum_rule(row: Row) -> str:
    rules = pooled_sum_rules(row)
    sigmas = (rules["miss"] / rules["error"]).abs()
    return f"{sigmas.max():.1f} σ (`{sigmas.idxmax()}`)"


def sum_rule_against_step(rows: list[Row]) -> None:
    """The miss of `sr-pot`, as a share of itself, wherever close pairs get short steps."""
    lines = []
    for finer in labelled(rows, "half the time step") + labelled(rows, "plain Verlet"):
        base = fast(rows, finer.gamma, finer.kappa, finer.result.settings.particles)
        if base and base.result.settings.core_radius:
            rules = [pooled_sum_rules(row).loc["sr-pot"] for row in (base, finer)]
            misses = [percent(*rule[["miss", "error"]] / rule["expected"], digits=2) for rule in rules]
            lines.append([finer.kappa, finer.gamma, misses[0], finer.label, misses[1]])
    table(["κ", "Γ", "`fast`", "with", "miss"], lines)


def plain_steps(rows: list[Row]) -> None:
    lines = []
    for plain in labelled(rows, "plain Verlet") + labelled(rows, "paper protocol"):
        same_size = fast(rows, plain.gamma, particles=plain.result.settings.particles)
        for row in (plain, same_size or fast(rows, plain.gamma)):
            result, settings = row.result, row.result.settings
            run = [row.gamma, row.label or "`fast`", settings.particles, settings.dt, round(result.t_run)]
            lines.append([*run, eta(row), with_error(result.j0, result.j0_error), worst_sum_rule(row)])
    table(["Γ", "run", "N", "dt", "t_run", "η*", "J(0)/N", "worst sum rule"], lines)


def paper_protocol(rows: list[Row], paper: Row) -> None:
    """The run with the paper's box, step and length, beside its Table II and the campaign's runs of that state."""
    result, alike = paper.result, [row for row in rows if (row.gamma, row.kappa) == (paper.gamma, paper.kappa)]
    lines = [["the paper's Table II", result.settings.particles, result.settings.dt, paper.eta_paper, ""]]
    for row in (paper, *alike):
        own, name = row.result, "its box, step and length" if row is paper else f"`fast`, {row.result.method}"
        rules = worst_sum_rule(row) if own.method == GREEN_KUBO else ""
        lines.append([name, own.settings.particles, own.settings.dt, eta(row), rules])
    table(["", "N", "dt", "η*", "worst sum rule"], lines)
    print(f"\nΓ = {result.gamma_measured:.2f}, drift {result.energy_drift:.3%}, flags: {result.flags}")
    print(f"plateau {with_error(result.eta_plateau, result.eta_plateau_error)} from {result.plateau_time:.0f}/ω_p")


def shear_flow(rows: list[Row]) -> None:
    lines = []
    for row in sorted(rows, key=lambda row: row.gamma):
        if row.result.method == REVERSE_NEMD:
            base, settings = fast(rows, row.gamma, row.kappa), row.result.settings
            interval = f"{settings.swap_interval:.1f}"
            rate = f"{row.result.shear_rate:.4f}"
            lines.append(
                [row.gamma, settings.particles, interval, rate, eta(row), eta(base), percent(*change(row, base))]
            )
    table(["Γ", "N", "time between swaps", "shear rate", "reverse NEMD", "Green-Kubo", "difference"], lines)
