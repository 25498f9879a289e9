"""Memory that all ranks see, if they run on one node, and how they tell each other that it is ready.

An MPI message from Python costs several microseconds, and a step would need six. A counter in shared memory costs
less than one.
"""

import itertools
import weakref
from typing import Any

import numpy as np

from ocpflow.engine.jit.atomics import load_acquire, store_release, yield_core
from ocpflow.engine.jit.compiled import inlined, kernel
from ocpflow.engine.parallel.communicator import Comm

_CACHE_LINE = 64  # bytes
_SLOT = 16  # numbers of 8 bytes between two ranks' counters: a CPU fetches two cache lines at a time
_PATIENCE = 2000  # looks at a counter before the core is offered to others, in case ranks outnumber cores
_windows: list[tuple[Comm, Any, weakref.ref[np.ndarray]]] = []  # each with its communicator and its bytes


def on_one_node(comm: Comm) -> bool:
    """Whether there are several ranks, and all can share memory. Collective."""
    if comm.size == 1:
        return False
    from mpi4py import MPI

    node = comm.Split_type(MPI.COMM_TYPE_SHARED)
    try:
        MPI.Win.Allocate_shared(_CACHE_LINE, comm=node).Free()
        return bool(node.size == comm.size)
    except MPI.Exception:  # some sites' libraries are set up without shared windows
        return False
    finally:
        node.Free()


def shared_zeros(comm: Comm, count: int, dtype: type) -> np.ndarray:
    """An array that is the same memory on all ranks, and starts on a cache line. Collective."""
    from mpi4py import MPI

    _free_unused_windows(comm)
    size = count * np.dtype(dtype).itemsize
    node = comm.Split_type(MPI.COMM_TYPE_SHARED)
    window = MPI.Win.Allocate_shared(0 if comm.rank else size + _CACHE_LINE, comm=node)
    node.Free()
    memory: Any = window.Shared_query(0)[0]
    whole = np.frombuffer(memory, np.uint8)  # every view of it keeps it alive
    _windows.append((comm, window, weakref.ref(whole)))
    if comm.rank == 0:
        whole[:] = 0
    start = comm.bcast(-whole.ctypes.data % _CACHE_LINE)
    return whole[start : start + size].view(dtype)


def _free_unused_windows(comm: Comm) -> None:
    """Freeing is collective, so it cannot be left to the garbage collector, which each rank runs when it likes."""
    own = [n for n, (owner, _, _) in enumerate(_windows) if owner is comm]
    in_use = comm.allreduce([n for n in own if _windows[n][2]() is not None])
    for n in sorted(set(own) - set(in_use), reverse=True):
        _windows.pop(n)[1].Free()


@inlined
def _reaches(counters: np.ndarray, rank: int, count: int) -> bool:
    """Wait for a rank's counter to reach `count`, but give up after about a millisecond."""
    for looks in range(2 * _PATIENCE):
        if load_acquire(counters, _SLOT * rank) >= count:
            return True
        if looks > _PATIENCE:
            yield_core()
    return False


@kernel
def _announce(counters: np.ndarray, rank: int) -> None:
    store_release(counters, _SLOT * rank, counters[_SLOT * rank] + 1)


@kernel
def _have_announced(counters: np.ndarray, rank: int, others: np.ndarray) -> bool:
    arrived = True
    for other in others:
        arrived = arrived and _reaches(counters, other, counters[_SLOT * rank])
    return arrived


class Signals:
    """Each rank counts its announcements. What it wrote before one is there for whoever has waited for it."""

    def __init__(self, comm: Comm) -> None:
        self._comm, self.own = comm, (shared_zeros(comm, _SLOT * comm.size, np.int64), comm.rank)

    def announce(self) -> None:
        """Say that this rank has finished writing."""
        _announce(*self.own)

    def wait(self, others: np.ndarray) -> None:
        """Return once these ranks have announced as often as this one."""
        while not _have_announced(*self.own, others):
            self._comm.Iprobe()  # another rank may be held up by a message that moves only while this one is in MPI


@kernel
def _post(counters: np.ndarray, rank: int, everyone: np.ndarray, row: np.ndarray, values: np.ndarray) -> bool:
    """Publish the values, and say whether all ranks have done so."""
    row[: len(values)] = values
    _announce(counters, rank)
    return bool(_have_announced(counters, rank, everyone))


class SharedGather:
    """An allgather of a few floats from each rank."""

    MOST = _SLOT

    def __init__(self, comm: Comm) -> None:
        self._signals, self._everyone = Signals(comm), np.arange(comm.size)
        slots = shared_zeros(comm, 2 * comm.size * _SLOT, np.float64).reshape(2, comm.size, _SLOT)
        # Two sets of rows take turns, so that a rank that is one call ahead overwrites nothing.
        self._turns = itertools.cycle([(rows, rows[comm.rank]) for rows in slots])

    def __call__(self, values: np.ndarray) -> np.ndarray:
        """Return an array with a row for each rank. Collective."""
        rows, own = next(self._turns)
        if not _post(*self._signals.own, self._everyone, own, values):
            self._signals.wait(self._everyone)
        return np.array(rows[:, : len(values)])
