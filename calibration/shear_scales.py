"""Write the choices that shape a new shear run, with how well they foretold the campaign's runs.

They decide what a run costs, and not how it is analysed. planning/shear/scales.py and schedule.py say what each means.
"""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from calibration import shipped
from calibration.writer import write
from ocpflow.model import units
from ocpflow.model.formatting import significant
from ocpflow.planning.shear import scales
from ocpflow.results.rows import Row

CHOSEN = {
    "ladder": [0.05, 0.08, 0.125, 0.2, 0.3, 0.45],
    "gas_scale": 0.4,
    "scale_per_coupling": 0.03,
    "least_particles": 4000,
    "most_particles": 50_000,
    "screening_lengths": 16,
    "relaxation_times": 8,
    "liquid_modulus": 0.01,
    "ladder_like_one_rate": 0.11,
    "schedule": {"opening": [-3, -1, -4, -2], "least_share": 0.04, "stage_share": 0.1, "shortest_stage": 6},
    "rests_on": {
        "ladder": "the range of W on which the priors of shear_response.json were set",
        "gas_scale": "judgement, with scale_per_coupling: from W ≈ 0.3 the shear makes a gas's fast ions run away",
        "least_particles": "theory: the box then lowers η* by 2% at most, and the shear removes most of that",
        "most_particles": "judgement of the cost",
        "screening_lengths": "judgement: the priors then leave 0.3% of doubt about a gas's box",
        "relaxation_times": "theory: they leave exp(-8) of the jump in stress at a change of rate",
        "liquid_modulus": "a quarter of a liquid's 0.04, since its relaxation has a tail",
        "ladder_like_one_rate": "the W at which one rate would be as quick as a ladder: see error_over_planned",
        "schedule": "judgement",
    },
}


def measure(rows: Iterable[Row]) -> dict[str, list[float]]:
    """The least, median and largest of each figure, over the runs that climbed a ladder."""
    found: dict[str, Any] = {"highest_stress": [], "error_over_planned": []}
    for result in (run.result for row in rows if row.longest for run in row.runs):
        settings, eta = result.settings, result.estimate("eta_infinite")
        if eta and len(settings.shear_rates) > 1:
            found["highest_stress"].append(settings.shear_rates[-1] * eta.value / units.temperature(settings.gamma))
            planned = 0.001 * math.sqrt(scales.length_for(settings, 0.001) / result.t_run)
            found["error_over_planned"].append(eta.error / eta.value / planned)
    return {name: [significant(x, 2) for x in np.percentile(values, [0, 50, 100])] for name, values in found.items()}


if __name__ == "__main__":
    write("shear_scales", __file__, CHOSEN | {"measured": measure(shipped.results().rows)})
