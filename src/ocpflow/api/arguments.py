"""Turns the arguments that Python users pass into what the command line would have given."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from ocpflow.errors import InputError


def plain_number(value: Any) -> Any:
    """Unwrap numpy's scalars. A loop over an array gives them, and only float64 is also a Python number."""
    return value.item() if isinstance(value, np.generic | np.ndarray) and value.ndim == 0 else value


def path_from(name: str, value: object) -> Path:
    """Return an absolute path, which survives a change of folder. No shell has expanded its ~, so that is done here."""
    if not isinstance(value, str | os.PathLike) or not os.fspath(value):
        raise InputError(f"{name} must be a path, not {value!r}")
    return Path(os.path.expanduser(value)).absolute()
