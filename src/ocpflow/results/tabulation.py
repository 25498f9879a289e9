"""`lookup` over a rectangle of densities and temperatures."""

import os
import resource
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from ocpflow.errors import InputError
from ocpflow.matter.physical import interpret
from ocpflow.results.lookup import Answer, lookup

# At the peak of computing and writing a table; benchmarks/lookup_speed.py measures them.
BYTES_PER_STATE, BYTES_PER_PAIR_OF_SPECIES = 1000, 50
_MEMORY_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def lookup_rectangle(
    densities: Sequence[str], temperatures: Sequence[str], points: Sequence[int], spacing: str = "log", **ions: Any
) -> Answer:
    """An answer whose arrays have the shape (densities, temperatures).

    Each axis is given by its two ends with their units, or by one value. `points` is the length of both axes, or of
    each, and `spacing` is "log" or "linear". `ions` are the other arguments of `lookup`.
    """
    for key, given in (("density", densities), ("temperature", temperatures), ("points", points)):
        if len(given) not in (1, 2):
            raise InputError(f"{key} takes one value or two, not {len(given)}; put a value and its unit in quotes")
    corners = interpret(density=[[each] for each in densities], temperature=list(temperatures), **ions)
    axes = {
        "density": (corners.plasma.mass_density[:, 0], points[0], "kg/m^3"),
        "temperature": (corners.plasma.temperature[0], points[-1], "K"),
    }
    states = 1
    for key, (ends, count, _) in axes.items():
        if len(ends) == 2 and not ends[0] < ends[1]:
            raise InputError(f"{key} must run from a lower value to a higher one")
        if count < len(ends):
            raise InputError(f"points must be at least {len(ends)} for this range of {key}, not {count}")
        states *= count if len(ends) == 2 else 1
    species = len(corners.material.constituents) if corners.material else 1
    needed, memory = states * (BYTES_PER_STATE + BYTES_PER_PAIR_OF_SPECIES * species**2), _memory()
    if needed > memory:
        raise InputError(
            f"a table of {states:,} states needs about {needed // 10**6:,} MB of memory, and there are "
            f"{memory // 10**6:,} MB: ask for fewer points"
        )
    spaced = np.geomspace if spacing == "log" else np.linspace
    density, temperature = (
        [f"{value:.15g} {unit}" for value in (spaced(ends[0], ends[1], count) if len(ends) == 2 else ends)]
        for ends, count, unit in axes.values()
    )
    return lookup(density=[[each] for each in density], temperature=temperature, **ions)


def _memory() -> int:
    """The bytes that this process may use: the machine's, or less under a container's or a shell's limit."""
    limits = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"), resource.getrlimit(resource.RLIMIT_AS)[0]]
    for path in _MEMORY_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text()))
    return min(limit for limit in limits if limit > 0)
