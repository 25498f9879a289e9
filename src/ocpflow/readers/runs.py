"""The runs of one file, each under its own header, and the choice among them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ocpflow.errors import InputError
from ocpflow.readers.columns import Choice, VectorJudge, find_columns, judge_by_name
from ocpflow.readers.restarts import is_restart, join, tidy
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


def choose_runs(path: Path, run: str | None, lengths: Sequence[int], notices: list[str]) -> range:
    """Turn `--run 2` or `--run 2-4` into indices. Without it take the longest run, and of equals the last.

    `lengths` are the runs' counts of rows, and are negative for those without pressure columns.
    """
    if run:
        first, _, last = run.partition("-")
        chosen = range(int(first) - 1, int(last or first)) if re.fullmatch(r" *\d+( *- *\d+)? *", run) else range(0)
        if not chosen or chosen[0] < 0 or chosen[-1] >= len(lengths):
            raise InputError(
                f"--run {run} is not among the {len(lengths)} run(s) of {path}; write 1, or 1-2 to join two"
            )
        return chosen
    usable = [f"run {index + 1}: {length}" for index, length in enumerate(lengths) if length >= 0]
    if len(usable) > 1:
        notices.append(
            f"{len(usable)} runs have pressure columns (rows in {', '.join(usable[:10])}), and the longest was used; "
            "choose another with --run N, or join some with --run N-M"
        )
    longest = max(range(len(lengths)), key=lambda index: (lengths[index], index))
    return range(longest, longest + 1)


def name_runs(chosen: range, count: int, line: int) -> str:
    """Name the chosen runs for the user, as in "runs 2-3 of 5 (from line 80)"."""
    which = f"run {chosen[0] + 1}" if len(chosen) == 1 else f"runs {chosen[0] + 1}-{chosen[-1] + 1}"
    return f"{which} of {count} (from line {line})"


def chosen_run(path: Path, pieces: list[Segment], run: str | None, notices: list[str]) -> tuple[Segment, str]:
    """Return the chosen run, and a phrase that names it if there are several. A restart is no new run."""
    runs: list[list[Segment]] = []
    for piece in [tidy(piece, notices) for piece in pieces if len(piece)] or pieces[:1]:
        if runs and is_restart(runs[-1][-1], piece):
            runs[-1].append(piece)
        else:
            runs.append([piece])
    chosen = choose_runs(path, run, [sum(map(len, parts)) for parts in runs], notices)
    parts = [part for index in chosen for part in runs[index]]
    joining: list[str] = []
    segment = join(path, parts, joining)
    if len(chosen) > 1 or not segment.clock or len(segment) < sum(map(len, parts)):
        notices += joining
    segment.check_finite(path)
    return segment, name_runs(chosen, len(runs), parts[0].lines[0]) if len(runs) > 1 else ""
