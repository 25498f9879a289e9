"""The viscosity of several independent runs of another code, and whether they agree."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import chdtrc

from ocpflow.errors import InputError
from ocpflow.readers.several import Runs
from ocpflow.stats.green_kubo import Estimate
from ocpflow.transport.checks.flags import raised, too_short
from ocpflow.transport.external.pressure_series import FileViscosity, analyse_file

SCATTER_CHANCE = 1e-3


@dataclass(frozen=True)
class Scatter:
    """How far the replicas' values lie apart."""

    ratio: float  # of their scatter to their errors: the root of χ² per degree of freedom
    chance: float  # that true replicas scatter as much

    @classmethod
    def of(cls, estimates: Sequence[Estimate]) -> Self | None:
        """Compare two or more values. Their errors are in proportion to them, so the logarithms are compared."""
        values, errors = np.reshape([(each.value, each.error) for each in estimates], (-1, 2)).T
        if len(values) < 2 or not (errors > 0).all():
            return None
        if (values > 0).all():
            values, errors = np.log(values), errors / values
        squares = float((((values - np.average(values, weights=errors**-2)) / errors) ** 2).sum())
        return cls(math.sqrt(squares / (len(values) - 1)), float(chdtrc(len(values) - 1, squares)))

    @property
    def flag(self) -> str | None:
        """Flag replicas that disagree."""
        if self.chance >= SCATTER_CHANCE:
            return None
        return (
            f"replica scatter: the replicas differ by {self.ratio:.2g} times their errors, so check that they are of "
            "one state, equilibrated and liquid, or make each longer"
        )


def analyse_runs(runs: Runs) -> tuple[FileViscosity, list[FileViscosity], Scatter | None]:
    """Return the pooled result, that of each run, and their scatter.

    Each run weighs as much as it has data. Weights from the errors would favour the runs that read low.
    If the runs disagree, the error grows to match their scatter.
    """
    each = []
    for run in runs.series:
        try:
            each.append(analyse_file(run))
        except InputError as error:
            raise InputError(f"{run.files[0]}: {error}") from None
    shears = [one.shear for one in each]
    components = np.array([min(5, run.values.shape[1]) for run in runs.series])
    weights = components * [shear.duration for shear in shears]
    weights = weights / weights.sum()

    def mean(name: str) -> float:
        return float(weights @ [getattr(shear, name) for shear in shears])

    def pooled(estimates: list[Estimate], widening: float = 1.0) -> Estimate:
        values, errors = weights * np.transpose([(one.value, one.error) for one in estimates])
        return Estimate(float(values.sum()), widening * math.hypot(*errors))

    scatter = Scatter.of([shear.viscosity for shear in shears])
    scatter_flag = scatter.flag if scatter else None
    shear = replace(
        shears[0],
        viscosity=pooled([one.viscosity for one in shears], scatter.ratio if scatter and scatter_flag else 1.0),
        plateau=pooled([one.plateau for one in shears]),
        plateau_time=mean("plateau_time"),
        correlation_time=mean("correlation_time"),
        duration=sum(one.duration for one in shears),
        offset=max(one.offset for one in shears),
    )
    # Replicas shrink the noise, but each must itself be long enough to show the stress's slowest decay.
    short = too_short(shear.viscosity, mean("duration"), shear.correlation_time)
    own = [[flag for flag in one.flags if not flag.startswith("too short:")] for one in each]
    flags = raised(*runs.flags, scatter_flag, short, *_by_file(runs, own))
    notices = (*runs.notices, *_by_file(runs, [one.notices for one in each]))
    return FileViscosity(shear, sum(one.rows for one in each), flags, notices), each, scatter


def _by_file(runs: Runs, sentences: Sequence[Iterable[str]]) -> list[str]:
    """Say each sentence once, with the runs that it is true of unless those are all."""
    files: dict[str, list[str]] = {}
    for run, own in zip(runs.series, sentences, strict=True):
        for sentence in own:
            files.setdefault(sentence, []).append(run.files[0])
    return [
        text if len(names) == len(sentences) else f"{text} (in {', '.join(names)})" for text, names in files.items()
    ]
