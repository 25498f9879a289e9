"""What `ocpflow tables`, `figures` and `report` write, relative to a results folder.

The workflow imports these names, so this module imports no other part of ocpflow.
"""

from pathlib import Path
from typing import NamedTuple

TABLES = ("table2", "table3", "table4", "formulas")
FIGURES = (
    "fig01_earlier_results",
    "fig02_autocorrelation",
    "fig03_sum_rule",
    "fig04_shear_modulus",
    "fig05_sum_rule_parts",
    "fig06_viscosity",
    "fig07_fits",
    "fig08_theories",
    "fig09_local_field",
    "fig10_contributions",
    "fig11_shear_thinning",
    "fig12_eta_infinite",
    "fig13_diffusion",
    "fig14_thermal_conductivity",
    "fig15_bulk_viscosity",
)
MIXTURE_FIGURE = "fig16_mixtures"
PHYSICAL_FIGURE = "fig17_physical_units"
POTENTIAL_FIGURE = "fig18_potentials"
MIXTURE_LOOKUP_FIGURE = "fig19_mixtures_against_lookup"
WAVE_FIGURES = ("fig20_dynamic_structure", "fig21_dispersion", "fig22_velocity_autocorrelation")
THERMODYNAMIC_FIGURES = ("fig23_thermodynamics", "fig24_thermodynamics_against_lookup")
MAGNETISED_FIGURES = ("fig25_magnetised_viscosities", "fig26_magnetised_transport", "fig27_magnetised_against_lookup")

VISCOSITY_FILE = "tables/viscosity.csv"
TRANSPORT_FILE = "tables/transport.csv"
MIXTURES_FILE = "tables/mixtures.csv"
PHYSICAL_FILE = "tables/physical_units.csv"
POTENTIALS_FILE = "tables/potentials.csv"
WAVES_FILE = "tables/waves.csv"
THERMODYNAMICS_FILE = "tables/thermodynamics.csv"
MAGNETISED_FILE = "tables/magnetised.csv"
SUM_RULES_FILE = "tables/sum_rules.csv"
FITS_FILE = "tables/fits.json"
CAPTIONS_FILE = "figures/captions.json"
REPORT_FILE = "report.html"

TABLE_FILES = (
    VISCOSITY_FILE,
    TRANSPORT_FILE,
    MIXTURES_FILE,
    SUM_RULES_FILE,
    FITS_FILE,
    *(f"tables/{name}.{suffix}" for name in TABLES for suffix in ("csv", "md", "tex")),
)
# The rules of released workflow folders import this.
FIGURE_FILES = (CAPTIONS_FILE, *(f"figures/{name}.{suffix}" for name in FIGURES for suffix in ("pdf", "png")))


class Outputs(NamedTuple):
    """What one kind of point adds to a results folder."""

    tables: tuple[str, ...]
    figures: tuple[str, ...]


# The keys are those of `Campaign.kinds_of_point`. "others" are no Yukawa plasma.
KINDS = {
    "one_component": Outputs(tuple(name for name in TABLE_FILES if name != MIXTURES_FILE), FIGURES),
    "mixtures": Outputs((MIXTURES_FILE,), (MIXTURE_FIGURE, MIXTURE_LOOKUP_FIGURE)),
    "physical": Outputs((PHYSICAL_FILE,), (PHYSICAL_FIGURE,)),
    "others": Outputs((POTENTIALS_FILE,), (POTENTIAL_FIGURE,)),
    "waves": Outputs((WAVES_FILE,), WAVE_FIGURES),
    "thermodynamics": Outputs((THERMODYNAMICS_FILE,), THERMODYNAMIC_FIGURES),
    "magnetised": Outputs((MAGNETISED_FILE,), MAGNETISED_FIGURES),
}


def tables_of(**has_kind: bool) -> tuple[str, ...]:
    """The tables that hold anything, for a grid with these `KINDS` of point."""
    return tuple(name for kind, has in has_kind.items() if has for name in KINDS[kind].tables)


def figures_of(**has_kind: bool) -> tuple[str, ...]:
    """The files of `ocpflow figures`, for a grid with these `KINDS` of point."""
    names = sorted(name for kind, has in has_kind.items() if has for name in KINDS[kind].figures)
    return (CAPTIONS_FILE, *(f"figures/{name}.{suffix}" for name in names for suffix in ("pdf", "png")))


def rules_need_every_file() -> bool:
    """Whether this is a workflow folder of the first release, whose own rules fail unless every file is written."""
    rules = Path("workflow/rules/present.smk")
    return rules.is_file() and b"for file in TABLE_FILES" in rules.read_bytes()
