"""Tables of what was measured: every row, the sum rules, and Tables II and III."""

import math
from collections.abc import Sequence
from typing import Any

from ocpflow.data import PAPER, PAPER_ERROR
from ocpflow.report.tables.writers import ETA_UNIT, TIME_UNIT, Cell, Table, with_error
from ocpflow.results.rows import Alias, PointResult, Results, Row

_MEASURED = tuple(
    name + suffix
    for name in ("eta_kinetic", "eta_potential", "eta_cross", "eta_plateau", "diffusion", "stokes_einstein")
    for suffix in ("", "_error")
)
_INFINITE = ("eta_infinite", "eta_infinite_error")
_HEAT_AND_BULK = ("thermal_conductivity", "thermal_conductivity_error", "bulk_viscosity", "bulk_viscosity_error")
_OWN_FLAGS = ("thermal_conductivity_flags", "bulk_viscosity_flags")
VISCOSITY_COLUMNS = (
    *("kappa", "gamma", "t_run", "particles", "gamma_measured", "eta", "eta_error", "eta_paper", "flags"),
    *("paper_sigmas", "method", "primary", "label", *_MEASURED),
    *("viscosity_pa_s", "viscosity_pa_s_error", "diffusion_m2_s", "diffusion_m2_s_error"),
    *("shear_rate", "energy_drift", "replicas", "seeds", "dt", "tolerance", "core_seconds", "code_version"),
    *("material", "charge", "mass_kg", "number_density_m3", "density_kg_m3", "temperature_k"),
    *_INFINITE,
    *_HEAT_AND_BULK,
    *_OWN_FLAGS,
)
SUM_RULE_COLUMNS = (
    *("kappa", "gamma", "t_run", "particles", "dt", "tolerance", "seed"),
    *("rule", "measured", "expected", "error", "sigmas"),
)
_PAPER_COLUMNS = (
    *("kappa", "gamma", "eta", "eta_error", "eta_paper", "paper_sigmas"),
    *("particles", "t_run", "replicas", "flags", "label", *_INFINITE, "eta_infinite_method"),
)


def viscosity_records(results: Results) -> list[dict[str, Cell]]:
    """A row that the grid lists under several labels or plasmas gets a line for each."""
    return [_record(row, alias) for row in results.rows for alias in row.aliases]


def _record(row: Row, alias: Alias) -> dict[str, Cell]:
    result, settings = row.result, row.result.settings
    seeds = result.seeds or (settings.seed,)
    copied = ("t_run", "gamma_measured", "eta", "eta_error", "method", "shear_rate", "energy_drift")
    return {
        **{name: getattr(result, name) for name in (*copied, *_MEASURED, *_INFINITE, *_HEAT_AND_BULK)},
        **{name: getattr(settings, name) for name in ("kappa", "gamma", "particles", "dt", "tolerance")},
        "eta_paper": row.eta_paper,
        "paper_sigmas": _rounded(row.paper_sigmas),
        **{name: "; ".join(getattr(result, name)) for name in ("flags", *_OWN_FLAGS)},
        "primary": int(row.primary and alias == row.aliases[0]),
        "label": alias.label,
        "viscosity_pa_s": _times(result.eta, alias.viscosity_unit),
        "viscosity_pa_s_error": _times(result.eta_error, alias.viscosity_unit),
        "diffusion_m2_s": _times(result.diffusion, alias.diffusion_unit),
        "diffusion_m2_s_error": _times(result.diffusion_error, alias.diffusion_unit),
        "material": alias.material,
        "charge": alias.charge,
        "mass_kg": alias.mass,
        **conditions(alias),
        "replicas": len(seeds),
        "seeds": " ".join(map(str, seeds)),
        "core_seconds": round(result.core_seconds, 1),
        "code_version": " ".join(sorted({run.result.code_version for run in row.runs})),
    }


def conditions(alias: Alias) -> dict[str, Cell]:
    """The density and temperature of a point that the grid gave in physical units."""
    return {
        "number_density_m3": alias.number_density,
        "density_kg_m3": _times(alias.number_density, alias.mass),
        "temperature_k": alias.temperature,
    }


def sum_rule_records(results: Results) -> list[dict[str, Cell]]:
    """Each rule of each independent run."""
    return [record for row in results.rows if row.longest for run in row.runs for record in whole_run_rules(run)]


