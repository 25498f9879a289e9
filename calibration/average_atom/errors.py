"""Set the sizes of a material's model error, from first-principles MD, the Kohn-Sham atom and Saha's equation.

python -m calibration.average_atom.errors

Only the errors are set here. No constant of the model itself has seen these values.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import constants
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq
from scipy.special import softmax

from calibration.average_atom.runs import read, reading_of
from calibration.writer import write
from ocpflow.matter.average_atom.ion_potential import IonPotential
from ocpflow.matter.average_atom.matching_yukawa import matching_yukawa
from ocpflow.matter.physical import BONDS_BROKEN, SOME_BOUND, Interpretation, interpret
from ocpflow.model.formatting import significant
from ocpflow.theory.model_error import coefficient, cold_shares, potential_error
from ocpflow.theory.reference_formula import SYMBOLS

LEAST_SHAPE = 0.1  # both atoms are pair potentials, and no reference is good enough to show that this costs less
SAHA_DENSITY = 1e24  # ions per m³: thin enough to leave out excited states and the lowering of the continuum
NEUTRALS = 1.0  # no model here holds


class Miss(NamedTuple):
    """How far another's value of a coefficient is from the average atom's, as a share of the latter."""

    name: str
    reading: Interpretation
    size: float


def state_of(row: dict[str, str], **more: Any) -> Interpretation:
    return reading_of(row["material"], row["density_g_cc"], row["temperature_ev"], **more)


def in_si(name: str, reading: Interpretation, match: tuple[float, float] | None = None) -> float:
    """A coefficient by the reading's Γ and κ or by this `match`, even if that plasma is a solid."""
    plasma = reading.plasma
    per_unit = {"diffusion": 1, "thermal_conductivity": plasma.number_density * constants.k}
    unit = plasma.diffusion_unit / math.sqrt(3 * plasma.gamma) * per_unit.get(name, plasma.mass_density)
    return float(unit * coefficient(name, *(match or (plasma.gamma, plasma.kappa))))


def other_potential(row: dict[str, str]) -> IonPotential:
    """That of a row of other_atoms.csv."""
    radii, energies = np.array(list(row.items())[5:], float).T
    r = np.geomspace(radii[0], radii[-1], 400)
    return IonPotential(r, CubicSpline(radii, radii * energies)(r) / r, np.array([float(row["charge"])]))


def first_principles_misses() -> list[Miss]:
    rows = [(row["quantity"], state_of(row), float(row["value"])) for row in read("first_principles.csv")]
    return [Miss(name, state, value / in_si(name, state) - 1) for name, state, value in rows if name in SYMBOLS]


def kohn_sham_misses() -> list[Miss]:
    """In dense matter. The thinner atoms are left out, to judge the error between these and Saha's gas."""
    rows = [row for row in read("other_atoms.csv") if row["electrons"] == "qm" and float(row["density_g_cc"]) >= 0.1]
    atoms = [(state_of(row), matching_yukawa(other_potential(row))) for row in rows]
    return [
        Miss(name, state, in_si(name, state, match) / in_si(name, state) - 1)
        for state, match in atoms
        for name in SYMBOLS
    ]


def saha_charge(energies: np.ndarray, number_density: float, kT: float) -> float:
    """Z̄ of an ideal gas of ions in their ground states, taken to be of equal weight. Energies are in eV."""
    states = 2 * (constants.m_e * kT * constants.eV / (2 * math.pi * constants.hbar**2)) ** 1.5

    def excess(charge: float) -> float:
        log_shares = np.r_[0, np.cumsum(math.log(states / (charge * number_density)) - energies / kT)]
        return float(softmax(log_shares) @ np.arange(len(log_shares))) - charge

    return float(brentq(excess, 1e-12, len(energies)))


def saha_misses() -> list[Miss]:
    """Of D in a thin, partly ionised plasma. Saha's ions have the real shells."""
    found = []
    for row in read("ionisation_energies.csv"):
        energies = np.array(row["energies_ev"].split(), float)
        for kT in np.geomspace(5.5, 1000, 16):
            state = {"material": row["material"], "density": f"{SAHA_DENSITY} m^-3", "temperature": f"{kT} eV"}
            ours, theirs = interpret(**state), interpret(**state, charge=saha_charge(energies, SAHA_DENSITY, kT))
            if ours.bound_share > SOME_BOUND:
                found.append(Miss("diffusion", ours, in_si("diffusion", theirs) / in_si("diffusion", ours) - 1))
    return found


def least_size(misses: Sequence[Miss], error: Callable[[Miss, float], Any], least: float = 1e-3) -> float:
    """The smallest size at which the misses are one `error` in the rms."""

    def excess(size: float) -> float:
        return float(np.mean([(miss.size / error(miss, size)) ** 2 for miss in misses])) - 1

    return significant(brentq(excess, least, 5), 2) if misses and excess(least) > 0 else least


def sizes(published: Sequence[Miss], kohn_sham: Sequence[Miss], saha: Sequence[Miss]) -> dict[str, Any]:
    """The contents of model_error.json."""

    def of(name: str, misses: Sequence[Miss], cold: bool = False) -> list[Miss]:
        return [
            each for each in misses if each.name == name and (each.reading.plasma.temperature < BONDS_BROKEN) == cold
        ]

    def warm_error(miss: Miss, strength: float, shape: float) -> Any:
        return potential_error(
            miss.name, miss.reading, {"strength": strength, "thin_strength": strength, "shape": {miss.name: shape}}
        )

    def cold_error(miss: Miss, size: float) -> float:
        bonds, neutrals = cold_shares(miss.reading)
        return math.hypot(warm_error(miss, strength, shape[miss.name]), bonds * size, neutrals * NEUTRALS)

    strength = least_size(of("diffusion", kohn_sham), lambda miss, size: warm_error(miss, size, 0))
    shape = {
        name: max(
            least_size(of(name, misses), lambda miss, size: warm_error(miss, strength, size), LEAST_SHAPE)
            for misses in (published, kohn_sham)
        )
        for name in SYMBOLS
    }
    bonds = {name: least_size(of(name, published, cold=True), cold_error) for name in SYMBOLS}
    # η has the most references, and a bond that changes it changes the others too.
    bonds = {name: max(size, bonds["eta"]) for name, size in bonds.items()}
    thin = least_size(saha, lambda miss, size: warm_error(miss, size, shape[miss.name]), strength)
    rests_on = f"choices of {LEAST_SHAPE} for the least shape and of {NEUTRALS} for neutrals; the rest is from misses"
    return {
        "strength": strength,
        "thin_strength": thin,
        "shape": shape,
        "bonds": bonds,
        "neutrals": NEUTRALS,
        "rests_on": rests_on,
    }


if __name__ == "__main__":
    print(
        write("model_error", __file__, sizes(first_principles_misses(), kohn_sham_misses(), saha_misses())).read_text()
    )
