"""Draw the mixtures of config/mixtures_survey.yaml, which fill the range of `lookup`'s mixture model evenly.

Usage: python -m calibration.mixture_survey. It runs no MD.

The fitted and the held-out mixtures are two Sobol sequences over one range, so nobody chose the cases
that judge the model.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy.special import expit, logit
from scipy.stats import qmc

from calibration.writer import REPOSITORY
from ocpflow.model.formatting import significant
from ocpflow.planning.defaults import make_settings
from ocpflow.results.mixture_comparison import HELD_OUT
from ocpflow.theory.reference_formula import reduced_coupling

GRID = REPOSITORY / "config/mixtures_survey.yaml"
HEADER = """\
# Mixtures that fill the range of `lookup`'s model evenly. `python -m calibration.mixture_survey` wrote this file.
# No value is fitted to a mixture whose label ends in "held out". To compute the runs again:
#   snakemake --forceall --configfile config/mixtures_survey.yaml
name: reference/mixtures/survey
protocol: fast
points:
"""
LABEL = "mixture"  # how each label begins
CHARGE_RATIO, MASS_RATIO, KAPPA = 10, 50, 3.5  # the largest of each
HEAVY_FRACTIONS = 0.03, 0.9
GAS, FLUID, MELTING = 0.003, 0.03, 0.85  # reduced couplings at which the gas and the fluid begin, and the fluid ends
GAS_SHARE, UNSCREENED_SHARE, TERNARY_SHARE = 0.15, 0.25, 0.2
FEWEST_HEAVY_IONS = 20


def between(low: float, high: float, share: float) -> float:
    return low + share * (high - low)


def species_at(charge: float, mass: float, fraction: float, third: float) -> list[dict[str, float]]:
    """A light and a heavy species, and sometimes one between them. Each argument is a coordinate from 0 to 1."""
    charges = [1, CHARGE_RATIO ** (charge**0.7)]
    # Most plasmas have masses about in proportion to the charges. Hydrogen and partly ionised atoms have more.
    masses = [1, math.exp(between(math.log(max(1, 0.6 * charges[1])), math.log(MASS_RATIO), mass**1.3))]
    fewest, most = logit(HEAVY_FRACTIONS)
    heavy = expit(between(fewest, most, fraction))
    fractions = [1 - heavy, heavy]
    if third < TERNARY_SHARE:
        place = between(0.3, 0.7, third / TERNARY_SHARE)
        charges.insert(1, charges[1] ** place)
        masses.insert(1, masses[1] ** place)
        fractions = [0.6 * (1 - heavy), 0.4 * (1 - heavy), heavy]
    rounded = [round(each, 2) for each in fractions[1:]]
    return [
        {"charge": significant(z, 2), "mass": significant(m, 2), "fraction": float(x)}
        for z, m, x in zip(charges, masses, [round(1 - sum(rounded), 2), *rounded], strict=True)
    ]


def coupling_at(share: float) -> float:
    """The reduced coupling, which is 1 on the melting line."""
    if share < GAS_SHARE:
        return float(GAS * (FLUID / GAS) ** (share / GAS_SHARE))
    return float(between(FLUID ** (1 / 3), MELTING ** (1 / 3), (share - GAS_SHARE) / (1 - GAS_SHARE)) ** 3)


def entries(count: int, seed: int, ion_steps: float, small_below: float, suffix: str = "") -> Iterator[str]:
    """Lines of the grid. Each run takes about `ion_steps`, in a small box where its coupling is below `small_below`."""
    coordinates = qmc.Sobol(6, rng=seed).random_base2(math.ceil(math.log2(count)))[:count]
    for number, (strength, screening, *ions) in enumerate(coordinates, 1):
        species, coupling = species_at(*ions), coupling_at(strength)
        above = (screening - UNSCREENED_SHARE) / (1 - UNSCREENED_SHARE)
        kappa = round(between(0.5, KAPPA, above), 1) if above > 0 else 0.0
        x, z = np.transpose([(each["fraction"], each["charge"]) for each in species])
        at_gamma_one = reduced_coupling(x @ (z / (x @ z)) ** (5 / 3), np.array(kappa))
        gamma = significant(coupling / at_gamma_one, 2)
        particles = max(250 if coupling < small_below else 500, 50 * math.ceil(FEWEST_HEAVY_IONS / x[-1] / 50))
        dt = make_settings(gamma, kappa, particles=particles, species=species).dt
        t_run = significant(max(15_000, dt * ion_steps / particles), 2)
        listed = ", ".join("{" + ", ".join(f"{key}: {each:g}" for key, each in own.items()) + "}" for own in species)
        yield (
            f"  - {{label: {LABEL} {number}{suffix}, kappa: {kappa:g}, gamma: {gamma:g}, particles: {particles}, "
            f"t_run: {t_run:.0f},\n     species: [{listed}]}}\n"
        )


def grid() -> str:
    """The held-out runs are longer, so that their own noise does not hide the model's misses."""
    fitted = entries(192, seed=1, ion_steps=6e7, small_below=0.42)
    held_out = entries(32, seed=2, ion_steps=2.4e8, small_below=FLUID, suffix=f" {HELD_OUT}")
    return HEADER + "".join([*fitted, *held_out])


if __name__ == "__main__":
    GRID.write_text(grid())
    print(GRID)
