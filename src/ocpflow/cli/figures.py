"""ocpflow figures"""

import argparse
from contextlib import suppress
from pathlib import Path

EXAMPLE = "ocpflow figures results/demo"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="a results folder; figures go to DIR/figures")
    parser.add_argument(
        "--literature",
        metavar="FOLDER",
        type=Path,
        default=Path("config/literature"),
        help="CSV files of other authors' points, for Figs. 1 and 6 (default: %(default)s, if it exists)",
    )


def run(args: argparse.Namespace) -> None:
    from ocpflow.report.figures.build import figure_files, left_over
    from ocpflow.report.figures.literature import load_literature
    from ocpflow.report.saving import save
    from ocpflow.results.rows import load_results

    results = load_results(args.folder)
    contents = figure_files(results, load_literature(args.literature))
    save(args.folder, contents, results.notice)
    for name in left_over(contents):
        with suppress(OSError):
            (args.folder / name).unlink()
    print(f"Figures: {args.folder / 'figures'}")
