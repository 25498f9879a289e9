"""A reduced answer, carried over to a plasma in physical units."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import constants

from ocpflow.matter.physical import Interpretation
from ocpflow.results.lookup.answer import Answer, with_count
from ocpflow.results.lookup.composition import Composition
from ocpflow.results.lookup.mixture import of_mixture
from ocpflow.results.lookup.reduced import at_states
from ocpflow.theory.model_error import model_errors, near_melting, weaknesses

_SI_UNITS = {
    "eta": "viscosity_unit",
    "diffusion": "diffusion_unit",
    "thermal_conductivity": "conductivity_unit",
    "bulk_viscosity": "viscosity_unit",
    "interdiffusion": "diffusion_unit",
}


def mean_ion(given: Composition) -> dict[str, Any]:
    """The arguments of `interpret` that stand for these species."""
    found: dict[str, Any] = {} if given.charges is None else {"charge": given.charges @ given.fractions}
    return found | ({"material": given.material} if given.elements else {"mass": f"{given.masses @ given.fractions} u"})


def for_plasma(reading: Interpretation, given: Composition | None = None) -> Answer:
    """The answer at the reading's Γ and κ, with SI values and with what the reading assumed."""
    plasma, reasons, reduced = reading.plasma, weaknesses(reading), _reduced(reading, given)
    relative = model_errors(reading, of_match=True, of_average_ion=False)

    def in_si(record: Any, quantity: str) -> dict[str, Any]:
        value, size = getattr(record, quantity), getattr(plasma, _SI_UNITS[quantity])
        of_model = value * relative[quantity.removeprefix("inter")]
        error = np.hypot(getattr(record, f"{quantity}_error"), of_model)
        found = {f"{quantity}_error": error, f"{quantity}_si": value * size, f"{quantity}_si_error": error * size}
        if reading.material:
            found |= {f"{quantity}_model_error": of_model, f"{quantity}_si_model_error": of_model * size}
        return found

    fields: dict[str, Any] = {
        "species": tuple(replace(each, **in_si(each, "diffusion")) for each in reduced.species),
        "interdiffusion_pairs": tuple(
            replace(each, **in_si(each, "interdiffusion")) for each in reduced.interdiffusion_pairs
        ),
    }
    for quantity in _SI_UNITS:
        fields |= {} if getattr(reduced, quantity) is None else in_si(reduced, quantity)
    if reading.material:
        fields["effective_charge"] = plasma.effective_charge
        fields["kinematic_viscosity_si_model_error"] = fields["eta_model_error"] * plasma.diffusion_unit
    remarks = dict(reasons)
    if reading.material and np.any(mask := near_melting(reading) & (reduced.gamma <= reduced.melting_gamma)):
        remarks["the melting line is within the model's error, so this may be a solid"] = mask
    return replace(
        reduced,
        **fields,
        model=reading.model,
        eta_formula_error=fields["eta_error"].copy(),
        kinematic_viscosity_si=reduced.eta * plasma.diffusion_unit,
        kinematic_viscosity_si_error=fields["eta_error"] * plasma.diffusion_unit,
        plasma=plasma,
        material=reading.material.name if reading.material else None,
        poor_model=np.any([np.full(reduced.gamma.shape, False), *reasons.values()], axis=0),
        understood=reading.understood(),
        assumptions=(*reading.assumptions, *_ion_assumptions(reading), *reduced.assumptions),
        notes=(*reduced.notes, *(with_count(reason, mask) for reason, mask in remarks.items())),
    )


def _reduced(reading: Interpretation, given: Composition | None) -> Answer:
    state, material = (reading.plasma.gamma, reading.plasma.kappa), reading.material
    if given and given.charges is not None:
        return of_mixture(*state, given)
    if not material or not (given or len(material.constituents) > 1):
        return at_states(*state)
    masses = np.array([each.mass for each in material.constituents]) / constants.m_u
    ions = Composition(material.fractions, masses, reading.charges, material.constituents)
    return of_mixture(*state, ions, reading.strengths)


def _ion_assumptions(reading: Interpretation) -> list[str]:
    found = ["the values are the ions' alone: the electrons usually carry most of the heat, and can add to η"]
    if reading.material:
        found.append("the errors include the model's, which is set from first-principles MD and from other models")
    return found
