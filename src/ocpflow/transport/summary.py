"""Every transport coefficient of a run behind one interface: the record that `ocpflow transport --json` prints."""

from dataclasses import asdict, dataclass, field
from typing import Any

from ocpflow.model import units
from ocpflow.model.formatting import with_error
from ocpflow.model.settings import GREEN_KUBO, REVERSE_NEMD
from ocpflow.transport.checks import flags
from ocpflow.transport.coefficients.thermal_conductivity import LEAST_KAPPA, command_for_heat_current
from ocpflow.transport.driven import limits
from ocpflow.transport.result import Result, as_json, flag_name
from ocpflow.transport.species_results import PairResult, SpeciesResult

FORMAT = 1
# The key of each coefficient, and what it is called in print.
COEFFICIENTS = {
    "eta_infinite": "η*, infinite plasma",
    "eta": "η* of the box",
    "diffusion": "D*",
    "thermal_conductivity": "λ* of the box",
    "bulk_viscosity": "ζ* of the box",
    "thermal_conductivity_infinite": "λ*, infinite plasma",
}
# Those that only a mixture has.
OF_MIXTURES = {
    "interdiffusion": "Đ* of the box",
    "interdiffusion_infinite": "Đ*, infinite plasma",
    "thermodynamic_factor": "thermodynamic factor",
}


@dataclass(frozen=True)
class Coefficient:
    """One coefficient of one run. `value` and `error` are None if it was not measured, and `note` then says why."""

    value: float | None
    error: float | None
    flags: tuple[str, ...] = ()  # those of the run's flags that bear on this coefficient
    note: str = ""


def coefficient(result: Result, name: str) -> Coefficient:
    """Pick the coefficient with this key of `COEFFICIENTS` from a result."""
    estimate = result.estimate(name)
    if estimate is None:
        return Coefficient(None, None, note=result.notes.get(name) or _why_missing(result, name))
    own_flags = getattr(result, f"{name.removesuffix('_infinite')}_flags", None)
    if own_flags is None:
        return Coefficient(estimate.value, estimate.error, result.flags)
    shared = (flag for flag in result.flags if flag_name(flag) not in flags.OF_THE_SHEAR_STRESS)
    return Coefficient(estimate.value, estimate.error, (*shared, *own_flags))


