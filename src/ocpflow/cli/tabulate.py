"""`ocpflow tabulate`: a table over density and temperature, for other codes."""

import argparse
import json
import shlex
from pathlib import Path

from ocpflow.cli.lookup import ION_KEYS, add_ion_arguments, print_remarks

EXAMPLE = """ocpflow tabulate --material Al --output al.csv al.png
  ocpflow tabulate --material DT --density "0.1 g/cc" "1000 g/cc" --temperature "10 eV" "20 keV" \\
    --points 100 80 --units cgs --output dt.nc
  ocpflow tabulate --output transport.c transport.f90"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        type=Path,
        nargs="+",
        action="extend",
        required=True,
        help="a table (.csv, .nc, .h5), its map (.png, .pdf, .svg), or the formulas in Γ and κ (.c, .f90)",
    )
    parser.add_argument("--units", type=str.lower, choices=("si", "cgs"), default="si", help="(default: si)")
    parser.add_argument("--json", action="store_true", help="print the summary as one JSON object")
    ions = parser.add_argument_group("the plasma")
    add_ion_arguments(ions)
    ions.add_argument("--kappa", type=float, help="one κ for the whole table, in place of --screening")
    grid = parser.add_argument_group("the grid")
    for key, ends in (("density", ["0.01 g/cm^3", "100 g/cm^3"]), ("temperature", ["1 eV", "10 keV"])):
        text = f'the lowest and the highest, or one value (default: "{ends[0]}" "{ends[1]}")'
        grid.add_argument(f"--{key}", nargs="+", metavar=("FROM", "TO"), default=ends, help=text)
    grid.add_argument(
        "--points", type=int, nargs="+", metavar="N", default=[50], help="along both axes, or along each (default: 50)"
    )
    grid.add_argument("--spacing", choices=("log", "linear"), default="log", help="(default: log)")


def run(args: argparse.Namespace) -> None:
    from ocpflow.export.tabulate.files import SOURCE_CODE, kind_of, write_files
    from ocpflow.export.tabulate.table import property_table
    from ocpflow.results.tabulation import lookup_rectangle

    kinds = {kind_of(path) for path in args.output}
    table = answer = None
    if kinds.difference(SOURCE_CODE):
        ions = {key: getattr(args, key) for key in (*ION_KEYS, "kappa")}
        answer = lookup_rectangle(args.density, args.temperature, args.points, args.spacing, **ions)
        table = property_table(answer, args.units, _command(args))
    write_files(args.output, table)

    files = [str(path) for path in args.output]
    if args.json:
        summary = {key: getattr(answer, key, None) for key in ("understood", "assumptions", "notes")}
        print(json.dumps({"files": files, "shape": answer and answer.gamma.shape, **summary}))
        return
    if answer:
        for key, text in answer.understood.items():
            print(f"{key + ':':<13}{text}")
        densities, temperatures = answer.gamma.shape
        print(f"{densities} × {temperatures} states, with Γ = {answer.gamma.min():.3g} to {answer.gamma.max():.3g}")
        print_remarks(answer.assumptions, answer.notes)
    print(f"Wrote {', '.join(files)}")


def _command(args: argparse.Namespace) -> str:
    """The command that makes this table again, with its defaults written out."""
    words = ["ocpflow", "tabulate"]
    for key in (*ION_KEYS, "kappa", "density", "temperature", "points", "spacing", "units"):
        if (value := getattr(args, key)) is not None:
            words += [f"--{key}", *map(str, value if isinstance(value, list) else [value])]
    return shlex.join(words)
