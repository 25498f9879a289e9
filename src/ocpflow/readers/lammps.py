"""LAMMPS `fix ave/time` files and logs."""

from dataclasses import dataclass, field
from pathlib import Path

from ocpflow.errors import InputError
from ocpflow.readers.columns import Choice, NoPressure, find_columns
from ocpflow.readers.sampling import choose_runs, join, tidy
from ocpflow.readers.segment import Rows, Segment, cut_short, filled_lines, is_cut, is_number

MAX_RUNS = 100_000
BEFORE_THERMO = ("Per MPI rank memory allocation", "Memory usage per processor")


@dataclass
class _Run:
    """The rows under one header. A fault in it matters only if the run is used."""

    line: int
    rows: Rows | None = None
    fault: InputError | None = None
    stated: dict[str, str] = field(default_factory=dict)
    width: int = 0
    length: int = 0
    notices: list[str] = field(default_factory=list)

    def begin(self, path: Path, header: list[str], choice: Choice) -> None:
        self.width = len(header)
        try:
            self.rows = Rows(path, header, find_columns(header, choice))
        except InputError as error:
            self.fault = type(error)(f"{path}, line {self.line}: {error}")

    def add(self, line: int, cells: list[str]) -> None:
        self.length += 1
        if self.rows and not self.fault:
            try:
                self.rows.add(line, cells)
            except InputError as error:
                self.fault = error

    def segment(self, path: Path, notices: list[str]) -> Segment:
        if self.fault or not self.rows:
            raise self.fault or InputError(f"{path}, line {self.line}: a run without columns")
        segment = self.rows.segment(**self.stated)
        segment.check_finite(path)
        notices += self.notices
        return tidy(segment, notices)


def read_ave_time(path: Path, choice: Choice, run: str | None, notices: list[str]) -> tuple[Segment, str]:
    runs: list[_Run] = []
    comments: list[tuple[int, list[str]]] = []
    for number, line, is_last in filled_lines(path):
        text, mark, comment = line.partition("#")
        cells = text.split()
        # A restart appends its title to whatever the killed job left of its last row.
        if cells and comment.startswith(" Time-averaged data"):
            notices.append(cut_short(number))
        elif cells:
            if header := _header_in(path, comments):
                _start_run(path, runs, header[0]).begin(path, header[1], choice)
            comments = []
            if not runs:
                raise InputError(f"{path}, line {number}: rows come before the `# TimeStep` header")
            if is_last and is_cut(line, runs[-1].width):
                notices.append(cut_short(number))
            else:
                runs[-1].add(number, cells)
        elif mark:
            comments = [*comments[-9:], (number, comment.split())]
    if not runs:
        raise InputError(f"{path} has no rows of numbers")
    chosen = choose_runs(path, run, len(runs)) if run else range(len(runs))
    return _joined(path, runs, chosen, notices), "LAMMPS fix ave/time file" + f", {_named(runs, chosen)}" * bool(run)


def read_log(path: Path, choice: Choice, run: str | None, notices: list[str]) -> tuple[Segment, str]:
    runs = _log_runs(path, choice)
    if not runs:
        raise InputError(f"{path} has no thermo table; LAMMPS must use `thermo_modify line one`")
    usable = [index for index, item in enumerate(runs) if not isinstance(item.fault, NoPressure)]
    if run:
        chosen = choose_runs(path, run, len(runs))
    else:
        longest = max(usable or range(len(runs)), key=lambda index: (runs[index].length, index))
        chosen = range(longest, longest + 1)
        if len(usable) > 1:
            lengths = ", ".join(f"run {index + 1}: {runs[index].length}" for index in usable[:10])
            notices.append(
                f"{len(usable)} runs have pressure columns (rows in {lengths}), and the longest was used; "
                "choose another with --run N, or join some with --run N-M"
            )
    return _joined(path, runs, chosen, notices), f"LAMMPS log, {_named(runs, chosen)}"


def _log_runs(path: Path, choice: Choice) -> list[_Run]:
    runs: list[_Run] = []
    stated: dict[str, str] = {}
    current: _Run | None = None
    expect_header = in_shake_table = False
    for number, line, is_last in filled_lines(path):
        cells = line.split()
        if current and is_number(cells[0]):
            if in_shake_table and len(cells) != current.width:
                continue
            in_shake_table = False
            if is_last and is_cut(line, current.width):
                current.notices.append(cut_short(number))
            else:
                current.add(number, cells)
        elif cells[0].startswith(("WARNING", "ERROR")):
            if current and cells[0].startswith("ERROR"):
                current.notices.append(f"line {number}: the run ended with {line.strip()[:100]!r}")
        elif (expect_header or cells[0] == "Step") and _looks_like_header(cells):
            current = _start_run(path, runs, number)
            current.begin(path, cells, choice)
            current.stated = dict(stated)
            expect_header = False
        elif line.startswith(("Loop time", "LAMMPS (", *BEFORE_THERMO)):
            current, expect_header = None, line.startswith(BEFORE_THERMO)
            stated = {} if line.startswith("LAMMPS (") else stated
        else:
            expect_header, in_shake_table = False, in_shake_table or cells[:2] == ["SHAKE", "stats"]
            stated = stated if current else _updated(stated, line.partition("#")[0].split())
    return runs


def _updated(stated: dict[str, str], words: list[str]) -> dict[str, str]:
    """Follow the units and the time step through the commands that the log echoes."""
    match words:
        case ["clear"] | ["read_restart", *_]:
            return {}
        case ["units", name] if name.isalpha():
            return {"units": name}
        case ["Unit", "style", ":", name]:
            return stated | {"units": name}
        case ["timestep", value] | ["Time", "step", ":", value] if is_number(value):
            return stated | {"timestep": repr(float(value))}
    return stated


def _looks_like_header(cells: list[str]) -> bool:
    return all(cell[0].isalpha() and not cell.endswith(":") for cell in cells)


def _header_in(path: Path, comments: list[tuple[int, list[str]]]) -> tuple[int, list[str]] | None:
    for number, words in reversed(comments):
        if words[:2] == ["TimeStep", "Number-of-rows"]:
            raise InputError(f"{path}, line {number}: written with `mode vector`; list c_ID[*] in scalar mode")
        if words and words[0].lower() in ("timestep", "step"):
            return number, words
    return None


def _start_run(path: Path, runs: list[_Run], line: int) -> _Run:
    if len(runs) == MAX_RUNS:
        raise InputError(f"{path}, line {line}: more than the limit of {MAX_RUNS} runs")
    runs.append(_Run(line))
    return runs[-1]


def _joined(path: Path, runs: list[_Run], chosen: range, notices: list[str]) -> Segment:
    segments = [runs[index].segment(path, notices) for index in chosen]
    return join(path, [segment for segment in segments if len(segment)] or segments[:1], notices)


def _named(runs: list[_Run], chosen: range) -> str:
    which = f"run {chosen[0] + 1}" if len(chosen) == 1 else f"runs {chosen[0] + 1}-{chosen[-1] + 1}"
    return f"{which} of {len(runs)} (from line {runs[chosen[0]].line})"
