"""Pair potentials as users bring them: files, arrays, functions and named forms."""

from ocpflow.readers.potentials.given import physical_potential

__all__ = ["physical_potential"]
