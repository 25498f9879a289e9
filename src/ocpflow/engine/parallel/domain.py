"""Slabs of particles along x: who owns what, and how the ranks reach each other."""

import numpy as np

from ocpflow.engine.parallel.communicator import Comm
from ocpflow.engine.parallel.exchange import Exchange, SharedExchange
from ocpflow.engine.parallel.shared_memory import SharedGather, on_one_node


class Domain:
    """This rank's slab, from `start` to `end` along x, in a cube of edge `box`.

    All methods but `owners` are collective.
    """

    def __init__(self, comm: Comm, box: float) -> None:
        self.comm, self.box = comm, box
        self.width = box / comm.size
        self.start, self.end = comm.rank * self.width, (comm.rank + 1) * self.width
        self._shared_gather = SharedGather(comm) if on_one_node(comm) else None

    def exchange(self, dtype: type, tag: int) -> Exchange:
        """The quickest kind of exchange between these ranks."""
        return (SharedExchange if self._shared_gather else Exchange)(self.comm, dtype, tag)

    def gathered(self, values: np.ndarray) -> np.ndarray:
        """Every rank's floats, a row for each."""
        if self._shared_gather and len(values) <= SharedGather.MOST:
            return self._shared_gather(values)
        rows = np.empty((self.comm.size, len(values)))
        self.comm.Allgather(values, rows)
        return rows

    def summed(self, values: np.ndarray) -> np.ndarray:
        """The sum of a few floats over the ranks, rounded in the same way wherever the ranks run."""
        return values if self.comm.size == 1 else np.add.reduce(self.gathered(values))

    def largest(self, value: float) -> float:
        """The largest of the ranks' values."""
        return value if self.comm.size == 1 else max(self.gathered(np.array([value], float)).tolist())[0]

    def owners(self, x: np.ndarray) -> np.ndarray:
        """The rank that owns each of these wrapped positions."""
        return np.minimum((x[:, 0] / self.width).astype(np.intp), self.comm.size - 1)

    def size_table(self, sent: np.ndarray) -> np.ndarray:
        """Entry [a, b] is how much rank a sends to rank b, from what each rank sends to each."""
        return self.gathered(sent.astype(float)).astype(np.int64)

    def send(self, rows: np.ndarray, counts: np.ndarray) -> np.ndarray:
        """Send the first counts[0] rows of floats to rank 0, the next counts[1] to rank 1, and so on.

        Returns the rows that arrive here.
        """
        sent = counts * rows.shape[1]
        received = self.size_table(sent)[:, self.comm.rank].copy()
        arrivals = np.empty((received.sum() // rows.shape[1], rows.shape[1]))
        self.comm.Alltoallv([rows, sent], [arrivals, received])
        return arrivals
