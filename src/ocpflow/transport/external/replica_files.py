"""The viscosity of several independent runs of another code, and whether they agree."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import chdtrc

from ocpflow.errors import InputError
from ocpflow.model.flag import Doubt, Flag, raised
from ocpflow.readers.several import Runs
from ocpflow.stats.green_kubo import Estimate
from ocpflow.transport.checks.flags import slow_tail, too_short
from ocpflow.transport.coefficients.shear_stress import ShearStatistics
from ocpflow.transport.external.pressure_series import FileViscosity, analyse_file, analyse_pressure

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
    def flag(self) -> Flag | None:
        """Flag replicas that disagree."""
        if self.chance >= SCATTER_CHANCE:
            return None
        return Doubt.REPLICA_SCATTER.flag(
            f"the replicas differ by {self.ratio:.2g} times their errors, so check that they are of "
            "one state, equilibrated and liquid, or make each longer"
        )


def analyse_runs(runs: Runs) -> tuple[FileViscosity, list[FileViscosity], Scatter | None]:
    """Return the pooled result, that of each run, and their scatter. If they disagree, the error grows to match."""
    each = []
    for run in runs.series:
        try:
            each.append(analyse_file(run))
        except InputError as error:
            raise InputError(f"{run.files[0]}: {error}") from None
    shear = pooled_statistics(
        [(run.values[: one.rows], run.interval, run.scale) for run, one in zip(runs.series, each, strict=True)]
    )
    scatter = Scatter.of([one.shear.viscosity for one in each])
    # Replicas shrink the noise, but each must itself be long enough to show the stress's slowest decay.
    checks = [
        too_short(shear.viscosity, shear.duration / len(each), shear.correlation_time),
        slow_tail(shear.viscosity),
    ]
    if scatter and scatter.flag:
        checks.insert(0, scatter.flag)
        shear = replace(shear, viscosity=replace(shear.viscosity, error=scatter.ratio * shear.viscosity.error))
    own = [[flag for flag in one.flags if flag.name not in (Doubt.TOO_SHORT, Doubt.SLOW_TAIL)] for one in each]
    flags = raised(*runs.flags, *checks, *map(Flag, _by_file(runs, own)))
    notices = (*runs.notices, *_by_file(runs, [one.notices for one in each]))
    return FileViscosity(shear, sum(one.rows for one in each), flags, notices), each, scatter


def pooled_statistics(series: Sequence[tuple[np.ndarray, float, float]]) -> ShearStatistics:
    """Estimate one viscosity from independent series, each given as the arguments of `analyse_pressure`.

    Series of one interval are analysed end to end. That loses a correlation time at each seam, whereas the mean of
    their own estimates would keep the far larger bias of a short series. Other intervals weigh in by their data.
    """
    groups: dict[tuple[float, int], list[np.ndarray]] = {}
    for values, interval, factor in series:
        own = interval, values.shape[1]
        key = next((key for key in groups if np.allclose(key, own, rtol=1e-3, atol=0)), own)
        groups.setdefault(key, []).append(values * math.sqrt(factor))
    parts = [analyse_pressure(np.concatenate(group), interval, 1.0) for (interval, _), group in groups.items()]
    weights = np.array([part.duration * min(5, width) for part, (_, width) in zip(parts, groups, strict=True)])
    weights /= weights.sum()

    def mean(estimates: list[Estimate]) -> Estimate:
        values, errors = weights * np.transpose([(one.value, one.error) for one in estimates])
        is_unresolved = any(one.unresolved_tail for one in estimates)
        return Estimate(float(values.sum()), math.hypot(*errors), unresolved_tail=is_unresolved)

    return replace(
        parts[int(weights.argmax())],
        viscosity=mean([part.viscosity for part in parts]),
        plateau=mean([part.plateau for part in parts]),
        duration=sum(part.duration for part in parts),
    )


def _by_file(runs: Runs, sentences: Sequence[Iterable[str]]) -> list[str]:
    """Say each sentence once, with the runs that it is true of unless those are all."""
    files: dict[str, list[str]] = {}
    for run, own in zip(runs.series, sentences, strict=True):
        for sentence in own:
            files.setdefault(sentence, []).append(run.files[0])
    return [
        text if len(names) == len(sentences) else f"{text} (in {', '.join(names)})" for text, names in files.items()
    ]
