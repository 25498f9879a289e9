"""`ocpflow viscosity` of another code's pressure file."""

import argparse
import json
import os
import sys
from typing import TYPE_CHECKING, Any

from ocpflow.cli import file_arguments
from ocpflow.cli.printing import table, with_error
from ocpflow.errors import InputError
from ocpflow.readers.pressure import Pressure
from ocpflow.readers.units.systems import REDUCED

if TYPE_CHECKING:
    from ocpflow.transport.external.pressure_series import FileViscosity

_SAMPLING = {True: "means", False: "snapshots", None: "means or snapshots"}


def answer(args: argparse.Namespace) -> str:
    """Return the answer as text or JSON. Notices go to standard error as well."""
    from ocpflow.transport.external.pressure_series import analyse_file
    from ocpflow.transport.viscosity import shear_fields

    if args.t_run is not None and os.path.exists(args.path):
        raise InputError(f"--t-run is for stores, and {args.path} is a file: choose rows with --run or --skip")
    pressure = file_arguments.read_from_arguments(args.path, args)
    found = analyse_file(pressure)
    for notice in found.notices:
        print(f"ocpflow viscosity: note: {notice}", file=sys.stderr)
    if not args.json:
        return _summary(pressure, found, args)
    entries = {
        **shear_fields(found.shear),
        "unit": pressure.unit,
        "flags": found.flags,
        "samples": found.rows,
        "source": pressure.source,
        "assumed": _assumptions(pressure, found.rows, args),
        "notices": found.notices,
    }
    return json.dumps(entries, indent=1)


def _assumptions(pressure: Pressure, rows: int, args: argparse.Namespace) -> dict[str, Any]:
    system = pressure.system
    return {
        "columns": pressure.columns,
        "pressure_units": {role: unit.name for role, unit in pressure.pressure_units.items()},
        "pressure_unit_from": pressure.pressure_units["xy"].origin,
        "times_volume": bool(args.times_volume),
        "file_time_unit": pressure.time_unit.name,
        "file_time_unit_from": pressure.time_unit.origin,
        "interval": pressure.interval,
        "interval_from": pressure.interval_origin,
        "duration": rows * pressure.interval,
        "time_unit": system.time,
        "rows": rows,
        "sampling": _SAMPLING[pressure.averaged],
        "volume": args.volume,
        "volume_unit": system.volume,
        "temperature": args.temperature,
        "temperature_unit": system.temperature,
    }


def _summary(pressure: Pressure, found: "FileViscosity", args: argparse.Namespace) -> str:
    shear, system, time_unit = found.shear, pressure.system, pressure.time_unit
    units = ", ".join(dict.fromkeys(_shown(unit.name) for unit in pressure.pressure_units.values()))
    rows = {
        "η": f"{with_error(shear.viscosity.value, shear.viscosity.error)} {_shown(pressure.unit)}",
        "  plateau (cross-check)": with_error(shear.plateau.value, shear.plateau.error),
        "correlation times": f"{shear.duration / shear.correlation_time:.0f}",
        "mean shear stress": f"{shear.offset:.2g} of its fluctuation",
        "columns": ", ".join(f"{role} = {heading}" for role, heading in pressure.columns.items()),
        "pressure unit": f"{units}, from {pressure.pressure_units['xy'].origin}",
        "time unit": f"{_shown(time_unit.name)}, from {time_unit.origin}",
        "time between rows": f"{pressure.interval:.6g} {_shown(system.time)}, from {pressure.interval_origin}",
        "length": (
            f"{found.rows * pressure.interval:.6g} {_shown(system.time)}, "
            f"in {found.rows} rows of {_SAMPLING[pressure.averaged]}"
        ),
        "volume": f"{args.volume:.7g} {_shown(system.volume)}",
        "temperature": f"{args.temperature:.7g} {_shown(system.temperature)}",
    }
    return table(pressure.source, rows, found.flags)


def _shown(unit: str) -> str:
    return "(LJ units)" if unit == REDUCED else unit
