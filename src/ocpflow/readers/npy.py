"""NumPy arrays, whose columns have names only if they are the fields of a record."""

import tokenize
import warnings
from pathlib import Path

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model.blocks import COMPONENTS
from ocpflow.readers.columns import Choice, columns_of
from ocpflow.readers.order import wrong_order
from ocpflow.readers.restarts import tidy
from ocpflow.readers.segment import MAX_ROWS, Segment

_ORDERS = {3: COMPONENTS[3:], 6: COMPONENTS, 9: tuple(a + b for a in "xyz" for b in "xyz")}


def read_npy(path: Path, choice: Choice, notices: list[str]) -> Segment:
    """Read a NumPy array, of which only the columns that are used come into memory."""
    try:
        with warnings.catch_warnings(action="ignore"):  # on a damaged header, from Python's parser
            stored = np.load(path, mmap_mode="r", allow_pickle=False)
    except (ValueError, OSError, EOFError, OverflowError, SyntaxError, TypeError, tokenize.TokenError) as error:
        raise InputError(f"{path} is cut short, or is no array of numbers: {str(error)[:100]}") from None
    header, series = _npy_columns(path, stored, choice)
    if len(series[0]) > MAX_ROWS:
        raise InputError(f"{path} has more than the limit of {MAX_ROWS} rows")
    columns = columns_of(path, header, choice, bare=True)
    values = np.empty((len(series[0]), len(columns)))
    for place, index in enumerate(columns.values()):
        if series[index].dtype.kind not in "fiu" or series[index].ndim != 1:
            raise InputError(f"{path} holds {series[index].dtype}, not real numbers")
        with np.errstate(invalid="ignore", over="ignore"):
            values[:, place] = series[index]
    names = {role: header[index] for role, index in columns.items()}
    segment = Segment(names, values, np.arange(1, len(values) + 1, dtype=np.intc), place="row")
    segment.check_finite(path)
    numbers = [str(columns[role] + 1) for role in segment.components]
    if stored.ndim == 2 and not choice.columns and (cause := wrong_order(segment.tensor, numbers)):
        raise InputError(f"{path} is not in the order {', '.join(header)}: {cause}")
    return tidy(segment, notices)


def _npy_columns(path: Path, stored: np.ndarray, choice: Choice) -> tuple[list[str], list[np.ndarray]]:
    shape = stored.shape
    if stored.dtype.names and stored.ndim == 1:
        return list(stored.dtype.names), [stored[name] for name in stored.dtype.names]
    series = []
    if shape[1:] == (3, 3):
        series = [stored[:, a, b] for a in range(3) for b in range(3)]
    elif stored.ndim == 2 and min(shape) <= 1000:
        series = list(stored.T if shape[0] >= shape[1] else stored)  # time is the longer axis
    if series and choice.columns:
        return [str(index + 1) for index in range(len(series))], series
    if len(series) not in _ORDERS:
        raise InputError(
            f"{path} has the shape {shape}; it must be (n, 3) for xy, xz, yz, (n, 6) for xx, yy, zz, xy, xz, "
            "yz, or (n, 3, 3), or else give the columns' numbers with --columns"
        )
    return list(_ORDERS[len(series)]), series
