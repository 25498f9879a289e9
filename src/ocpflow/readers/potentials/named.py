"""The analytic forms in physical units, written as NAME:KEY=VALUE,KEY=VALUE."""

import math
import re
from collections.abc import Callable, Mapping

from scipy import constants

from ocpflow.errors import InputError
from ocpflow.matter.gradient_screening import gradient_screening
from ocpflow.model.formatting import significant
from ocpflow.model.species import species_pairs
from ocpflow.potentials.egs import EGS
from ocpflow.potentials.lennard_jones import LennardJones
from ocpflow.potentials.physical import ANGSTROM, Conditions, PhysicalPotential
from ocpflow.readers.potentials.units import energy_size, length_size, read_units

_COULOMB = constants.e / (4 * math.pi * constants.epsilon_0 * ANGSTROM)  # e²/4πε₀, in eV Å
_LENNARD_JONES = "lennard-jones:epsilon=119.8 K,sigma=3.405 A,cutoff=2.5"
_EGS = "egs, or egs:charge=3,screening=0.5 A,nu=0.4,b=1"
_SPELLINGS = {"lj": "lennard-jones", "lennardjones": "lennard-jones", "egs": "egs"}


def form_named(text: str) -> str | None:
    """The analytic form that a text names, if any."""
    return _SPELLINGS.get(re.sub(r"[\s_-]", "", text.partition(":")[0].lower()))


def _parameters(text: str, keys: tuple[str, ...], example: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for item in filter(str.strip, text.partition(":")[2].split(",")):
        key, _, value = (part.strip() for part in item.partition("="))
        key = {"ε": "epsilon", "eps": "epsilon", "σ": "sigma", "ν": "nu"}.get(key.lower(), key.lower())
        if key not in keys or key in found or not value:
            raise InputError(f"cannot use {item.strip()[:40]!r} in the potential: write it as {example}")
        found[key] = value
    return found


def _number(text: str) -> float | None:
    try:
        return float(text) if abs(float(text)) < 1e100 else None
    except ValueError:
        return None


def _sized(given: Mapping[str, str], key: str, size_of: Callable[[str], float | None], bare: float | None) -> float:
    """A value with its unit, or a bare number in a unit of size `bare`."""
    number = _number(given[key])
    size = size_of(given[key]) if number is None else number * (bare or 0)
    if not (size and size > 0):
        raise InputError(f"the potential's {key} must be above 0 and have its unit, not {given[key][:40]!r}")
    return size


def lennard_jones(text: str, units: str | None) -> PhysicalPotential:
    """A bare `cutoff` is in σ."""
    given = _parameters(text, ("epsilon", "sigma", "cutoff"), _LENNARD_JONES)
    if not {"epsilon", "sigma"} <= given.keys():
        raise InputError(f"lennard-jones needs epsilon and sigma, as in {_LENNARD_JONES}")
    length, energy = read_units(units)[:2] if units else (None, None)
    epsilon, sigma = _sized(given, "epsilon", energy_size, energy), _sized(given, "sigma", length_size, length)
    cutoff = _sized(given, "cutoff", length_size, sigma) / sigma if "cutoff" in given else LennardJones.cutoff
    shape = LennardJones(*(significant(each, 12) for each in (epsilon, sigma, cutoff)))
    remark = (
        f"the potential is cut off at {cutoff:.4g} σ = {shape.reach:.4g} Å, and its energy is shifted to end at zero"
    )
    return PhysicalPotential(shape, f"Lennard-Jones, ε = {epsilon:.5g} eV, σ = {sigma:.5g} Å", (remark,))


def egs(text: str, units: str | None, conditions: Conditions) -> PhysicalPotential:
    """What is not given is that of the free electrons, at the ions' density and temperature."""
    given = _parameters(text, ("charge", "screening", "nu", "b", "gradient"), _EGS)
    numbers = {key: _number(value) for key, value in given.items() if key != "screening"}
    if wrong := [key for key, value in numbers.items() if value is None or (value <= 0 and key != "b")]:
        raise InputError(f"the potential's {wrong[0]} must be a number above 0, not {given[wrong[0]][:40]!r}")
    charges = [numbers["charge"] or 0.0] * len(conditions.fractions) if "charge" in given else conditions.charges
    if not charges:
        raise InputError("egs needs the ions' charge: give a material, or write egs:charge=3")
    mean_charge = sum(charge * share for charge, share in zip(charges, conditions.fractions, strict=True))
    electrons = mean_charge / (4 * math.pi / 3 * conditions.spacing**3)
    wavenumber, nu, b = gradient_screening(electrons, conditions.kT / constants.k, numbers.get("gradient") or 1 / 9)
    length = 1 / (wavenumber * ANGSTROM)
    if "screening" in given:
        length = _sized(given, "screening", length_size, read_units(units).length if units else None)
    nu, b = numbers.get("nu") or nu, float(given.get("b", b))
    # Rounded, so that another machine's last bits do not make it another potential.
    shapes = [
        EGS(*(significant(each, 7) for each in (1 / length, nu, b, _COULOMB * charges[first] * charges[second])))
        for first, second in species_pairs(len(charges))
    ]
    description = (
        f"EGS, Z = {', '.join(f'{each:.4g}' for each in charges)}, λ = {length:.4g} Å, ν = {nu:.4g}, b = {b:.4g}"
    )
    whole = PhysicalPotential.of_mixture([PhysicalPotential(each) for each in shapes])
    return PhysicalPotential(whole.shape, description)
