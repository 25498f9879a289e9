"""LAMMPS logs: which run and table to use, and what the echoed commands say of its pressure columns."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model.flag import Doubt, Flag
from ocpflow.readers.codes.lammps.log_lines import LogRun, log_runs
from ocpflow.readers.columns import Choice, NoPressure, vector_of
from ocpflow.readers.restarts import join
from ocpflow.readers.runs import RunTable, choose_runs, name_runs
from ocpflow.readers.segment import Metadata, Segment

FEWEST_PRINTED = 3  # lines of one shape among the rows; fewer are taken for damaged rows


def read_log(path: Path, choice: Choice, run: str | None, notices: list[str]) -> tuple[Segment, str]:
    """Return the rows of the chosen runs, or of the longest that has pressure columns, and a phrase that names them."""
    runs = log_runs(path, choice)
    if not runs:
        raise InputError(f"{path} has no thermo output")
    tables = [_best_table(item) for item in runs]
    lengths = [-1 if isinstance(table.fault, NoPressure) else table.length for table in tables]
    chosen = choose_runs(path, run, lengths, notices)
    segment = join(path, [_segment(runs[index], tables[index], choice, notices) for index in chosen], notices)
    first = tables[chosen[0]]
    kind = "" if first is runs[chosen[0]].thermo else "lines of fix print, "
    return segment, kind + name_runs(chosen, len(runs), first.line)


def _best_table(run: LogRun) -> RunTable:
    """Of a run's thermo table and printed lines, choose the longest that has the pressure."""
    tables = [table for table in (run.thermo, *run.printed.values()) if not isinstance(table.fault, NoPressure)]
    return max(tables or [run.thermo], key=lambda table: table.length)


def _segment(run: LogRun, table: RunTable, choice: Choice, notices: list[str]) -> Segment:
    script = run.script
    if table is run.thermo:
        _pass_over_strays(run)
    metadata = Metadata(script.units, script.timestep, _steps_per_row(run, table))
    segment = table.segment(metadata, notices)
    chain = script.chain(segment.names["xy"])
    vector = vector_of(chain[-1]) or chain[-1]
    metadata = replace(
        metadata,
        averaged=_is_averaged(run, segment, chain),
        is_pressure=script.is_pressure(vector) if vector_of(chain[-1]) else chain[-1].lower() == "pxy" or None,
        formula=f"{chain[-1]} is `{script.variables[chain[-1]][:80]}`" if chain[-1] in script.variables else "",
    )
    definition = script.computes.get(vector, ("",))
    if definition[0] == "pressure" and definition[2:] and not {"ke", "virial"} <= set(definition[2:]):
        notices.append(f"{vector} is `compute {' '.join(definition)[:80]}`, which is only a part of the pressure")
    return _summed_over_atoms(run, table, replace(segment, metadata=metadata), chain, choice, notices)


def _pass_over_strays(run: LogRun) -> None:
    """Lines of one shape that keep coming were printed by the script. A rare one is a row that lost something."""
    table = run.thermo
    for width, (count, line, cells) in run.strays.items():
        if count >= FEWEST_PRINTED:
            table.notices.append(f"{count} lines like line {line} are no thermo rows, and were passed over")
        elif width != table.width:
            table.add(line, cells)  # which records the fault
        else:
            table.notices.append(f"line {line} is not laid out like the thermo rows, and was passed over")


def _steps_per_row(run: LogRun, table: RunTable) -> int:
    """Return the steps between rows by the echoed commands, or 0 if they do not say or the row count belies them."""
    script = run.script
    printed = [script.prints[name].every for name, lines in run.printed.items() if lines is table]
    every = printed[0] if printed else script.thermo_every
    if not every and script.timestep and table.length > 1 and run.steps % (table.length - 1) == 0:
        return run.steps // (table.length - 1)
    # The first and the last step of a run get a row whether they are due or not.
    return every if every and (not run.steps or abs(run.steps / every + 1 - table.length) <= 2) else 0


def _is_averaged(run: LogRun, segment: Segment, chain: list[str]) -> bool | None:
    """Tell whether a column comes from a `fix ave/time` that covers all the steps between two rows."""
    fixes = [vector_of(name) or name for name in chain if name.startswith("f_")]
    if not fixes:
        return False
    if fixes[0] not in run.script.averages:
        return None
    stride = segment.metadata.steps_per_row
    if "step" in segment.names and len(segment) > 1:
        stride = int(np.median(np.diff(segment.column("step"))))
    return run.script.averages[fixes[0]].steps == stride != 0


def _summed_over_atoms(
    run: LogRun, table: RunTable, segment: Segment, chain: list[str], choice: Choice, notices: list[str]
) -> Segment:
    """Undo the division by the number of atoms that thermo output applies to a sum, by default in `lj` units."""
    script, where = run.script, f"{table.path}, line {table.line}"
    vector = vector_of(chain[-1]) or chain[-1]
    reduction = script.stress_reduction(vector)
    if not choice.times_volume:
        if reduction:
            raise InputError(f"{where}: {vector} adds up `stress/atom`, so add --times-volume")
        return segment
    if chain[-1].lower() == "pxy" or vector == "c_thermo_press" or script.computes.get(vector, "?")[0] == "pressure":
        raise InputError(f"{where}: {chain[0]} is a pressure, so leave out --times-volume")
    is_normalised = (script.units or choice.units) == "lj" if script.norm is None else script.norm
    is_direct = table is run.thermo and all(name[:2] in ("c_", "f_") for name in chain)  # variables are not divided
    if reduction != "ave" and not (is_normalised and is_direct):
        return segment
    cause = "`compute reduce ave`" if reduction == "ave" else "`thermo_modify norm yes`"
    if not (atoms := run.atoms or script.atoms):
        raise InputError(
            f"{where}: {cause} divides {vector} by the number of atoms, which the log does not give; "
            "write the sums with `fix ave/time`"
        )
    notices.append(f"{cause} divided {vector} by the {atoms} atoms, and that was undone")
    values = segment.values.copy()
    values[:, : len(segment.components)] *= atoms
    flags: tuple[Flag, ...] = ()
    if script.norm is None and not script.has_thermo_style:
        flags = (
            Doubt.UNCONFIRMED_COLUMNS.flag(
                "the log does not echo its commands, and η is too high by the square of the "
                "number of atoms if they had `thermo_modify norm no`, so check the script"
            ),
        )
    return replace(segment, values=values, metadata=replace(segment.metadata, flags=flags))
