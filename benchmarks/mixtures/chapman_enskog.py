"""Chapman-Enskog theory of a binary mixture, with the screened collision integrals of Stanton and Murillo.

The fits are those of Phys. Rev. E 93, 043203 (2016), Table IV. η* and D* are of first order (Hirschfelder, Curtiss
and Bird, 1954, section 8.2), and Đ of second order (Marrero and Mason, J. Phys. Chem. Ref. Data 1, 3 (1972)).
"""

import math

import numpy as np
from numpy.polynomial.polynomial import polyval

from ocpflow.model import units
from ocpflow.model.settings import Settings

# By (l, s): the coefficients for weak and for strong collisions.
FITS = {
    (1, 1): ((1.466, -1.7836, 1.4313, -0.55833, 0.061162), (0.081033, -0.091336, 0.05176, -0.50026, 0.17044)),
    (1, 2): ((0.52094, 0.25153, -1.1337, 1.2155, -0.43784), (0.20572, -0.16536, 0.061572, -0.1277, 0.066993)),
    (1, 3): ((0.30346, 0.23739, -0.62167, 0.5611, -0.18046), (0.68375, -0.38459, 0.10711, 0.10649, 0.02876)),
    (2, 2): ((0.85401, -0.22898, -0.60059, 0.80591, -0.30555), (0.43475, -0.21147, 0.11116, 0.19665, 0.15195)),
}


def collision_integral(order: tuple[int, int], strength: float) -> float:
    """K_ls for the pair energy strength × exp(-r)/r, in kT."""
    weak, strong = FITS[order]
    if strength < 1:
        return -order[0] / 4 * math.factorial(order[1] - 1) * math.log(polyval(strength, [0, *weak]))
    return polyval(math.log(strength), strong[:3]) / polyval(strength, [1, *strong[3:]])


def coefficients(settings: Settings) -> dict[str, float]:
    """η*, Đ* and each D* of a dilute gas of two species."""
    mixture, kt = settings.mixture, units.temperature(settings.gamma)
    x, q, m = mixture.fractions, mixture.charges, mixture.masses
    screening = 1 / units.screening_length(settings.gamma * mixture.mean_charge(2), settings.kappa)

    def omega(order: tuple[int, int], s: int, t: int) -> float:
        k = collision_integral(order, q[s] * q[t] * settings.gamma * screening)
        return math.sqrt(2 * math.pi * (1 / m[s] + 1 / m[t])) * (q[s] * q[t] * units.CHARGE_SQUARED) ** 2 / kt**1.5 * k

    unlike, share = omega((1, 1), 0, 1), m / m.sum()
    a, c = omega((2, 2), 0, 1) / (2 * unlike), omega((1, 2), 0, 1) / (3 * unlike)
    b = 5 * c - omega((1, 3), 0, 1) / (3 * unlike)
    like = np.array([omega((2, 2), s, s) for s in range(2)])

    coupling = 2 * x.prod() * share.prod() * 2 * a * unlike
    h = np.diag(x**2 * like + coupling * (5 / (3 * a) + m[::-1] / m)) - coupling * (5 / (3 * a) - 1) * (1 - np.eye(2))
    eta = 5 * kt / 8 * x @ np.linalg.solve(h, x) / units.DENSITY

    own, gap, soft = like / unlike, 15 * (share[0] - share[1]) ** 2, 2.5 - 1.2 * b
    weights = x**2 * own / share[::-1]
    above = weights @ share**2 + x.prod() * (gap + 8 * share.prod() * a)
    below = weights @ (soft * share**2 + 3 * share[::-1] ** 2 + 1.6 * share.prod() * a)
    below += x.prod() * (gap * soft + 4 * share.prod() * a * (11 - 2.4 * b) + 0.2 * own.prod() / share.prod())
    first_order = np.array([[(1 / m[s] + 1 / m[t]) / omega((1, 1), s, t) for t in range(2)] for s in range(2)])
    first_order *= 3 * kt / (16 * units.DENSITY)
    light, heavy = 1 / ((1 / first_order) @ x)
    interdiffusion = first_order[0, 1] / (1 - (6 * c - 5) ** 2 / 10 * above / below)
    return {"eta": eta, "interdiffusion": interdiffusion, "diffusion_1": light, "diffusion_2": heavy}
