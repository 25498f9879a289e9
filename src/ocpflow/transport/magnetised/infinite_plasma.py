"""D∥* and D⊥* of the infinite plasma, from those of a box. calibration/magnetised_box.py sets the constants."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ocpflow.data.calibrated import calibration
from ocpflow.model import units
from ocpflow.model.settings import Settings
from ocpflow.stats.green_kubo import Estimate
from ocpflow.theory.long_waves import fluid_at, has_free_energy
from ocpflow.transport.coefficients import diffusion as unmagnetised
from ocpflow.transport.magnetised.checks import collision_turn
from ocpflow.transport.magnetised.long_waves import Fluid, box_shift

Constants = Mapping[str, Any]


def constants() -> Constants:
    """The shipped calibration."""
    return calibration("magnetised_box")


def fluid_of(
    settings: Settings, entries: Mapping[str, Any], diffusion: Sequence[float], fit: Constants | None = None
) -> Fluid | None:
    """The fluid of a result's `entries`, for a species with this D∥* and D⊥*. None without its viscosities."""
    eta_1, eta_2 = entries.get("eta_1_box"), entries.get("eta_2_box")
    if not (eta_1 and eta_2):
        return None
    along, across = np.maximum(diffusion, 0)
    temperature, state = units.temperature(settings.gamma), (settings.effective_gamma, settings.kappa)
    stiffness = fluid_at(*state, temperature, has_free_energy(*state)).adiabatic_stiffness
    # Momentum travels about a spacing between neighbours, and farther where the ions' own flight carries it.
    in_liquid, of_flight = (fit or constants())["short_range"]
    short_range = in_liquid + of_flight * along / (along + eta_2)
    field = settings.magnetisation
    return Fluid(temperature, settings.kappa, field, eta_1, eta_2, (along, across), stiffness, short_range)


class Correction(NamedTuple):
    """The `shift` that takes a box's D* to the infinite plasma. Its error is a calibrated share of each field.

    Each is a pair, along the field and across it.
    """

    shift: np.ndarray
    scatter: np.ndarray  # D*_box, since boxes differ by more than their noise even where `shift` is zero
    strong_field: np.ndarray  # D*_box/L where the field bends each collision. The theory lacks what the box does then


def correction(fluid: Fluid, settings: Settings) -> Correction:
    """By mode-coupling theory, and by what the runs without a field show that it lacks near melting."""
    near_melting = unmagnetised.EXCESS[-1] * unmagnetised.excess_terms(settings)[-1] * is_calibrated(settings)
    shift = box_shift(fluid, settings.particles) + near_melting * _without_field(fluid, settings)
    values, turn = np.array(fluid.diffusion), collision_turn(settings)
    bent = turn**4 / (turn**4 + constants()["strong_turn"] ** 4)
    return Correction(shift, values, bent * values / units.box_length(settings.particles))


def _without_field(fluid: Fluid, settings: Settings) -> float:
    return unmagnetised.box_correction(fluid.diffusion[0], fluid.eta_2, fluid.temperature, settings.particles)


def is_calibrated(settings: Settings) -> bool:
    """Whether this is one Yukawa component, as are the runs that tested the correction."""
    return settings.state.without_field.is_yukawa


def of_viscosities(fluid: Fluid, entries: Mapping[str, Any], settings: Settings) -> np.ndarray:
    """The error that the noise in η₁ and η₂ leaves in the shift."""
    shift, changes = box_shift(fluid, settings.particles), []
    for name in ("eta_1", "eta_2"):
        changed: dict[str, Any] = {name: entries[f"{name}_box"] + entries[f"{name}_box_error"]}
        changes.append(box_shift(replace(fluid, **changed), settings.particles) - shift)
    return np.hypot(*changes)


def infinite_plasma(settings: Settings, entries: Mapping[str, Any], boxes: Sequence[Estimate]) -> list[Estimate]:
    """Both values, from the two `boxes` of one species. There are none if the run has no viscosities to go by."""
    values, errors = np.transpose([(each.value, each.error) for each in boxes])
    if not (fluid := fluid_of(settings, entries, values)):
        return []
    found, doubts = correction(fluid, settings), constants()["doubts"]
    terms = [errors, *(doubts[name] * size for name, size in found._asdict().items())]
    terms += [of_viscosities(fluid, entries, settings), unmagnetised.screening_residual(settings) * values]
    if not is_calibrated(settings):
        of_form = unmagnetised.correction_factor(settings).error * _without_field(fluid, settings)
        terms += [constants()["untested_doubt"] * found.shift, of_form * values / values[0]]
    return [Estimate(float(value), math.hypot(*own)) for value, *own in zip(values + found.shift, *terms, strict=True)]
