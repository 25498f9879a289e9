"""`ocpflow export`: g(r), S(k) or a trajectory of a store."""

import argparse
import signal
import sys
from pathlib import Path
from typing import Any

from ocpflow.cli import curves
from ocpflow.errors import InputError

EXAMPLE = """ocpflow export run.zarr pair-distribution --r-max half --output g.csv
  ocpflow export run.zarr structure-factor --output s.csv
  ocpflow export run.zarr trajectory --frames 100 --interval 2 --output run.xyz"""

_FLAGS = {  # that only one product takes
    "r_max": "pair-distribution",
    "k_max": "structure-factor",
    "format": "trajectory",
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "Write g(r), S(k) or a trajectory of a store.\n\n"
        "g(r) within the cut-off is the mean over the stored run. All else comes from frames of\n"
        "new MD that goes on from the store's last checkpoint. The store is not changed."
    )
    add = parser.add_argument
    add("store", metavar="STORE", help="a run written by `ocpflow simulate`")
    add("product", choices=list(_FLAGS.values()), metavar="WHAT", help=", ".join(_FLAGS.values()))
    add("--output", type=Path, metavar="FILE", help="the file to write (default for a table: standard output)")
    add("--r-max", metavar="R", help="reach of g(r), in a, or `half` for half the box (default: the cut-off)")
    add("--k-max", metavar="K", help="reach of S(k), in 1/a (default: 10)")
    add("--frames", metavar="F", help="number of frames (default: 100 in a trajectory; enough for 1%% in S(k))")
    add("--interval", metavar="T", help="time between frames, in 1/ω_p (default: 10, and more with screening)")
    add("--format", metavar="NAME", help="extxyz or lammps-dump (default: by the suffix, .xyz or .dump)")


def run(args: argparse.Namespace) -> None:
    from ocpflow.api.run import open_run
    from ocpflow.transport.curves import to_csv

    given: dict[str, Any] = {
        name: getattr(args, name) for name in (*_FLAGS, "frames", "interval") if getattr(args, name) is not None
    }
    for name in given.keys() & _FLAGS.keys():
        if _FLAGS[name] != args.product:
            raise InputError(f"--{name.replace('_', '-')} is for {_FLAGS[name]}, not for {args.product}")
    opened = open_run(args.store)
    if args.output and args.output.resolve().is_relative_to(opened.path.resolve()):
        raise InputError(f"{args.output} is inside the store: name a file outside it")
    if args.product == "trajectory":
        if args.output is None:
            raise InputError("a trajectory needs --output, such as run.xyz or run.dump")
        for stop in (signal.SIGTERM, signal.SIGHUP):  # exit in order, so that the draft is removed
            if signal.getsignal(stop) != signal.SIG_IGN:  # as it is under nohup
                signal.signal(stop, lambda number, _: sys.exit(128 + number))
        opened.write_trajectory(args.output, **given)
        return
    columns: dict[str, Any] = {}
    if args.product == "pair-distribution":
        columns["r"], columns["g"] = opened.pair_distribution(**given)
    else:
        columns["k"], columns["s"], columns["s_error"] = opened.structure_factor(**given, errors=True)
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    curves.write(to_csv(tuple(columns), rows), args.output)
