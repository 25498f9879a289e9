"""The files of `fix ave/time`: in scalar or vector mode, as text or YAML."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from ocpflow.errors import InputError
from ocpflow.readers.codes.lammps.yaml_rows import is_yaml_cut, yaml_cells
from ocpflow.readers.columns import Choice
from ocpflow.readers.restarts import join
from ocpflow.readers.runs import RunTable, check_run_count, choose_runs, name_runs
from ocpflow.readers.segment import Segment, cut_short, filled_lines, is_cut
from ocpflow.readers.text.headings import header_splits
from ocpflow.readers.text.titles import read_titles

MAX_VECTOR = 1000  # rows of one step in vector mode
_KEPT_COMMENTS = 10


def read_ave_time(path: Path, choice: Choice, run: str | None, notices: list[str]) -> tuple[Segment, str]:
    """Return the rows of the chosen runs, or of all, and a phrase that names them."""
    parser = _AveTimeParser(path, choice, notices)
    for number, line, is_last in filled_lines(path):
        parser.read(number, line, is_last)
    parser.end_vector(may_be_cut=True)
    tables = parser.tables
    if not tables:
        raise InputError(f"{path} has no rows of numbers")
    chosen = choose_runs(path, run, [table.length for table in tables], notices) if run else range(len(tables))
    # The file does not record how many steps went into each row.
    metadata = replace(read_titles(parser.titles, False, notices), averaged=None)
    segment = join(path, [tables[index].segment(metadata, notices) for index in chosen], notices)
    which = name_runs(chosen, len(tables), tables[chosen[0]].line) if run else ""
    return segment, which


@dataclass
class _VectorStep:
    """The lines that vector mode writes for one step. YAML does not announce their count."""

    line: int
    step: str
    count: int | None
    rows: list[list[str]] = field(default_factory=list)


class _AveTimeParser:
    """Sorts the lines of a file into runs. Each step of vector mode becomes one row, as scalar mode has it."""

    def __init__(self, path: Path, choice: Choice, notices: list[str]) -> None:
        self.tables: list[RunTable] = []
        self.titles: list[str] = []
        self._path, self._choice, self._notices = path, choice, notices
        self._comments: list[tuple[int, str]] = []  # since the last row
        self._vector_names: list[str] = []  # empty in scalar mode
        self._vector: _VectorStep | None = None

    def read(self, number: int, line: str, is_last: bool) -> None:
        text, _, comment = line.partition("#")
        cells = text.split()
        if not cells:
            self._comments = [*self._comments[1 - _KEPT_COMMENTS :], (number, line)]
        elif comment.startswith(" Time-averaged data"):
            # A restart appends its title to whatever the killed job left of its last row.
            self._notices.append(cut_short(number))
        elif cells[0] == "keywords:":
            self._start_run(number)
            names = yaml_cells(text)
            if names[:1] == ["Step"]:
                self.tables[-1].begin(names, self._choice)
            else:
                self._vector_names = names
        elif cells[0] not in ("---", "...", "data:"):
            if self._comments:
                self._read_header(len(cells))
            if not self.tables:
                raise InputError(f"{self._path}, line {number}: rows come before the `# TimeStep` header")
            self._read_row(number, line, cells, is_last)

    def _start_run(self, line: int) -> None:
        self.end_vector(may_be_cut=True)
        check_run_count(self._path, line, len(self.tables))
        self.tables.append(RunTable(self._path, line))
        self.titles = self.titles or [text for _, text in self._comments]
        self._comments, self._vector_names = [], []

    def _read_header(self, width: int) -> None:
        comments = self._comments
        for number, line in reversed(comments):
            words = line.partition("#")[2].split()
            if words[:1] == ["Row"] or words[1:] == ["Number-of-rows"]:
                self._start_run(number)
                self._vector_names = words[1:] if words[0] == "Row" else ["c_unnamed"]
                return
            splits = [cells for cells, _ in header_splits(line, self._choice.names) if len(cells) == width]
            if words and words[0].lower().rstrip(",;") in ("timestep", "step"):
                self._start_run(number)
                self.tables[-1].begin(splits[0] if splits else words, self._choice)
                return
        self._comments = []

    def _read_row(self, number: int, line: str, cells: list[str], is_last: bool) -> None:
        is_yaml = cells[0] == "-"
        width = 1 if self._vector_names else self.tables[-1].width
        if is_last and (is_yaml_cut(line) if is_yaml else is_cut(line, width)):
            self._notices.append(cut_short(number))
        elif not self._vector_names:
            self.tables[-1].add(number, yaml_cells(line) if is_yaml else cells)
        elif self._vector and (is_yaml or len(self._vector.rows) < (self._vector.count or 0)):
            rows, values = self._vector.rows, yaml_cells(line) if is_yaml else cells[1:]
            is_next = is_yaml or cells[0] == str(len(rows) + 1)
            if not is_next or len(values) != len(self._vector_names) or len(rows) == MAX_VECTOR:
                raise InputError(f"{self._path}, line {number}: expected row {len(rows) + 1} of a short vector")
            rows.append(values)
        else:
            self.end_vector(may_be_cut=False)
            if len(cells) == 1 and cells[0].endswith(":"):
                self._vector = _VectorStep(number, cells[0][:-1], None)
            elif len(cells) == 2 and cells[1].isdecimal() and len(cells[1]) < 10:
                self._vector = _VectorStep(number, cells[0], int(cells[1]))
            else:
                raise InputError(f"{self._path}, line {number}: expected a step and the number of its rows")

    def end_vector(self, may_be_cut: bool) -> None:
        """Add the step that has been gathered to its run. Only the last step of a run may be incomplete."""
        vector, self._vector = self._vector, None
        if vector is None:
            return
        table = self.tables[-1]
        if not table.width:
            numbers = range(1, len(vector.rows) + 1)
            table.begin(["TimeStep", *(f"{name}[{n}]" for n in numbers for name in self._vector_names)], self._choice)
        cells = [vector.step, *(value for row in vector.rows for value in row)]
        if may_be_cut and len(cells) < table.width:
            self._notices.append(f"step {vector.step[:20]} (line {vector.line}) is cut short and was left out")
        else:
            table.add(vector.line, cells)