def whole_run_rules(run: PointResult) -> list[dict[str, Any]]:
    """A record of each sum rule, over the run's whole length."""
    rules, records = run.sum_rules, []
    for rule in rules[rules["t_run"] == rules["t_run"].max()].to_dict("records"):
        sigmas = (rule["measured"] - rule["expected"]) / rule["error"] if rule["error"] > 0 else None
        records.append({**vars(run.result.settings), **rule, "sigmas": _rounded(sigmas)})
    return records


def paper_table(results: Results, title: str, kappa: float) -> Table:
    """Table II (κ = 0) or III (κ = 2)."""
    rows = results.primary(kappa)
    limits = [_infinite(results.infinite(kappa, row.gamma)) for row in rows]
    caption = (
        f"Viscosity η* = η/(m n a² ω_p) at κ = {kappa:g}, beside the values of {PAPER}. Brackets hold one "
        "standard deviation, in units of the last digits. The difference is ours less the paper's, in "
        f"combined standard deviations, allowing the paper {PAPER_ERROR:.0%}. Run lengths are in 1/ω_p, "
        "summed over replicas. The paper's values are compared with the Green-Kubo box of N particles. The infinite "
        "plasma's η* comes from shear where the grid has such a run."
    )
    columns = {
        "Γ": [f"{row.gamma:g}" for row in rows],
        "Box η*": [with_error(row.result.eta, row.result.eta_error) for row in rows],
        "Paper": ["" if row.eta_paper is None else f"{row.eta_paper:g}" for row in rows],
        "Difference": [signed(row.paper_sigmas) for row in rows],
        "Infinite η*": [with_error(limit["eta_infinite"], limit["eta_infinite_error"]) for limit in limits],
        "N": [str(row.result.settings.particles) for row in rows],
        "Run length": [f"{row.result.t_run:.0f}" for row in rows],
    }
    words = {"Flags": [", ".join(row.flag_names) for row in rows], "Label": [row.label for row in rows]}
    columns |= {heading: cells for heading, cells in words.items() if any(cells)}
    notes = [agreement(rows) if rows else f"The grid has no Green-Kubo result at κ = {kappa:g}."]
    return Table(
        title=title,
        caption=caption,
        headings=list(columns),
        cells=list(zip(*columns.values(), strict=True)),
        columns=_PAPER_COLUMNS,
        records=[_record(row, Alias(row.label)) | limit for row, limit in zip(rows, limits, strict=True)],
        text_columns=frozenset(words),
        units={"Difference": "σ", "Run length": TIME_UNIT}
        | dict.fromkeys(("Box η*", "Paper", "Infinite η*"), ETA_UNIT),
        notes=[note for note in notes if note],
    )


def _infinite(row: Row | None) -> dict[str, Any]:
    names = {"eta_infinite_method": "method"} | {name: name for name in _INFINITE}
    return {column: getattr(row.result, name) if row else None for column, name in names.items()}


def agreement(rows: Sequence[Row]) -> str:
    """How the liquid points on the paper's grid compare with it; empty if there are none."""
    shared = [(row, row.eta_paper, row.paper_sigmas or 0.0) for row in rows if row.usable and row.eta_paper]
    if not shared:
        return ""
    rms = math.hypot(*(row.result.eta / paper - 1 for row, paper, _ in shared)) / math.sqrt(len(shared))
    far = [row for row, _, sigmas in shared if abs(sigmas) > 3]
    text = (
        f"Points within 3 combined standard deviations of the paper: {len(shared) - len(far)} of "
        f"{len(shared)}. The rms difference is {rms:.1%}."
    )
    for kappa in sorted({row.kappa for row in far}):
        gammas = ", ".join(f"{row.gamma:g}" for row in far if row.kappa == kappa)
        text += f" Further off at κ = {kappa:g}: Γ = {gammas}."
    return text


def signed(sigmas: float | None) -> str:
    return "" if sigmas is None or not math.isfinite(sigmas) else f"{sigmas:+z.1f}".replace("-", "−")


def _rounded(sigmas: float | None) -> float | None:
    return None if sigmas is None else round(sigmas, 2)


def _times(value: float | None, unit: float | None) -> float | None:
    return None if value is None or unit is None else value * unit
