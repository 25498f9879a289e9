"""Every model at one point, as `ocpflow theory` reports it."""

import math
from typing import Any

import numpy as np

from ocpflow import data
from ocpflow.theory import closed_forms, effective_potential, tanaka_ichimaru
from ocpflow.theory.hnc import BRIDGE_RANGE, HNC_RANGE, solve_hnc
from ocpflow.theory.models import DIFFUSION_MODELS, VISCOSITY_MODELS
from ocpflow.theory.ranges import Range, box, state_point

_ENERGY_FIT_RANGE = box(0, 200)


def summarise(gamma: float, kappa: float) -> dict[str, Any]:
    """A flat, JSON-ready record. A model that does not apply gives None."""
    gamma, kappa = state_point(gamma, kappa)

    def within(allowed: Range) -> bool:
        return bool(allowed.covers(np.array(gamma), np.array(kappa)))

    solvable, bridged, coulomb = within(HNC_RANGE), within(BRIDGE_RANGE), kappa == 0
    values = {
        "gamma": gamma,
        "kappa": kappa,
        "hnc_energy": solve_hnc(gamma, kappa).energy if solvable else None,
        "hnc_bridge_energy": solve_hnc(gamma, kappa, bridge=True).energy if bridged else None,
        "eos_energy": closed_forms.coulomb_energy(np.array(gamma)) if within(_ENERGY_FIT_RANGE) else None,
        "ept_xi22": effective_potential.coulomb_logarithms(gamma, kappa)[1] if solvable else None,
        "ti_xi": tanaka_ichimaru.coulomb_logarithm(gamma) if solvable and coulomb else None,
        "ti_xi_bridge": tanaka_ichimaru.coulomb_logarithm(gamma, bridge=True) if bridged and coulomb else None,
        **{f"{name}_eta": model(gamma, kappa) for name, model in VISCOSITY_MODELS.items()},
        **{f"{name}_diffusion": model(gamma, kappa) for name, model in DIFFUSION_MODELS.items()},
    }
    record: dict[str, Any] = {
        key: None if value is None or math.isnan(value) else float(value) for key, value in values.items()
    }
    record["published_eta"] = {
        "Daligault-Rasmussen-Baalrud MD": data.paper_viscosity().at(gamma, kappa),
        **{name: data.published_theory(name).at(gamma, kappa) for name in data.THEORY_SOURCES},
    }
    return record
