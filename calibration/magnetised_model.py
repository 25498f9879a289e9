"""Fit `lookup`'s model of a plasma in a magnetic field to the runs of config/magnetised.yaml.

    python -m calibration.magnetised_model

The held-out runs of config/magnetised_checks.yaml set nothing. benchmarks/magnetised/findings.py judges it on them.
"""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
from scipy.optimize import minimize

from calibration.writer import REPOSITORY, write
from ocpflow.model.flag import Doubt
from ocpflow.model.formatting import significant
from ocpflow.results.lookup.magnetised import SCALARS
from ocpflow.results.lookup.reduced import at_states
from ocpflow.results.rows import load_results
from ocpflow.theory import magnetised_model as model
from ocpflow.theory.gaussian_process import Process
from ocpflow.transport.result import Result

CAMPAIGN = REPOSITORY / "results/reference/magnetised"
CHOSEN: dict[str, Any] = {
    "kinetic_half": 14.0,
    "reach": {"kappa": 2.0, "gamma": 0.5, "magnetisation": 3.0, "gas_turn": 0.5, "weak_turn": 0.05},
    "negligible": {"flight": 0.24, "collision": 0.03},
    "box_errors": {"eta": [0.2, 1.0], "diffusion": [0.08, 2.5], "thermal_conductivity": [0.7, 1.3]},
    "nearness": [0.5, 1.5, 4.0],
    "rests_on": {
        "kinetic_half": "the Γ at which the kinetic and the potential part of the Coulomb plasma's η* are about equal",
        "reach": "the campaign's corners. In a gas, a gyroradius of two screening lengths; elsewhere, a twentieth of "
        "a radian in a collision",
        "negligible": "flight: kinetic theory, in which η₁ has then fallen by 10%. collision: the fall of D⊥ in the "
        "liquid's weakest fields",
        "box_errors": "round figures for how far the runs in other boxes differ: the relative error from a radian in a "
        "collision upwards, and the power of that angle below. For D it is the doubt that all corrections share",
        "nearness": "judgement: the exchange slows far more steeply with the field than with Γ or κ",
    },
}
# The logarithms of a process's size, power and three lengths have these priors, each of this width.
_PRIOR, _PRIOR_WIDTH = np.log([0.4, 0.7, 2.5, 3.0, 4.0]), np.array([1.0, 0.3, 0.5, 0.5, 0.7])
_LEAST_ERROR = 0.01  # of a run over the unmagnetised formula, which has errors of its own


def fitted_process(runs: np.ndarray) -> tuple[Process, float]:
    """The process that makes these rows of place, value and error the most likely, and the power in its shares."""

    def process(size: float, power: float, *lengths: float) -> Process:
        return Process(size, lengths, np.insert(runs, 3, model.shares(runs, power), axis=1).tolist())

    def cost(logs: np.ndarray) -> float:
        return process(*np.exp(logs)).misfit() + float((((logs - _PRIOR) / _PRIOR_WIDTH) ** 2).sum())

    size, power, *lengths = (significant(each, 2) for each in np.exp(minimize(cost, _PRIOR).x))
    rows = [[significant(each, 5) for each in run] for run in process(size, power, *lengths).runs]
    return Process(size, lengths, rows), power


def fit(results: Sequence[Result]) -> dict[str, Any]:
    """The model's constants, from liquid runs of one Yukawa component."""
    state = np.transpose([(each.settings.gamma, each.settings.kappa, each.settings.magnetisation) for each in results])
    at, unmagnetised = model.places(*state), vars(at_states(*state[:2]))
    gamma, kappa, beta = state
    first = model.kinetic_part_turned(
        {name: unmagnetised[name] for name in SCALARS}, gamma, kappa, beta, CHOSEN["kinetic_half"]
    )
    slow = np.array([any(flag.startswith(Doubt.SLOW_EXCHANGE) for flag in each.all_flags) for each in results])
    processes: dict[str, Process] = {}
    powers: dict[str, float] = {}
    for key, (_, even) in model.COMPONENTS.items():
        value, error = (
            np.array([getattr(each, key + tail, None) for each in results], float) for tail in ("", "_error")
        )
        if even:
            size = np.hypot(first[key], first[even] * np.exp(processes[even](at, model.shares(at, powers[even]))[0]))
            misses = (value - first[key]) / size, np.hypot(error / size, _LEAST_ERROR)
        else:
            misses = np.log(value / first[key]), np.hypot(error / value, _LEAST_ERROR)
        used = np.isfinite(value) & ~(slow & (key == "eta_0"))
        processes[key], powers[key] = fitted_process(np.column_stack([at, *misses])[used])
    return CHOSEN | {
        "slow_exchange": at[slow].round(4).tolist(),
        "powers": powers,
        "processes": {key: asdict(each) for key, each in processes.items()},
    }


def shipped_runs() -> list[Result]:
    """The campaign's results, without any that froze."""
    return [row.result for row in load_results(CAMPAIGN).magnetised if row.longest and not row.frozen]


if __name__ == "__main__":
    print(write("magnetised_model", __file__, fit(shipped_runs())))
