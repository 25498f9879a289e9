"""Fit the box correction of D* in a field to pairs of a small and a large box, and measure its doubt.

python -m calibration.magnetised_box

A large box's first slope is within a few percent of the infinite plasma's D*, so a pair tests most of the small box's
correction. The pairs whose large box is "held out" judge the correction. They help to size its doubt, so those that
are "last held out" judge that.
"""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import least_squares
from scipy.special import softmax

from calibration.magnetised_model import CAMPAIGN, shipped_runs
from calibration.magnetised_slopes import BOXES, TABLE
from calibration.writer import write
from ocpflow.model.formatting import significant
from ocpflow.results.mixture_comparison import HELD_OUT
from ocpflow.results.rows import load_results
from ocpflow.stats.green_kubo import Estimate
from ocpflow.transport.coefficients.diffusion import as_asked
from ocpflow.transport.magnetised import infinite_plasma as theory
from ocpflow.transport.magnetised.diffusion import KEYS
from ocpflow.transport.magnetised.long_waves import box_tails
from ocpflow.transport.result import Result

LAST_HELD_OUT = f"last {HELD_OUT}"
SMALL_BELOW = 10_000  # ions
# The fit starts from these, and weighs the pairs by them. The doubts are in the order of `Correction`.
FIRST_RANGE, FIRST_DOUBTS = [0.2, 1.0], {"shift": 0.05, "scatter": 0.005, "strong_field": 1.0}
CHOSEN = {
    "strong_turn": 2.0,
    "untested_doubt": 0.35,
    "rests_on": {
        "strong_turn": "the radians that an ion turns in a collision, from about which small boxes miss by far more",
        "untested_doubt": "judgement: the share of the shift that is in doubt for a mixture or another potential, "
        "whose sound and short waves the theory knows less well. It is several times a Yukawa plasma's",
    },
}


class Pair(NamedTuple):
    small: Result
    large: Result
    first_slopes: dict[str, Any]  # of the large box: its row of `magnetised_slopes`
    label: str  # of the large box


class Side(NamedTuple):
    """One box's D* of the infinite plasma, its noise, and what theory added to it. Each is a pair of directions."""

    value: np.ndarray
    noise: np.ndarray
    added: theory.Correction


def box_pairs() -> list[Pair]:
    """Each small box of the campaign or of its checks, with each large box at its state."""
    checks = [row for row in load_results(CAMPAIGN / "checks").magnetised if row.label in ("box", HELD_OUT)]
    small = [*shipped_runs(), *(row.result for row in checks if row.result.settings.particles < SMALL_BELOW)]
    table, found = pd.read_csv(TABLE, index_col="point").to_dict("index"), []
    for row in load_results(BOXES).magnetised:
        alike = (each for each in small if each.settings.state == row.state)
        found += [Pair(each, row.result, table[row.runs[0].name], row.label) for each in alike]
    return found


def _as_asked(entries: dict[str, Any], ending: str, result: Result) -> np.ndarray:
    """The two values and their noise. The doubt about the time step is left out, since both boxes share that step."""
    measured = (Estimate(entries[key + ending], entries[f"{key}{ending}_error"]) for key in KEYS)
    return np.transpose([(as_asked(each, result).value, each.error) for each in measured])


def sides(pair: Pair, fit: theory.Constants) -> tuple[Side, Side]:
    """The small and the large box. Both take the small one's viscosities, since its run is far longer."""
    entries, settings = vars(pair.small), pair.small.settings
    values, errors = _as_asked(entries, "_box", pair.small)
    fluid = theory.fluid_of(settings, entries, values, fit)
    assert fluid
    found, noise = theory.correction(fluid, settings), np.hypot(errors, theory.of_viscosities(fluid, entries, settings))
    small = Side(values + found.shift, noise, found)

    values, errors = _as_asked(pair.first_slopes, "", pair.large)
    fluid, settings = theory.fluid_of(settings, entries, values, fit), pair.large.settings
    assert fluid
    found = theory.correction(fluid, settings)
    shift = found.shift + box_tails(fluid, np.array([pair.first_slopes["window"]]), settings.particles)[:, 0]
    return small, Side(values + shift, errors, found._replace(shift=shift))


def differences(pairs: Sequence[Pair], fit: theory.Constants) -> np.ndarray:
    """Rows over each pair and direction, as shares of D*: the small box's miss, its noise, and each doubt's size."""
    columns = []
    for pair in pairs:
        small, large = sides(pair, fit)
        rows = small.value - large.value, np.hypot(small.noise, large.noise), *np.hypot(small.added, large.added)
        columns.append(np.array(rows) / large.value)
    return np.hstack(columns)


def total_errors(rows: np.ndarray, doubts: Mapping[str, float]) -> np.ndarray:
    """Of the misses in these `differences`."""
    _, noise, *sizes = rows
    return np.asarray(np.sqrt(noise**2 + np.square([doubts[name] for name in FIRST_DOUBTS]) @ np.square(sizes)))


def doubts_of(rows: np.ndarray) -> dict[str, float]:
    """The root of each doubt's mean square, weighed by the likelihood. One that the pairs cannot tell stays large."""
    miss, noise, *sizes = rows
    trials = np.array(list(product(*(np.linspace(0, 4 * each, 41) for each in FIRST_DOUBTS.values()))))
    variances = noise**2 + trials**2 @ np.square(sizes)
    weights = softmax(-np.sum(miss**2 / variances + np.log(variances), axis=-1) / 2)
    return {name: significant(each, 2) for name, each in zip(FIRST_DOUBTS, np.sqrt(weights @ trials**2), strict=True)}


def calibrate(pairs: Sequence[Pair]) -> dict[str, Any]:
    """`short_range`, and then the doubts that it leaves."""
    used = [pair for pair in pairs if not pair.label.endswith(HELD_OUT)]
    errors = total_errors(differences(used, {"short_range": FIRST_RANGE}), FIRST_DOUBTS)
    best = least_squares(lambda each: differences(used, {"short_range": each})[0] / errors, FIRST_RANGE, ftol=1e-4).x
    fit = {"short_range": [significant(each, 2) for each in best]}
    sizing = [pair for pair in pairs if pair.label != LAST_HELD_OUT]
    return fit | {"doubts": doubts_of(differences(sizing, fit)), **CHOSEN}


if __name__ == "__main__":
    print(write("magnetised_box", __file__, calibrate(box_pairs())))
