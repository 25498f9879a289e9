"""The 3-D Fourier transform of a mesh that is cut into slabs along x, pruned to the modes that matter.

Each rank fills `mesh`, of shape (y, z, plane), on the x planes that its particles touch. Neighbouring ranks share some
planes, and so do the two ends of a periodic box. A rank transforms its own part along z and y. That leaves columns: the
values of one (k_y, k_z) on all planes. One all-to-all sends each column to the rank that owns it, which adds up the
shared planes and transforms along x. The way back retraces those steps.

Every mode is real: a product of three cosines and sines, with no negative wavenumbers. `spectrum` has the shape
(group, row, part, column). A group holds GROUP columns. Row 2 k_x is the cosine along x, and the next is the sine. The
four parts are cos cos, cos sin, sin cos and sin sin along y and z.
"""

import numpy as np

from ocpflow.engine.jit.compiled import kernel
from ocpflow.engine.jit.simd import REGISTER, aligned_zeros, fill_register, load16, store, transpose_block
from ocpflow.engine.mesh.axis_transform import axis_transform
from ocpflow.engine.parallel.communicator import block_edges
from ocpflow.engine.parallel.domain import Domain
from ocpflow.engine.parallel.exchange import MESH_TAG
from ocpflow.planning.cost.step_work import rounded_up

GROUP, PARTS = 16, 4
GROUP_FLOATS = GROUP * PARTS  # of one group on one plane
_BLOCK = 8  # the edge of the squares that are transposed at once
_SPARE_ROWS = 5  # the modes can take four rows more than the points, and the last row stays zero


@kernel
def _pack(mesh: np.ndarray, sources: np.ndarray, outgoing: np.ndarray, planes: np.ndarray) -> None:
    """Copy the columns that start at `sources` in the mesh to `outgoing`, of shape (group, plane, GROUP_FLOATS)."""
    for group in range(len(outgoing)):
        starts, target = sources[group], outgoing[group]
        for column in range(0, GROUP_FLOATS, _BLOCK):
            for plane in range(0, len(planes), _BLOCK):
                transpose_block(mesh, starts, column, target, planes, plane)


@kernel
def _unpack(
    mesh: np.ndarray, sources: np.ndarray, outgoing: np.ndarray, planes: np.ndarray, pruned: np.ndarray
) -> None:
    """Undo `_pack`, with zeros in the columns that were pruned."""
    for start in pruned:
        for lane in range(0, mesh.shape[2], REGISTER):
            store(mesh, start + lane, fill_register(0.0))
    for group in range(len(outgoing)):
        starts, source = sources[group], outgoing[group]
        for column in range(0, GROUP_FLOATS, _BLOCK):
            for plane in range(0, len(planes), _BLOCK):
                transpose_block(source, planes, plane, mesh, starts, column)


# The columns of a table with one row for each plane of each rank: where its first group lies in the exchange's memory,
# how far on the next group lies, and the plane's number in the whole mesh.
START, STRIDE, PLANE = range(3)


@kernel
def _add_planes(memory: np.ndarray, arrivals: np.ndarray, spectrum: np.ndarray) -> None:
    for group in range(len(spectrum)):
        lines = spectrum[group].reshape(-1)
        lines[:] = 0
        for n in range(len(arrivals)):
            source, target = arrivals[n, START] + group * arrivals[n, STRIDE], arrivals[n, PLANE] * GROUP_FLOATS
            for at in range(0, GROUP_FLOATS, 16):
                store(lines, target + at, load16(lines, target + at) + load16(memory, source + at))


@kernel
def _return_planes(memory: np.ndarray, arrivals: np.ndarray, spectrum: np.ndarray) -> None:
    for group in range(len(spectrum)):
        lines = spectrum[group]
        for n in range(len(arrivals)):
            target, source = arrivals[n, START] + group * arrivals[n, STRIDE], arrivals[n, PLANE] * GROUP_FLOATS
            for at in range(0, GROUP_FLOATS, 16):
                store(memory, target + at, load16(lines, source + at))


