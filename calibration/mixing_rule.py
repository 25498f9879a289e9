"""Set the error that `ocpflow lookup` allows for any compound, and judge it on the runs of mixtures.

Usage: python -m calibration.mixing_rule. It runs no MD.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

import ocpflow
from calibration.writer import REPOSITORY, significant, write
from ocpflow.results.rows import load_results
from ocpflow.theory.mixing_rule import estimated_miss
from ocpflow.transport.result import Result

CHOSEN = 0.1


@dataclass(frozen=True)
class Case:
    """One coefficient of one simulated mixture."""

    quantity: str
    miss: float  # the run's value over the average ion's, less 1
    estimate: float  # theory's size for it


def cases(result: Result) -> Iterator[Case]:
    """Each coefficient that the run measured. Its D* is the mean over the ions."""
    average_ion = ocpflow.lookup(result.settings.gamma, result.settings.kappa)
    columns = np.array([(each.fraction, each.mass, each.charge, each.diffusion) for each in result.species]).T
    fractions, masses, charges, diffusions = columns
    measured = {name: getattr(result, name) for name in ("eta", "thermal_conductivity", "bulk_viscosity")}
    for quantity, value in {**measured, "diffusion": fractions @ diffusions}.items():
        if value is not None:
            estimate = float(estimated_miss(quantity, fractions, masses, charges))
            yield Case(quantity, value / getattr(average_ion, quantity) - 1, estimate)


def allowance(judged: Iterable[Case]) -> dict[str, Any]:
    """The chosen allowance, raised if a run misses by more, and the largest share of the error that a miss takes."""
    judged = list(judged)
    needed = max(math.sqrt(max(case.miss**2 - case.estimate**2, 0)) for case in judged)
    least = max(CHOSEN, math.ceil(100 * needed) / 100)
    shares: dict[str, float] = {}
    for case in judged:
        share = significant(abs(case.miss) / math.hypot(least, case.estimate), 2)
        shares[case.quantity] = max(share, shares.get(case.quantity, 0))
    return {
        "least_miss": least,
        "rests_on": f"a choice of {CHOSEN}, which is raised if a run needs more",
        "cases": len(judged),
        "largest_miss_over_error": shares,
    }


def main() -> None:
    rows = load_results(REPOSITORY / "results/reference/mixtures").mixtures
    print(write("mixing_rule", __file__, allowance(case for row in rows for case in cases(row.result))).read_text())


if __name__ == "__main__":
    main()
