"""How the motion of the screening ions shifts the Coulomb logarithm of one component.

In the Lenard-Balescu equation two ions exchange momentum along k, and share their velocity u along k. The other ions
screen that exchange by W(u), the response of a Maxwellian, and the electrons screen it statically. So the squared
screening wavenumber is A(u) = 1 − f + f W(u) times the static one, where f is the ions' share of that. The integral
over k then gives the static Coulomb logarithm, plus

    δ(u) = [1 − ln|A| − arg(A) Re(A)/Im(A)]/2.

A coefficient takes the mean of δ, weighted by what each u dissipates in that coefficient's solution.
"""

import math

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval
from scipy.special import wofz

from ocpflow.theory.chapman_enskog import ORDER, sonine

# The rank, the Sonine indices, and whether only one of the two ions is perturbed. The first index is what is driven.
_PROBLEMS = {
    "eta": (2, range(ORDER), False),
    "diffusion": (1, range(ORDER + 1), True),
    "thermal_conductivity": (1, range(1, ORDER + 1), False),
}


def logarithm_shift(quantity: str, ion_share: float) -> float:
    """The mean of δ for "eta", "diffusion" or "thermal_conductivity", at f > 0."""
    u = (np.arange(200) + 0.5) * 0.03  # in √(2kT/m)
    screening = 1 + ion_share * 1j * math.sqrt(math.pi) * u * wofz(u)
    shifts = (1 - np.log(np.abs(screening)) - np.angle(screening) * screening.real / screening.imag) / 2
    matrices = _dissipation(quantity, u)
    solution = np.linalg.inv(matrices.sum(axis=0))[0]
    return float(np.average(shifts, weights=matrices @ solution @ solution))


def _dissipation(quantity: str, u: np.ndarray) -> np.ndarray:
    """Landau's collision matrix at each u, up to a factor: the mean square of the two ions' difference in ∂ψ/∂u."""
    rank, indices, tagged = _PROBLEMS[quantity]
    across, weights = np.polynomial.hermite.hermgauss(2 * ORDER + 2)
    weights = np.outer(weights, weights).ravel() / math.pi
    velocity = np.stack(np.broadcast_arrays(u[:, None, None], across[:, None], across), axis=-1).reshape(len(u), -1, 3)
    energy, along = np.sum(velocity**2, axis=-1, keepdims=True), np.broadcast_to(np.eye(3)[0], velocity.shape)
    harmonic, slope = velocity, along
    if rank == 2:
        harmonic, slope = _traceless(velocity, velocity), 2 * _traceless(velocity, along)
    polynomials = [sonine(index, rank) for index in indices]
    slopes = np.array(
        [
            polyval(energy, s) * slope + 2 * u[:, None, None] * polyval(energy, polyder(s)) * harmonic
            for s in polynomials
        ]
    )
    if not tagged:
        slopes -= np.einsum("w,puwc->puc", weights, slopes)[:, :, None]
    return np.asarray(np.einsum("u,w,puwc,quwc->upq", np.exp(-2 * u**2), weights, slopes, slopes, optimize=True))


def _traceless(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """The nine components of the symmetric, traceless product of two vectors."""
    outer = a[..., :, None] * b[..., None, :]
    tensor = (outer + np.swapaxes(outer, -1, -2)) / 2 - np.sum(a * b, axis=-1)[..., None, None] * np.eye(3) / 3
    return np.asarray(tensor.reshape(*a.shape[:-1], 9))
