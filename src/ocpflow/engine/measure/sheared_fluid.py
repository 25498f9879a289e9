"""What shows that a sheared fluid is still a homogeneous one: its velocity profile, and order across the flow."""

import math

import numpy as np

from ocpflow.engine.jit.compiled import kernel
from ocpflow.engine.parallel.communicator import summed
from ocpflow.engine.particles import Particles

_CELL = 0.45  # resolves k up to 7/a, which is past the main peak of S(k) at 4.3/a


@kernel
def add_profile(x: np.ndarray, v: np.ndarray, box: float, rate: float, sums: np.ndarray) -> None:
    """Add the peculiar Σ v_z and the particle count of each slab along y to the two rows of `sums`."""
    slabs = sums.shape[1]
    for i in range(len(x)):
        slab = int(np.floor(x[i, 1] * (slabs / box))) % slabs
        sums[0, slab] += v[i, 2] - rate * (x[i, 1] - box / 2)
        sums[1, slab] += 1


def string_order(ions: Particles) -> float:
    """The highest S(k) = |Σ exp(ik·r)|²/N among the waves at right angles to the flow. Collective.

    It is about ten in a liquid, and of order N once the particles line up in strings or layers along the flow.
    """
    side = math.ceil(ions.box.length / _CELL)
    cell = np.floor(ions.x[:, :2] * (side / ions.box.length)).astype(np.intp) % side
    counts = summed(ions.comm, np.bincount(cell[:, 0] * side + cell[:, 1], minlength=side**2).astype(float))
    waves = np.fft.rfft2(counts.reshape(side, side) - counts.mean())
    return float(abs(waves).max() ** 2 / ions.count)
