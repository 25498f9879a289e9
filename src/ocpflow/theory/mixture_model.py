"""The transport coefficients of a mixture of Yukawa ions, from the gas to the liquid.

Two things are known: kinetic theory of any mixture, and the coefficients of one component at any coupling. The model
joins them through an effective ion, whose plasma is as strongly coupled as the mixture. Each coefficient has

- a collisional part: the mixture's kinetic theory, times what one component has over its own kinetic theory, and
- a collective part, which is the effective ion's. For diffusion it is the flow that carries all the species alike.

The second takes over as the effective plasma nears melting. Every mean is over the ions, so splitting a species changes
nothing, and identical species are the one component. Charges and masses have a mean of one, and species are on their
last axis. `mixture_remainder` then corrects what this misses. calibration/mixture_model.py fits both, and
docs/validation/mixtures.md has the evidence.

export/tabulate/mixture.c and mixture.f90 repeat `coefficients`, and a test compares them with it.
"""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np

from ocpflow.data.calibrated import calibration
from ocpflow.model.species import darken
from ocpflow.theory import mixture_remainder, screened_gas
from ocpflow.theory.gaussian_process import Process
from ocpflow.theory.mixture_remainder import Values
from ocpflow.theory.reference_formula import (
    GAS_BELOW,
    SYMBOLS,
    THEORY_ERROR,
    reduced_coupling,
    shipped_formulas,
)

# Of a Coulomb logarithm: unlike ions screen as they move, and the model takes one component's shift.
DYNAMIC_DOUBT = 0.3


def constants() -> dict[str, Any]:
    """The shipped `fit`, `remainders` and `errors`."""
    return calibration("mixture_model")


@cache
def remainders() -> dict[str, Process]:
    """The shipped process of each of `mixture_remainder.NAMES`."""
    return {name: Process(**each) for name, each in constants()["remainders"].items()}


def charge_disparity(x: np.ndarray, z: np.ndarray) -> np.ndarray:
    """The mean of ln z over the charge. It is zero for one component, and 0.57 for 10% of Z = 10 in hydrogen."""
    return np.asarray(np.sum(x * z * np.log(z), axis=-1))


def coefficients(
    gamma: np.ndarray, kappa: np.ndarray, x: np.ndarray, z: np.ndarray, m: np.ndarray, fit: Mapping[str, float]
) -> tuple[Values, Values]:
    """The values for fractions x, charges z and masses m, and the one-component formulas' relative errors in them."""

    def mean(each: np.ndarray) -> np.ndarray:
        return np.asarray(np.sum(x * each, axis=-1))

    def liquid_share(name: str, gamma: np.ndarray, kappa: np.ndarray) -> np.ndarray:
        return np.asarray(1 / (1 + (fit[f"{name}_onset"] / reduced_coupling(gamma, kappa)) ** fit["sharpness"]))

    def screening(kappa: np.ndarray, ions: np.ndarray, radius: Any = 1.0) -> np.ndarray:
        """The other ions screen a collision as in Debye's theory, but not within a hole around the pair."""
        return np.asarray(np.sqrt(kappa**2 + ions / (1 + fit["hole"] * ions * radius ** fit["hole_power"])))

    def over_kinetic(name: str, gamma: np.ndarray, kappa: np.ndarray) -> np.ndarray:
        kinetic = screened_gas.one_component(gamma, screening(kappa, 3 * gamma))[name]
        return np.asarray(shipped_formulas()[name](gamma, kappa)[0] / kinetic)

    # High charges take up most of the volume and so set the coupling.
    disparity = fit["disparity_limit"] * np.tanh(charge_disparity(x, z) / fit["disparity_limit"])
    charge = np.exp(disparity)
    mass = mean(m ** fit["mass_power"]) ** (1 / fit["mass_power"])
    # Cages are weaker where unlike ions share the volume evenly, and where screening cuts a high charge's reach.
    contrasts = (np.hypot(1, np.log(z[..., None] / z[..., None, :])) - 1) / 2
    mismatch = mean(z * np.sum((x * z)[..., None, :] * contrasts, axis=-1))
    loosening = np.exp(-fit["mismatch"] * mismatch - fit["screened_disparity"] * disparity * kappa**2 / (kappa**2 + 9))
    effective = gamma * loosening * charge ** (5 / 3), kappa * np.cbrt(charge)
    length_speed = charge ** (7 / 6) * np.sqrt(loosening / mass)  # a² ω_p of that ion, whose volume is `charge`
    viscosity_unit = length_speed * mass / charge
    units = dict(zip(SYMBOLS, (viscosity_unit, length_speed, length_speed / charge, viscosity_unit), strict=True))
    found, errors = {}, {}
    for name, unit in units.items():
        value, errors[name] = shipped_formulas()[name](*effective)
        found[name] = unit * value

    # In a liquid an ion moves with its neighbours, so its own mass matters less.
    caged, heaviness = liquid_share("eta", *effective), m / mass[..., None]
    inertia = mass[..., None] * heaviness ** (1 - fit["shared_mass"] * caged)[..., None]
    radii, ions = np.cbrt(z), 3 * gamma * mean(z**2)
    of_pairs = screening(kappa[..., None, None], ions[..., None, None], (radii[..., None] + radii[..., None, :]) / 2)
    gas = screened_gas.transport(gamma, of_pairs, x, z, inertia)

    for name in ("eta", "thermal_conductivity"):
        share, collisional = liquid_share(name, *effective), getattr(gas, name) * over_kinetic(name, *effective)
        found[name] = (1 - share) * collisional + share * found[name] * np.exp(fit[f"{name}_disparity"] * disparity)

    # Each species is caged by its own coupling to the others.
    coupling = (gamma * loosening * np.exp(fit["cage_disparity"] * disparity))[..., None] * z ** fit["cage_power"]
    own, share = np.broadcast_arrays(coupling, kappa[..., None]), liquid_share("diffusion", *effective)
    collisional = (1 - fit["flow"] * liquid_share("diffusion", *own)) * gas.diffusion * over_kinetic("diffusion", *own)
    # In the gas a light ion outruns the ions that would screen it, which lengthens its Coulomb logarithm.
    of_all = screening(kappa, ions)
    logarithm = np.log(np.e + 3 / (ions * of_all))
    collisional *= heaviness ** (fit["outrun"] * (1 - share) * (1 - (kappa / of_all) ** 2) / logarithm)[..., None]
    flow = fit["flow"] * share * found["diffusion"] * np.exp(fit["diffusion_disparity"] * disparity)
    found["species_diffusion"] = diffusion = collisional + flow[..., None]
    found["diffusion"] = mean(diffusion)

    # Darken's rule, with the departure that kinetic theory's friction has from it until the ions are caged.
    in_gas = darken(x, gas.diffusion) / gas.interdiffusion
    friction = 1 + (1 - caged)[..., None, None] * (in_gas - 1)
    # Collisions keep momentum, so ions on one side of the mean mass move together, and against those on the other.
    excess = (m - 1) / np.sqrt(mean(m**2))[..., None]
    alike = np.tanh(excess[..., None] * excess[..., None, :])
    friction *= np.exp((fit["recoil"] * share * mean(excess**2))[..., None, None] * alike)
    found["interdiffusion"] = darken(x, diffusion) / friction
    found["thermal_diffusion_ratio"] = x * gas.thermal_diffusion

    # An ideal mixture at constant pressure, in which an ion's volume grows less than its charge once it is coupled.
    volumes = z ** (1 / (1 + share * (fit["volume"] + fit["volume_screening"] * kappa)))[..., None]
    found["thermodynamic_factor"] = 1 + 3 * gamma / (3 * gamma + kappa**2) * (mean(volumes**2) / mean(volumes) ** 2 - 1)
    return found, errors


