"""Rank 0's side of a job: the store, the clock and the log."""

import json
import platform
import time
from collections.abc import Callable

from ocpflow.errors import RunError
from ocpflow.model.blocks import Block, Checkpoint
from ocpflow.model.code_version import code_version
from ocpflow.model.settings import Settings
from ocpflow.model.solver import P3MParameters
from ocpflow.runner.display import Display
from ocpflow.runner.job import Job
from ocpflow.runner.memory import require_memory
from ocpflow.store.files import replace_file
from ocpflow.store.manifest import Launch, Manifest, has_manifest, read_manifest
from ocpflow.store.reader import open_run
from ocpflow.store.writer import Writer, check_vacant

MARKER_FORMAT = 1
SLOW_START = 50_000  # particles, from which the tuner takes long enough to be announced
REPORT_INTERVAL = 0.5  # seconds


class RunDriver:
    """Keeps a job's store, decides when to checkpoint, and reports progress. Only rank 0 calls its methods.

    It takes the store's lock only when there is something to write, so a finished store may be read-only. A record,
    here as in the store, is a block of steps.
    """

    writer: Writer

    def __init__(self, job: Job, ranks: int, display: Display) -> None:
        self.job = job
        self.display = display
        self._launch = Launch(code_version(), ranks, platform.machine())
        self._t_run = job.t_run
        self._saved_at = self._reported_at = self._counted_to = 0.0
        self._first_record = self._last_record = 0

    def inspect(self) -> None:
        """Raise InputError for a store of another run, a damaged one, or a folder that is no store."""
        if not has_manifest(self.job.store):
            check_vacant(self.job.store)
            return
        manifest = read_manifest(self.job.store)
        self.job.check_same_run(manifest)
        if manifest.records:
            open_run(self.job.store).verify()

    def holds(self, t_run: float) -> bool:
        """Return whether the store already has a production time of `t_run`."""
        if not has_manifest(self.job.store):
            return False
        manifest = read_manifest(self.job.store)
        return manifest.records >= max(1, manifest.settings.blocks_in(t_run))

    def begin(
        self, tune: Callable[[Settings, int], P3MParameters]
    ) -> tuple[Settings, P3MParameters, Checkpoint | None]:
        """Lock the store, creating it with the P3M parameters from `tune` if it is new.

        Returns the store's settings, its P3M parameters, and its checkpoint or None.
        """
        if has_manifest(self.job.store):
            self.writer = Writer.resume(self.job.store)
            self.job.check_same_run(self.writer.manifest)
        else:
            settings = self.job.settings
            require_memory(settings, self._launch.ranks)
            if settings.particles >= SLOW_START:
                self.display.say(f"choosing the cut-off and the mesh for {settings.particles} particles")
            solver = tune(settings, self._launch.ranks)
            self.writer = Writer.create(self.job.store, settings, solver, self.job.stored_request)
        state = self.writer.load_state()
        self.writer.lock.note()
        self._first_record = self.writer.manifest.records_done
        self._introduce(self.writer.manifest)
        return self.writer.manifest.settings, self.writer.manifest.solver, state

    def aim(self, t_run: float) -> int:
        """Head for a production time of `t_run`. Returns the blocks that takes, those of equilibration included."""
        settings = self.writer.manifest.settings
        self._t_run = t_run
        self._last_record = settings.equilibration_blocks + max(1, settings.blocks_in(t_run))
        self._saved_at = self._counted_to = time.monotonic()
        return self._last_record

    def take(self, record: Block | None, records_done: int) -> bool:
        """Keep a block's measurements, which are None in equilibration. Returns whether a checkpoint is due."""
        if record is not None:
            self.writer.append(record)
        now = time.monotonic()
        self._launch.records = records_done - self._first_record
        self._launch.wall_seconds += now - self._counted_to
        self._counted_to = now
        due = now - self._saved_at >= self.job.checkpoint_interval or records_done == self._last_record
        if due or now - self._reported_at >= REPORT_INTERVAL:
            self._reported_at = now
            self._report(records_done)
        return due

    def checkpoint(self, state: Checkpoint | None, core_seconds: float) -> None:
        """Commit the blocks so far with `state`. `core_seconds` is all ranks' CPU time since the last checkpoint."""
        launches = self.writer.manifest.launches
        if not launches or launches[-1] is not self._launch:
            launches.append(self._launch)
        self._launch.core_seconds += core_seconds
        self.writer.commit(state, self._t_run)
        self._saved_at = time.monotonic()
        self.display.checkpointed()

    def next_length(self, t_run: float) -> float | None:
        """Return the length to go on to for the target error, or None if a run of `t_run` is done.

        The answer depends on the first `t_run` of the store alone, so a resumed job decides as an unbroken one does.
        """
        if self.job.target_error is None or self.job.max_t_run is None:
            return None
        from ocpflow.transport.stopping import next_length

        longer = next_length(self.job.store, t_run, self.job.target_error, self.job.max_t_run, self.job.target_of)
        if longer is None or longer <= t_run:
            return None
        self.display.say(f"going on to t_run = {longer:.10g} for an error of {self.job.target_error:g}")
        return float(longer)

    def finish(self, t_run: float) -> None:
        """Make the store show all of `t_run`, write the marker file if one was asked for, and say so."""
        manifest = read_manifest(self.job.store)
        if manifest.samples < manifest.settings.samples_in(t_run):  # the last record already has the rest
            if not hasattr(self, "writer"):
                self.writer = Writer.resume(self.job.store)
            self.writer.commit(self.writer.load_state(), max(t_run, self.writer.manifest.t_run))
        run = open_run(self.job.store, t_run)
        if self.job.done:
            marker = {"format": MARKER_FORMAT, "t_run": t_run, "core_seconds": run.core_seconds}
            try:
                self.job.done.parent.mkdir(parents=True, exist_ok=True)
                replace_file(self.job.done, json.dumps(marker).encode() + b"\n")
            except OSError as error:
                raise RunError(
                    f"the run is complete, but {self.job.done} cannot be written: {error.strerror}"
                ) from None
        how = "done" if self._launch.records else "nothing to do"
        self.display.say(f"{how}: {self.job.store} holds t_run = {read_manifest(self.job.store).t_run:.10g}")

    def close(self) -> None:
        """Remove the progress bar and release the store's lock."""
        self.display.close()
        if hasattr(self, "writer"):
            self.writer.lock.release()

    def _introduce(self, manifest: Manifest) -> None:
        settings, solver = manifest.settings, manifest.solver
        say = self.display.say
        say(
            f"{self.job.store}: gamma {settings.gamma:g}, kappa {settings.kappa:g}, {settings.particles} "
            f"particles, dt {settings.dt:g}, seed {settings.seed}, on {self._launch.ranks} rank(s)"
        )
        for line in self.job.understood:
            say(line)
        if scale := settings.scale:
            second = 1 / scale.plasma_frequency
            say(
                f"a = {scale.spacing:.5g} m, 1/ω_p = {second:.5g} s, dt = {settings.dt * second:.4g} s, "
                f"t_run = {self.job.t_run:.6g}/ω_p = {self.job.t_run * second:.4g} s"
            )
        if settings.mixture:
            say(f"particles of each species: {', '.join(map(str, settings.mixture.counts))}")
        mesh = f"mesh {solver.mesh} of order {solver.order}, alpha {solver.alpha:.3g}"
        mesh = mesh if solver.mesh else "no mesh"
        say(f"cutoff {solver.cutoff:.3g}, {mesh}, force error {solver.force_error:.2g}")
        if solver.force_error > settings.tolerance:
            self.display.warn(
                f"the force error {solver.force_error:.3g} exceeds the tolerance "
                f"{settings.tolerance:.3g}; leave alpha, cutoff, mesh and order to the tuner to meet it"
            )
        if warning := settings.method_kind.warning(settings, self.job.max_t_run or self.job.t_run):
            self.display.warn(warning)
        if not self.writer.lock.enforced:
            self.display.warn("this file system has no locks, so a second writer is noticed only when it writes")
        if manifest.records_done:
            say(f"resuming from the checkpoint: {_phase(settings, manifest.records_done, manifest.t_run)}")

    def _report(self, records_done: int) -> None:
        pace = self._launch.wall_seconds / self._launch.records
        self.writer.lock.note(t_run=self._t_run, records_done=records_done, seconds_per_record=pace)
        self.display.show(
            _phase(self.writer.manifest.settings, records_done, self._t_run),
            records_done / self._last_record,
            (self._last_record - records_done) * pace,
        )


def _phase(settings: Settings, records_done: int, t_run: float) -> str:
    produced = records_done - settings.equilibration_blocks
    if produced <= 0:
        return f"equilibration, t = {records_done * settings.block_interval:.7g}"
    return f"production, t = {min(produced * settings.block_interval, t_run):.7g}"