@dataclass(frozen=True, kw_only=True)
class Transport:
    """The transport coefficients of one run, in reduced units, with errors of one standard deviation.

    A coefficient that the run did not measure is None, and `notes` says under its name what would measure it.
    `transport["diffusion"]` gives one coefficient's `value`, `error`, `flags` and `note` together.

    Attributes:
        eta_infinite: The shear viscosity η* = η/(m n a² ω_p) at zero shear rate, in an infinite system.
        eta: η* of the simulated box. For a run at one `shear_rate`, it is the value at that rate.
        diffusion: The self-diffusion coefficient D* = D/(a² ω_p) of an infinite system.
        diffusion_box: D* as measured in the periodic box.
        thermal_conductivity: λ* = λ/(n k a² ω_p) of the simulated box.
        thermal_conductivity_infinite: λ* of an infinite system, which screening makes markedly higher.
        bulk_viscosity: ζ* = ζ/(m n a² ω_p) of the simulated box.
        species: For a mixture, each species in the order given, with its `count`, `diffusion` and `diffusion_box`.
        interdiffusion: The Maxwell-Stefan coefficient Đ/(a² ω_p) of a binary mixture, in the simulated box.
        interdiffusion_infinite: The same for an infinite system.
        thermodynamic_factor: What turns Đ into Fick's coefficient.
        interdiffusion_pairs: Đ of the box for each two species of any mixture.
        flags: Every reason to doubt any of the values.
        coefficient_flags: For each coefficient, the flags that bear on it.
    """

    format: int = FORMAT
    gamma: float
    kappa: float
    particles: int
    t_run: float
    method: str
    shear_rate: float | None
    gamma_measured: float
    eta_infinite: float | None
    eta_infinite_error: float | None
    eta: float | None
    eta_error: float | None
    diffusion: float | None
    diffusion_error: float | None
    diffusion_box: float | None
    diffusion_box_error: float | None
    thermal_conductivity: float | None
    thermal_conductivity_error: float | None
    thermal_conductivity_infinite: float | None
    thermal_conductivity_infinite_error: float | None
    bulk_viscosity: float | None
    bulk_viscosity_error: float | None
    species: tuple[SpeciesResult, ...] = ()
    interdiffusion: float | None = None
    interdiffusion_error: float | None = None
    interdiffusion_infinite: float | None = None
    interdiffusion_infinite_error: float | None = None
    thermodynamic_factor: float | None = None
    thermodynamic_factor_error: float | None = None
    interdiffusion_pairs: tuple[PairResult, ...] = ()
    flags: tuple[str, ...]
    coefficient_flags: dict[str, tuple[str, ...]] = field(hash=False)
    notes: dict[str, str] = field(hash=False)
    code_version: str

    @classmethod
    def of_result(cls, result: Result) -> "Transport":
        """Gather the coefficients of an analysed run, or of a pool of replicas."""
        found = {name: coefficient(result, name) for name in (*COEFFICIENTS, *(OF_MIXTURES if result.species else ()))}
        entries: dict[str, Any] = {name: getattr(result.settings, name) for name in ("gamma", "kappa", "particles")}
        for name in ("t_run", "method", "shear_rate", "gamma_measured", "diffusion_box", "diffusion_box_error"):
            entries[name] = getattr(result, name)
        for name, each in found.items():
            entries |= {name: each.value, f"{name}_error": each.error}
        return cls(
            **entries,
            species=result.species,
            interdiffusion_pairs=result.interdiffusion_pairs,
            flags=(*result.flags, *result.thermal_conductivity_flags, *result.bulk_viscosity_flags),
            coefficient_flags={name: each.flags for name, each in found.items()},
            notes={name: each.note for name, each in found.items() if each.note},
            code_version=result.code_version,
        )

    def __getitem__(self, name: str) -> Coefficient:
        own_flags = self.coefficient_flags[name]
        return Coefficient(getattr(self, name), getattr(self, f"{name}_error"), own_flags, self.notes.get(name, ""))

    def __repr__(self) -> str:
        values = ", ".join(
            f"{name} = {with_error(each.value, each.error)}"
            for name in self.coefficient_flags
            if (each := self[name]).value is not None
        )
        names = ", ".join(map(flag_name, self.flags)) or "none"
        return f"<Transport at Γ = {self.gamma:g}, κ = {self.kappa:g}: {values}; flags: {names}>"

    def to_json(self) -> str:
        """Write the fields as one JSON object."""
        return as_json(asdict(self))


def _why_missing(result: Result, name: str) -> str:
    if name == "eta_infinite":
        return _why_no_limit(result)
    if name == "thermal_conductivity_infinite":
        if result.thermal_conductivity is None:
            return "it needs λ* of the box"
        return f"the correction for the box is known only for a pure liquid with κ = 0 or κ ≥ {LEAST_KAPPA:g}"
    if name == "eta":
        return "the run gave no estimate, so extend it"
    if result.method != GREEN_KUBO:
        remedy = command_for_heat_current(result.settings) if name == "thermal_conductivity" else "--method green-kubo"
        return f"a {result.method} run has a flow and a thermostat, and this needs equilibrium, so run {remedy}"
    if name in OF_MIXTURES:
        return "it needs both `interdiffusion` and `thermodynamic_factor`"
    if name == "diffusion":
        return "the run has too few blocks, so extend it"
    return "the result was written by an earlier release, so analyse its store again"


def _why_no_limit(result: Result) -> str:
    settings = result.settings
    if result.frozen:
        return "the sample was not a liquid throughout"
    if result.method == REVERSE_NEMD:
        return "no correction for the box of reverse NEMD is known, so run --method shear"
    if settings.gamma > limits.MOST_OVER_MELTING * units.melting_gamma(settings.kappa):
        return "no correction for the box is known so far past melting"
    least = max(limits.LEAST_PARTICLES, flags.particles_for_screening(settings.gamma, settings.kappa))
    if settings.particles < least:
        return f"no correction is known for so small a box, so run at least {least} particles"
    if settings.shear_rate:
        return "the run is too noisy, or its rate too high, to extrapolate from, so extend it or leave out shear_rate"
    return "the run is too noisy to extrapolate from, so extend it"
