"""Formulas fitted to a folder's results: Table IV, and the two that improve on it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ocpflow import theory
from ocpflow.data import PAPER, PAPER_FIT
from ocpflow.report.tables.writers import Cell, Table
from ocpflow.results.rows import Results

FITS_FORMAT = 1
MAX_KAPPA = 3
FORMS = ("paper_form", "coulomb", "yukawa")
_PAPER_FORM = "η* = a/(Γ^2.5 ln(1 + b/Γ^1.5)) × (1 + a1 Γ + a2 Γ² + a3 Γ³)/(1 + b1 Γ + b2 Γ² + b3 Γ³ + b4 Γ⁴)"
_BOXES = "the η* of these results' Green-Kubo boxes, not the infinite plasma's"
_PURE_NUMBERS = " The coefficients are pure numbers."

Summary = Mapping[str, Any]  # Fit.as_dict(), or {"error": why there is no fit}


def fit(results: Results, form: str) -> "theory.Fit":
    """One of FORMS through the primary, liquid rows. Raises theory.TooFewPoints."""
    top = MAX_KAPPA if form == "yukawa" else 0
    rows = [row for row in results.primary() if row.usable and row.kappa <= top]
    columns = [(row.gamma, row.kappa, row.result.eta, row.result.eta_error) for row in rows]
    gamma, kappa, eta, error = np.reshape(columns, (-1, 4)).T
    if form == "yukawa":
        return theory.fit_yukawa(gamma, kappa, eta, error)
    return (theory.fit_coulomb if form == "coulomb" else theory.fit_paper_form)(gamma, eta, error)


def fit_all(results: Results) -> dict[str, Any]:
    """The content of fits.json."""
    summaries: dict[str, Any] = {"format": FITS_FORMAT}
    for form in FORMS:
        try:
            summaries[form] = fit(results, form).as_dict()
        except theory.TooFewPoints as reason:
            summaries[form] = {"error": str(reason)}
    return summaries


def table4(fits: Mapping[str, Summary]) -> Table:
    """The coefficients of the paper's formula, as printed and as refitted."""
    summary = fits["paper_form"]
    ours = summary.get("coefficients", {})
    cells = [[name, _number(value), _number(ours.get(name))] for name, value in PAPER_FIT.items()]
    width = 3 if ours else 2
    return Table(
        title="Table IV",
        caption=f"Coefficients of the practical fit at κ = 0, {_PAPER_FORM}, as printed in {PAPER}"
        + (f" and refitted to {_BOXES}." if ours else ".")
        + _PURE_NUMBERS,
        headings=["Coefficient", "Printed", "Refitted"][:width],
        cells=[row[:width] for row in cells],
        columns=("coefficient", "printed", "refitted", "note"),
        records=[
            {"coefficient": name, "printed": value, "refitted": ours.get(name), "note": summary.get("error")}
            for name, value in PAPER_FIT.items()
        ],
        text_columns=frozenset({"Coefficient"}),
        notes=[_quality(summary)],
    )


def formulas(fits: Mapping[str, Summary]) -> Table:
    """The coefficients of the two pole-free formulas, with how well each predicts."""
    records: list[dict[str, Cell]] = []
    cells, notes = [], []
    for form, name in (("coulomb", "η*(Γ)"), ("yukawa", "η*(Γ, κ)")):
        summary = fits[form]
        for coefficient, value in summary.get("coefficients", {}).items():
            records.append({"formula": form, "coefficient": coefficient, "value": value})
            cells.append([name, coefficient, _number(value)])
        if "error" in summary:
            records.append({"formula": form, "note": summary["error"]})
        notes.append(f"{name}: " + (f"{summary['formula']}. " if "formula" in summary else "") + _quality(summary))
    return Table(
        title="Formulas",
        caption=f"Pole-free fits to {_BOXES}: η*(Γ) at κ = 0, and η*(Γ, κ) up to κ = {MAX_KAPPA}.{_PURE_NUMBERS}",
        headings=["Formula", "Coefficient", "Value"],
        cells=cells,
        columns=("formula", "coefficient", "value", "note"),
        records=records,
        text_columns=frozenset({"Formula", "Coefficient"}),
        notes=notes,
    )


def _quality(summary: Summary) -> str:
    if "error" in summary:
        return f"Not fitted to these results: {summary['error'].rstrip('.')}."
    span = "{:g} ≤ Γ ≤ {:g}".format(*summary["gamma_range"])
    if summary["kappa_range"][1] > 0:
        span += " and {:g} ≤ κ ≤ {:g}".format(*summary["kappa_range"])
    unseen = summary["cv_rms_kappa"]
    by_kappa = "" if unseen is None else f", and a whole κ left out to {unseen:.1%}"
    return (
        f"Fitted to {summary['points']} points with {span}, it is off by {summary['rms']:.1%} rms and "
        f"{summary['worst']:.1%} at worst. It predicts a point left out of the fit to "
        f"{summary['cv_rms']:.1%} rms{by_kappa}."
    )


def _number(value: float | None) -> str:
    return "" if value is None else f"{value:.6g}"
