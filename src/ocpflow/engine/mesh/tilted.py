"""The mesh of a box whose images slide.

Charges are spread in the unsheared coordinates (x, y, z - tilt × y), which are periodic in the ordinary way. The mode
(k_x, k_y, k_z) of that mesh is the wave (k_x, k_y - tilt × k_z, k_z) in space, so only the Green function changes.
"""

import math
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev

from ocpflow.engine.jit.compiled import kernel, summing_kernel
from ocpflow.engine.jit.simd import (
    bits_below,
    chebyshev_with_slope,
    fill16,
    load16,
    maximum,
    minimum,
    store,
    where_below,
)
from ocpflow.engine.mesh.influence import deconvolution
from ocpflow.engine.mesh.p3m import Mesh
from ocpflow.engine.mesh.poisson import K_Y, K_Z, SIGNS
from ocpflow.engine.mesh.slab_transform import GROUP
from ocpflow.engine.parallel.domain import Domain
from ocpflow.model import units
from ocpflow.model.box import Box
from ocpflow.model.solver import P3MParameters
from ocpflow.planning.meshes import LARGEST_TILT
from ocpflow.potentials.gaussian_split import GaussianSplit
from ocpflow.potentials.split import Split

_SERIES_ERROR = 4e-7  # of 4π q² = 4.2, so about what float32 resolves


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


@kernel
def _set_from_series(
    window: np.ndarray,
    kx: np.ndarray,
    ky: np.ndarray,
    kz: np.ndarray,
    series: np.ndarray,
    highest: np.float32,
    screening: np.float32,
    green: np.ndarray,
    strain_response: np.ndarray,
) -> None:
    """The same for any split, from a Chebyshev series of (k² + screening) ψ in k², from 0 to `highest`."""
    zero, limit, scale, degree = fill16(0.0), fill16(highest), 2 / highest, len(series) - 1
    for group in range(len(green)):
        for sign in range(SIGNS):
            y, z = load16(ky, (SIGNS * group + sign) * GROUP), load16(kz, (SIGNS * group + sign) * GROUP)
            across = y * y + z * z
            for i in range(len(kx)):
                at, squared = ((group * len(kx) + i) * SIGNS + sign) * GROUP, across + kx[i] * kx[i]
                factor = response = zero
                if bits_below(squared, limit):
                    value, slope = chebyshev_with_slope(series, 0, degree, minimum(squared, limit) * scale - 1.0)
                    inverse = 1.0 / maximum(squared + screening, fill16(1e-12))
                    value = where_below(value * value, fill16(1e-24), fill16(1e-12), value)  # it is divided by
                    factor = where_below(squared, limit, load16(window, at) * value * inverse, zero)
                    response = (inverse - slope * scale / value) * 2.0
                store(green, at, factor)
                store(strain_response, at, response)


def _pole(split: Split) -> float:
    """The κ² for which ψ goes as 1/(k² + κ²) at small k, or infinity if ψ does not fall there."""
    near, far = split.long_range(np.array([1e-4, 2e-4]))
    return max(1e-4 * (2 * far - near) / (near - far), 0.0) if near > far > 0 else math.inf


def _series(split: Split, highest: float, screening: float, allowed: float) -> np.ndarray:
    """The Chebyshev series that `_set_from_series` takes, cut where its terms add up to less than `allowed`."""
    whole = Chebyshev.interpolate(lambda s: (s + screening) * split.long_range(s), 120, [0, highest]).coef
    dropped = np.cumsum(np.abs(whole[::-1]))[::-1]
    return np.asarray(whole[: max(2, int((dropped > allowed).sum()))], np.float32)


class TiltedMesh(Mesh):
    """A `Mesh` that follows its box's tilt. It does not measure the sum rule's `born`, which holds at rest only."""

    largest_tilt = LARGEST_TILT

    def __init__(self, domain: Domain, box: Box, particles: int, split: Split, solver: P3MParameters) -> None:
        super().__init__(domain, box, particles, split, solver)
        screening = split.potential.nearest_kappa**2
        self._shape: tuple[Any, ...]
        if isinstance(split, GaussianSplit):
            strength, spacing = 4 * math.pi * units.CHARGE_SQUARED, box.length / solver.mesh
            self._window = self._tabulated(lambda k: strength * deconvolution(k, spacing, solver.order, solver.alpha))
            self._set_green, self._shape = _set_green_function, (np.float32(1 / (4 * split.alpha**2)),)
        else:
            highest, screening = solver.highest_wavenumber**2, min(screening, _pole(split))
            series = _series(split, highest, screening, _SERIES_ERROR)
            self._set_green, self._shape = _set_from_series, (series, np.float32(highest))
        self._shape += (np.float32(screening),)
        self._untilted_ky = self._across[K_Y].copy()
        self._stiffness[:] = 0

    def solve(self, *arguments: Any) -> None:
        """As in `Mesh`, once the Green function has been brought to the present tilt."""
        ky, kz = self._across[K_Y], self._across[K_Z]
        np.subtract(self._untilted_ky, np.float32(self._box.tilt) * kz, out=ky)
        self._set_green(self._window, self._kx, ky, kz, *self._shape, self._green, self._strain_response)
        super().solve(*arguments)
