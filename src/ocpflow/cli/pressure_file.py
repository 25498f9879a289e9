"""`ocpflow viscosity` of other codes' pressure files."""

import argparse
import json
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ocpflow.cli import file_arguments
from ocpflow.cli.printing import table, with_error
from ocpflow.errors import InputError
from ocpflow.readers.pressure import Pressure, read_pressure
from ocpflow.readers.several import REPLICAS, read_runs
from ocpflow.readers.units.systems import REDUCED

if TYPE_CHECKING:
    from ocpflow.transport.external.pressure_series import FileViscosity
    from ocpflow.transport.external.replica_files import Scatter

_SAMPLING = {True: "means", False: "snapshots", None: "means or snapshots"}


def answer(args: argparse.Namespace) -> str:
    """Return the answer as text or JSON. Notices go to standard error as well."""
    from ocpflow.transport.external.pressure_series import analyse_file

    if args.t_run is not None:
        raise InputError(f"--t-run is for stores, and {args.path[0]} is a file: choose rows with --run or --skip")
    options = file_arguments.given_options(args)
    if len(args.path) > 1:
        return _of_several(args, options)
    pressure = read_pressure(args.path[0], **options)
    found = analyse_file(pressure)
    print_notices(found.notices)
    if args.json:
        return json.dumps(_entries(pressure, found), indent=1)
    return table(pressure.source, _result_rows(pressure, found) | _assumed_rows(pressure, found.rows), found.flags)


def _of_several(args: argparse.Namespace, options: dict[str, Any]) -> str:
    from ocpflow.transport.external.replica_files import analyse_runs

    runs = read_runs(args.path, args.combine, **options)
    found, each, scatter = analyse_runs(runs)
    print_notices(found.notices)
    first, count = runs.series[0], sum(len(run.files) for run in runs.series)
    what = f"pooled as {len(each)} replicas" if runs.combined == REPLICAS else "joined as restarts of one run"
    title = f"{count} file(s), {what}"
    if args.json:
        entries = _entries(first, found) | combination(runs.combined, runs.reason, scatter)
        entries["source"] = title
        entries["assumed"]["duration"] = sum(
            one.rows * run.interval for run, one in zip(runs.series, each, strict=True)
        )
        entries["runs"] = [
            {"files": run.files} | _entries(run, one) for run, one in zip(runs.series, each, strict=True)
        ]
        return json.dumps(entries, indent=1)
    lines = [
        table(title, _result_rows(first, found) | combination_rows(runs.combined, runs.reason, scatter), found.flags)
    ]
    for run, one in zip(runs.series, each, strict=True):
        rows = {"η": _result_rows(run, one)["η"]} | _assumed_rows(run, one.rows)
        lines += ["", f"{' + '.join(run.files)}: {run.source}", *table("", rows, ()).splitlines()[1:-1]]
    return "\n".join(lines)


def print_notices(notices: Iterable[str]) -> None:
    """Write notices to standard error, which leaves the answer alone."""
    for notice in notices:
        print(f"ocpflow viscosity: note: {notice}", file=sys.stderr)


def combination(combined: str, reason: str, scatter: "Scatter | None") -> dict[str, Any]:
    """Return the JSON entries that say how several files or stores were taken."""
    spread = scatter and {"ratio": scatter.ratio, "chance": scatter.chance}
    return {"combined": combined, "combined_because": reason, "scatter": spread}


def combination_rows(combined: str, reason: str, scatter: "Scatter | None") -> dict[str, str]:
    """Return the same as rows of text."""
    rows = {"taken as": f"{combined}, since {reason}"}
    if scatter:
        rows["scatter of replicas"] = (
            f"{scatter.ratio:.2g} times their errors (chance of as much: {scatter.chance:.2g})"
        )
    return rows


def _entries(pressure: Pressure, found: "FileViscosity") -> dict[str, Any]:
    from ocpflow.transport.equilibrium import shear_fields

    return {
        **shear_fields(found.shear),
        "unit": pressure.unit,
        "flags": found.flags,
        "samples": found.rows,
        "source": pressure.source,
        "assumed": _assumptions(pressure, found.rows),
        "notices": found.notices,
    }


def _assumptions(pressure: Pressure, rows: int) -> dict[str, Any]:
    system = pressure.system
    return {
        "columns": pressure.columns,
        "pressure_units": {role: unit.name for role, unit in pressure.pressure_units.items()},
        "pressure_unit_from": pressure.pressure_units["xy"].origin,
        "times_volume": pressure.quantity != "pressure",
        "file_time_unit": pressure.time_unit.name,
        "file_time_unit_from": pressure.time_unit.origin,
        "interval": pressure.interval,
        "interval_from": pressure.interval_origin,
        "duration": rows * pressure.interval,
        "time_unit": system.time,
        "rows": rows,
        "sampling": _SAMPLING[pressure.averaged],
        "volume": pressure.state("volume"),
        "volume_from": _origin(pressure, "volume"),
        "volume_unit": system.volume,
        "temperature": pressure.state("temperature"),
        "temperature_from": _origin(pressure, "temperature"),
        "temperature_unit": system.temperature,
    }


def _result_rows(pressure: Pressure, found: "FileViscosity") -> dict[str, str]:
    shear = found.shear
    return {
        "η": f"{with_error(shear.viscosity.value, shear.viscosity.error)} {_shown(pressure.unit)}",
        "  plateau (cross-check)": with_error(shear.plateau.value, shear.plateau.error),
        "correlation times": f"{shear.duration / shear.correlation_time:.0f}",
        "mean shear stress": f"{shear.offset:.2g} of its fluctuation",
    }


def _assumed_rows(pressure: Pressure, rows: int) -> dict[str, str]:
    system, time_unit = pressure.system, pressure.time_unit
    units = ", ".join(dict.fromkeys(_shown(unit.name) for unit in pressure.pressure_units.values()))
    return {
        "columns": ", ".join(f"{role} = {heading}" for role, heading in pressure.columns.items()),
        "pressure unit": f"{units}, from {pressure.pressure_units['xy'].origin}",
        "time unit": f"{_shown(time_unit.name)}, from {time_unit.origin}",
        "time between rows": f"{pressure.interval:.6g} {_shown(system.time)}, from {pressure.interval_origin}",
        "length": (
            f"{rows * pressure.interval:.6g} {_shown(system.time)}, in {rows} rows of {_SAMPLING[pressure.averaged]}"
        ),
    } | {
        name: f"{pressure.state(name):.7g} {_shown(getattr(system, name))}, from {_origin(pressure, name)}"
        for name in ("volume", "temperature")
    }


def _origin(pressure: Pressure, name: str) -> str:
    return f"--{name}" if name in pressure.given else "the file's mean"


def _shown(unit: str) -> str:
    return "(LJ units)" if unit == REDUCED else unit
