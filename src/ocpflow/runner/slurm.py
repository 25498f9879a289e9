"""Snakemake's Slurm executor, changed where it would wait for ever or give up at once.

With version 2.8 of the plugin alone, a failed status query makes Snakemake forget its jobs, and it waits for ever
for a job that was preempted or has left the queue. A submit limit uses up all retries in a second, and an sbatch
that times out may have submitted the job that its retry submits again.
"""

import contextlib
import math
import re
import shlex
import time
from collections import deque
from collections.abc import AsyncIterator, Sequence
from pathlib import Path
from typing import Any

from snakemake_executor_plugin_slurm import Executor
from snakemake_executor_plugin_slurm.utils import get_job_wildcards
from snakemake_executor_plugin_slurm.validation import get_forbidden_slurm_options
from snakemake_interface_common.exceptions import WorkflowError
from snakemake_interface_executor_plugins.executors.base import SubmittedJobInfo
from snakemake_interface_executor_plugins.registry import ExecutorPluginRegistry

from ocpflow.config.campaign import ERROR_PREFIX
from ocpflow.runner.environment import keep_slurm_site
from ocpflow.runner.slurm_queries import QueuedJob, cores_of_nodes, queue

OUTAGE_SECONDS = 3600  # how long squeue may fail before Snakemake stops
REFUSED_POLLS = 9  # how often to offer a job again while no job of this workflow is queued that could make room

_LEFT_QUEUE = "no longer known to Slurm"
_ENDED = {
    *("BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL"),
    *("OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT", _LEFT_QUEUE),
}
# Refusals that are about the job itself. Any other, such as a submit limit or a time-out, may pass.
_LASTING_REFUSAL = re.compile(
    r"invalid|denied|unrecognized|not (available|allowed|permitted|be satisfied)|Max\w*Per(Job|Node)", re.IGNORECASE
)
# After any other failure of sbatch that may pass, Slurm may have taken the job and lost only its answer.
_LIMIT = re.compile(r"violates|Limit\b|MaxSubmit|queue full", re.IGNORECASE)
# The resources that stand for sbatch flags, under the plugin's names for those flags.
_RESOURCES = {
    "quality of service": "qos",
    "node constraints": "constraint",
    "number of nodes": "nodes",
    "account": "slurm_account",
    "partition": "slurm_partition",
    "runtime/time limit": "runtime",
    "memory": "mem_mb_per_cpu",
    "memory per CPU": "mem_mb_per_cpu",
    "cluster specification": "clusters",
    "generic resources (GRES)": "gres",
}


def replace_executor() -> None:
    """Make `--executor slurm` use PatientExecutor. Call this while Snakemake reads the rules."""
    ExecutorPluginRegistry().get_plugin("slurm").executor = PatientExecutor


