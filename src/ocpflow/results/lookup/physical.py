"""A reduced answer, carried over to a plasma in physical units."""

from dataclasses import replace
from typing import Any

import numpy as np

from ocpflow.matter.physical import Interpretation, span
from ocpflow.results.lookup.answer import Answer, with_count
from ocpflow.theory.mixing_rule import average_ion_miss

_SI_UNITS = {
    "eta": "viscosity_unit",
    "diffusion": "diffusion_unit",
    "thermal_conductivity": "conductivity_unit",
    "bulk_viscosity": "viscosity_unit",
}


def for_plasma(reduced: Answer, reading: Interpretation) -> Answer:
    """The answer at the reading's Γ and κ, with SI values and with what the reading assumed."""
    plasma, weaknesses = reading.plasma, reading.weaknesses()
    misses = {quantity: _mixing_miss(quantity, reading) for quantity in _SI_UNITS}
    fields: dict[str, Any] = {}
    for quantity, unit in _SI_UNITS.items():
        value, size = getattr(reduced, quantity), getattr(plasma, unit)
        error = np.hypot(getattr(reduced, f"{quantity}_error"), value * misses[quantity])
        fields |= {f"{quantity}_error": error, f"{quantity}_si": value * size, f"{quantity}_si_error": error * size}
    return replace(
        reduced,
        **fields,
        eta_formula_error=fields["eta_error"].copy(),
        kinematic_viscosity_si=reduced.eta * plasma.diffusion_unit,
        kinematic_viscosity_si_error=fields["eta_error"] * plasma.diffusion_unit,
        plasma=plasma,
        material=reading.material.name if reading.material else None,
        poor_model=np.any([np.full(reduced.gamma.shape, False), *weaknesses.values()], axis=0),
        understood=reading.understood(),
        assumptions=(*reading.assumptions, *_ion_assumptions(reading, misses["eta"]), *reduced.assumptions),
        notes=(*reduced.notes, *(with_count(reason, mask) for reason, mask in weaknesses.items())),
    )


def _mixing_miss(quantity: str, reading: Interpretation) -> Any:
    if not (reading.material and reading.charges is not None and len(reading.material.constituents) > 1):
        return 0.0
    masses = np.array([each.mass for each in reading.material.constituents])
    return average_ion_miss(quantity, reading.material.fractions, masses, reading.charges)


def _ion_assumptions(reading: Interpretation, mixing_miss: Any) -> list[str]:
    found = []
    if np.any(mixing_miss):
        found.append(
            "the compound is one average ion, of the mean charge and mass. The errors include an allowance for that, "
            f"{span(np.round(100 * mixing_miss), digits=6)}% for η, which covers the misses in runs of C/O and D/C"
        )
    found.append("the values are the ions' alone: the electrons usually carry most of the heat, and can add to η")
    if reading.material:
        found.append("the errors leave out those of the ionisation and of the Yukawa model")
    return found
