"""The runs of a LAMMPS file, each under its own header, and the joining of several."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ocpflow.errors import InputError
from ocpflow.readers.columns import Choice, VectorJudge, find_columns, judge_by_name
from ocpflow.readers.sampling import join, tidy
from ocpflow.readers.segment import Metadata, Rows, Segment

MAX_RUNS = 100_000


@dataclass
class RunTable:
    """The rows under one header. A fault in them is kept back, as it matters only if the run is used."""

    path: Path
    line: int  # of the header
    rows: Rows | None = None
    fault: InputError | None = None
    width: int = 0
    length: int = 0
    notices: list[str] = field(default_factory=list)

    def begin(
        self, header: list[str], choice: Choice, meanings: Sequence[str] = (), judge: VectorJudge = judge_by_name
    ) -> None:
        """Find the columns. The arguments are those of `find_columns`."""
        self.width = len(header)
        try:
            self.rows = Rows(self.path, header, find_columns(header, choice, meanings=meanings, judge=judge))
        except InputError as error:
            self.fault = type(error)(f"{self.path}, line {self.line}: {error}")

    def add(self, line: int, cells: list[str]) -> None:
        """Count a row, and keep its values unless the run already has a fault."""
        self.length += 1
        if self.rows and not self.fault:
            try:
                self.rows.add(line, cells)
            except InputError as error:
                self.fault = error

    def segment(self, metadata: Metadata, notices: list[str]) -> Segment:
        """Return the checked rows, or raise the fault that was kept back."""
        if self.fault or not self.rows:
            raise self.fault or InputError(f"{self.path}, line {self.line}: a run without rows")
        segment = self.rows.segment(metadata)
        segment.check_finite(self.path)
        notices += self.notices
        return tidy(segment, notices)


def check_run_count(path: Path, line: int, count: int) -> None:
    """Refuse to start another run in a file that already has `count`, if that is the limit."""
    if count >= MAX_RUNS:
        raise InputError(f"{path}, line {line}: more than the limit of {MAX_RUNS} runs")


def join_runs(path: Path, segments: list[Segment], notices: list[str]) -> Segment:
    """Chain the runs that have rows."""
    return join(path, [segment for segment in segments if len(segment)] or segments[:1], notices)


def name_runs(chosen: range, count: int, line: int) -> str:
    """Name the chosen runs for the user, as in "runs 2-3 of 5 (from line 80)"."""
    which = f"run {chosen[0] + 1}" if len(chosen) == 1 else f"runs {chosen[0] + 1}-{chosen[-1] + 1}"
    return f"{which} of {count} (from line {line})"


def yaml_cells(line: str) -> list[str]:
    """Split a line of LAMMPS's YAML, which is `keywords: ['Step', 'Pxy', ]` or `- [0, 1.5, ]`.

    A YAML parser would need the whole document, which a killed job leaves unfinished and a log interrupts.
    """
    inside = line.partition("[")[2].rstrip().removesuffix("]")
    return [cell for item in inside.split(",") if (cell := item.strip(" \t'\""))]


def is_yaml_cut(line: str) -> bool:
    """Tell whether a row of YAML stops before its closing bracket."""
    return not line.rstrip().endswith("]")
