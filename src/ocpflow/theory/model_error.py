"""How far a material's coefficients may lie from those of the model that stands for it.

Each error is relative, and of one standard deviation. These parts add in quadrature:

- The pair potential's. Its strength is uncertain by a factor, to which each coefficient responds as the formulas do,
  and its shape by a share of the coefficient. The factor is larger in thin matter, where shells decide Z̄. Both fade
  as the nuclei become bare and their screening weak.
- What bonds add below a few eV, and what neutral atoms and molecules add in barely ionised matter.
- For a compound that is run as one species, its distance from the mixture.
- For Yukawa ions, their distance from the average atom, which is the better model.

calibration/average_atom/errors.py sets the sizes, and docs/validation/materials.md has the evidence.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ocpflow.data.calibrated import calibration
from ocpflow.matter.physical import AVERAGE_ATOM, BONDS_BROKEN, MOSTLY_IONISED, SOME_BOUND, YUKAWA, Interpretation
from ocpflow.matter.thomas_fermi import smooth_step
from ocpflow.theory import mixture_model
from ocpflow.theory.ranges import melting_gamma
from ocpflow.theory.reference_formula import SYMBOLS, shipped_formulas

_STRONG_SCREENING = 2.0  # the κ from which the electrons' response is as uncertain as a bound core makes it
_DENSE = (1e24, 1e26)  # ions per m³. Thinner matter need not be in equilibrium, so a charge that is given is trusted
_THIN = (5e27, 1e25)  # ions per m³: from the thinnest Kohn-Sham atom that was compared, towards Saha's gas
_SHELLS_DECIDE = 1e26  # ions per m³
_FAR_FROM_ATOM = 0.25


def model_errors(reading: Interpretation, of_match: bool = False, of_average_ion: bool = True) -> dict[str, Any]:
    """The error of each coefficient of SYMBOLS, which is zero without a material.

    `of_match` adds that of taking the matching Yukawa plasma for the whole potential, as `lookup` does.
    """
    if not reading.point_ions:
        return dict.fromkeys(SYMBOLS, 0.0)
    sizes, errors = calibration("model_error"), {}
    bonds, neutrals = cold_shares(reading)
    for name in SYMBOLS:
        parts = [potential_error(name, reading, sizes), bonds * sizes["bonds"][name], neutrals * sizes["neutrals"]]
        if of_average_ion:
            parts.append(mixing_miss(name, reading))
        if reading.model == YUKAWA:
            parts.append(_distance_from_atom(name, reading))
        elif of_match:
            parts.append(reading.point_ions.atom_share * doubt(reading) * calibration("average_atom")["error"][name])
        errors[name] = np.sqrt(sum(np.square(part) for part in parts))
    return errors


def weaknesses(reading: Interpretation) -> dict[str, np.ndarray]:
    """The reasons why the model may be poor, each with a mask of the states where it holds."""
    found = {}
    if reading.model == YUKAWA:
        distance = np.fmax(*(np.abs(_distance_from_atom(name, reading)) for name in ("eta", "diffusion")))
        reason = f"a Yukawa model is poor here: the average atom's η or D differs by more than {_FAR_FROM_ATOM:.0%}"
        found[reason] = np.asarray(distance > _FAR_FROM_ATOM)
    elif reading.model == AVERAGE_ATOM:
        reason = "the average atom is poor here: it freezes, but by less than its error, so this may be a liquid"
        found[reason] = near_melting(reading) & (reading.plasma.gamma > melting_gamma(reading.plasma.kappa))
    if reading.point_ions and not reading.charge_is_given:
        reason = "the ionisation is poor here: in so thin a plasma shells decide it, and radiation may lower it"
        found[reason] = (reading.plasma.number_density < _SHELLS_DECIDE) & (reading.bound_share > SOME_BOUND)
    return reading.weaknesses() | {reason: mask for reason, mask in found.items() if np.any(mask)}


def near_melting(reading: Interpretation) -> np.ndarray:
    """Where the melting line is within two standard deviations of a material's Γ."""
    distance = np.log(reading.plasma.gamma / melting_gamma(reading.plasma.kappa))
    return np.asarray(np.abs(distance) < 2 * doubt(reading) * calibration("model_error")["strength"])


def doubt(reading: Interpretation) -> np.ndarray:
    """From 0 for bare nuclei with weak screening, where the potential is known, to 1 for ions with a core."""
    core = _equilibrium_share(reading) * reading.bound_share / SOME_BOUND
    return np.asarray(-np.expm1(-core - (reading.plasma.kappa / _STRONG_SCREENING) ** 2))


def potential_error(name: str, reading: Interpretation, sizes: Mapping[str, Any]) -> np.ndarray:
    """The part that the pair potential brings, for these `sizes` of the doubt in its strength and its shape."""
    gamma, kappa = reading.plasma.gamma, reading.plasma.kappa
    thin = smooth_step(reading.plasma.number_density, *_THIN)
    strength = sizes["strength"] + thin * (sizes["thin_strength"] - sizes["strength"])
    below, here, above = (np.log(coefficient(name, gamma * np.exp(n * strength), kappa)) for n in (-1, 0, 1))
    response = ((above - here) ** 2 + (below - here) ** 2) / 2
    return np.asarray(doubt(reading) * np.sqrt(response + sizes["shape"][name] ** 2))


def cold_shares(reading: Interpretation) -> tuple[np.ndarray, np.ndarray]:
    """From 0 to 1 as bonds, and as neutral atoms, take over. Both begin where the model is called poor."""
    plasma, share = reading.plasma, _equilibrium_share(reading)
    bonds = doubt(reading) * smooth_step(plasma.temperature, BONDS_BROKEN, 0.4 * BONDS_BROKEN)
    return share * bonds, share * smooth_step(plasma.charge, MOSTLY_IONISED, 0.5 * MOSTLY_IONISED)


def mixing_miss(name: str, reading: Interpretation) -> Any:
    """The part that a compound's average ion brings: its distance from the mixture model, and that model's error."""
    if not (reading.material and reading.charges is not None and len(reading.material.constituents) > 1):
        return 0.0
    x, masses = reading.material.fractions, np.array([each.mass for each in reading.material.constituents])
    charges = reading.charges if reading.strengths is None else reading.strengths
    gamma, kappa = np.broadcast_arrays(reading.plasma.gamma, reading.plasma.kappa)
    charges = np.broadcast_to(charges / (charges @ x)[..., None], (*gamma.shape, len(x)))
    mixed = mixture_model.with_errors(gamma, kappa, x, charges, masses / (masses @ x))[name]
    ratio, error = mixed / shipped_formulas()[name](gamma, kappa)[0]
    return np.hypot(ratio - 1, error)


def coefficient(name: str, gamma: Any, kappa: Any) -> np.ndarray:
    """A Yukawa plasma's coefficient with no regard to melting, in a unit that depends on m, n and T alone."""
    gamma, kappa = np.broadcast_arrays(gamma, kappa)
    formula = shipped_formulas().get(name)
    return np.asarray(np.sqrt(3 * gamma) * (formula(gamma, kappa)[0] if formula else np.nan))


def _distance_from_atom(name: str, reading: Interpretation) -> np.ndarray:
    atom, plasma = reading.average_atom, reading.plasma
    ratio = coefficient(name, atom.gamma, atom.kappa) / coefficient(name, plasma.gamma, plasma.kappa)
    return np.asarray(_equilibrium_share(reading) * (ratio - 1))


def _equilibrium_share(reading: Interpretation) -> Any:
    return smooth_step(reading.plasma.number_density, *_DENSE) if reading.charge_is_given else 1.0
