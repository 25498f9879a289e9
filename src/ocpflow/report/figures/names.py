"""Which figures a grid gets. The workflow imports this module, so it loads no plotting library."""

from ocpflow.report.files import CAPTIONS_FILE, FIGURES

MIXTURE_FIGURE = "fig16_mixtures"


def figure_names(one_component: bool, mixtures: bool) -> tuple[str, ...]:
    """Name the figures of a grid that has one-component points, mixtures, or both."""
    return (*(FIGURES if one_component else ()), *((MIXTURE_FIGURE,) if mixtures else ()))


def figure_outputs(one_component: bool, mixtures: bool) -> tuple[str, ...]:
    """List what `ocpflow figures` writes for such a grid, relative to its results folder."""
    names = figure_names(one_component, mixtures)
    return (CAPTIONS_FILE, *(f"figures/{name}.{suffix}" for name in names for suffix in ("pdf", "png")))
