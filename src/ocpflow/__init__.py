"""Shear viscosity of the one-component plasma.

The public interface is `forces`, `green_kubo`, `lookup`, `InputError` and the `theory` package.
Every other module is internal.
"""

from importlib import import_module
from typing import Any

from ocpflow.errors import InputError

__version__ = "0.1.0"
__all__ = ["InputError", "forces", "green_kubo", "lookup", "theory"]

# Imported on first use, so that `ocpflow --help` and a login node load neither numba nor MPI.
_HOMES = {
    "forces": "ocpflow.engine.single_point",
    "green_kubo": "ocpflow.stats.green_kubo",
    "lookup": "ocpflow.results.reference",
}


def __getattr__(name: str) -> Any:
    if name == "theory":
        return import_module("ocpflow.theory")
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    raise AttributeError(f"module 'ocpflow' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
