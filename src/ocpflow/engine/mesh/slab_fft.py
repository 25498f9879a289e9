"""A 3-D real FFT of a mesh whose planes are spread over the ranks.

Each rank fills `planes`, the x planes that its particles touch. `forward` sums them on their owners, transforms
along y and z, transposes, and transforms along x, which leaves a slab of k_y in `spectrum`. `backward` retraces
those steps. `x_modes` and `y_modes` number the modes along the first two axes of `spectrum`.
"""

from collections.abc import Iterable

import numpy as np
import pyfftw

from ocpflow.engine.jit.compiled import kernel
from ocpflow.engine.mesh.axis_fft import ComplexFFT, RealFFT, mode_order, point_places
from ocpflow.engine.parallel.communicator import Comm, block_edges

_TAG = 1  # the halo's messages have tag 0


@kernel
def _sum_planes(received: np.ndarray, plane_of: np.ndarray, planes: np.ndarray) -> None:
    planes.reshape(-1)[:] = 0
    for n in range(len(received)):
        source, target = received[n].reshape(-1), planes[plane_of[n]].reshape(-1)
        for at in range(len(source)):
            target[at] += source[at]


class _Exchange:
    """An all-to-all between fixed buffers, cut along their first axis.

    It sends only the parts that are not empty, and takes two thirds of the time of Alltoallv.
    """

    def __init__(
        self, comm: Comm, source: np.ndarray, sent: Iterable[int], target: np.ndarray, received: Iterable[int]
    ) -> None:
        outgoing = np.split(source, np.cumsum(list(sent))[:-1])
        incoming = np.split(target, np.cumsum(list(received))[:-1])
        self._own = incoming[comm.rank], outgoing[comm.rank]
        others = [(comm.rank + hop) % comm.size for hop in range(1, comm.size)]
        self._comm = comm
        self._incoming = [(incoming[rank], rank) for rank in others if incoming[rank].size]
        self._outgoing = [(outgoing[rank], rank) for rank in others if outgoing[rank].size]

    def __call__(self) -> None:
        requests = [self._comm.Irecv(part, rank, _TAG) for part, rank in self._incoming]
        requests += [self._comm.Isend(part, rank, _TAG) for part, rank in self._outgoing]
        np.copyto(*self._own)
        for request in requests:
            request.Wait()


class WholeFFT:
    """The one-rank case."""

    def __init__(self, size: int) -> None:
        self.planes = pyfftw.zeros_aligned((size, size, size), np.float32)
        self.spectrum = pyfftw.zeros_aligned((size, size, size // 2 + 1), np.complex64)
        self.x_modes = self.y_modes = mode_order(size)
        places = point_places(size)
        self._z = RealFFT(self.planes, self.spectrum, np.add.outer(size * places, places).ravel())
        self._y, self._x = ComplexFFT(self.spectrum, 1), ComplexFFT(self.spectrum, 0)

    def forward(self) -> None:
        """Transform `planes` into `spectrum`."""
        self._z.forward()
        self._y.forward()
        self._x.forward()

    def backward(self) -> None:
        """Transform `spectrum` back into `planes`, without dividing by the number of points."""
        self._x.backward()
        self._y.backward()
        self._z.backward()


class SlabFFT:
    """The case of several ranks, which must all call each method together."""

    def __init__(self, comm: Comm, size: int, touched: np.ndarray) -> None:
        """`touched` lists the numbers of this rank's `planes`, in rising order."""
        half = size // 2 + 1
        edges = block_edges(size, comm.size)
        start, end, shares = edges[comm.rank], edges[comm.rank + 1], np.diff(edges)
        self.x_modes, self._places = mode_order(size), point_places(size)
        self.y_modes = self.x_modes[start:end]

        self.planes = np.zeros((len(touched), size, size), np.float32)
        by_owner = np.split(touched, np.searchsorted(touched, edges[1:-1]))
        by_sender = comm.alltoall(by_owner)
        self._plane_of = np.concatenate(by_sender) - start
        self._received = np.zeros((len(self._plane_of), size, size), np.float32)
        mine, theirs = (self.planes, list(map(len, by_owner))), (self._received, list(map(len, by_sender)))
        self._send_planes, self._return_planes = _Exchange(comm, *mine, *theirs), _Exchange(comm, *theirs, *mine)

        self._owned = pyfftw.zeros_aligned((end - start, size, size), np.float32)
        partial = pyfftw.zeros_aligned((end - start, size, half), np.complex64)
        self.spectrum = pyfftw.zeros_aligned((size, end - start, half), np.complex64)
        self._z = RealFFT(self._owned, partial, np.add.outer(size * np.arange(end - start), self._places).ravel())
        self._y, self._x = ComplexFFT(partial, 1), ComplexFFT(self.spectrum, 0)
        self._by_plane, self._plane_in_place = np.zeros_like(self.spectrum), np.argsort(self._places)

        self._lines = partial.reshape(-1, half)
        owner_of_line = np.tile(np.repeat(np.arange(comm.size), shares), end - start)
        self._to_owners = np.argsort(owner_of_line, kind="stable")
        self._from_owners = np.argsort(self._to_owners)
        self._sorted_lines = np.zeros_like(self._lines)
        by_x, by_y = (
            (lines, shares * (end - start)) for lines in (self._sorted_lines, self._by_plane.reshape(-1, half))
        )
        self._transpose, self._transpose_back = _Exchange(comm, *by_x, *by_y), _Exchange(comm, *by_y, *by_x)

    def forward(self) -> None:
        """Transform `planes` into `spectrum`."""
        self._send_planes()
        _sum_planes(self._received, self._plane_of, self._owned)
        self._z.forward()
        self._y.forward()
        self._lines.take(self._to_owners, 0, self._sorted_lines, "clip")  # "clip" writes without a buffer
        self._transpose()
        self._by_plane.take(self._plane_in_place, 0, self.spectrum, "clip")
        self._x.forward()

    def backward(self) -> None:
        """Transform `spectrum` back into `planes`, without dividing by the number of points."""
        self._x.backward()
        self.spectrum.take(self._places, 0, self._by_plane, "clip")
        self._transpose_back()
        self._sorted_lines.take(self._from_owners, 0, self._lines, "clip")
        self._y.backward()
        self._z.backward()
        self._owned.take(self._plane_of, 0, self._received, "clip")
        self._return_planes()