class PatientExecutor(Executor):
    """Submits and polls as the plugin does, and then settles the jobs that the plugin would lose."""

    def __init__(self, workflow: Any, logger: Any) -> None:
        # Set first, because the plugin's constructor starts the thread that polls.
        self._reported: set[str | None] = set()
        self._seemed_ended: set[str | None] = set()
        self._outage_since: float | None = None
        self._refused: deque[tuple[Any, str]] = deque()  # jobs to offer again, each with sbatch's words
        self._unconfirmed: deque[tuple[Any, str, int]] = deque()  # the same, with the polls that did not find them
        self._submitted: set[str | None] = set()
        self._refusals_shown: set[str] = set()
        self._fruitless_polls = 0
        super().__init__(workflow, logger)
        self._receipts = Path(self.tmpdir)
        keep_slurm_site()  # the plugin clears SLURM_* if Snakemake itself runs in a job

    def run_job(self, job: Any) -> None:
        """Submit the job, unless its `slurm_extra` holds a flag that the plugin reserves."""
        for pattern, meaning in get_forbidden_slurm_options().items():
            if flag := re.search(pattern, job.resources.get("slurm_extra") or ""):
                resource = _RESOURCES.get(meaning)
                advice = f"write `{resource}: VALUE` on a line beside it" if resource else "leave it out"
                self._give_up(job, f"slurm_extra in the profile cannot hold {flag[0].rstrip('= ')}; {advice}")
                return
        super().run_job(job)

    def get_partition_arg(self, job: Any) -> str:
        """Return sbatch's flags for where the job runs: its partition, and as few nodes as hold its ranks."""
        partition = super().get_partition_arg(job)
        ranks = job.resources.get("tasks") or 1
        if ranks == 1 or job.resources.get("nodes"):
            return partition
        cores = cores_of_nodes(*shlex.split(partition), *_cluster_flags(job))
        fewest, most = math.ceil(ranks / max(cores)), math.ceil(ranks / min(cores))
        return f"{partition} --nodes={fewest}" + (f"-{most}" if most > fewest else "")

    def get_job_exec_suffix(self, job: Any) -> str:
        """Return the shell text with which a job records how it ended, in case Slurm cannot tell."""
        if self.array_jobs:  # the plugin appends arguments to an array's command
            return ""
        succeeded, failed = (shlex.quote(str(self._receipt(job, end))) for end in ("succeeded", "failed"))
        return f"touch {succeeded} || (touch {failed}; exit 1)"

    def report_job_submission(self, job_info: SubmittedJobInfo, register_job: bool = True) -> None:
        """Tell Snakemake that Slurm has the job."""
        self._submitted.add(job_info.external_jobid)
        super().report_job_submission(job_info, register_job)

    def report_job_success(self, job_info: SubmittedJobInfo) -> None:
        """Tell Snakemake that the job has finished."""
        self._reported.add(job_info.external_jobid)
        super().report_job_success(job_info)

    def report_job_error(self, job_info: SubmittedJobInfo, msg: str | None = None, **details: Any) -> None:
        """Tell Snakemake that the job has failed. A refusal that may pass is held back, and costs no retry."""
        if job_info.external_jobid is None:
            self._handle_refusal(job_info.job, msg or "")
            return
        self._reported.add(job_info.external_jobid)
        _add_to_log(job_info.job, f"{msg} Slurm's own log: {(job_info.aux or {}).get('slurm_logfile')}")
        super().report_job_error(job_info, msg, **details)

    async def check_active_jobs(  # type: ignore[override]
        self, active_jobs: list[SubmittedJobInfo]
    ) -> AsyncIterator[SubmittedJobInfo]:
        """Yield the jobs that are still queued or running, and report each of the others."""
        async for _ in super().check_active_jobs(active_jobs):  # type: ignore[attr-defined]
            pass  # it yields nothing after a failed query, so what it reported is the better guide
        if unreported := self._unreported(active_jobs):
            self._settle_ended(unreported)
        self._look_for_unconfirmed()
        self._offer_refused(may_make_room=bool(active_jobs))
        for job_info in self._unreported(active_jobs):
            yield job_info

    def _unreported(self, jobs: Sequence[SubmittedJobInfo]) -> list[SubmittedJobInfo]:
        return [job_info for job_info in jobs if job_info.external_jobid not in self._reported]

    def _receipt(self, job: Any, end: str) -> Path:
        return self._receipts / f"{job.jobid}-{job.attempt}.{end}"

    def _settle_ended(self, jobs: Sequence[SubmittedJobInfo]) -> None:
        """Report the jobs that seem to have ended at two polls in a row. After one, Slurm may yet requeue them."""
        queued = self._queue([job_info.job for job_info in jobs])
        seemed_ended, self._seemed_ended = self._seemed_ended, set()
        for job_info in jobs:
            succeeded = self._receipt(job_info.job, "succeeded").exists()
            if queued is not None:
                state = queued.get(str(job_info.external_jobid), QueuedJob(_LEFT_QUEUE, "")).state
            elif succeeded:
                state = "COMPLETED"
            else:
                state = "FAILED" if self._receipt(job_info.job, "failed").exists() else "RUNNING"
            if state not in _ENDED:
                continue
            self.next_seconds_between_status_checks = self.executor_settings.init_seconds_before_status_checks
            if job_info.external_jobid not in seemed_ended:
                self._seemed_ended.add(job_info.external_jobid)
            elif succeeded or state == "COMPLETED":
                self.report_job_success(job_info)
            else:
                self.report_job_error(job_info, f"Slurm job {job_info.external_jobid} did not finish: it is {state}. ")

    def _queue(self, jobs: Sequence[Any]) -> dict[str, QueuedJob] | None:
        """This workflow's part of the queue on the clusters of `jobs`, or None while squeue fails."""
        queued: dict[str, QueuedJob] = {}
        try:
            for flags in set(map(_cluster_flags, jobs)):
                queued |= queue(self.run_uuid, *flags)
        except OSError as error:
            if self._outage_since is None:
                self._outage_since = time.monotonic()
                self.logger.warning(f"{error}. The jobs go on; trying again for {OUTAGE_SECONDS / 60:.0f} minutes.")
            elif time.monotonic() - self._outage_since > OUTAGE_SECONDS:
                raise WorkflowError(
                    f"Giving up, since {error}. No job was cancelled. Start Snakemake again once they have ended."
                ) from None
            return None
        self._outage_since = None
        return queued

    def _handle_refusal(self, job: Any, message: str) -> None:
        quoted = re.search(r"The error message was '(.*?)'\.\n", message, re.DOTALL)
        cause = " ".join((quoted[1] if quoted else message).split())
        if _LASTING_REFUSAL.search(cause):
            self._give_up(job, f"Slurm refused the job: {cause}")
            return
        if _LIMIT.search(cause):
            self._refused.append((job, cause))
        else:
            self._unconfirmed.append((job, cause, 0))
        if cause not in self._refusals_shown:
            self._refusals_shown.add(cause)
            self.logger.warning(f"sbatch failed. A job that Slurm did not take will be offered again: {cause}")

    def _look_for_unconfirmed(self) -> None:
        """Take up the jobs that Slurm has after all. A busy Slurm may be late, so it gets two polls to list one."""
        jobs = [job for job, *_ in list(self._unconfirmed)]
        if not jobs or (queued := self._queue(jobs)) is None:
            return
        unclaimed = {row.comment: number for number, row in queued.items() if number not in self._submitted}
        for _ in jobs:
            job, cause, misses = self._unconfirmed.popleft()
            wildcards = get_job_wildcards(job)
            if number := unclaimed.get(f"rule_{job.name}" + (f"_wildcards_{wildcards}" if wildcards else "")):
                self.logger.info(f"Job {job.jobid} was submitted after all, with SLURM jobid {number}.")
                log = self.slurm_logdir / f"rule_{job.name}" / wildcards / f"{number}.log"
                self._submitted_job_clusters.update(_cluster_flags(job)[1:])
                self._report_job_submission_threadsafe(SubmittedJobInfo(job, number, {"slurm_logfile": log}))
            elif self._receipt(job, "succeeded").exists():  # it ran, and Slurm has forgotten it
                self.report_job_success(SubmittedJobInfo(job))
            elif misses:
                self._refused.append((job, cause))
            else:
                self._unconfirmed.append((job, cause, 1))

    def _offer_refused(self, may_make_room: bool) -> None:
        """Submit the refused jobs in turn, until one is refused again."""
        if may_make_room or not (self._refused or self._unconfirmed):
            self._fruitless_polls = 0
        elif self._refused:
            self._fruitless_polls += 1
        while self._refused:
            job, cause = self._refused.popleft()
            if self._fruitless_polls > REFUSED_POLLS:
                self._give_up(job, f"Slurm kept refusing the job: {cause}")
                continue
            waiting = len(self._refused) + len(self._unconfirmed)
            self.run_job(job)
            if len(self._refused) + len(self._unconfirmed) > waiting:
                return

    def _give_up(self, job: Any, cause: str) -> None:
        job.attempt = job.restart_times + 1  # a retry would meet the same refusal
        _add_to_log(job, ERROR_PREFIX + cause)
        super().report_job_error(SubmittedJobInfo(job), f"{cause}. ")


def _add_to_log(job: Any, line: str) -> None:
    """The summary of unfinished points, and `ocpflow status`, look for causes in the job's log."""
    for log in map(Path, list(job.log)[:1]):
        with contextlib.suppress(OSError):
            log.parent.mkdir(parents=True, exist_ok=True)
            with log.open("a", encoding="utf-8") as file:
                print(line, file=file)


def _cluster_flags(job: Any) -> tuple[str, ...]:
    names = (job.resources.get(key) for key in ("cluster", "clusters", "slurm_cluster"))
    return next((("--clusters", str(name)) for name in names if name), ())
