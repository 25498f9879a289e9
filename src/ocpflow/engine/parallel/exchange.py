"""The all-to-all of every step: each rank sends parts of an array to the others, which change them and send them back.

The ranks compute between `send` and `wait`. On one node nothing is copied: a receiver works on the sender's own array.
"""

from typing import Any

import numpy as np

from ocpflow.engine.jit.simd import aligned_zeros
from ocpflow.engine.parallel.communicator import Comm
from ocpflow.engine.parallel.shared_memory import Signals, shared_zeros

HALO_TAG, MESH_TAG = 1, 2  # messages of both kinds are under way at once


class Exchange:
    """By MPI messages. All ranks must call each method.

    The parts for ranks 0, 1, … follow each other in `outgoing`. The part from rank r arrives in `memory` at starts[r].
    `outgoing` belongs to the other ranks from `send` until they have sent it back, or until a collective call.
    """

    def __init__(self, comm: Comm, dtype: type, tag: int) -> None:
        self._comm, self._dtype, self._tag = comm, dtype, tag
        self._requests: list[Any] = []

    def lay_out(self, sizes: np.ndarray) -> None:
        """Prepare for sizes[a, b] numbers from rank a to rank b."""
        rank, size = self._comm.rank, self._comm.size
        sent, received = sizes[rank], np.where(np.arange(size) == rank, 0, sizes[:, rank])
        edges = np.cumsum([0, *sent, *received])
        self.memory = aligned_zeros(edges[-1], self._dtype)
        self.outgoing, self.starts = self.memory[: edges[size]], edges[size:-1].copy()
        self.starts[rank] = edges[rank]
        parts, others = np.split(self.memory, edges[1:-1]), [(rank + hop) % size for hop in range(1, size)]
        self._parts = [(parts[other], other) for other in others if sent[other]]
        self._arrivals = [(parts[size + other], other) for other in others if received[other]]

    def send(self) -> None:
        """Start to send `outgoing`."""
        self._start(self._parts, self._arrivals)

    def send_back(self) -> None:
        """Start to return the parts that arrived, to their places in their senders' `outgoing`."""
        self._start(self._arrivals, self._parts)

    def wait(self) -> None:
        """Return once all that was sent here, or sent back, has arrived."""
        while self._requests:
            self._requests.pop().Wait()

    def _start(self, outgoing: list[tuple[np.ndarray, int]], incoming: list[tuple[np.ndarray, int]]) -> None:
        for part, rank in incoming:
            self._requests.append(self._comm.Irecv(part, rank, self._tag))
        for part, rank in outgoing:
            self._requests.append(self._comm.Isend(part, rank, self._tag))


class SharedExchange(Exchange):
    """The same through shared memory, where every rank's `outgoing` is a stretch of the one `memory`."""

    def __init__(self, comm: Comm, dtype: type, tag: int) -> None:
        super().__init__(comm, dtype, tag)
        self._signals = Signals(comm)
        self.memory = np.empty(0, dtype)

    def lay_out(self, sizes: np.ndarray) -> None:
        """As in `Exchange`. No rank may still be reading an earlier layout."""
        rank, ends = self._comm.rank, sizes.cumsum().reshape(sizes.shape)
        if ends[-1, -1] > len(self.memory):
            self.memory = shared_zeros(self._comm, ends[-1, -1] * 9 // 8, self._dtype)  # a halo's size wavers
        starts = ends - sizes
        self.outgoing, self.starts = self.memory[starts[rank, 0] : ends[rank, -1]], starts[:, rank].copy()
        self._partners = np.flatnonzero(sizes[rank] + sizes[:, rank])

    def send(self) -> None:
        """Say that this rank's writing is done."""
        self._signals.announce()

    send_back = send

    def wait(self) -> None:
        """Return once the ranks that trade with this one have said the same."""
        self._signals.wait(self._partners)
