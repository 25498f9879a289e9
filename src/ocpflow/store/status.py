"""How far a run has come, without reading its series or disturbing its writer."""

import os
from dataclasses import dataclass
from pathlib import Path

from ocpflow.model.settings import Settings
from ocpflow.store.lock import is_locked, read_note
from ocpflow.store.manifest import has_manifest, holds_results, read_manifest


@dataclass(frozen=True)
class Progress:
    """How far a run has come. Lengths are in 1/ω_p."""

    settings: Settings
    running: bool  # a writer holds the lock
    t_run: float  # production time that `open_run` can read now
    t_run_wanted: float | None  # what the running job is heading for
    records_done: int  # equilibration included; a running job may be ahead of its checkpoint
    seconds_per_record: float | None  # wall time, in the latest launch
    core_seconds: float

    def share(self, t_run: float) -> float:
        """Return the finished fraction of a run of that length, equilibration included."""
        return min(1.0, self.records_done / self._records_for(t_run))

    def seconds_left(self, t_run: float) -> float | None:
        """Return the wall time to reach that length at the latest pace, or None if no pace is known yet."""
        if self.seconds_per_record is None:
            return None
        return max(0, self._records_for(t_run) - self.records_done) * self.seconds_per_record

    def _records_for(self, t_run: float) -> int:
        return self.settings.equilibration_blocks + max(1, self.settings.blocks_in(t_run))


def progress(path: str | os.PathLike[str]) -> Progress | None:
    """Return the run's progress, or None if it has not begun. Raises InputError if its attributes are damaged."""
    path = Path(path)
    if not has_manifest(path) and not holds_results(path):
        return None
    manifest = read_manifest(path)
    running = is_locked(path)
    note = read_note(path) if running else {}
    pace = None
    if manifest.launches:
        pace = manifest.launches[-1].wall_seconds / manifest.launches[-1].records
    return Progress(
        settings=manifest.settings,
        running=running,
        t_run=manifest.t_run,
        t_run_wanted=note.get("t_run"),
        records_done=max(manifest.records_done, note.get("records_done", 0)),
        seconds_per_record=note.get("seconds_per_record") or pace,
        core_seconds=manifest.core_seconds,
    )
