"""Pressure tensors from other codes' files (docs/other-codes.md)."""

from ocpflow.store.external.arguments import add_arguments, given_flags, read_from_arguments
from ocpflow.store.external.pressure import Pressure, read_pressure

__all__ = ["Pressure", "add_arguments", "given_flags", "read_from_arguments", "read_pressure"]
