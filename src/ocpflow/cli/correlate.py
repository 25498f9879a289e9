"""`ocpflow correlate`."""

import argparse

from ocpflow.cli import curves

EXAMPLE = "ocpflow correlate run.zarr --output correlation.csv"
configure = curves.configure


def run(args: argparse.Namespace) -> None:
    from ocpflow.store import open_run
    from ocpflow.transport.correlation import correlation_rows
    from ocpflow.transport.curves import CORRELATION_COLUMNS, to_csv

    curves.write(to_csv(CORRELATION_COLUMNS, correlation_rows(open_run(args.store, args.t_run))), args.output)
