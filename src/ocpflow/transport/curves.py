"""The two CSV files that go with each result. J is per particle, in (m a² ω_p²)², and time in 1/ω_p."""

import csv
import io
import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from ocpflow.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

FORMAT = 1

# A row per (t_run, t). Each t_run is a first part of the one run, and the largest is the whole run. Only that one has
# the kinetic, potential and cross columns. j_cross holds both kinetic-potential terms, so the three add up to j.
CORRELATION_COLUMNS = (
    "t_run",
    "t",
    "j",
    "j_error",
    "eta",  # the running integral, as η*
    "eta_error",
    "j_kinetic",
    "j_potential",
    "j_cross",
    "eta_kinetic",
    "eta_potential",
    "eta_cross",
)

# A row per (rule, t_run). `error` is one standard deviation of measured - expected.
SUM_RULE_COLUMNS = ("rule", "t_run", "measured", "expected", "error")
SUM_RULES = ("total", "kin-kin", "sr-pot", "kin-pot")

_DIGITS = {"t_run": 9, "t": 6, "measured": 6, "expected": 6, "r": 6, "g": 6, "k": 6, "s": 6}

Row = Mapping[str, float | str]


def to_csv(columns: tuple[str, ...], rows: Iterable[Row]) -> str:
    """Return the rows as CSV, with the format's version in a last column. A missing value is an empty cell."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*columns, "format"])
    writer.writerows([*(_cell(name, row.get(name, "")) for name in columns), FORMAT] for row in rows)
    return text.getvalue()


def _cell(column: str, value: float | str) -> str:
    if isinstance(value, str):
        return value
    digits = _DIGITS.get(column, 2 if "error" in column else 4)
    return f"{value:.{digits}g}" if math.isfinite(value) else ""


def load_correlation(path: str | Path) -> "pd.DataFrame":
    """Read the output of `ocpflow correlate`, as a table of `CORRELATION_COLUMNS`."""
    return _load(path, CORRELATION_COLUMNS, "correlate")


def load_sum_rules(path: str | Path) -> "pd.DataFrame":
    """Read the output of `ocpflow sum-rules`. It has no rows for a driven run, to which the rules do not apply."""
    return _load(path, SUM_RULE_COLUMNS, "sum-rules")


def _load(path: str | Path, columns: tuple[str, ...], command: str) -> "pd.DataFrame":
    import pandas as pd

    try:
        table = pd.read_csv(path, dtype={name: float for name in columns if name != "rule"})
        if (table["format"] == FORMAT).all():
            return table[list(columns)]
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    except (ValueError, KeyError) as error:
        raise InputError(f"{path} is not the output of `ocpflow {command}`: delete it and rerun") from error
    raise InputError(f"{path} is cut short, or not of format {FORMAT}: rerun, or upgrade ocpflow")
