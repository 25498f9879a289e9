"""The communicator. A process that no MPI launcher started runs alone, and needs no MPI library."""

import contextlib
import os
import re
import stat
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ocpflow.errors import RunError

Comm = Any  # an mpi4py communicator, or SerialComm

_RANK_VARIABLES = ("PMI_RANK", "PMI_ID", "PMIX_RANK", "OMPI_COMM_WORLD_RANK", "PALS_RANKID")
_SEGMENT = re.compile(rb" (/dev/shm/(?:mpich_|sm_segment\.|vader_segment\.)\S+)$", re.MULTILINE)  # MPICH, Open MPI


class SerialComm:
    """The part of a communicator's interface that one rank needs."""

    rank, size = 0, 1

    def bcast(self, value: Any, root: int = 0) -> Any:
        return value

    def allreduce(self, value: Any, op: Any = None) -> Any:
        return value

    def gather(self, value: Any, root: int = 0) -> list[Any]:
        return [value]

    def allgather(self, value: Any) -> list[Any]:
        return [value]

    def Barrier(self) -> None:
        """Nobody to wait for."""


def _launched_sizes() -> list[int | None]:
    """The number of ranks according to each launcher that this process can still reach; None if it does not say.

    A launcher's variables outlive its channel. Under Slurm's `MpiDefault=pmi2` or `pmix`, whatever descends from
    an srun has them, and MPI_Init would abort there.
    """
    environment = os.environ
    sizes = []
    if "PMI_RANK" in environment and _is_socket(environment.get("PMI_FD")):
        sizes.append(environment.get("PMI_SIZE"))
    if "OMPI_COMM_WORLD_RANK" in environment:
        sizes.append(environment.get("OMPI_COMM_WORLD_SIZE"))
    elif "PMIX_RANK" in environment and any(name.startswith("PMIX_SERVER_URI") for name in environment):
        by_srun = environment.get("PMIX_NAMESPACE", "").startswith("slurm")
        sizes.append(environment.get("SLURM_STEP_NUM_TASKS") if by_srun else None)
    if "PMI_ID" in environment or "PALS_RANKID" in environment:
        sizes.append(environment.get("PMI_SIZE"))
    return [int(size) if size and size.isdigit() else None for size in sizes]


def _is_socket(descriptor: str | None) -> bool:
    try:
        return descriptor is None or stat.S_ISSOCK(os.fstat(int(descriptor)).st_mode)
    except (OSError, ValueError):
        return False


def world(expect_one_rank: bool = False) -> Comm:
    """Return the communicator of all ranks. MPI is started only if there may be more than one.

    `expect_one_rank` decides the case of a rank 0 whose launcher does not say how many ranks it started.
    """
    is_first = all(os.environ.get(name, "0") == "0" for name in _RANK_VARIABLES)
    alone = (1, None) if expect_one_rank and is_first else (1,)
    if all(size in alone for size in _launched_sizes()):
        return SerialComm()
    # The mpich wheel's default, UCX, cannot reach other nodes on many networks.
    os.environ.setdefault("MPIR_CVAR_CH4_NETMOD", "ofi")
    if int(os.environ.get("MPI_LOCALNRANKS", 1)) > (os.cpu_count() or 1):
        os.environ.setdefault("MPIR_CVAR_ENABLE_HEAVY_YIELD", "1")  # or waiting ranks starve the working ones
    try:
        from mpi4py import MPI
    except (ImportError, RuntimeError) as error:
        raise RunError(
            "started by an MPI launcher, but mpi4py finds no MPI library: load the cluster's MPI module, "
            f"or install the mpich extra ({str(error).splitlines()[0]})"
        ) from error
    _unlink_segments()
    return MPI.COMM_WORLD


@cache
def _unlink_segments() -> None:
    """Take away the names of the MPI library's files in /dev/shm, which it would leave behind if the job were killed.

    The memory then lasts as long as a rank has it mapped.
    """
    from mpi4py import MPI

    node = MPI.COMM_WORLD.Split_type(MPI.COMM_TYPE_SHARED)
    node.alltoall([None] * node.size)  # a library may open another rank's file only for its first message
    node.Barrier()
    node.Free()
    with contextlib.suppress(OSError):
        for name in set(_SEGMENT.findall(Path("/proc/self/maps").read_bytes())):
            with contextlib.suppress(OSError):  # another rank was first
                os.unlink(name)


def summed(comm: Comm, values: np.ndarray) -> np.ndarray:
    """Return the elementwise sum of `values` over the ranks, on every rank."""
    if comm.size == 1:
        return values
    result = np.empty_like(values)
    comm.Allreduce(values, result)
    return result


def block_edges(count: int, ranks: int) -> np.ndarray:
    """Share `count` items evenly. Rank r owns those from edges[r] to edges[r + 1], which may be none."""
    return np.arange(ranks + 1) * count // ranks
