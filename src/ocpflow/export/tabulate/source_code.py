"""The reference formulas as C and Fortran functions that stand alone, but for C's maths library."""

from pathlib import Path
from typing import IO

import jinja2

from ocpflow import __version__
from ocpflow.export.tabulate.table import formulas_digest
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
        formulas={name: formulas.get(name) for name in shape.SYMBOLS},
    )
    file.write(text.encode("ascii"))
