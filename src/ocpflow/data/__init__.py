"""Published values. README.md in this folder gives the source of each."""

import csv
from dataclasses import dataclass
from pathlib import Path

import numpy as np

FOLDER = Path(__file__).parent
PAPER = "Daligault, Rasmussen and Baalrud, Phys. Rev. E 90, 033105 (2014)"
PAPER_ERROR = 0.02  # relative; the paper prints none, and a run of its length is good to about this
PAPER_FIT = {  # Table IV
    "a": 0.794811,
    "b": 0.862151,
    "a1": 0.0425698,
    "a2": 0.00205782,
    "a3": 7.03658e-05,
    "b1": 0.0429942,
    "b2": -0.000270798,
    "b3": 3.25441e-06,
    "b4": -1.15019e-08,
}
THEORY_SOURCES = {
    "Wallenborn-Baus": "Phys. Rev. A 18, 1737 (1978)",
    "Vieillefosse-Hansen": "Phys. Rev. A 12, 1106 (1975)",
}


@dataclass(frozen=True)
class Points:
    """A table of values, as three columns of one length."""

    kappa: np.ndarray
    gamma: np.ndarray
    value: np.ndarray

    def rows_at(self, gamma: float, kappa: float = 0.0) -> np.ndarray:
        return np.flatnonzero(np.isclose(self.gamma, gamma, rtol=1e-9, atol=0) & (self.kappa == kappa))

    def at(self, gamma: float, kappa: float = 0.0) -> float | None:
        """The value printed for this very point, if there is one."""
        return next((float(self.value[row]) for row in self.rows_at(gamma, kappa)), None)


def paper_viscosity(kappa: float | None = None) -> Points:
    """η* of Table II (κ = 0), Table III (κ = 2), or both."""
    rows = _rows("paper_viscosity.csv")
    return _points([row for row in rows if kappa is None or float(row["kappa"]) == kappa], "eta")


def published_theory(name: str) -> Points:
    """η* from one of THEORY_SOURCES."""
    if name not in THEORY_SOURCES:
        raise KeyError(name)
    return _points([row for row in _rows("theory_published.csv") if row["source"] == name], "eta")


def yukawa_diffusion() -> Points:
    """D* from the MD of Stanton and Murillo."""
    return _points(_rows("yukawa_diffusion.csv"), "diffusion")


def _rows(name: str) -> list[dict[str, str]]:
    with (FOLDER / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _points(rows: list[dict[str, str]], column: str) -> Points:
    return Points(*(np.array([float(row.get(key, 0)) for row in rows]) for key in ("kappa", "gamma", column)))
