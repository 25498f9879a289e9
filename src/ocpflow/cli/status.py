"""`ocpflow status`: a row for each point of a grid, and what is left to pay."""

import argparse
import json
import sys
from collections import Counter
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from ocpflow.errors import InputError
from ocpflow.report.tables.writers import with_error

if TYPE_CHECKING:
    from ocpflow.runner.status import PointStatus

EXAMPLE = "ocpflow status --configfile config/demo.yaml --config protocol=fast"

_HEADER = ("kappa", "gamma", "N", "seed", "t_run", "ranks", "state", "share", "time left", "eta*", "")


def configure(parser: argparse.ArgumentParser) -> None:
    as_in_snakemake: dict[str, Any] = {"nargs": "+", "action": "extend", "default": []}
    parser.add_argument("--configfile", metavar="FILE", help="the grid (default: config/grid.yaml)", **as_in_snakemake)
    parser.add_argument("--config", metavar="KEY=VALUE", help="replace a key of the grid", **as_in_snakemake)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(args: argparse.Namespace) -> None:
    from ocpflow.config.campaign import Campaign
    from ocpflow.config.grid import load_grid
    from ocpflow.runner.status import point_status

    campaign = Campaign(load_grid(args.configfile, dict(map(_override, args.config))))
    for notice in campaign.grid.notices:
        print(f"ocpflow status: notice: {notice}", file=sys.stderr)
    rows = [point_status(campaign, name) for name in campaign.points]
    core_hours = sum(row.seconds_left * row.ranks for row in rows) / 3600
    disk_bytes = campaign.disk_bytes()
    if args.json:
        totals = {"results": str(campaign.folder), "core_hours_left": core_hours, "disk_bytes": disk_bytes}
        print(json.dumps({**totals, "points": [asdict(row) for row in rows]}))
        return
    table = [_HEADER, *map(_cells, rows)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for *cells, label in table:
        print("  ".join([*map(str.rjust, cells, widths), label]).rstrip())
    counts = ", ".join(f"{count} {state}" for state, count in Counter(row.state for row in rows).items())
    bound = "at most" if any(point.target_error for point in campaign.points.values()) else "about"
    print(f"\n{campaign.folder}: {counts}.")
    print(f"Left to run: {bound} {_rough(core_hours)} core-hours. Disk when done: up to {_size(disk_bytes)}.")
    for row in rows:
        if row.problem:
            print(f"\n{row.point}: {row.problem}")


def _override(entry: str) -> tuple[str, Any]:
    from ocpflow.config.yaml_file import parse_yaml

    key, equals, value = entry.partition("=")
    if not equals:
        raise InputError(f"--config takes KEY=VALUE, not {entry!r}")
    if value.startswith(("[", "{")):
        return key, parse_yaml(f"value: {value}".encode())["value"]
    return key, value


def _cells(row: "PointStatus") -> tuple[str, ...]:
    return (
        f"{row.kappa:g}",
        f"{row.gamma:g}",
        str(row.particles),
        str(row.seed),
        f"{row.t_run:.0f}" if row.t_run >= 100 else f"{row.t_run:g}",
        str(row.ranks),
        row.state,
        f"{int(100 * row.share)}%",
        "" if row.state == "done" else _duration(row.seconds_left),
        with_error(row.eta, row.eta_error),
        " ".join(row.label.split()),
    )


def _duration(seconds: float) -> str:
    for unit, length in (("d", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:.0f} {unit}"
    return f"{seconds:.0f} s"


def _size(size: float) -> str:
    return f"{_rough(size / 1e9)} GB" if size >= 1e9 else f"{_rough(size / 1e6)} MB"


def _rough(estimate: float) -> str:
    """Two significant digits, with no exponent."""
    return f"{float(f'{estimate:.2g}'):,.6f}".rstrip("0").rstrip(".")
