"""ocpflow tables"""

import argparse
from pathlib import Path

EXAMPLE = "ocpflow tables results/demo"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="a results folder; tables go to DIR/tables")


def run(args: argparse.Namespace) -> None:
    from ocpflow.report.saving import save
    from ocpflow.report.tables.build import table_files
    from ocpflow.results.rows import load_results

    results = load_results(args.folder)
    save(args.folder, table_files(results), results.notice)
    print(f"Tables: {args.folder / 'tables'}")
