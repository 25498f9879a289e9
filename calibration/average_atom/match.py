"""Calibrate the Yukawa plasma that `lookup` takes for the whole potential, and judge it on the runs left out.

python -m calibration.average_atom.match
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from calibration.average_atom.errors import in_si, state_of
from calibration.average_atom.runs import read
from calibration.writer import write
from ocpflow.matter.average_atom.ion_potential import ion_potential
from ocpflow.matter.average_atom.matching_yukawa import matching_yukawa
from ocpflow.model.formatting import significant
from ocpflow.theory.reference_formula import SYMBOLS

Rows = Sequence[dict[str, str]]
# The ion-sphere model's g(r), and the Coulomb logarithm's weight. A loose tie decides what the runs leave open.
START, LEEWAY = {"neighbours": 1.7, "power": 3.0}, np.array([0.3, 1.0])
FORMULA_ERROR = 0.015  # about that of η and D among the reference runs


def misses(rows: Rows, window: dict[str, float]) -> dict[str, np.ndarray]:
    """For each coefficient, ln(match/run) and the run's relative error at each state that measured it."""
    found: dict[str, list[tuple[float, float]]] = {name: [] for name in SYMBOLS}
    for row in rows:
        reading = state_of(row)
        assert reading.point_ions
        match = matching_yukawa(ion_potential(reading.point_ions), window)
        for name in SYMBOLS:
            if (value := float(row[name] or 0)) > 0:
                found[name].append((math.log(in_si(name, reading, match) / value), float(row[f"{name}_error"]) / value))
    return {name: np.reshape(pairs, (-1, 2)).T for name, pairs in found.items()}


def best_window(rows: Rows) -> dict[str, float]:
    """The one that gives the runs' η and D best."""
    start = np.array(list(START.values()))

    def residuals(values: np.ndarray) -> np.ndarray:
        found = misses(rows, dict(zip(START, values, strict=True)))
        miss, error = np.hstack([found["eta"], found["diffusion"]])
        return np.r_[miss / np.hypot(error, FORMULA_ERROR), (values - start) / LEEWAY]

    best = least_squares(residuals, start, diff_step=0.02, xtol=1e-3).x
    return {name: significant(value, 3) for name, value in zip(START, best, strict=True)}


def summary(rows: Rows, window: dict[str, float]) -> dict[str, Any]:
    """The rms and the worst miss of each coefficient, and the runs' own rms error."""
    return {
        name: {
            "states": len(miss),
            "rms": significant(math.sqrt(np.mean(miss**2)), 2),
            "worst": significant(miss[np.abs(miss).argmax()], 2),
            "runs_error": significant(math.sqrt(np.mean(error**2)), 2),
        }
        for name, (miss, error) in misses(rows, window).items()
        if len(miss)
    }


def calibrate(rows: Rows) -> dict[str, Any]:
    """The contents of average_atom.json. The stated error is the rms miss of the fit, with the runs' noise left in."""
    fit, judge = ([row for row in rows if row["set"] == name] for name in ("fit", "judge"))
    window = best_window(fit)
    fitted = summary(fit, window)
    errors = {name: each["rms"] for name, each in fitted.items()}
    return {"window": window, "error": errors, "fitted": fitted, "left_out": summary(judge, window)}


if __name__ == "__main__":
    print(write("average_atom", __file__, calibrate(read("runs.csv"))).read_text())
