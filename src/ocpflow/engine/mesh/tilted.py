"""The mesh of a box whose images slide.

Charges are spread in the unsheared coordinates (x, y, z - tilt × y), which are periodic in the ordinary way. The mode
(k_x, k_y, k_z) of that mesh is the wave (k_x, k_y - tilt × k_z, k_z) in space, so only the Green function changes.
"""

import math
from typing import Any

import numpy as np

from ocpflow.engine.jit.compiled import summing_kernel
from ocpflow.engine.mesh.influence import deconvolution
from ocpflow.engine.mesh.p3m import Mesh
from ocpflow.engine.mesh.poisson import K_Y, K_Z, SIGNS
from ocpflow.engine.mesh.slab_transform import GROUP
from ocpflow.engine.parallel.domain import Domain
from ocpflow.model import units
from ocpflow.model.box import Box
from ocpflow.model.solver import P3MParameters
from ocpflow.potentials.split import Split


@summing_kernel
def _set_green_function(
    window: np.ndarray,
    kx: np.ndarray,
    ky: np.ndarray,
    kz: np.ndarray,
    width: np.float32,
    screening: np.float32,
    green: np.ndarray,
    strain_response: np.ndarray,
) -> None:
    """Set `green` to window × exp(-width s)/s, where s = k² + screening, and `strain_response` to -2 d ln(green)/ds.

    The Gaussian is a product of an x factor and a yz factor, so few exponentials are needed.
    """
    least = np.float32(1e-12)  # the floor keeps slow denormals out
    across = (ky * ky + kz * kz + screening).reshape(-1)
    along = kx * kx
    gaussian_across, gaussian_along = (
        np.maximum(np.exp(-width * across), least),
        np.maximum(np.exp(-width * along), least),
    )
    windows, greens, responses = window.reshape(-1), green.reshape(-1), strain_response.reshape(-1)
    for group in range(len(green)):
        for i in range(len(kx)):
            for n in range(SIGNS * GROUP):
                column, at = np.uintp(SIGNS * GROUP * group + n), np.uintp(SIGNS * GROUP * (group * len(kx) + i) + n)
                inverse = np.float32(1) / max(across[column] + along[i], least)
                greens[at] = windows[at] * gaussian_along[i] * gaussian_across[column] * inverse
                responses[at] = np.float32(2) * (inverse + width)


class TiltedMesh(Mesh):
    """A `Mesh` that follows its box's tilt. It does not measure the sum rule's `born`, which holds at rest only."""

    largest_tilt = 0.5

    def __init__(self, domain: Domain, box: Box, particles: int, split: Split, solver: P3MParameters) -> None:
        super().__init__(domain, box, particles, split, solver)
        strength, spacing = 4 * math.pi * units.CHARGE_SQUARED, box.length / solver.mesh
        self._window = self._tabulated(lambda axes: strength * deconvolution(axes, spacing, solver.order, solver.alpha))
        self._shape = np.float32(1 / (4 * split.alpha * split.alpha)), np.float32(split.kappa * split.kappa)
        self._untilted_ky = self._across[K_Y].copy()
        self._stiffness[:] = 0

    def solve(self, *arguments: Any) -> None:
        """As in `Mesh`, once the Green function has been brought to the present tilt."""
        ky, kz = self._across[K_Y], self._across[K_Z]
        np.subtract(self._untilted_ky, np.float32(self._box.tilt) * kz, out=ky)
        _set_green_function(self._window, self._kx, ky, kz, *self._shape, self._green, self._strain_response)
        super().solve(*arguments)
