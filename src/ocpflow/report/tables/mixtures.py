"""tables/mixtures.csv: the transport coefficients of each mixture, with a line for each of its species."""

from ocpflow.model.species import species_text
from ocpflow.report.tables.writers import Cell
from ocpflow.results.rows import Results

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
MIXTURE_COLUMNS = (
    *("kappa", "gamma", "label", "species", "method", "shear_rate", "particles", "t_run", "gamma_measured"),
    *_OF_MIXTURE,
    *_OF_SPECIES,
    *("viscosity_unit_pa_s", "diffusion_unit_m2_s", "flags"),
)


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
            "species": species_text(result.settings.species),
            "flags": "; ".join((*result.flags, *result.thermal_conductivity_flags, *result.bulk_viscosity_flags)),
        }
        for alias in row.aliases:
            named: dict[str, Cell] = {
                "label": alias.label,
                "viscosity_unit_pa_s": alias.viscosity_unit,
                "diffusion_unit_m2_s": alias.diffusion_unit,
            }
            records += [shared | named | {name: each[name] for name in _OF_SPECIES} for each in result.species]
    return records
