"""The least relative error that a reference formula may claim, as rows of κ, values of Γ, and the error at each."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np

from ocpflow.model.formatting import significant
from ocpflow.results.data_sources import Measurement
from ocpflow.theory.ranges import melting_gamma
from ocpflow.theory.reference_formula import ReferenceFormula

Rows = list[Sequence[Any]]

# Even ultrarelativistic electrons screen at κ = 0.185 Z^(1/3). Below the first of these, a liquid is taken to stand
# for the Coulomb plasma more and more, and its error falls to that of κ = 0.
_WEAK_SCREENING = (0.2, 0.3, 0.5, 0.7)
_STEEPEST = 6  # the power of Γ with which the error may fall away from a run
_SOUND_RESIDUAL = 0.5  # of the sound's share of λ*, as in a run's own error
# How much ζ* rose from the smallest box to the largest, in round figures, and so may yet rise: up to κ = 1, and beyond.
_BULK_GROWTH = (1.0, 0.2)


def of_runs(runs: Sequence[Measurement]) -> Rows:
    """The runs' own errors, raised beside a less precise run so that a table's error has no sharp bend.

    The runs are sorted by κ and Γ.
    """
    rows: Rows = []
    for kappa, group in groupby(runs, lambda run: run.kappa):
        gammas, errors = np.transpose([(run.gamma, run.error / run.value) for run in group])
        apart = np.abs(np.log(gammas[:, None] / gammas))
        rows.append(_row(kappa, gammas, np.max(errors * np.exp(-_STEEPEST * apart), axis=1)))
    return rows


def with_untested_sound(heat: ReferenceFormula, viscosity: ReferenceFormula) -> Rows:
    """The rows of λ*, and more for the weak screening below its first screened runs.

    By the mode-coupling theory of `box_loss`, taken over all wavenumbers, sound adds 1/(32 κ η*) to the Coulomb
    plasma's λ*. The error holds the formula's distance from that sum, and the theory's own error.
    """
    rows, tested = list(heat.least_errors), next((kappa for kappa in heat.kappas if kappa), np.inf)
    for kappa in (each for each in _WEAK_SCREENING if each < tested):
        gamma = np.geomspace(0.1, melting_gamma(kappa), 12)
        screened, coulomb = (gamma, np.full(12, kappa)), (gamma, np.zeros(12))
        value, eta = heat(*screened)[0], viscosity(*screened)[0]
        sound = 1 / (32 * kappa * eta)
        # In the gas, screening lengthens the free path, which raises λ* and η* alike.
        collisional = heat(*coulomb)[0] * np.maximum(eta / viscosity(*coulomb)[0], 1)
        miss = np.hypot(collisional + sound - value, _SOUND_RESIDUAL * sound) / value
        rows.append(_row(kappa, gamma, np.hypot(miss, heat.least_error(*screened))))
    return sorted(rows, key=lambda row: row[0])


def with_infinite_bulk_viscosity(bulk: ReferenceFormula) -> Rows:
    """The rows of ζ*, widened where screening makes the infinite plasma's larger than a box's."""
    rows: Rows = [] if _WEAK_SCREENING[0] in bulk.kappas else [_row(_WEAK_SCREENING[0], [1], [_BULK_GROWTH[0]])]
    for kappa, gammas, errors in bulk.least_errors:
        rows.append(_row(kappa, gammas, np.hypot(errors, _BULK_GROWTH[kappa > 1] if kappa else 0)))
    return sorted(rows, key=lambda row: row[0])


def _row(kappa: float, gammas: Any, errors: Any) -> list[Any]:
    return [kappa, [significant(each, 6) for each in gammas], [significant(each, 3) for each in errors]]
