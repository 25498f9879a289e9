"""The flags that describe a pressure file."""

import argparse
from typing import Any

from ocpflow.readers.units.systems import UNIT_SYSTEMS

_FLAGS: dict[str, dict[str, Any]] = {
    "units": {
        "choices": list(UNIT_SYSTEMS),
        "help": "of the next three flags, and of a file that states none; for a store, si or cgs is that of the answer",
    },
    "volume": {"type": float, "metavar": "V", "help": "of the box: Å³ (real, metal), nm³ (gromacs), m³ (si)"},
    "temperature": {"type": float, "metavar": "T", "help": "in K, or kT for lj"},
    "timestep": {
        "type": float,
        "metavar": "DT",
        "help": "the MD time step; for a file with neither steps nor times, the time between rows",
    },
    "pressure_unit": {"metavar": "UNIT", "help": "of the pressure columns, such as GPa or eV/A^3"},
    "time_unit": {"metavar": "UNIT", "help": "of the file's times and of --timestep, such as ps or '10.18 fs'"},
    "columns": {"metavar": "LIST", "help": "xy,xz,yz or xx,yy,zz,xy,xz,yz, by name or counted from 1"},
    "step_column": {"metavar": "NAME", "help": "the column of step numbers"},
    "time_column": {"metavar": "NAME", "help": "the column of times"},
    "times_volume": {
        "action": "store_true",
        "default": None,
        "help": "the columns hold pressure times volume, not pressure",
    },
    "sampling": {
        "choices": ["snapshots", "means"],
        "help": "whether a row holds the values at one step, or their means over its whole interval",
    },
    "run": {"metavar": "N[-M]", "help": "which run of a file, or which runs to join, counted from 1"},
    "skip": {"type": int, "metavar": "ROWS", "help": "leave out this many rows at the start of each run"},
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the flags. None has a default, so that `given_flags` can tell which were typed."""
    group = parser.add_argument_group("for another code's file")
    for key, options in _FLAGS.items():
        group.add_argument(_flag(key), **options)


def given_flags(args: argparse.Namespace) -> list[str]:
    """List the flags of this module that the user typed."""
    return [_flag(key) for key in given_options(args)]


def given_options(args: argparse.Namespace) -> dict[str, Any]:
    """Return the flags of this module that the user typed, as keywords of `read_pressure`."""
    return {key: getattr(args, key) for key in _FLAGS if getattr(args, key) is not None}


def _flag(key: str) -> str:
    return "--" + key.replace("_", "-")
