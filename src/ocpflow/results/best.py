"""Choose, at each state of a results folder, the row that gives each transport coefficient best."""

from ocpflow.results.rows import Results, Row
from ocpflow.transport.summary import coefficient, labels


def states(results: Results) -> dict[tuple[float, float], list[Row]]:
    """Group the rows by (κ, Γ), in rising order. Openings of longer runs are left out."""
    grouped: dict[tuple[float, float], list[Row]] = {}
    for row in results.rows:
        if row.longest:
            grouped.setdefault((row.kappa, row.gamma), []).append(row)
    return grouped


def best_rows(results: Results, kappa: float, gamma: float) -> dict[str, Row]:
    """Return the best row of this state for each coefficient that a liquid run there has measured.

    The best has the least relative error among the rows with no flag, or else among all. A run at one shear rate
    measures the viscosity at that rate only, so it cannot give `eta`. `Results.infinite` chooses for `eta_infinite`.
    """
    liquid = [row for row in states(results)[kappa, gamma] if not row.frozen]
    at_rest = [row for row in liquid if not row.result.settings.shear_rate]
    best = {
        name: results.infinite(kappa, gamma) if name == "eta_infinite" else _least_error(at_rest, name)
        for name in labels()
    }
    return {name: row for name, row in best.items() if row}


def _least_error(rows: list[Row], name: str) -> Row | None:
    ranked = []
    for row in rows:
        found = coefficient(row.result, name)
        if found.value and found.error and found.value > 0:
            ranked.append(((bool(found.flags), found.error / found.value), row))
    return min(ranked, key=lambda pair: pair[0])[1] if ranked else None
