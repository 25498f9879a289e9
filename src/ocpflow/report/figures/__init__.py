"""The figures of a results folder. The workflow imports the names here, so this file loads no plotting library."""

MIXTURE_FIGURE = "fig16_mixtures"
MIXTURE_FIGURE_FILES = tuple(f"figures/{MIXTURE_FIGURE}.{suffix}" for suffix in ("pdf", "png"))
