"""Find the points that a figure wants, or the nearest that the grid has, with a note that says so."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment

from ocpflow.results.rows import Row


def least_screened(rows: Sequence[Row]) -> tuple[list[Row], list[str]]:
    """Return the rows at κ = 0, or else those at the smallest κ, and notes for the figure that say so."""
    if not rows:
        return [], ["The grid has no equilibrium run that this figure can use."]
    kappa = min(row.kappa for row in rows)
    notes = [f"The grid has no usable run at κ = 0, so κ = {kappa:g} is drawn."] if kappa else []
    return [row for row in rows if row.kappa == kappa], notes


def nearest(rows: Sequence[Row], gammas: Sequence[float]) -> tuple[list[Row], list[str]]:
    """Return a different row for each of `gammas`, as far as the rows go, and notes on any that stand in.

    The rows are those nearest in ln Γ at the smallest κ. Frozen rows are used only if there are no others.
    """
    rows, notes = least_screened([row for row in rows if not row.frozen] or rows)
    if not rows:
        return rows, notes
    distance = np.log(np.divide.outer(gammas, [row.gamma for row in rows])) ** 2
    distance[distance == 0] = -1e6  # a point that the figure asks for is never traded away
    chosen = sorted((rows[j] for j in linear_sum_assignment(distance)[1]), key=lambda row: row.gamma)
    drawn = [row.gamma for row in chosen]
    if drawn != list(gammas):
        notes.append(f"The paper shows Γ = {listed(gammas)}; the nearest that this grid offers is Γ = {listed(drawn)}.")
    notes += [f"Γ = {row.gamma:g} is flagged: {', '.join(row.flag_names)}." for row in chosen if row.flag_names]
    return chosen, notes


def listed(numbers: Sequence[float]) -> str:
    """Write numbers as a list in prose, such as "1, 20 and 175"."""
    *first, last = (f"{number:g}" for number in numbers)
    return f"{', '.join(first)} and {last}" if first else last
