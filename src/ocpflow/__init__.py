"""Shear viscosity of the one-component plasma.

The public interface is the names in `__all__`. Every other module is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ocpflow.errors import InputError, RunError

if TYPE_CHECKING:  # for editors, type checkers and the manual
    from ocpflow import theory
    from ocpflow.api.run import Run, open_run
    from ocpflow.api.running import simulate
    from ocpflow.engine.single_point import forces
    from ocpflow.results.lookup import lookup
    from ocpflow.stats.green_kubo import green_kubo

__version__ = "0.1.0"
__all__ = ["InputError", "Run", "RunError", "forces", "green_kubo", "lookup", "open_run", "simulate", "theory"]

# Imported on first use, so that `ocpflow --help` and a login node load neither numba nor MPI.
_HOMES = {
    "Run": "ocpflow.api.run",
    "open_run": "ocpflow.api.run",
    "simulate": "ocpflow.api.running",
    "forces": "ocpflow.engine.single_point",
    "green_kubo": "ocpflow.stats.green_kubo",
    "lookup": "ocpflow.results.lookup",
}


def __getattr__(name: str) -> Any:
    if name == "theory":
        return import_module("ocpflow.theory")
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    raise AttributeError(f"module 'ocpflow' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
