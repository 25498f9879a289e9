"""Plain float64 sums over images and waves, which share no code with the engine. Charges have a mean of 1."""

import itertools

import numpy as np
from scipy.integrate import quad
from scipy.special import erfc

Q2, DENSITY = 1 / 3, 3 / (4 * np.pi)


def configuration(count, seed):
    """Random positions with some pairs inside the core, and velocities with a net momentum."""
    random = np.random.default_rng(seed)
    box = (count / DENSITY) ** (1 / 3)
    x = random.uniform(0, box, (count, 3))
    return x, random.normal(size=(count, 3))


def _pair_sums(x, v, charges, images, potential_and_force):
    """The forces, the energy, and the potential and virial parts of the heat current, from pairs in real space."""
    box = (len(x) / DENSITY) ** (1 / 3)
    nearest = x[:, None] - x
    nearest -= box * np.rint(nearest / box)
    forces, energies, work = np.zeros_like(x), np.zeros(len(x)), np.zeros(3)
    for shift in itertools.product(range(-images, images + 1), repeat=3):
        apart = nearest + box * np.array(shift)
        r = np.linalg.norm(apart, axis=-1)
        strength = Q2 * np.outer(charges, charges) * (r > 0)
        r[r == 0] = 1
        potential, force = (strength * term for term in potential_and_force(r))
        pair_forces = (force / r)[..., None] * apart
        forces += pair_forces.sum(1)
        energies += potential.sum(1) / 2
        work += np.einsum("ija,ijb,ib->a", apart, pair_forces, v) / 2
    return forces, energies.sum(), energies @ v, work


def yukawa_over_images(x, v, charges, kappa):
    """No splitting at all. The background takes 2π n q²/κ² from the energy, and from the stress, of a unit charge."""
    box = (len(x) / DENSITY) ** (1 / 3)
    images = int(np.ceil(18 / (kappa * box) - 0.5))
    forces, energy, carried, work = _pair_sums(
        x, v, charges, images, lambda r: (np.exp(-kappa * r) / r, np.exp(-kappa * r) * (1 + kappa * r) / r**2)
    )
    background = -2 * np.pi * DENSITY * Q2 / kappa**2
    return forces, energy + background * len(x), carried + background * charges @ v, work + background * charges @ v


def any_potential_over_images(x, v, potential, reach):
    """As above for a `PairPotential` that has died out at `reach`, where the background is a numerical integral."""
    images = int(np.ceil(reach / (len(x) / DENSITY) ** (1 / 3) - 0.5))
    forces, energy, carried, work = _pair_sums(
        x, v, np.ones(len(x)), images, lambda r: (potential.derivatives(r)[0] / Q2, -potential.derivatives(r)[1] / Q2)
    )
    background = -2 * np.pi * DENSITY * quad(lambda r: r * r * potential.derivatives(r)[0], 0, reach, limit=200)[0]
    return forces, energy + background * len(x), carried + background * v.sum(0), work + background * v.sum(0)


def coulomb_ewald(x, v, charges):
    """The textbook Ewald sum, with the heat current of Bernu and Vieillefosse, Phys. Rev. A 18, 2345 (1978)."""
    volume = len(x) / DENSITY
    box = volume ** (1 / 3)
    alpha = 3 / box

    def screened(r):
        return erfc(alpha * r) / r, erfc(alpha * r) / r**2 + 2 * alpha / np.sqrt(np.pi) * np.exp(
            -((alpha * r) ** 2)
        ) / r

    forces, energy, carried, work = _pair_sums(x, v, charges, 1, screened)
    k = 2 * np.pi / box * np.array([n for n in itertools.product(range(-5, 6), repeat=3) if any(n)])
    squared = (k * k).sum(1)
    psi = 4 * np.pi * Q2 * np.exp(-squared / (4 * alpha**2)) / squared / volume
    waves = charges * np.exp(-1j * k @ x.T)
    density = waves.sum(1)
    product = ((waves @ v) * density.conj()[:, None]).real
    forces -= np.einsum("k,ka,ki->ia", psi, k, (waves * density.conj()[:, None]).imag)
    background = -np.pi * DENSITY * Q2 / (2 * alpha**2) * charges
    own = background - Q2 * alpha / np.sqrt(np.pi) * charges**2
    longitudinal = (psi * (1 / squared + 1 / (4 * alpha**2)) * (k * product).sum(1)) @ k
    energy += psi @ abs(density) ** 2 / 2 + own.sum()
    return (
        forces,
        energy,
        carried + psi @ product / 2 + own @ v,
        work + psi @ product / 2 - longitudinal + background @ v,
    )


def direct_sum(x, v, kappa, charges=None, masses=None):
    """The forces, the energy, and the heat current as rows for its kinetic, potential and virial parts."""
    charges, masses = (np.ones(len(x)) if each is None else each / np.mean(each) for each in (charges, masses))
    forces, energy, *parts = yukawa_over_images(x, v, charges, kappa) if kappa else coulomb_ewald(x, v, charges)
    return forces, energy, np.array([masses * (v * v).sum(1) / 2 @ v, *parts])
