"""The MD results behind `lookup`, and the formulas fitted to them when they are first needed."""

import csv
import math
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import numpy as np

from ocpflow import data
from ocpflow.theory import fits, forms
from ocpflow.theory.least_squares import Problem

# The campaign's table exists once. A wheel is built with it inside; a checkout reads it where it lies.
_PACKAGED = data.FOLDER / "reference" / "viscosity.csv"
CAMPAIGN = _PACKAGED if _PACKAGED.exists() else data.FOLDER.parents[2] / "results/reference/tables/viscosity.csv"

_UNTESTED_KAPPA_ERROR = 0.1  # midway between two values of κ, when there is no third to test against


@dataclass(frozen=True)
class SourcedValue:
    value: float
    error: float
    source: str
    flags: str = ""


@dataclass(frozen=True)
class DataSource:
    """One table of η* or of D*."""

    quantity: str  # "eta" or "diffusion"
    source: str
    points: data.Points
    errors: np.ndarray
    flags: list[str]

    def measured(self, gamma: float, kappa: float) -> SourcedValue | None:
        for index in self.points.rows_at(gamma, kappa):
            value, error = float(self.points.value[index]), float(self.errors[index])
            return SourcedValue(value, error, self.source, self.flags[index])
        return None

    def fitted(self, gamma: float, kappa: float) -> SourcedValue | None:
        fit = self._fit(kappa)
        value = float(fit(gamma, kappa)) if fit else math.nan
        if fit is None or math.isnan(value):
            return None
        error = fit.cv_rms
        if kappa not in self.points.kappa:
            # An interpolation's error is a parabola between its nodes.
            known, u = forms.softening(self.points.kappa), forms.softening(np.array(kappa))
            below, above = known[known <= u].max(), known[known >= u].min()
            weight = 4 * (u - below) * (above - u) / (above - below) ** 2 if above > below else 0.0
            error = math.hypot(error, weight * (fit.cv_rms_kappa or _UNTESTED_KAPPA_ERROR))
        return SourcedValue(value, error * value, f"a formula fitted to {fit.points} points of {self.source}")

    def span(self, kappa: float) -> tuple[float, float] | None:
        fit = self._fit(kappa)
        if fit is None or not fit.kappa_range[0] <= kappa <= fit.kappa_range[1]:
            return None
        low, high = fit.span(kappa)
        return float(low), float(high)

    def _fit(self, kappa: float) -> fits.Fit | None:
        return self._screened_fit or (self._coulomb_fit if kappa == 0 and self.quantity == "eta" else None)

    @cached_property
    def _coulomb_fit(self) -> fits.Fit | None:
        used = self.points.kappa == 0
        try:
            return fits.fit_coulomb(self.points.gamma[used], self.points.value[used], self.errors[used])
        except fits.TooFewPoints:
            return None

    @cached_property
    def _screened_fit(self) -> fits.Fit | None:
        columns = self.points.gamma, self.points.kappa, self.points.value, self.errors
        try:
            return fits.fit_yukawa(*columns) if self.quantity == "eta" else fits.Fit(Problem(forms.DIFFUSION, *columns))
        except fits.TooFewPoints:
            return None


def load_evidence(quantity: str) -> list[DataSource]:
    """Tables of "eta" or "diffusion", the most trusted first."""
    return [evidence for evidence in (_campaign(CAMPAIGN, quantity), _published(quantity)) if evidence]


@cache
def _published(quantity: str) -> DataSource | None:
    if quantity != "eta":
        return None
    points = data.paper_viscosity()
    return DataSource(
        quantity, f"the MD of {data.PAPER}", points, data.PAPER_ERROR * points.value, [""] * len(points.value)
    )


@cache
def _campaign(path: Path, quantity: str) -> DataSource | None:
    if not path.exists():
        return None
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = [row for row in csv.DictReader(file) if _usable(row, quantity)]
    if not rows:
        return None
    kappa, gamma, value, error = (
        np.array([float(row[key]) for row in rows]) for key in ("kappa", "gamma", quantity, f"{quantity}_error")
    )
    return DataSource(
        quantity,
        "ocpflow's reference MD",
        data.Points(kappa, gamma, value),
        error,
        [row["flags"] for row in rows],
    )


def _usable(row: dict[str, str], quantity: str) -> bool:
    frozen = any(flag.partition(":")[0].strip() == "frozen" for flag in row["flags"].split(";"))
    measured = bool(row[quantity] and row[f"{quantity}_error"]) and float(row[quantity]) > 0
    return row["primary"] == "1" and measured and not frozen
