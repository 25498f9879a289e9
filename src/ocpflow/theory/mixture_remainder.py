"""What the physical model of mixtures misses, as a factor that is interpolated between the runs.

A mixture's place is its coupling, its κ and four means over its ions, so splitting a species does not move it. A D
adds its own ion's charge and mass to those, and a Đ its pair's. The factor is one for identical ions and in a dilute
gas, where the model is exact. Far from all runs it returns to one, and its error grows.

export/tabulate/remainder.c and remainder.f90 repeat the values, and a test compares them with these.
"""

from collections.abc import Mapping

import numpy as np

from ocpflow.model.species import darken
from ocpflow.theory.gaussian_process import Process
from ocpflow.theory.reference_formula import fitted_share, reduced_coupling, shipped_formulas

Values = dict[str, np.ndarray]

OF_MIXTURE = "eta", "bulk_viscosity", "thermodynamic_factor"  # too few runs have measured λ
NAMES = *OF_MIXTURE, "species_diffusion", "interdiffusion"  # Đ is last, since it follows the D's
HALF_SPREAD = 0.5  # at which the remainder has half of its variance


def spreads(x: np.ndarray, z: np.ndarray, m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """How unlike the ions are: the mean squared distance in ln z and ln √m of any two, and of each from the others."""
    log_z, log_m = np.log(z), np.log(m) / 2
    distances = (log_z[..., None] - log_z[..., None, :]) ** 2 + (log_m[..., None] - log_m[..., None, :]) ** 2
    own = np.sum(x[..., None, :] * distances, axis=-1)
    return np.sum(x * own, axis=-1), own


def dense_share(gamma: np.ndarray, kappa: np.ndarray, x: np.ndarray, z: np.ndarray) -> np.ndarray:
    """One in a fluid, and zero in a gas whose ions collide in pairs."""
    return fitted_share(shipped_formulas()["eta"].gas, gamma * np.sum(x * z**2, axis=-1), kappa)


def places(
    gamma: np.ndarray, kappa: np.ndarray, x: np.ndarray, z: np.ndarray, m: np.ndarray
) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """For each of `NAMES`: its values' coordinates on a last axis, and their shares of the process's size."""

    def stacked(*coordinates: np.ndarray) -> np.ndarray:
        return np.stack(np.broadcast_arrays(*coordinates), axis=-1)

    log_z, log_m = np.log(z), np.log(m)
    coupling = reduced_coupling(gamma * np.sum(x * z ** (5 / 3), axis=-1), kappa)
    whole = [np.log(coupling), kappa, *(np.sum(x * each, axis=-1) for each in (log_z, z * log_z, log_m, m * log_m))]
    sums = [each[..., None] + each[..., None, :] for each in (log_z, log_m)]
    gaps = [np.hypot(1, each[..., None] - each[..., None, :]) for each in (log_z, log_m)]
    of_species = stacked(*(each[..., None] for each in whole), log_z, log_m)
    of_pairs = stacked(*(each[..., None, None] for each in whole), *sums, *gaps)

    dense, (spread, own) = dense_share(gamma, kappa, x, z), spreads(x, z, m)
    share = dense * np.sqrt(spread / (spread + HALF_SPREAD))
    return {
        **dict.fromkeys(OF_MIXTURE, (stacked(*whole), share)),
        "species_diffusion": (of_species, dense[..., None] * np.sqrt(own / (own + HALF_SPREAD))),
        # The whole mixture's share vanishes for a trace, whose Đ therefore stays its D.
        "interdiffusion": (of_pairs, np.broadcast_to(share[..., None, None], of_pairs.shape[:-1])),
    }


def corrected(values: Values, processes: Mapping[str, Process], *state: np.ndarray) -> tuple[Values, Values]:
    """The physical model's `values` times their factors, and those factors' relative errors."""
    found, errors, at, x = dict(values), {}, places(*state), state[2]
    for name, process in processes.items():
        mean, errors[name] = process(*at[name])
        found[name] = values[name] * np.exp(mean)
    found["diffusion"] = np.sum(x * found["species_diffusion"], axis=-1)
    # Đ follows the corrected D's, so its own process holds only what Darken's rule would still miss.
    before, after = (darken(x, each["species_diffusion"]) for each in (values, found))
    found["interdiffusion"] = found["interdiffusion"] * after / before
    if (of_each := errors.get("species_diffusion")) is not None:
        of_pairs = np.maximum(of_each[..., None], of_each[..., None, :])
        errors["interdiffusion"] = np.hypot(errors.get("interdiffusion", 0), of_pairs)
    return found, errors
