"""The reference formulas as C and Fortran functions that stand alone, but for C's maths library."""

from pathlib import Path
from typing import IO, Any

import jinja2
import numpy as np

from ocpflow import __version__
from ocpflow.export.tabulate.table import formulas_digest
from ocpflow.theory import chapman_enskog, mixture_model, mixture_remainder, screened_gas
from ocpflow.theory import reference_formula as shape


def write_source(language: str, file: IO[bytes]) -> None:
    """Write the functions for the `language` "c" or "f90"."""
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    formulas = shape.shipped_formulas()
    text = templates.get_template(f"formulas.{language}").render(
        version=__version__,
        digest=formulas_digest(),
        shape=shape,
        gas=_kinetic_theory(),
        fit=mixture_model.constants()["fit"],
        remainders={name: each.as_table() for name, each in mixture_model.remainders().items()},
        half_spread=mixture_remainder.HALF_SPREAD,
        formulas={name: formulas.get(name) for name in shape.SYMBOLS},
    )
    file.write(text.encode("ascii"))


def _kinetic_theory() -> dict[str, Any]:
    """The table of collision integrals, and each weight of the brackets that is not zero after its indices."""
    first, step, table = screened_gas.tabulated()
    terms = []
    for rank in (1, 2):
        weights = chapman_enskog.bracket_weights(rank).round(12)
        terms += [(rank, *index, float(weights[*index])) for index in np.argwhere(weights).tolist()]
    limits = {"order": chapman_enskog.ORDER, "least_fraction": chapman_enskog.LEAST_FRACTION}
    return {"first": first, "step": step, "table": table.tolist(), "terms": terms, **limits}
