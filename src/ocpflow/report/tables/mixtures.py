"""tables/mixtures.csv: the transport coefficients of each mixture, with a line for each of its species."""

from itertools import product

from ocpflow.model.species import species_text
from ocpflow.report.tables.measured import conditions
from ocpflow.report.tables.writers import Cell
from ocpflow.results.mixture_comparison import looked_up
from ocpflow.results.rows import Results
from ocpflow.transport.result import Result
from ocpflow.transport.summary import Transport

_OF_MIXTURE = tuple(
    name + suffix
    for name in (
        *("eta", "interdiffusion", "interdiffusion_infinite", "thermodynamic_factor"),
        *("thermal_conductivity", "bulk_viscosity"),
    )
    for suffix in ("", "_error")
)
_OF_SPECIES = (
    *("charge", "mass", "count", "fraction", "temperature_ratio", "temperature_ratio_error"),
    *("diffusion", "diffusion_error", "diffusion_box", "diffusion_box_error"),
)
_OF_PAIRS = ("interdiffusion", "interdiffusion_infinite")
_LOOKED_UP = tuple(
    f"{name}_lookup{suffix}"
    for name in ("eta", "thermal_conductivity", "diffusion", "interdiffusion")
    for suffix in ("", "_error")
)
_COLUMNS = (
    *("kappa", "gamma", "label", "species", "method", "shear_rate", "particles", "t_run", "gamma_measured"),
    *_OF_MIXTURE,
    *_OF_SPECIES,
    *("viscosity_unit_pa_s", "diffusion_unit_m2_s", "flags"),
    *("number_density_m3", "density_kg_m3", "temperature_k", "species_number"),
)


def mixture_columns(results: Results) -> tuple[str, ...]:
    """The last columns hold a species' interdiffusion with each other one, so their number follows the grid."""
    most = max((len(row.result.species) for row in results.mixtures), default=0)
    box, infinite = (
        [f"{name}_with_{n}{suffix}" for n in range(1, most + 1) for suffix in ("", "_error")] for name in _OF_PAIRS
    )
    return (*_COLUMNS, *box, "eta_infinite", "eta_infinite_error", *infinite, *_LOOKED_UP)


def mixture_records(results: Results) -> list[dict[str, Cell]]:
    """Make a record for each species of each mixture, under each label that the grid gives it."""
    records = []
    for row in results.mixtures:
        result = row.result
        shared: dict[str, Cell] = {
            **{name: getattr(result.settings, name) for name in ("kappa", "gamma", "particles")},
            **{
                name: getattr(result, name)
                for name in ("method", "shear_rate", "t_run", "gamma_measured", *_OF_MIXTURE)
            },
            **{name: getattr(result, name) for name in ("eta_infinite", "eta_infinite_error")},
            "species": species_text(result.settings.species),
            "flags": "; ".join(Transport.of_result(result).flags),
        }
        own = [each | _lookup_cells(result, place) for place, each in enumerate(species_records(result))]
        for alias in row.aliases:
            named: dict[str, Cell] = {
                "label": alias.label,
                "viscosity_unit_pa_s": alias.viscosity_unit,
                "diffusion_unit_m2_s": alias.diffusion_unit,
                **conditions(alias),
            }
            records += [shared | named | each for each in own]
    return records


def _lookup_cells(result: Result, place: int) -> dict[str, Cell]:
    if not (model := looked_up(result)):
        return {}
    values = [*model["eta"], *model["thermal_conductivity"], *model["species_diffusion"][:, place]]
    values += list(model["interdiffusion"][:, 0, 1]) if len(result.species) == 2 else []
    return {name: float(value) for name, value in zip(_LOOKED_UP, values, strict=False)}


def species_records(result: Result) -> list[dict[str, Cell]]:
    """What each species has of its own. Species are numbered from 1, in the grid's order."""
    records = [
        {"species_number": number, **{name: each[name] for name in _OF_SPECIES}}
        for number, each in enumerate(result.species, 1)
    ]
    for pair in result.interdiffusion_pairs:
        for one, other in (pair.first, pair.second), (pair.second, pair.first):
            for name, suffix in product(_OF_PAIRS, ("", "_error")):
                records[one][f"{name}_with_{other + 1}{suffix}"] = pair[name + suffix]
    return records
