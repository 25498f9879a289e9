"""The campaign against the paper, and the questions that the paper left open."""

from itertools import combinations

import numpy as np
from printing import eta, percent, table
from scipy.stats import chi2

from ocpflow.report.tables.writers import with_error
from ocpflow.results.rows import Results, Row

BASIN = 1.6  # a minimum is fitted to the points less than this many times the lowest
DRAWS = 4000


def columns(rows: list[Row], quantity: str) -> np.ndarray:
    """Γ, the quantity and its error."""
    return np.array(
        [(row.gamma, getattr(row.result, quantity), getattr(row.result, f"{quantity}_error")) for row in rows]
    ).T


def agreement(results: Results) -> None:
    shared = [row for row in results.primary() if row.eta_paper and row.usable]
    lines = []
    for kappa in sorted({row.kappa for row in results.rows}):
        rows = [row for row in results.primary(kappa) if row.usable]
        gamma, values, errors = columns(rows, "eta")
        relative = 100 * errors / values
        cells = [kappa, len(rows), f"{gamma.min():g}-{gamma.max():g}", f"{np.median(relative):.1f}%"]
        ratios = np.log([row.result.eta / row.eta_paper for row in shared if row.kappa == kappa])
        against = ["", "", ""]
        if len(ratios):
            mean = percent(ratios.mean(), ratios.std(ddof=1) / np.sqrt(len(ratios)))
            against = [len(ratios), mean, f"{np.sqrt(np.mean(ratios**2)):.1%}"]
        lines.append([*cells, f"{relative.max():.1f}%", *against])
    table(["κ", "points", "Γ", "median error", "largest", "in the paper", "mean difference", "rms"], lines)

    _, values, errors = columns(shared, "eta")
    sigmas = np.abs([row.paper_sigmas for row in shared])
    print(f"\nOf the paper's {len(shared)} points, {np.sum(errors <= 0.02 * values)} have an error of at most 2%.")
    print("Within 1, 2 and 3 combined σ of it:", *(np.sum(sigmas <= limit) for limit in (1, 2, 3)), "\n")
    table(
        ["κ", "Γ", "each seed", "pooled", "paper", "σ"],
        (
            [row.kappa, row.gamma, each_seed(row), eta(row), row.eta_paper, f"{row.paper_sigmas:+.1f}"]
            for row in shared
            if abs(row.paper_sigmas) > 3
        ),
    )


def each_seed(row: Row) -> str:
    return ", ".join(with_error(run.result.eta, run.result.eta_error) for run in row.runs)


def near_melting(results: Results) -> None:
    table(
        ["Γ", "seed", "t_run", "η*", "highest Q6", "D*", "flags"],
        (
            [
                row.gamma,
                result.settings.seed,
                round(result.t_run),
                with_error(result.eta, result.eta_error),
                f"{result.bond_order:.3f}",
                with_error(result.diffusion, result.diffusion_error),
                "; ".join(result.flags),
            ]
            for row in results.primary(0)
            for result in (run.result for run in row.runs)
            if row.gamma >= 175
        ),
    )


def minima(results: Results) -> None:
    """A cubic in ln Γ through ln η*. The errors are the scatter of refits to values drawn within their errors."""
    random, lines = np.random.default_rng(1), []
    for kappa in sorted({row.kappa for row in results.rows}):
        points = columns([row for row in results.primary(kappa) if row.usable], "eta")
        gamma, values, errors = points[:, points[1] < BASIN * points[1].min()]
        degree = 3 if len(gamma) > 6 else 2
        x, y, sigma = np.log(gamma), np.log(values), errors / values
        drawn = np.column_stack([y, y[:, None] + sigma[:, None] * random.standard_normal((len(y), DRAWS))])
        coefficients = np.polyfit(x, drawn, degree, w=1 / sigma)
        fine = np.linspace(x.min(), x.max(), 1000)
        curves = np.vander(fine, degree + 1) @ coefficients
        places, depths = np.exp(fine[curves.argmin(axis=0)]), np.exp(curves.min(axis=0))
        misfit = np.sum(((np.polyval(coefficients[:, 0], x) - y) / sigma) ** 2)
        lines.append(
            [
                kappa,
                *(with_error(found[0], found[1:].std()) for found in (places, depths)),
                f"{len(gamma)}, Γ = {gamma.min():g}-{gamma.max():g}",
                f"{misfit:.1f}/{len(gamma) - degree - 1}",
            ]
        )
    table(["κ", "Γ at the minimum", "η* there", "points fitted", "χ²/freedoms"], lines)


def stokes_einstein(results: Results) -> None:
    """The widest range of ln Γ over which one constant passes a χ² test at 5%."""
    lines = []
    for kappa in sorted({row.kappa for row in results.rows}):
        gamma, values, errors = columns([row for row in results.primary(kappa) if row.usable], "stokes_einstein")
        spans = sorted(combinations(range(len(gamma)), 2), key=lambda ends: gamma[ends[0]] / gamma[ends[1]])
        for first, last in spans:
            inside, weights = values[first : last + 1], errors[first : last + 1] ** -2
            mean = np.average(inside, weights=weights)
            misfit, freedoms = np.sum(weights * (inside - mean) ** 2), last - first
            if chi2.sf(misfit, freedoms) > 0.05:
                constant = [f"{gamma[first]:g}-{gamma[last]:g}", with_error(mean, weights.sum() ** -0.5)]
                highest = f"{with_error(values[-1], errors[-1])} at Γ = {gamma[-1]:g}"
                lines.append([kappa, *constant, f"{misfit:.1f}/{freedoms}", highest])
                break
    table(["κ", "constant over Γ", "aDη/kT there", "χ²/freedoms", "near melting"], lines)
