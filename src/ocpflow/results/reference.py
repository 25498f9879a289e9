"""`ocpflow.lookup`: the best known transport coefficients of a plasma, with their errors and sources."""

import math
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from ocpflow.errors import InputError
from ocpflow.theory.mixing_rule import average_ion_miss
from ocpflow.theory.ranges import melting_gamma, state_points
from ocpflow.theory.reference_formula import RUNS, STATUSES, SYMBOLS, ReferenceFormula, shipped_formulas

if TYPE_CHECKING:
    from ocpflow.matter.physical import Interpretation, Plasma

_SI_UNITS = {
    "eta": "viscosity_unit",
    "diffusion": "diffusion_unit",
    "thermal_conductivity": "conductivity_unit",
    "bulk_viscosity": "viscosity_unit",
}


@dataclass(frozen=True, kw_only=True)
class Answer:
    """What `lookup` knows of a state. docs/lookup.md describes the fields.

    Errors are one standard deviation. For one state the values are floats, and one that is not known is None, with
    the reason in `notes`. For an array of states they are arrays, with NaN for a value and "" for a source.
    """

    gamma: Any
    kappa: Any
    melting_gamma: Any
    status: Any  # one of STATUSES
    eta: Any = None  # η*
    eta_error: Any = None
    source: Any = None
    eta_system: str | None = None  # "infinite", or "box" if η* is that of the runs' periodic boxes
    eta_formula: Any = None
    eta_formula_error: Any = None
    diffusion: Any = None  # D*
    diffusion_error: Any = None
    diffusion_source: Any = None
    thermal_conductivity: Any = None  # λ*
    thermal_conductivity_error: Any = None
    thermal_conductivity_source: Any = None
    bulk_viscosity: Any = None  # ζ*
    bulk_viscosity_error: Any = None
    bulk_viscosity_source: Any = None
    # From here to `understood`, fields are given only for a plasma in physical units.
    eta_si: Any = None  # Pa·s
    eta_si_error: Any = None
    kinematic_viscosity_si: Any = None  # m²/s
    kinematic_viscosity_si_error: Any = None
    diffusion_si: Any = None  # m²/s
    diffusion_si_error: Any = None
    thermal_conductivity_si: Any = None  # W/(m·K)
    thermal_conductivity_si_error: Any = None
    bulk_viscosity_si: Any = None  # Pa·s
    bulk_viscosity_si_error: Any = None
    plasma: "Plasma | None" = None
    material: str | None = None
    poor_model: Any = None  # whether classical Yukawa ions describe this plasma badly
    understood: dict[str, str] = field(default_factory=dict, hash=False)
    assumptions: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    def as_dict(self) -> dict[str, Any]:
        """The fields by name, as `ocpflow lookup --json` prints them."""
        return asdict(self)


def lookup(
    gamma: Any = None,
    kappa: Any = None,
    *,
    material: Any = None,
    charge: Any = None,
    mass: Any = None,
    density: Any = None,
    temperature: Any = None,
    screening: Any = None,
) -> Answer:
    """The ions' viscosities, self-diffusion and thermal conductivity, from the shipped results.

    Give either `gamma` and `kappa`, or `density` and `temperature` with a `material` ("Al", "DT", "CH2") or with the
    ions' `charge` (in e) and `mass`. Physical values are text with units, such as "1e6 g/cm^3" and "1 keV", or Pint
    quantities. `screening` is "none", "thomas-fermi" or a length such as "400 um". A material has Thomas-Fermi
    ionisation and screening unless told otherwise; any other plasma is unscreened by default.

    Arrays broadcast, and always give the smooth formulas. A single state that was simulated gives that run's value.
    """
    physical = {"charge": charge, "mass": mass, "density": density, "temperature": temperature}
    if gamma is not None:
        if material is not None or any(value is not None for value in physical.values()):
            raise InputError("give gamma, or a plasma in physical units, but not both")
        if screening is not None:
            raise InputError("screening needs a plasma in physical units; with gamma, give kappa")
        return _answer(*state_points(gamma, 0.0 if kappa is None else kappa), None)
    needed = list(physical) if material is None else ["density", "temperature"]
    if missing := [key for key in needed if physical[key] is None]:
        lacking = f" (missing: {', '.join(missing)})" if len(missing) < len(physical) else ""
        raise InputError(
            "give gamma, or all of charge, mass, density and temperature, "
            f"where a material may stand for charge and mass{lacking}"
        )

    from ocpflow.matter.physical import interpret  # SciPy's constants are slow to load

    reading = interpret(**physical, material=material, screening=screening, kappa=kappa)
    return _answer(*state_points(reading.plasma.gamma, reading.plasma.kappa), reading)


