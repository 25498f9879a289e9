"""ocpflow report"""

import argparse
from pathlib import Path

EXAMPLE = "ocpflow report results/demo"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        metavar="DIR",
        type=Path,
        help="a results folder, after `ocpflow tables` and `ocpflow figures`",
    )


def run(args: argparse.Namespace) -> None:
    from ocpflow.report.files import REPORT_FILE
    from ocpflow.report.html.page import report_page
    from ocpflow.report.saving import save
    from ocpflow.results.rows import load_results

    results = load_results(args.folder)
    save(args.folder, {REPORT_FILE: report_page(args.folder, results).encode()}, results.notice)
    print(f"Report: {args.folder / REPORT_FILE}")
