"""`ocpflow.lookup`: the best known η* and D* at one point, with their uncertainty and source."""

import math
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any

from ocpflow.errors import InputError
from ocpflow.results.data_sources import DataSource, SourcedValue, load_evidence
from ocpflow.theory import DIFFUSION_MODELS
from ocpflow.theory.ranges import melting_gamma, state_point

if TYPE_CHECKING:
    from ocpflow.model.physical import Plasma

_CAPLAN_ERROR = 0.15  # its largest miss of Stanton and Murillo's MD, within its range


@dataclass(frozen=True, kw_only=True)
class Answer:
    """Errors are one standard deviation. A value that is not known is None, and `notes` says why."""

    gamma: float
    kappa: float
    melting_gamma: float
    status: str  # "liquid", "supercooled" (past melting, within the data), "solid" or "outside" (the data)
    eta: float | None = None  # η*: a run at this very point if there is one, or else the formula
    eta_error: float | None = None
    source: str | None = None
    eta_formula: float | None = None
    eta_formula_error: float | None = None
    diffusion: float | None = None  # D*
    diffusion_error: float | None = None
    diffusion_source: str | None = None
    # The rest is given only for a plasma in physical units.
    eta_si: float | None = None  # Pa·s
    eta_si_error: float | None = None
    diffusion_si: float | None = None  # m²/s
    diffusion_si_error: float | None = None
    plasma: "Plasma | None" = None
    notes: tuple[str, ...] = ()

    def as_dict(self) -> dict[str, Any]:
        return asdict(self)


def lookup(
    gamma: float | None = None,
    kappa: float | None = None,
    *,
    charge: Any = None,
    mass: Any = None,
    density: Any = None,
    temperature: Any = None,
    screening: Any = None,
) -> Answer:
    """The viscosity and self-diffusion of a plasma, from the shipped results.

    Give either `gamma`, or `charge` (in e), `mass`, `density` and `temperature`, the last three as text
    with units: "12 u", "1e6 g/cm^3", "1 keV". There is no screening unless `kappa` or `screening` is
    given; `screening` is "thomas-fermi" or a length such as "400 um", and needs physical units.
    """
    physical = {"charge": charge, "mass": mass, "density": density, "temperature": temperature}
    missing = [key for key, value in physical.items() if value is None]
    if gamma is not None:
        if len(missing) < len(physical):
            raise InputError("give gamma, or charge, mass, density and temperature, but not both")
        if screening is not None:
            raise InputError("screening needs a plasma in physical units; with gamma, give kappa")
        return _reduced(*state_point(gamma, 0.0 if kappa is None else kappa))
    if missing:
        lacking = f" (missing: {', '.join(missing)})" if len(missing) < len(physical) else ""
        raise InputError(f"give gamma, or all of charge, mass, density and temperature{lacking}")
    if kappa is not None and screening is not None:
        raise InputError("give kappa or screening, but not both")

    from ocpflow.model.physical import plasma  # Pint is slow to load

    state = plasma(**physical, screening=screening, kappa=kappa)
    return _in_si(_reduced(state.gamma, state.kappa), state)


def _reduced(gamma: float, kappa: float) -> Answer:
    melting = float(melting_gamma(kappa))
    past_melting = f"Γ = {gamma:.4g} is above the melting point, Γ ≈ {melting:.4g} at this κ"
    sources = load_evidence("eta")
    found = _best(sources, gamma, kappa)
    if found is None:
        solid = gamma > melting
        note = f"{past_melting}: the plasma is a solid" if solid else _outside(sources, gamma, kappa)
        return Answer(
            gamma=gamma,
            kappa=kappa,
            melting_gamma=melting,
            status="solid" if solid else "outside",
            notes=(note,),
        )

    eta, formula = found
    diffusion = _diffusion(gamma, kappa)
    notes = [f"the run at this point is flagged: {eta.flags}"] if eta.flags else []
    if gamma > melting:
        notes.append(f"{past_melting}: the solid is stable, and these values are the supercooled liquid's")
    if diffusion is None:
        notes.append("there are no data on self-diffusion here")
    return Answer(
        gamma=gamma,
        kappa=kappa,
        melting_gamma=melting,
        status="supercooled" if gamma > melting else "liquid",
        eta=eta.value,
        eta_error=eta.error,
        source=eta.source,
        eta_formula=formula.value if formula else None,
        eta_formula_error=formula.error if formula else None,
        diffusion=diffusion.value if diffusion else None,
        diffusion_error=diffusion.error if diffusion else None,
        diffusion_source=diffusion.source if diffusion else None,
        notes=tuple(notes),
    )


def _best(sources: list[DataSource], gamma: float, kappa: float) -> tuple[SourcedValue, SourcedValue | None] | None:
    """The answer and the formula's value, from the first source that reaches this point."""
    for evidence in sources:
        formula = evidence.fitted(gamma, kappa)
        best = evidence.measured(gamma, kappa) or formula
        if best:
            return best, formula
    return None


def _diffusion(gamma: float, kappa: float) -> SourcedValue | None:
    found = _best(load_evidence("diffusion"), gamma, kappa)
    if found:
        return found[0]
    model = DIFFUSION_MODELS["caplan"]
    value = float(model(gamma, kappa))
    return None if math.isnan(value) else SourcedValue(value, _CAPLAN_ERROR * value, f"the fit of {model.source}")


def _outside(sources: list[DataSource], gamma: float, kappa: float) -> str:
    spans = [span for evidence in sources if (span := evidence.span(kappa))]
    if spans:
        low, high = min(low for low, _ in spans), max(high for _, high in spans)
        cause = f"Γ = {gamma:.4g} is outside the data, which cover Γ = {low:.4g} to {high:.4g} at this κ"
    else:
        highest = max(evidence.points.kappa.max() for evidence in sources)
        cause = f"κ = {kappa:.4g} is outside the data, which end at κ = {highest:g}"
    return f"{cause}: `ocpflow theory` gives the models that hold here, and `ocpflow simulate` runs the point"


def _in_si(answer: Answer, plasma: "Plasma") -> Answer:
    def scaled(value: float | None, unit: float) -> float | None:
        return None if value is None else value * unit

    notes = answer.notes
    if plasma.quantum_ratio > 1:
        notes += (f"ħω_p/kT = {plasma.quantum_ratio:.3g}: the ions are quantum, and these results are classical",)
    return replace(
        answer,
        eta_si=scaled(answer.eta, plasma.viscosity_unit),
        eta_si_error=scaled(answer.eta_error, plasma.viscosity_unit),
        diffusion_si=scaled(answer.diffusion, plasma.diffusion_unit),
        diffusion_si_error=scaled(answer.diffusion_error, plasma.diffusion_unit),
        plasma=plasma,
        notes=notes,
    )
