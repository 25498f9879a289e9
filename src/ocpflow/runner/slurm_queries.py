"""What Slurm's commands say about the queue and the nodes."""

import contextlib
import os
import re
import subprocess
from functools import cache
from typing import NamedTuple

QUERY_SECONDS = 60


class QueuedJob(NamedTuple):
    """A row of squeue. The plugin's comment names the rule and its wildcards."""

    state: str
    comment: str


def queue(name: str, *selection: str) -> dict[str, QueuedJob]:
    """The jobs of this name that Slurm still knows, ended or not, by their ids. Raises OSError if squeue fails."""
    listing = _ask("squeue", "--format=%i|%T|%k", "--states=all", "--noheader", "--name", name, *selection)
    rows = re.findall(r"(?m)^\s*([^\s|]+)\|(\w+)[^|\n]*\|?(.*)", listing)
    return {number: QueuedJob(state, comment.strip()) for number, state, comment in rows}


@cache
def cores_of_nodes(*selection: str) -> list[int]:
    """The cores of each kind of node that sinfo selects. If it does not say, those of a small node of today."""
    with contextlib.suppress(OSError):
        listing = _ask("sinfo", "--noheader", "--exact", "--format=%X %Y", *selection)  # sockets, cores in each
        if kinds := re.findall(r"(?m)^([1-9]\d*) ([1-9]\d*)\s*$", listing):
            return [int(sockets) * int(cores) for sockets, cores in kinds]
    return [16]


def _ask(*command: str) -> str:
    """The output of a Slurm command. Raises OSError, with the command's own words."""
    # A user's own defaults could hide a job. These two show hidden partitions, and each task of an array.
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("SQUEUE_", "SINFO_"))}
    environment |= {"SQUEUE_ALL": "1", "SQUEUE_ARRAY": "1"}
    try:
        done = subprocess.run(command, capture_output=True, text=True, env=environment, timeout=QUERY_SECONDS)
    except subprocess.TimeoutExpired:
        raise OSError(f"{command[0]} gives no answer in {QUERY_SECONDS} s") from None
    if done.returncode:
        raise OSError(f"{command[0]} fails: {' '.join(done.stderr.split())}")
    return done.stdout
