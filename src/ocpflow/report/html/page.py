"""One HTML page that holds a folder's results, figures and evidence. It loads nothing, so it works offline."""

import base64
import hashlib
import json
import math
import struct
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2

from ocpflow import __version__
from ocpflow.data import PAPER
from ocpflow.errors import InputError
from ocpflow.model.settings import REVERSE_NEMD
from ocpflow.report import files
from ocpflow.report.html.diagnostics import evidence
from ocpflow.report.tables.build import reading_tables
from ocpflow.report.tables.measured import agreement, signed
from ocpflow.report.tables.writers import DIFFUSION_UNIT, ETA_UNIT, TIME_UNIT, with_error
from ocpflow.results.rows import Results, Row
from ocpflow.theory import reference_formula

_LIBRARIES = ("numpy", "scipy", "pandas", "matplotlib")


def report_page(folder: Path, results: Results) -> str:
    """Needs the output of `ocpflow tables` and `ocpflow figures` in `folder`."""
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("ocpflow.report.html", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    independent = [run.result for row in results.rows if row.longest for run in row.runs]
    return templates.get_template("page.html").render(
        name=folder.resolve().name,
        paper=PAPER,
        units={"eta": ETA_UNIT, "diffusion": DIFFUSION_UNIT, "time": TIME_UNIT},
        calculator=_calculator(),
        results=results,
        state_points=len({(row.kappa, row.gamma) for row in results.rows}),
        runs=len(independent),
        cost=_cost(math.fsum(result.core_seconds for result in independent)),
        flagged=sum(bool(row.result.flags) for row in results.rows),
        agreement=agreement(results.primary()),
        lines=[_line(row) for row in results.rows],
        plasmas=[line for row in results.rows for line in _plasmas(row)],
        tables=reading_tables(results, _read_json(folder, files.FITS_FILE, "tables")).values(),
        figures=_figures(folder),
        run_versions=sorted({result.code_version for result in independent}),
        versions={"ocpflow": __version__, **{name: version(name) for name in _LIBRARIES}},
    )


def _calculator() -> dict[str, str]:
    """The calculator's script with the shipped formulas, and the digest by which the page lets it alone run."""
    formulas = {
        name: {key: value for key, value in asdict(formula).items() if key not in ("runs", "validation")}
        for name, formula in reference_formula.shipped_formulas().items()
    }
    constants = {
        "FORMULAS": formulas,
        **{name: getattr(reference_formula, name) for name in ("SOURCES", "DEGREES", "COULOMB_MELTING", "LARGEST_T")},
    }
    lines = [f"const {name} = {json.dumps(value, separators=(',', ':'))};" for name, value in constants.items()]
    script = "\n".join([*lines, (Path(__file__).parent / "calculator.js").read_text(encoding="utf-8")])
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return {"script": script, "digest": digest, "system": formulas["eta"]["system"]}


def _line(row: Row) -> dict[str, Any]:
    result = row.result
    role = "reverse NEMD" if result.method == REVERSE_NEMD else "shorter" if not row.longest else "variant"
    return {
        "row": row,
        "eta": with_error(result.eta, result.eta_error) or "none",
        "diffusion": with_error(result.diffusion, result.diffusion_error),
        "sigmas": signed(row.paper_sigmas),
        "role": "" if row.primary else role,
        "evidence": [evidence(run) for run in row.runs],
    }


def _plasmas(row: Row) -> list[list[str]]:
    """The cells of each plasma that the grid gave in physical units."""
    result = row.result
    return [
        [
            alias.label,
            f"{row.gamma:g}",
            f"{row.kappa:g}",
            _in_si(result.eta, result.eta_error, alias.viscosity_unit),
            _in_si(result.diffusion, result.diffusion_error, alias.diffusion_unit),
            ", ".join(row.flag_names),
        ]
        for alias in row.aliases
        if alias.viscosity_unit and row.longest
    ]


def _in_si(value: float | None, error: float | None, unit: float | None) -> str:
    if not (value and unit and math.isfinite(value)):
        return ""
    power = math.floor(math.log10(abs(value * unit)))
    scale = unit / 10.0**power
    return with_error(value * scale, error and error * scale) + (f"e{power}" if power else "")


def _cost(seconds: float) -> str:
    return f"{seconds / 3600:.1f} core-hours" if seconds >= 3600 else f"{seconds:.0f} core-seconds"


def _figures(folder: Path) -> list[dict[str, Any]]:
    captions = _read_json(folder, files.CAPTIONS_FILE, "figures")["figures"]
    figures = []
    for number, name in enumerate(files.FIGURES, 1):
        png = _read(folder, f"figures/{name}.png", "figures")
        if not png.endswith(b"IEND\xaeB`\x82"):
            raise InputError(f"{folder}/figures/{name}.png is damaged: run `ocpflow figures` on {folder} again")
        width, height = struct.unpack(">II", png[16:24])  # known sizes keep links from jumping as images load
        image = {"png": base64.b64encode(png).decode(), "width": width, "height": height}
        figures.append({"number": number, **captions[name], **image})
    return figures


def _read(folder: Path, name: str, command: str) -> bytes:
    try:
        return (folder / name).read_bytes()
    except OSError as error:
        raise InputError(
            f"cannot read {folder / name} ({error.strerror}): run `ocpflow {command}` on {folder} first"
        ) from error


def _read_json(folder: Path, name: str, command: str) -> dict[str, Any]:
    content = _read(folder, name, command)
    try:
        entries = json.loads(content)
    except ValueError:
        entries = None
    if not isinstance(entries, dict) or entries.get("format") != 1:
        raise InputError(f"{folder / name} is damaged or of another format: run `ocpflow {command}` on {folder} again")
    return entries
