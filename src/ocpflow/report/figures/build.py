"""Every figure of a results folder."""

import json
from collections.abc import Iterator, Mapping, Sequence

from ocpflow.report import files
from ocpflow.report.figures import (
    convergence,
    magnetised,
    mixture_lookup,
    mixtures,
    physical,
    shear,
    theories,
    thermodynamics,
    transport,
    viscosity,
    waves,
)
from ocpflow.report.figures.literature import Series
from ocpflow.report.figures.style import Drawing, render, shared_style
from ocpflow.results.rows import Results

CAPTIONS_FORMAT = 1


def drawings(results: Results, literature: Sequence[Series]) -> Iterator[Drawing]:
    """Draw the figures of the one-component plasma, in the order of `files.FIGURES`."""
    yield viscosity.earlier_results(results, literature)
    yield convergence.autocorrelation(results)
    yield convergence.sum_rule(results)
    yield convergence.shear_modulus(results)
    yield convergence.sum_rule_parts(results)
    yield viscosity.viscosity(results, literature)
    yield theories.fits(results)
    yield theories.theories(results)
    yield theories.local_field()
    yield theories.contributions(results)
    yield shear.shear_thinning(results)
    yield from transport.coefficients(results)


def figure_files(results: Results, literature: Sequence[Series]) -> dict[str, bytes]:
    """Return the content of each figure and of the captions, by its path within the results folder."""
    contents: dict[str, bytes] = {}
    captions: dict[str, dict[str, str | bool]] = {}
    with shared_style():
        for name, drawing in _named_drawings(results, literature):
            contents[f"figures/{name}.pdf"], contents[f"figures/{name}.png"] = render(drawing)
            captions[name] = {"title": drawing.title, "caption": " ".join([drawing.caption, *drawing.notes])}
            if not drawing.figure.axes:
                captions[name]["empty"] = True
    listing = json.dumps({"format": CAPTIONS_FORMAT, "figures": captions}, indent=1, ensure_ascii=False)
    return contents | {files.CAPTIONS_FILE: f"{listing}\n".encode()}


def _named_drawings(results: Results, literature: Sequence[Series]) -> Iterator[tuple[str, Drawing]]:
    if results.rows or files.rules_need_every_file():
        yield from zip(files.FIGURES, drawings(results, literature), strict=True)
    if results.mixtures:
        yield files.MIXTURE_FIGURE, mixtures.mixtures(results)
    if results.physical:
        yield files.PHYSICAL_FIGURE, physical.coefficients(results)
    if results.others:
        yield files.POTENTIAL_FIGURE, physical.potentials(results)
    if results.mixtures:
        yield files.MIXTURE_LOOKUP_FIGURE, mixture_lookup.against_lookup(results)
    if results.waves:
        yield from zip(files.WAVE_FIGURES, waves.drawings(results), strict=True)
    if results.thermodynamics:
        yield from zip(files.THERMODYNAMIC_FIGURES, thermodynamics.drawings(results), strict=True)
    if results.magnetised:
        yield from zip(files.MAGNETISED_FIGURES, magnetised.drawings(results), strict=True)


def left_over(contents: Mapping[str, bytes]) -> set[str]:
    """Name the figure files that an earlier grid may have left in the folder, and that `contents` do not replace."""
    return set(files.figures_of(**dict.fromkeys(files.KINDS, True))) - set(contents)
