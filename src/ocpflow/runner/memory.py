"""Refuses a run that cannot fit in memory, before it takes minutes to find that out."""

import contextlib
import os
import resource
from pathlib import Path

from ocpflow.errors import InputError
from ocpflow.model.settings import Settings
from ocpflow.planning.cost import run_cost

# The limit of a container or a batch job, in version 2 and version 1 of Linux's control groups.
_GROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def available_mb() -> float:
    """The memory that this process could get at most."""
    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"), resource.getrlimit(resource.RLIMIT_AS)[0]]
    for path in _GROUP_LIMITS:
        with contextlib.suppress(OSError, ValueError):  # no such file, or "max"
            limits.append(int(Path(path).read_text()))
    return min(limit for limit in limits if limit > 0) / 2**20


def require_memory(settings: Settings, ranks: int) -> None:
    """Raise InputError if even rank 0's share of the run is too much for its node."""
    needed, available = run_cost.memory_mb(settings, ranks), available_mb()
    if needed > available:
        raise InputError(
            f"{settings.particles} particles need about {needed / 1024:.3g} GB for each of {ranks} rank(s), and only "
            f"{available / 1024:.3g} GB can be had here: use fewer particles, or a machine with more memory"
        )
