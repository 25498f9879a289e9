"""`ocpflow viscosity` of another code's pressure file."""

import argparse
import json
import math
import os
import sys

from ocpflow.cli import file_arguments
from ocpflow.cli.printing import table, with_error
from ocpflow.errors import InputError


def answer(args: argparse.Namespace) -> str:
    from ocpflow.transport.pressure_series import analyse_pressure
    from ocpflow.transport.viscosity import shear_fields, shear_flags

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
        "η": f"{with_error(shear.viscosity.value, shear.viscosity.error)} {unit}",
        "  plateau (cross-check)": with_error(shear.plateau.value, shear.plateau.error),
        "correlation times": f"{shear.duration / shear.correlation_time:.0f}",
        "mean shear stress": f"{shear.offset:.2g} of its fluctuation",
    }
    return table(pressure.source, rows, shear_flags(shear))