def _answer(gamma: np.ndarray, kappa: np.ndarray, reading: "Interpretation | None") -> Answer:
    formulas = shipped_formulas()
    viscosity = formulas["eta"]
    melting = melting_gamma(kappa)
    # The liquid is known past melting as far as runs stayed liquid.
    reach = np.interp(kappa, viscosity.kappas, np.maximum(viscosity.highest_melting_ratios, 1), right=1)
    solid = gamma > melting * reach * (1 + 1e-9)

    fields: dict[str, Any] = {"gamma": gamma.copy(), "kappa": kappa.copy(), "melting_gamma": melting}
    notes = []
    for quantity, symbol in SYMBOLS.items():
        formula = formulas.get(quantity)
        value, error = formula(gamma, kappa) if formula else np.full((2, *gamma.shape), np.nan)
        value, mixing = np.where(solid, np.nan, value), _mixing_miss(quantity, reading)
        error = value * np.hypot(error, mixing)
        source = np.where(np.isnan(value), "", formula.sources(gamma, kappa) if formula else np.array("", object))
        if quantity == "eta":
            fields |= {"eta_formula": value.copy(), "eta_formula_error": error.copy()}
        if formula and not gamma.ndim and (run := _run_at(formula, float(gamma), float(kappa))):
            value, error, source = np.array(run[2]), np.hypot(run[3], run[2] * mixing), np.array(RUNS)
            notes += [f"the run at this point is flagged: {run[4]}"] if run[4] else []
        source_key = "source" if quantity == "eta" else f"{quantity}_source"
        fields |= {quantity: value, f"{quantity}_error": error, source_key: source}
        if np.any(np.isnan(value) & ~solid) and not (formula and formula.kappas):
            theory = ", and kinetic theory holds only at weak coupling" if formula else ""
            notes.append(f"{symbol} is not known: no runs have measured it{theory}")

    beyond, lost = viscosity.beyond_runs(kappa) > 0, np.isnan(fields["eta"])
    regions = {"solid": solid, "outside": lost, "extrapolated": beyond, "supercooled": gamma > melting}
    choice = np.select(list(regions.values()), [STATUSES.index(name) for name in regions], STATUSES.index("liquid"))
    fields["status"] = np.array(STATUSES, object)[choice, ...]
    notes = _status_notes(fields, viscosity.kappas[-1]) + notes
    assumptions = [_system(formulas)]
    if reading:
        fields |= _in_si(fields, reading.plasma)
        weaknesses = reading.weaknesses()
        fields["poor_model"] = np.any([np.full(gamma.shape, False), *weaknesses.values()], axis=0)
        notes += [reason + _share(mask) for reason, mask in weaknesses.items()]
        assumptions = [*reading.assumptions, *_ion_assumptions(reading), *assumptions]
    return Answer(
        **(fields if gamma.ndim else {key: _scalar(value) for key, value in fields.items()}),
        eta_system=viscosity.system,
        plasma=reading.plasma if reading else None,
        material=reading.material.name if reading and reading.material else None,
        understood=reading.understood() if reading else {},
        assumptions=tuple(assumptions),
        notes=tuple(dict.fromkeys(notes)),
    )


def _run_at(formula: ReferenceFormula, gamma: float, kappa: float) -> Any:
    return next((run for run in formula.runs if run[0] == kappa and math.isclose(run[1], gamma, rel_tol=1e-9)), None)


def _mixing_miss(quantity: str, reading: "Interpretation | None") -> Any:
    if not (reading and reading.material and reading.charges is not None and len(reading.material.constituents) > 1):
        return 0.0
    masses = np.array([each.mass for each in reading.material.constituents])
    return average_ion_miss(quantity, reading.material.fractions, masses, reading.charges)


def _in_si(fields: dict[str, Any], plasma: "Plasma") -> dict[str, Any]:
    scaled = {}
    for suffix in ("", "_error"):
        for quantity, unit in _SI_UNITS.items():
            scaled[f"{quantity}_si{suffix}"] = fields[quantity + suffix] * getattr(plasma, unit)
        scaled[f"kinematic_viscosity_si{suffix}"] = fields["eta" + suffix] * plasma.diffusion_unit
    return scaled


def _status_notes(fields: dict[str, Any], highest_kappa: float) -> list[str]:
    past_melting = "Γ is above the melting point"
    if not fields["gamma"].ndim:
        past_melting = (
            f"Γ = {fields['gamma']:.4g} is above the melting point, Γ ≈ {fields['melting_gamma']:.4g} at this κ"
        )
    texts = {
        "solid": f"{past_melting}: the plasma is a solid",
        "supercooled": f"{past_melting}: the solid is stable, and these values are the supercooled liquid's",
        "extrapolated": (
            f"the runs end at κ = {highest_kappa:g}: beyond it the values are extrapolated, and their errors grow"
        ),
        "outside": "Γ or κ is so extreme that the formulas overflow",
    }
    return [text + _share(mask) for status, text in texts.items() if np.any(mask := fields["status"] == status)]


def _share(mask: np.ndarray) -> str:
    return f" ({np.sum(mask)} of {np.size(mask)} states)" if np.ndim(mask) else ""


def _system(formulas: dict[str, ReferenceFormula]) -> str:
    boxed = " and ".join(SYMBOLS[name] for name, formula in formulas.items() if formula.system == "box")
    if formulas["eta"].system == "box":
        return f"the runs' periodic boxes gave {boxed}; an infinite system's η can be a few percent higher"
    return "η is the infinite system's" + (f"; the runs' periodic boxes gave {boxed}" if boxed else "")


def _ion_assumptions(reading: "Interpretation") -> list[str]:
    from ocpflow.matter.physical import span

    found = []
    if np.any(miss := _mixing_miss("eta", reading)):
        found.append(
            "the compound is one average ion, of the mean charge and mass. No mixture run has tested that rule: "
            f"the errors include theory's estimate of its miss, {span(np.round(100 * miss), digits=6)}% for η"
        )
    found.append("the values are the ions' alone: the electrons usually carry most of the heat, and can add to η")
    if reading.material:
        found.append("the errors leave out those of the ionisation and of the Yukawa model")
    return found


def _scalar(value: Any) -> Any:
    """A plain float, bool or str, with None for NaN and for no source."""
    plain = np.asarray(value).item()
    return None if plain == "" or (isinstance(plain, float) and math.isnan(plain)) else plain
