"""What the commands that write one CSV table of a store share."""

import argparse
import sys
from pathlib import Path

from ocpflow.cli.printing import add_length_argument
from ocpflow.errors import InputError
from ocpflow.model.whole_files import write_whole


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `ocpflow correlate` and `ocpflow sum-rules`."""
    parser.add_argument("store", metavar="STORE", help="a run written by `ocpflow simulate`")
    add_length_argument(parser)
    parser.add_argument("--output", type=Path, metavar="FILE", help="the CSV file (default: standard output)")


def write(text: str, output: Path | None) -> None:
    """Write to the file `output`, or to standard output if that is None."""
    if output is None:
        sys.stdout.write(text)
        return
    try:
        output.parent.mkdir(parents=True, exist_ok=True)
        write_whole(output, text)
    except OSError as error:
        raise InputError(f"cannot write {output}: {error.strerror}") from None