class SlabTransform:
    """All ranks must call each method together, in the order in which they stand here.

    `planes` gives the number, in the whole mesh, of each of this rank's planes. `columns` has a row (k_y, k_z) for
    each column to keep, as numbers of modes. The modes kept along x are as many as along y.

    This rank owns the columns `y_modes` and `z_modes`, of shape (group, column). `is_column` is False in the slots that
    only fill up the last group.
    """

    def __init__(self, domain: Domain, size: int, planes: np.ndarray, columns: np.ndarray) -> None:
        self.modes = modes = rounded_up(int(columns.max()) + 1, 2)
        rows, lanes = size + _SPARE_ROWS, rounded_up(len(planes), REGISTER)
        self.mesh = aligned_zeros(rows * rows * lanes).reshape(rows, rows, lanes)
        self._z = axis_transform(self.mesh[:size], lanes, size, modes)
        is_kept = np.zeros((modes, modes), bool)
        is_kept[*columns.T] = True
        along_y = (is_kept * np.arange(1, modes + 1)[:, None]).max(0)  # the modes that each k_z needs
        self._y = axis_transform(
            self.mesh.reshape(1, rows, -1), 2 * modes * lanes, size, modes, along_y.repeat(2 * lanes)
        )
        self._pruned = lanes * (np.argwhere(~is_kept.repeat(2, 0).repeat(2, 1)) @ [rows, 1])

        slots = rounded_up(len(columns), GROUP)
        y, z = np.pad(columns, ((0, slots - len(columns)), (0, 0))).T.reshape(2, -1, GROUP)
        is_column = np.arange(slots).reshape(-1, GROUP) < len(columns)
        parts = [(2 * y + y_sine) * rows + 2 * z + z_sine for y_sine in (0, 1) for z_sine in (0, 1)]
        sources = lanes * np.hstack([np.where(is_column, part, rows * rows - 1) for part in parts])

        comm = domain.comm
        edges = block_edges(len(y), comm.size)
        own = slice(*edges[comm.rank : comm.rank + 2])
        self.y_modes, self.z_modes, self.is_column = y[own], z[own], is_column[own]
        groups, planes_by_rank = len(self.y_modes), comm.allgather(planes)
        strides = np.array([GROUP_FLOATS * rounded_up(len(each), _BLOCK) for each in planes_by_rank])
        self.exchange = exchange = domain.exchange(np.float32, MESH_TAG)
        exchange.lay_out(np.outer(strides, np.diff(edges)))
        outgoing = exchange.outgoing.reshape(len(y), -1, GROUP_FLOATS)
        self._sent = self.mesh, sources, outgoing, GROUP_FLOATS * np.arange(outgoing.shape[1])
        arrivals = [
            (start + GROUP_FLOATS * n, stride, plane)
            for start, stride, theirs in zip(exchange.starts, strides, planes_by_rank, strict=True)
            for n, plane in enumerate(theirs)
        ]

        lines = aligned_zeros(groups * rows * GROUP_FLOATS).reshape(groups, rows, GROUP_FLOATS)
        self.spectrum = lines.reshape(groups, rows, PARTS, GROUP)
        self._received = exchange.memory, np.array(arrivals), lines
        self._x = axis_transform(lines, GROUP_FLOATS, size, modes)

    def start_forward(self) -> None:
        """Transform `mesh` along z and y, and send its columns on their way."""
        self._z.forward()
        self._y.forward()
        _pack(*self._sent)
        self.exchange.send()

    def finish_forward(self) -> None:
        """Set `spectrum`."""
        self.exchange.wait()
        _add_planes(*self._received)
        self._x.forward()

    def start_backward(self) -> None:
        """Transform `spectrum` along x, and send each rank its planes."""
        self._x.backward()
        _return_planes(*self._received)
        self.exchange.send_back()

    def finish_backward(self) -> None:
        """Set `mesh` to the sum of the waves that `spectrum` held."""
        self.exchange.wait()
        _unpack(*self._sent, self._pruned)
        self._y.backward()
        self._z.backward()