def doubts(gamma: np.ndarray, kappa: np.ndarray, x: np.ndarray, z: np.ndarray, m: np.ndarray) -> tuple[Values, Values]:
    """For each value, the multiple of its calibrated error that holds here, and the dynamic screening's error.

    Both grow with the contrast between the ions, and the first vanishes in a dilute gas.
    """
    whole, own = mixture_remainder.spreads(x, z, m)
    spreads = dict.fromkeys([*SYMBOLS, "thermodynamic_factor"], whole) | {
        "species_diffusion": own,
        "interdiffusion": (own[..., None] + own[..., None, :]) / 2,
    }
    squared = np.sum(x * z**2, axis=-1)
    dense, ions = mixture_remainder.dense_share(gamma, kappa, x, z), 3 * gamma * squared
    logarithm = 2 + np.log1p(1 / (gamma * squared * np.sqrt(kappa**2 + ions)))
    dynamic = (1 - dense) * DYNAMIC_DOUBT * ions / (kappa**2 + ions) / logarithm
    beyond = 5 * charge_disparity(x, z) ** 2
    multiples, dynamics = {}, {}
    for name, spread in spreads.items():
        axes = (..., *[None] * (spread.ndim - gamma.ndim))
        multiples[name] = dense[axes] * np.hypot(spread**0.25, beyond[axes])
        dynamics[name] = dynamic[axes] * np.tanh(spread**0.25)
    return multiples, dynamics


def with_errors(gamma: np.ndarray, kappa: np.ndarray, x: np.ndarray, z: np.ndarray, m: np.ndarray) -> Values:
    """The shipped model, with each value and its standard error stacked on a first axis."""
    with np.errstate(all="ignore"):
        values, of_formulas = coefficients(gamma, kappa, x, z, m, constants()["fit"])
        values, of_remainders = mixture_remainder.corrected(values, remainders(), gamma, kappa, x, z, m)
        multiples, dynamics = doubts(gamma, kappa, x, z, m)
    of_diffusion = of_formulas["diffusion"]
    of_formulas |= {"species_diffusion": of_diffusion[..., None], "interdiffusion": of_diffusion[..., None, None]}
    relative = {
        name: np.sqrt(
            of_formulas.get(name, 0) ** 2
            + of_remainders.get(name, 0) ** 2
            + (size * multiples[name]) ** 2
            + dynamics[name] ** 2
        )
        for name, size in constants()["errors"].items()
    }
    errors = {name: values[name] * each for name, each in relative.items()}
    errors["diffusion"] = np.sum(x * errors["species_diffusion"], axis=-1)
    # No run has measured k_T. It is a small difference of the collisions' effects, so it gets thrice the error of D.
    name, is_gas = "thermal_diffusion_ratio", gamma * np.sum(x * z ** (5 / 3), axis=-1) < GAS_BELOW
    values[name] = np.where(is_gas[..., None], values[name], np.nan)
    errors[name] = 3 * np.abs(values[name]) * np.maximum(relative["species_diffusion"], THEORY_ERROR)
    return {name: np.array([values[name], errors[name]]) for name in values}
