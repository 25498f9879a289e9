"""A reduced answer, carried over to a plasma in physical units."""

from dataclasses import replace
from typing import Any

import numpy as np

from ocpflow.matter.physical import Interpretation, span
from ocpflow.results.lookup.answer import Answer, with_count
from ocpflow.theory.model_error import mixing_miss, model_errors, near_melting, weaknesses

_SI_UNITS = {
    "eta": "viscosity_unit",
    "diffusion": "diffusion_unit",
    "thermal_conductivity": "conductivity_unit",
    "bulk_viscosity": "viscosity_unit",
}


def for_plasma(reduced: Answer, reading: Interpretation) -> Answer:
    """The answer at the reading's Γ and κ, with SI values and with what the reading assumed."""
    plasma, reasons = reading.plasma, weaknesses(reading)
    relative = model_errors(reading, of_match=True)
    fields: dict[str, Any] = {}
    for quantity, unit in _SI_UNITS.items():
        value, size = getattr(reduced, quantity), getattr(plasma, unit)
        of_model = value * relative[quantity]
        error = np.hypot(getattr(reduced, f"{quantity}_error"), of_model)
        fields |= {f"{quantity}_error": error, f"{quantity}_si": value * size, f"{quantity}_si_error": error * size}
        if reading.material:
            fields |= {f"{quantity}_model_error": of_model, f"{quantity}_si_model_error": of_model * size}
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


def _ion_assumptions(reading: Interpretation) -> list[str]:
    found = []
    if np.any(miss := mixing_miss("eta", reading)):
        found.append(
            "the compound is one average ion, of the mean charge and mass. The errors include an allowance for that, "
            f"{span(np.round(100 * miss), digits=6)}% for η, which covers the misses in runs of C/O and D/C"
        )
    found.append("the values are the ions' alone: the electrons usually carry most of the heat, and can add to η")
    if reading.material:
        found.append("the errors include the model's, which is set from first-principles MD and from other models")
    return found
