"""The communicator. A process that no MPI launcher started runs alone, and needs no MPI library."""

import os
from typing import Any

import numpy as np

from ocpflow.errors import RunError

Comm = Any  # an mpi4py communicator, or SerialComm

_LAUNCHER_VARIABLES = ("PMI_RANK", "PMI_ID", "PMIX_RANK", "OMPI_COMM_WORLD_RANK", "PALS_RANKID")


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


def world() -> Comm:
    if not any(name in os.environ for name in _LAUNCHER_VARIABLES):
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
    return MPI.COMM_WORLD


def summed(comm: Comm, values: np.ndarray) -> np.ndarray:
    """The sum over ranks, on every rank."""
    if comm.size == 1:
        return values
    result = np.empty_like(values)
    comm.Allreduce(values, result)
    return result


def largest(comm: Comm, value: float) -> float:
    if comm.size == 1:
        return value
    values = np.empty(comm.size)
    comm.Allgather(np.array([value]), values)
    return float(values.max())


def block_edges(count: int, ranks: int) -> np.ndarray:
    """Rank r owns items edges[r] to edges[r + 1], which may be none."""
    return np.arange(ranks + 1) * count // ranks
