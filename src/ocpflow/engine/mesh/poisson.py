"""The kernels that work on the mesh's spectrum: potential, energy, stress and heat current.

The spectrum is laid out as in `slab_transform`. The eight real modes of one (k_x, k_y, k_z) make up four waves and
their opposites. A tilted box tells the sign of k_z apart from that of k_y, so the tables here have an axis `sign`
for +k_z and -k_z. `green` and `strain_response` have the shape (group, k_x, sign, column). `across` holds k_y and k_z
in the shape (2, group, sign, column). `green` includes the number of waves that each of its entries stands for.
"""

from typing import Any

import numpy as np

from ocpflow.engine.jit.compiled import inlined, kernel
from ocpflow.engine.jit.simd import fill16, load16, store, total
from ocpflow.engine.mesh.slab_transform import GROUP, GROUP_FLOATS

K_Y, K_Z = range(2)
SIGNS = 2


@inlined
def _waves(spectrum: np.ndarray, at: int, sign: float) -> Any:
    """The sums of the density times cos θ and sin θ in one row, where θ = k_y y + sign k_z z."""
    cos_cos, cos_sin = load16(spectrum, at), load16(spectrum, at + GROUP)
    sin_cos, sin_sin = load16(spectrum, at + 2 * GROUP), load16(spectrum, at + 3 * GROUP)
    return cos_cos - sin_sin * sign, sin_cos + cos_sin * sign


@inlined
def _scale_waves(spectrum: np.ndarray, at: int, plus: Any, minus: Any) -> None:
    """Multiply a row's waves of +k_z by `plus`, and those of -k_z by `minus`."""
    (cos_plus, sin_plus), (cos_minus, sin_minus) = _waves(spectrum, at, 1.0), _waves(spectrum, at, -1.0)
    store(spectrum, at, cos_minus * minus + cos_plus * plus)
    store(spectrum, at + GROUP, sin_plus * plus - sin_minus * minus)
    store(spectrum, at + 2 * GROUP, sin_plus * plus + sin_minus * minus)
    store(spectrum, at + 3 * GROUP, cos_minus * minus - cos_plus * plus)


@inlined
def _power(spectrum: np.ndarray, at: int, sign: float) -> Any:
    """Half the sum, and half the difference, of |ρ|² at +k_x and at -k_x."""
    (a, b), (c, d) = _waves(spectrum, at, sign), _waves(spectrum, at + GROUP_FLOATS, sign)
    return a * a + b * b + c * c + d * d, (b * c - a * d) * 2.0


@kernel
def solve(
    spectrum: np.ndarray,
    green: np.ndarray,
    strain_response: np.ndarray,
    kx: np.ndarray,
    across: np.ndarray,
    stress: np.ndarray,
) -> None:
    """Turn density into potential in place, and set the stress.

    A wave of energy E adds E (δ_ab - strain_response k_a k_b) to the stress.
    """
    stress[:] = 0
    ky, kz = across[K_Y], across[K_Z]
    for group in range(len(spectrum)):
        rows, factors, responses = spectrum[group], green[group], strain_response[group]
        energy = xx = yy = zz = xy = xz = yz = fill16(0.0)
        for sign in range(SIGNS):
            y, z = load16(ky, (SIGNS * group + sign) * GROUP), load16(kz, (SIGNS * group + sign) * GROUP)
            for i in range(len(kx)):
                power, imbalance = _power(rows, 2 * i * GROUP_FLOATS, 1.0 - 2 * sign)
                factor = load16(factors, (SIGNS * i + sign) * GROUP)
                response = factor * load16(responses, (SIGNS * i + sign) * GROUP)
                even, odd = response * power, response * imbalance * kx[i]
                energy += factor * power
                xx, yy, zz = xx + even * (kx[i] * kx[i]), yy + even * (y * y), zz + even * (z * z)
                xy, xz, yz = xy + odd * y, xz + odd * z, yz + even * (y * z)
        for n, component in enumerate((xx - energy, yy - energy, zz - energy, xy, xz, yz)):
            stress[n] -= total(component) / 2
        for i in range(len(kx)):
            plus, minus = load16(factors, SIGNS * i * GROUP), load16(factors, (SIGNS * i + 1) * GROUP)
            _scale_waves(rows, 2 * i * GROUP_FLOATS, plus, minus)
            _scale_waves(rows, (2 * i + 1) * GROUP_FLOATS, plus, minus)


@kernel
def wave_energies(spectrum: np.ndarray, green: np.ndarray) -> np.ndarray:
    """The energy that each entry of `green` stands for, from the spectrum of the density."""
    energies = np.empty_like(green)
    for group in range(len(spectrum)):
        for i in range(green.shape[1]):
            for sign in range(SIGNS):
                at = (SIGNS * i + sign) * GROUP
                power, _ = _power(spectrum[group], 2 * i * GROUP_FLOATS, 1.0 - 2 * sign)
                store(energies[group], at, power * load16(green[group], at) * 0.5)
    return energies


@kernel
def add_wave_flux(
    rate: np.ndarray,
    potential: np.ndarray,
    strain_response: np.ndarray,
    kx: np.ndarray,
    across: np.ndarray,
    flux: np.ndarray,
) -> None:
    """Add ½ Σ strain_response k Im(rate × conj(potential)) over all waves to `flux`, in an untilted box."""
    ky, kz = across[K_Y], across[K_Z]
    for group in range(len(rate)):
        rates, potentials, responses = rate[group], potential[group], strain_response[group]
        x = y = z = fill16(0.0)
        for sign in range(SIGNS):
            for i in range(len(kx)):
                at, direction = 2 * i * GROUP_FLOATS, 1.0 - 2 * sign
                (a, b), (c, d) = _waves(rates, at, direction), _waves(rates, at + GROUP_FLOATS, direction)
                (p, q), (r, s) = _waves(potentials, at, direction), _waves(potentials, at + GROUP_FLOATS, direction)
                response = load16(responses, (SIGNS * i + sign) * GROUP)
                even = response * (a * q - b * p + c * s - d * r)
                x += response * (a * r - c * p + b * s - d * q) * kx[i]
                y += even * load16(ky, (SIGNS * group + sign) * GROUP)
                z += even * load16(kz, (SIGNS * group + sign) * GROUP)
        for axis, component in enumerate((x, y, z)):
            flux[axis] += total(component) / 4  # `_waves` doubles what `_scale_waves` has left
