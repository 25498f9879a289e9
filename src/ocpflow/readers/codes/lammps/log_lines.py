"""Sorting the lines of a LAMMPS log into runs: thermo output in its three layouts, and the lines of `fix print`."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from ocpflow.readers.codes.lammps.script import Script
from ocpflow.readers.codes.lammps.yaml_rows import is_yaml_cut, yaml_cells
from ocpflow.readers.columns import Choice
from ocpflow.readers.runs import RunTable, check_run_count
from ocpflow.readers.segment import cut_short, filled_lines, is_cut, is_number

BEFORE_THERMO = ("Per MPI rank memory allocation", "Memory usage per processor")
MULTI_LINE_START = re.compile(r"-{4,} Step +(\d+) -{4,}")

_MULTI_LINE_PAIR = re.compile(r"(\S+) *= *(\S+)")
_LOOP_TIME = re.compile(r"for (\d{1,18}) steps with (\d{1,18}) atoms")


@dataclass
class LogRun:
    """One run of a log, with the settings under which it started."""

    thermo: RunTable
    script: Script
    printed: dict[str, RunTable] = field(default_factory=dict)  # by the f_ID of each `fix print`
    # Lines that begin with a number but are not shaped like the thermo rows: by width, (count, line, cells).
    strays: dict[int, tuple[int, int, list[str]]] = field(default_factory=dict)
    steps: int = 0  # this and the next are from the line that closes the run
    atoms: int = 0


def log_runs(path: Path, choice: Choice) -> list[LogRun]:
    """Read every run of a log."""
    parser = _LogParser(path, choice)
    for number, line, is_last in filled_lines(path):
        parser.read(number, line, is_last)
    parser.end_run()
    return parser.runs


class _LogParser:
    """Takes a log line by line. Outside a run, a line may be an echoed command that changes the settings."""

    def __init__(self, path: Path, choice: Choice) -> None:
        self.runs: list[LogRun] = []
        self._path, self._choice = path, choice
        self._script = Script()
        self._run: LogRun | None = None
        self._printed: dict[str, RunTable] = {}  # a `fix print` writes its first line above the thermo header
        self._header: list[str] = []
        self._expects_header = self._in_shake_table = self._is_padded = False
        self._multi_line: tuple[int, dict[str, str]] | None = None  # the step that is being gathered

    def read(self, number: int, line: str, is_last: bool) -> None:
        if self._script.prints and self._read_printed(number, line):
            return
        cells, run = line.split(), self._run
        if run and is_number(cells[0]):
            self._read_row(run, number, line, cells, is_last)
        elif run and cells[0] == "-" and "[" in line:
            if is_last and is_yaml_cut(line):
                run.thermo.notices.append(cut_short(number))
            else:
                run.thermo.add(number, yaml_cells(line))
        elif start := MULTI_LINE_START.match(line):
            self._end_multi_line(may_be_cut=False)
            self._run = run or self._start_run(number)
            self._multi_line = number, {"Step": start[1]}
        elif self._multi_line and _is_multi_line(cells):
            if line[-1] == "\n":
                self._multi_line[1].update(_MULTI_LINE_PAIR.findall(line))
        elif cells[0].startswith(("WARNING", "ERROR")):
            if run and cells[0].startswith("ERROR"):
                run.thermo.notices.append(f"line {number}: the run ended with {line.strip()[:100]!r}")
        elif cells[0] == "keywords:":
            self._begin(self._start_run(number).thermo, yaml_cells(line))
        elif self._is_header(cells):
            self._header = cells
            self._begin(self._start_run(number).thermo, cells)
        else:
            self._read_other(line, cells)

    def _is_header(self, cells: list[str]) -> bool:
        is_likely = self._expects_header or cells[0] == "Step" or cells == self._header
        if self._run and cells[0] == "Step" and any(map(is_number, cells)):  # a line that the script prints
            return False
        return is_likely and all(cell[0].isalpha() and not cell.endswith(":") for cell in cells)

    def _read_other(self, line: str, cells: list[str]) -> None:
        if line.startswith(("Loop time", "LAMMPS (", *BEFORE_THERMO)):
            if self._run and (totals := _LOOP_TIME.search(line)):
                self._run.steps, self._run.atoms = int(totals[1]), int(totals[2])
            self.end_run()
            self._expects_header = line.startswith(BEFORE_THERMO)
            if line.startswith("LAMMPS ("):
                self._script, self._printed = Script(), {}
            return
        self._expects_header = False
        self._in_shake_table = self._in_shake_table or cells[:2] == ["SHAKE", "stats"]
        if not self._run:
            self._script = self._script.after(line)

    def _read_row(self, run: LogRun, number: int, line: str, cells: list[str], is_last: bool) -> None:
        table, width = run.thermo, len(cells)
        if self._in_shake_table and width != table.width:
            return
        self._in_shake_table = False
        is_padded = "  " in line or line[0] == " " or line[-2:-1] == " "
        if not table.length:
            self._is_padded = is_padded
        if is_last and is_cut(line, table.width):
            table.notices.append(cut_short(number))
        elif width == table.width and (is_padded or not self._is_padded):
            table.add(number, cells)
        else:
            count, first, first_cells = run.strays.get(width, (0, number, cells))
            run.strays[width] = count + 1, first, first_cells

    def _read_printed(self, number: int, line: str) -> bool:
        """Take a line that an echoed `fix print` wrote, and tell whether it was one."""
        for name, lines in self._script.prints.items():
            match = lines.pattern.fullmatch(line)
            if match and 2 * sum(map(is_number, match.groups())) > len(lines.names):
                if name not in self._printed:
                    self._printed[name] = RunTable(self._path, number)
                    self._begin(self._printed[name], list(lines.names))
                if line[-1] == "\n":
                    self._printed[name].add(number, list(match.groups()))
                else:
                    self._printed[name].notices.append(cut_short(number))
                return True
        return False

    def _begin(self, table: RunTable, header: list[str]) -> None:
        table.begin(header, self._choice, self._script.meanings(header), self._script.is_pressure)

    def _start_run(self, line: int) -> LogRun:
        self.end_run()
        check_run_count(self._path, line, len(self.runs))
        self._run = LogRun(RunTable(self._path, line), self._script)
        self._expects_header = False
        self.runs.append(self._run)
        return self._run

    def end_run(self) -> None:
        if self._run:
            self._end_multi_line(may_be_cut=True)
            self._run.printed, self._printed, self._run = self._printed, {}, None

    def _end_multi_line(self, may_be_cut: bool) -> None:
        if self._run and self._multi_line:
            (number, values), table = self._multi_line, self._run.thermo
            if not table.width:
                self._begin(table, list(values))
            if may_be_cut and len(values) < table.width:
                table.notices.append(f"step {values['Step']} (line {number}) is cut short and was left out")
            else:
                table.add(number, list(values.values()))
        self._multi_line = None


def _is_multi_line(cells: list[str]) -> bool:
    """Tell whether a line is made of `name = number` and nothing else."""
    return len(cells) % 3 == 0 and set(cells[1::3]) == {"="} and all(map(is_number, cells[2::3]))
