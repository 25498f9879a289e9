"""Runs a job on several MPI ranks, for a Python process that is not itself one of them.

`launch` starts this module under mpiexec. Rank 0 reports on its standard output, one JSON list a line, and `launch`
replays the reports on the caller's display.
"""

import json
import os
import pickle
import select
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ocpflow.engine.parallel.communicator import world
from ocpflow.engine.parallel.ranks import failing_together, on_root
from ocpflow.errors import InputError, RunError
from ocpflow.runner import loop
from ocpflow.runner.display import Display
from ocpflow.runner.environment import OPEN_MPI_DEFAULTS
from ocpflow.runner.job import Job, check_ranks
from ocpflow.runner.signals import StopRequest

POLL_INTERVAL = 0.2  # seconds
_MARK = "ocpflow-report "  # sets a report apart from whatever the MPI library prints
_ERRORS = {error.__name__: error for error in (InputError, RunError)}


def launch(job: Job, ranks: int, stop: StopRequest, display: Display) -> None:
    """Run `job` on `ranks` new processes. Returns when it is done, or has reached a checkpoint after a stop request."""
    with tempfile.NamedTemporaryFile(suffix=".job") as job_file:
        pickle.dump(job, job_file)
        job_file.flush()
        # -P keeps the user's own files, such as a signal.py, from hiding modules.
        command = [_mpiexec(), "-n", str(ranks), sys.executable, "-P", "-m", __name__, job_file.name, str(ranks)]
        with subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=_environment(),
            process_group=0,  # some launchers answer a terminal's Ctrl-C by killing their ranks
        ) as process:
            try:
                other_output = _replay(_lines(process, stop), display)
                process.wait()
            finally:
                display.close()
                process.terminate()
    if process.returncode and not stop.signal:
        raise RunError("\n".join([f"mpiexec ended with status {process.returncode}", *other_output[-20:]]))


def _mpiexec() -> str:
    """The launcher beside this Python comes first: a notebook's environment is often not activated."""
    found = shutil.which("mpiexec", path=str(Path(sys.executable).parent)) or shutil.which("mpiexec")
    if found is None:
        raise InputError("several ranks need mpiexec: load the cluster's MPI module, or install the mpich extra")
    return found


def _environment() -> dict[str, str]:
    one_thread = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")}
    return one_thread | OPEN_MPI_DEFAULTS | dict(os.environ)


def _lines(process: subprocess.Popen[bytes], stop: StopRequest) -> Iterator[str]:
    """The launcher's output as it comes. A stop request goes on as SIGUSR1, which launchers hand to their ranks."""
    assert process.stdout is not None
    unfinished, forwarded = b"", False
    while True:
        if stop.signal and not forwarded:
            process.send_signal(signal.SIGUSR1)
            forwarded = True
        if select.select([process.stdout], [], [], POLL_INTERVAL)[0]:
            if not (received := os.read(process.stdout.fileno(), 2**16)):
                return
            *lines, unfinished = (unfinished + received).split(b"\n")
            yield from (line.decode(errors="replace") for line in lines)


def _replay(lines: Iterator[str], display: Display) -> list[str]:
    """Show the reports, raise the error that one of them names, and return the lines that are no reports."""
    other_output, failure = [], None
    for line in lines:
        if not line.startswith(_MARK):
            other_output.append(line)
            continue
        name, *arguments = json.loads(line.removeprefix(_MARK))
        if name in _ERRORS:
            failure = _ERRORS[name](*arguments)
        else:
            getattr(display, name)(*arguments)
    if failure:
        raise failure
    return other_output


def _report(name: str, *arguments: Any) -> None:
    print(_MARK + json.dumps([name, *arguments]), flush=True)


class _ReportingDisplay(Display):
    def say(self, line: str) -> None:
        _report("say", line)

    def warn(self, line: str) -> None:
        _report("warn", line)

    def show(self, phase: str, share: float, seconds_left: float) -> None:
        _report("show", phase, share, seconds_left)

    def checkpointed(self) -> None:
        _report("checkpointed")


def _run_as_rank(job_file: str, ranks: int) -> None:
    stop = StopRequest()
    stop.listen()
    comm = world()
    stop.listen()
    try:
        with failing_together(comm):
            check_ranks(ranks, comm.size)
            job = on_root(comm, lambda: pickle.loads(Path(job_file).read_bytes()))
            status = loop.simulate(job, comm, stop, _ReportingDisplay())
    except (InputError, RunError) as error:
        _report("InputError" if isinstance(error, InputError) else "RunError", str(error))
        status = 1
    sys.exit(status)


if __name__ == "__main__":
    _run_as_rank(sys.argv[1], int(sys.argv[2]))
