"""The mesh of a box whose images slide.

Charges are spread in the unsheared coordinates (x, y, z - tilt × y), which are periodic in the ordinary way. The mode
(k_x, k_y, k_z) of that mesh is the wave (k_x, k_y - tilt × k_z, k_z) in space, so only the Green function changes.
"""

import math
from typing import Any

import numpy as np

from ocpflow.engine.jit.compiled import summing_kernel
from ocpflow.engine.mesh.influence import deconvolution
from ocpflow.engine.mesh.p3m import K_Y, K_Z, MULTIPLICITY, Mesh, side_by_side
from ocpflow.engine.parallel.domain import Domain
from ocpflow.model import units
from ocpflow.model.box import Box
from ocpflow.model.settings import P3MParameters


@summing_kernel
def _set_green_function(
    window: np.ndarray,
    kx: np.ndarray,
    ky: np.ndarray,
    kz: np.ndarray,
    alpha: float,
    kappa: float,
    green: np.ndarray,
    strain_response: np.ndarray,
) -> None:
    """Set `green` to window × exp(-s/4α²)/s, where s = k² + κ², and `strain_response` to -2 d ln(green)/ds.

    The Gaussian is a product of an x factor and a yz factor, so few exponentials are needed.
    """
    width = np.float32(1 / (4 * alpha * alpha))
    across = ky * ky + kz * kz + np.float32(kappa * kappa)
    gaussian = np.empty_like(across)
    for n in range(0, len(across), 2):  # the real and the imaginary part share their mode
        gaussian[n] = gaussian[n + 1] = max(np.exp(-width * across[n]), np.float32(1e-12))  # no slow denormals
    for i in range(len(kx)):
        along = np.float32(kx[i] * kx[i])
        factor = max(np.exp(-width * along), np.float32(1e-12))
        plane_window, plane_green, plane_response = window[i], green[i], strain_response[i]
        for n in range(len(across)):
            inverse = np.float32(1) / max(across[n] + along, np.float32(1e-12))
            plane_green[n] = plane_window[n] * factor * gaussian[n] * inverse
            plane_response[n] = np.float32(2) * (inverse + width)


class TiltedMesh(Mesh):
    """A `Mesh` that follows its box's tilt. It does not measure the sum rule's `born`, which holds at rest only."""

    def __init__(self, domain: Domain, box: Box, particles: int, kappa: float, solver: P3MParameters) -> None:
        super().__init__(domain, box, particles, kappa, solver)
        self._alpha, self._kappa = solver.alpha, kappa
        window = deconvolution(self._axes, box.length / solver.mesh, solver.order)
        self._window = side_by_side(window * 4 * math.pi * units.CHARGE_SQUARED / box.length**3)
        self._untilted_ky = self._across[K_Y].copy()

    def add_forces(self, *arguments: Any) -> None:
        """As in `Mesh`, once the Green function has been brought to the present tilt."""
        ky, kz = self._across[K_Y], self._across[K_Z]
        np.subtract(self._untilted_ky, np.float32(self._box.tilt) * kz, out=ky)
        _set_green_function(
            self._window, self._axes[0], ky, kz, self._alpha, self._kappa, self._green, self._strain_response
        )
        super().add_forces(*arguments)

    def _energy_and_born(self) -> tuple[float, float]:
        return float((self._green * self._across[MULTIPLICITY] * self._spectrum**2).sum(dtype=np.float64)), 0.0
