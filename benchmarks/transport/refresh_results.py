"""Writes today's corrections into the shipped per-point files. It needs no store, and changes no measured value.

python benchmarks/transport/refresh_results.py

Tables make these corrections anyway. This is for a reader of the files themselves.
"""

from runs import REFERENCE

from ocpflow.transport.corrections import corrected
from ocpflow.transport.result import Result

if __name__ == "__main__":
    for path in REFERENCE.rglob("viscosity/*.json"):
        corrected(Result.load(path)).save(path)
