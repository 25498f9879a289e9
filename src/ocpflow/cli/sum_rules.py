"""`ocpflow sum-rules`."""

import argparse

from ocpflow.cli import curves

EXAMPLE = "ocpflow sum-rules run.zarr --output sum_rules.csv"
configure = curves.configure


def run(args: argparse.Namespace) -> None:
    from ocpflow.store import open_run
    from ocpflow.transport.checks.sum_rules import sum_rule_rows
    from ocpflow.transport.curves import SUM_RULE_COLUMNS, to_csv

    curves.write(to_csv(SUM_RULE_COLUMNS, sum_rule_rows(open_run(args.store, args.t_run))), args.output)
