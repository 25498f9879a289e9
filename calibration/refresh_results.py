"""Write today's corrections into the shipped per-point files. It needs no store, and changes no measured value.

Tables make these corrections anyway. This is for a reader of the files themselves, after a calibration has changed.
"""

from calibration.shipped import REFERENCE
from ocpflow.transport.corrections import corrected
from ocpflow.transport.result import Result

if __name__ == "__main__":
    for path in REFERENCE.rglob("viscosity/*.json"):
        corrected(Result.load(path)).save(path)
