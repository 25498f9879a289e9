"""`ocpflow correlate`."""

import argparse

from ocpflow.cli import curves

EXAMPLE = "ocpflow correlate run.zarr --output correlation.csv"
configure = curves.configure


def run(args: argparse.Namespace) -> None:
    from ocpflow.analysis.correlation import correlation_rows
    from ocpflow.analysis.curves import CORRELATION_COLUMNS, to_csv
    from ocpflow.store import open_run

    curves.write(to_csv(CORRELATION_COLUMNS, correlation_rows(open_run(args.store, args.t_run))), args.output)
