"""`ocpflow viscosity`: of a store, or of another code's pressure file."""

import argparse
import os
from typing import TYPE_CHECKING

from ocpflow.cli import file_arguments, pressure_file
from ocpflow.cli.printing import table, with_error
from ocpflow.errors import InputError
from ocpflow.model.settings import SHEAR

if TYPE_CHECKING:
    from ocpflow.transport.result import Result

EXAMPLE = """ocpflow viscosity run.zarr
  ocpflow viscosity log.lammps --units lj --volume 2094.395 --temperature 0.0166667 --timestep 0.25"""

_STORE_ROWS = {
    "eta_infinite": "η*, infinite plasma",
    "eta": "η*",
    "eta_kinetic": "  kinetic",
    "eta_potential": "  potential",
    "eta_cross": "  cross",
    "eta_plateau": "  plateau (cross-check)",
    "shear_rate": "shear rate",
    "diffusion": "D*",
    "stokes_einstein": "a D η / kT",
    "gamma_measured": "Γ measured",
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", metavar="STORE|FILE", help="a run of `ocpflow simulate`, or a pressure file")
    parser.add_argument("--t-run", type=float, metavar="T", help="use only the first T/ω_p of a store")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    file_arguments.add_arguments(parser)


def run(args: argparse.Namespace) -> None:
    print(_of_store(args) if os.path.isdir(args.path) else pressure_file.answer(args))


def _of_store(args: argparse.Namespace) -> str:
    from ocpflow.store import open_run
    from ocpflow.transport.viscosity import analyse_run

    stored = open_run(args.path, args.t_run)
    if given := file_arguments.given_flags(args):
        raise InputError(f"{given[0]} is for pressure files, and {args.path} is a store with its own settings")
    result = analyse_run(stored)
    return result.to_json() if args.json else _summary(result)


def _summary(result: "Result") -> str:
    settings = result.settings
    title = (
        f"Γ = {settings.gamma:g}, κ = {settings.kappa:g}, N = {settings.particles}, "
        f"t_run = {result.t_run:.8g}/ω_p, {result.method}"
    )
    rows = {}
    for name, label in _STORE_ROWS.items():
        if getattr(result, name) is not None:
            rows[label] = with_error(getattr(result, name), getattr(result, f"{name}_error", None))
        elif name in result.notes:
            rows[label] = f"not measured: {result.notes[name]}"
    if result.method != SHEAR:
        rows["energy drift"] = f"{result.energy_drift:+.3%} of the kinetic energy"
    elif not result.shear_rate:
        for rate, eta, error in zip(result.shear_rates, result.shear_etas, result.shear_eta_errors, strict=True):
            rows[f"η* at shear rate {rate:g}"] = with_error(eta, error)
    return table(title, rows, result.flags)
