"""`ocpflow viscosity`: of a store, or of another code's pressure file."""

import argparse
import json
import math
import os
import sys
from typing import TYPE_CHECKING

from ocpflow.cli import file_arguments
from ocpflow.errors import InputError

if TYPE_CHECKING:
    from ocpflow.transport.result import Result

EXAMPLE = """ocpflow viscosity run.zarr
  ocpflow viscosity log.lammps --units lj --volume 2094.395 --temperature 0.0166667 --timestep 0.25"""

_STORE_ROWS = {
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
    print(_of_store(args) if os.path.isdir(args.path) else _of_file(args))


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
    rows = {
        label: _measured(getattr(result, name), getattr(result, f"{name}_error", None))
        for name, label in _STORE_ROWS.items()
        if getattr(result, name) is not None
    }
    rows["energy drift"] = f"{result.energy_drift:+.3%} of the kinetic energy"
    return _table(title, rows, result.flags)


def _of_file(args: argparse.Namespace) -> str:
    from ocpflow.transport.viscosity import analyse_pressure, shear_fields, shear_flags

    if args.t_run is not None and os.path.exists(args.path):
        raise InputError(f"--t-run is for stores, and {args.path} is a file: choose rows with --run or --skip")
    pressure = file_arguments.read_from_arguments(args.path, args)
    for notice in pressure.notices:
        print(f"ocpflow viscosity: note: {notice}", file=sys.stderr)
    shear = analyse_pressure(pressure.values, pressure.interval, pressure.scale)
    if not 0 < shear.viscosity.value < math.inf:
        raise InputError("the viscosity is out of the range of numbers: check --volume and --temperature")
    if args.json:
        entries = {
            **shear_fields(shear),
            "unit": pressure.unit,
            "flags": shear_flags(shear),
            "samples": len(pressure.values),
            "source": pressure.source,
            "notices": pressure.notices,
        }
        return json.dumps(entries, indent=1)
    unit = "(LJ units)" if pressure.unit == "lj" else pressure.unit
    rows = {
        "η": f"{_measured(shear.viscosity.value, shear.viscosity.error)} {unit}",
        _STORE_ROWS["eta_plateau"]: _measured(shear.plateau.value, shear.plateau.error),
        "correlation times": f"{shear.duration / shear.correlation_time:.0f}",
        "mean shear stress": f"{shear.offset:.2g} of its fluctuation",
    }
    return _table(pressure.source, rows, shear_flags(shear))


def _measured(value: float, error: float | None) -> str:
    """To the two digits of the error that mean anything."""
    if error is None or not 0 < error < math.inf:
        return f"{value:.5g}"
    size = math.floor(math.log10(max(abs(value), error)))
    if not -5 <= size <= 4:
        return f"({_measured(value / 10.0**size, error / 10.0**size)})e{size}"
    decimals = max(0, 1 - math.floor(math.log10(error)))
    return f"{value:.{decimals}f} ± {error:.{decimals}f}"


def _table(title: str, rows: dict[str, str], flags: tuple[str, ...]) -> str:
    lines = [title, *(f"{label:<25}{text}" for label, text in rows.items())]
    return "\n".join(lines + ([f"flag: {flag}" for flag in flags] or ["no flags"]))
