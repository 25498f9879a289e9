"""How far the average-ion rule may miss for a compound.

The rule replaces a compound by one species with the mean charge ⟨Z⟩ and the mean mass ⟨m⟩ at the same number of ions.
docs/mixtures.md measures it for two mixtures. Here its miss is estimated from theory at the two ends of the fluid.
"""

import numpy as np

from ocpflow.data.calibrated import calibration


def average_ion_miss(quantity: str, fractions: np.ndarray, masses: np.ndarray, charges: np.ndarray) -> np.ndarray:
    """The relative error that the rule adds to a coefficient, for charges of shape (..., species).

    It is theory's estimate, added in quadrature to an allowance for every compound.
    """
    return np.hypot(calibration("mixing_rule")["least_miss"], estimated_miss(quantity, fractions, masses, charges))


def estimated_miss(quantity: str, fractions: np.ndarray, masses: np.ndarray, charges: np.ndarray) -> np.ndarray:
    """The larger of the misses at the two ends of the fluid.

    In a gas, Chapman-Enskog theory gives the mixture's value. A liquid behaves as one species of coupling
    Γ ⟨Z^(5/3)⟩/⟨Z⟩^(5/3), and near melting its coefficients vary about in proportion to Γ.
    """
    charges = charges / (charges @ fractions)[..., None]
    in_liquid = charges ** (5 / 3) @ fractions - 1
    in_gas = np.abs(gas_ratio(quantity, fractions, masses, charges) - 1) if quantity != "bulk_viscosity" else 1.0
    return np.maximum(in_gas, in_liquid)


def gas_ratio(quantity: str, fractions: np.ndarray, masses: np.ndarray, charges: np.ndarray) -> np.ndarray:
    """A Coulomb gas mixture's η, λ or number-averaged self-diffusion, over that of its average ion.

    These are the first-order formulas of Hirschfelder, Curtiss and Bird, Molecular Theory of Gases and Liquids,
    section 8.2, with one Coulomb logarithm for all pairs, which makes their A* and B* equal to one.
    """
    masses, charges = masses / (masses @ fractions), charges / (charges @ fractions)[..., None]
    own, other = masses[:, None], masses[None, :]
    total = own + other
    root_mass = np.sqrt(2 * own * other / total)
    scattering = (charges[..., :, None] * charges[..., None, :]) ** 2
    if quantity == "diffusion":
        return (1 / ((scattering * root_mass) @ fractions)) @ fractions
    pairs = np.outer(fractions, fractions) * scattering / total**2
    if quantity == "eta":
        pairs = 2 * pairs * own * other / root_mass
        diagonal, exchange = 5 / 3 + other / own, 2 / 3
    else:
        pairs = pairs * root_mass / 2
        diagonal, exchange = 15 / 2 * own**2 + 13 / 4 * other**2 + 4 * own * other, 27 / 4 * own * other
    # A pair of like ions appears in both terms, whose difference is then the pure gas's x²/η or x²/λ.
    matrix = np.eye(len(masses)) * (pairs * diagonal).sum(-1)[..., None] - pairs * exchange
    return np.linalg.solve(matrix, fractions[:, None])[..., 0] @ fractions
