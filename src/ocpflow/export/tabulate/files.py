"""Choose each file's format by its suffix, and write it whole or not at all."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import IO

from ocpflow.errors import InputError, RunError
from ocpflow.export.tabulate.table import PropertyTable, write_csv, write_netcdf
from ocpflow.model.whole_files import check_room, whole_file

KINDS = {
    ".csv": "csv",
    **dict.fromkeys((".nc", ".nc4", ".h5", ".hdf5"), "netcdf"),
    **dict.fromkeys((".png", ".pdf", ".svg"), "map"),
    ".c": "c",
    ".f90": "f90",
}
SOURCE_CODE = ("c", "f90")  # these need no table
_NUMBER_BYTES = {"csv": 12, "netcdf": 7}  # on average


def kind_of(path: Path) -> str:
    """The value of KINDS for this file. Raises InputError if it could not be written."""
    if path.suffix.lower() not in KINDS:
        raise InputError(f"cannot tell the format of {path}: its name must end in one of {', '.join(KINDS)}")
    if not os.path.isdir(path.parent):
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    if os.path.isdir(path):
        raise InputError(f"cannot write {path}: it is a folder")
    return KINDS[path.suffix.lower()]


def write_files(paths: Sequence[Path], table: PropertyTable | None) -> None:
    """Write each file. A failure leaves an older file of that name as it was."""
    kinds = [kind_of(path) for path in paths]
    if table and "map" in kinds and (len(table.axes) > 2 or min(table.columns["gamma"].values.shape) < 2):
        raise InputError("a map needs a range of densities and a range of temperatures, at one composition")
    numbers = sum(column.values.size for column in table.columns.values()) if table else 0
    for path, kind in zip(paths, kinds, strict=True):
        check_room(path, numbers * _NUMBER_BYTES.get(kind, 0), "ask for fewer points")
    for path in paths:
        try:
            with whole_file(path, "w+b") as file:
                _write(path.suffix.lower(), file, table)
        except OSError as error:
            raise RunError(f"cannot write {path}: {os.strerror(error.errno) if error.errno else error}") from error


def _write(suffix: str, file: IO[bytes], table: PropertyTable | None) -> None:
    kind = KINDS[suffix]
    # Jinja and Matplotlib take longer to load than a table takes to compute.
    if kind in SOURCE_CODE:
        from ocpflow.export.tabulate.source_code import write_source

        return write_source(kind, file)
    assert table is not None
    if kind == "map":
        from ocpflow.export.tabulate.map import write_map

        return write_map(table, file, suffix[1:])
    return write_csv(table, file) if kind == "csv" else write_netcdf(table, file, classic_text=suffix.startswith(".nc"))
