"""The Fourier transform along one axis of a mesh, in place, to its lowest cosine and sine modes.

The values have the shape (batch, rows, lanes). A line runs along the rows, and neighbouring lanes are transformed
together. `forward` reads the first `size` rows. It leaves Σ_j f_j cos(2πkj/size) in row 2k and the like sum with the
sine in row 2k + 1, for each k below `modes`, which is even. `backward` is its transpose: it adds the waves up again.

An even axis is summed directly, as a product with a matrix. That fills every SIMD lane and skips the modes that are
not wanted, which an FFT cannot do. It is the quicker up to about 300 points. An odd axis lacks the symmetry
that makes this quick, and goes to FFTW.
"""

import math
from typing import Any

import numpy as np
import pyfftw

from ocpflow.engine.jit.compiled import inlined, kernel
from ocpflow.engine.jit.simd import (
    REGISTER,
    aligned_zeros,
    join,
    load_register,
    lower_half,
    store,
    upper_half,
)

# By symmetry, the points j, -j, size/2 - j and size/2 + j enter a mode through one of four combinations: for the cosine
# and the sine of an even k, and for those of an odd k. That saves three quarters of the products.
KINDS = 4
AT_ONCE = 3  # sums of each kind that stay in registers together
# AVX-512 has registers for two vectors of lines at once, which then share the loads of the matrix.
_IS_PAIRED = REGISTER == 16
WIDTH = 2 * REGISTER if _IS_PAIRED else REGISTER

if _IS_PAIRED:

    @inlined
    def _load(values: np.ndarray, starts: tuple[int, int], at: int) -> Any:
        return join(load_register(values, starts[0] + at), load_register(values, starts[1] + at))

    @inlined
    def _store(values: np.ndarray, starts: tuple[int, int], at: int, lanes: Any) -> None:
        store(values, starts[0] + at, lower_half(lanes))
        store(values, starts[1] + at, upper_half(lanes))

else:

    @inlined
    def _load(values: np.ndarray, starts: tuple[int, int], at: int) -> Any:
        return load_register(values, starts[0] + at)

    @inlined
    def _store(values: np.ndarray, starts: tuple[int, int], at: int, lanes: Any) -> None:
        store(values, starts[0] + at, lanes)


_LINE = 0, REGISTER  # where the two vectors start in the scratch line
_ZEROS = np.zeros(WIDTH, np.float32)
PAIRS = 2  # a row of `lines` holds where two vectors of lines start, and then how many pairs of modes they need


@inlined
def _add_products(sums: Any, terms: Any, matrix: np.ndarray, at: int) -> Any:
    return (
        sums[0] + terms[0] * matrix[np.uintp(at)],
        sums[1] + terms[1] * matrix[np.uintp(at + 1)],
        sums[2] + terms[2] * matrix[np.uintp(at + 2)],
        sums[3] + terms[3] * matrix[np.uintp(at + 3)],
    )


@inlined
def _load_four(values: np.ndarray, starts: Any, at: int, stride: int) -> Any:
    return (
        _load(values, starts, at),
        _load(values, starts, at + stride),
        _load(values, starts, at + 2 * stride),
        _load(values, starts, at + 3 * stride),
    )


@inlined
def _store_four(values: np.ndarray, starts: Any, at: int, stride: int, four: Any) -> None:
    _store(values, starts, at, four[0])
    _store(values, starts, at + stride, four[1])
    _store(values, starts, at + 2 * stride, four[2])
    _store(values, starts, at + 3 * stride, four[3])


@inlined
def _multiply(line: np.ndarray, count: int, matrix: np.ndarray, first: int) -> Any:
    """AT_ONCE outputs of each kind, from the `count` inputs of each kind in `line`."""
    zero = _load(_ZEROS, _LINE, 0)
    one = two = three = (zero, zero, zero, zero)
    for n in range(count):
        terms, at = _load_four(line, _LINE, KINDS * WIDTH * n, WIDTH), KINDS * (first + AT_ONCE * n)
        one = _add_products(one, terms, matrix, at)
        two = _add_products(two, terms, matrix, at + KINDS)
        three = _add_products(three, terms, matrix, at + 2 * KINDS)
    return one, two, three


@inlined
def _combine_points(values: np.ndarray, starts: Any, stride: int, size: int, j: int) -> Any:
    here, mirrored = _load(values, starts, j * stride), _load(values, starts, _minus(j, size) * stride)
    before, after = _load(values, starts, (size // 2 - j) * stride), _load(values, starts, (size // 2 + j) * stride)
    even, odd, far_even, far_odd = here + mirrored, here - mirrored, after + before, after - before
    return even + far_even, odd + far_odd, even - far_even, odd - far_odd


@inlined
def _set_points(values: np.ndarray, starts: Any, stride: int, size: int, j: int, four: Any) -> None:
    even, odd, far_even, far_odd = four[0] + four[2], four[1] + four[3], four[0] - four[2], four[1] - four[3]
    _store(values, starts, j * stride, even + odd)
    _store(values, starts, _minus(j, size) * stride, even - odd)
    _store(values, starts, (size // 2 - j) * stride, far_even - far_odd)
    _store(values, starts, (size // 2 + j) * stride, far_even + far_odd)


@inlined
def _minus(j: int, size: int) -> int:
    return size - j if j else 0


@kernel
def _sum_modes(values: np.ndarray, lines: np.ndarray, size: int, matrix: np.ndarray, line: np.ndarray) -> None:
    stride, points = values.shape[2], size // 4 + 1
    for n in range(len(lines)):
        starts, pairs = (lines[n, 0], lines[n, 1]), lines[n, PAIRS]
        for j in range(points):
            _store_four(line, _LINE, KINDS * WIDTH * j, WIDTH, _combine_points(values, starts, stride, size, j))
        for pair in range(0, pairs, AT_ONCE):
            first, second, third = _multiply(line, points, matrix, pair * points)
            _store_four(values, starts, KINDS * pair * stride, stride, first)
            if pair + 1 < pairs:
                _store_four(values, starts, KINDS * (pair + 1) * stride, stride, second)
            if pair + 2 < pairs:
                _store_four(values, starts, KINDS * (pair + 2) * stride, stride, third)


@kernel
def _sum_waves(
    values: np.ndarray, lines: np.ndarray, size: int, modes: int, matrix: np.ndarray, line: np.ndarray
) -> None:
    stride, points = values.shape[2], size // 4 + 1
    for n in range(len(lines)):
        starts, pairs = (lines[n, 0], lines[n, 1]), lines[n, PAIRS]
        for pair in range(pairs):
            _store_four(
                line, _LINE, KINDS * WIDTH * pair, WIDTH, _load_four(values, starts, KINDS * pair * stride, stride)
            )
        for j in range(0, points, AT_ONCE):
            first, second, third = _multiply(line, pairs, matrix, j * (modes // 2))
            _set_points(values, starts, stride, size, j, first)
            if j + 1 < points:
                _set_points(values, starts, stride, size, j + 1, second)
            if j + 2 < points:
                _set_points(values, starts, stride, size, j + 2, third)


def _in_reading_order(matrix: np.ndarray) -> np.ndarray:
    """A matrix of shape (outputs, inputs, KINDS), laid out as `_multiply` reads it."""
    padded = np.pad(matrix, ((0, -len(matrix) % AT_ONCE), (0, 0), (0, 0)))
    return padded.reshape(-1, AT_ONCE, *matrix.shape[1:]).swapaxes(1, 2).astype(np.float32).ravel()


class DirectTransform:
    """For an even `size`. It transforms the first `lanes` lanes, a multiple of REGISTER.

    `needed` gives the modes that matter in each lane, if those are fewer. The others are then neither set nor read.
    """

    def __init__(self, values: np.ndarray, lanes: int, size: int, modes: int, needed: np.ndarray | None = None) -> None:
        j = np.arange(size // 4 + 1)
        angles = 2 * np.pi / size * np.outer(j, np.arange(modes))
        waves = np.stack([np.cos(angles), np.sin(angles)], axis=-1).reshape(len(j), -1, KINDS)
        share = np.where(4 * j % size == 0, 0.5, 1.0)  # where the four points are only two
        line = aligned_zeros(KINDS * WIDTH * max(len(j), modes // 2))
        starts = np.add.outer(
            np.arange(len(values)) * math.prod(values.shape[1:]), np.arange(0, lanes, REGISTER)
        ).ravel()
        pairs = np.resize(modes // 2 if needed is None else (needed[::REGISTER] + 1) // 2, len(starts))
        # An odd vector out is paired with itself.
        one = np.arange(0, len(starts), WIDTH // REGISTER)
        other = np.minimum(one + _IS_PAIRED, len(starts) - 1)
        shape = values, np.column_stack([starts[one], starts[other], np.maximum(pairs[one], pairs[other])]), size
        self._forward = *shape, _in_reading_order(waves.swapaxes(0, 1) * share[:, None]), line
        self._backward = *shape, modes, _in_reading_order(waves), line

    def forward(self) -> None:
        """Turn points into modes."""
        _sum_modes(*self._forward)

    def backward(self) -> None:
        """Turn modes into points."""
        _sum_waves(*self._backward)


class FastTransform:
    """For any `size`. Two neighbouring lanes are the real and the imaginary part of one FFT."""

    def __init__(self, values: np.ndarray, lanes: int, size: int, modes: int) -> None:
        lines = values.view(np.complex64)[:, :, : lanes // 2]
        self._points = lines[:, :size]
        self._cosines, self._sines = lines[:, 0 : 2 * modes : 2], lines[:, 1 : 2 * modes : 2]
        self._spectrum = pyfftw.zeros_aligned(self._points.shape, np.complex64)
        self._minus_k = -np.arange(modes) % size
        # Plans chosen by timing would make the last bits differ from run to run.
        self._to_modes, self._to_points = (
            pyfftw.FFTW(self._spectrum, self._spectrum, (1,), direction, ("FFTW_ESTIMATE",), threads=1)
            for direction in ("FFTW_FORWARD", "FFTW_BACKWARD")
        )

    def forward(self) -> None:
        """Turn points into modes."""
        self._spectrum[:] = self._points
        self._to_modes.execute()
        plus, minus = self._spectrum[:, : len(self._minus_k)], self._spectrum[:, self._minus_k]
        self._cosines[:], self._sines[:] = 0.5 * (plus + minus), 0.5j * (plus - minus)

    def backward(self) -> None:
        """Turn modes into points."""
        self._spectrum[:] = 0
        self._spectrum[:, : len(self._minus_k)] = 0.5 * self._cosines - 0.5j * self._sines
        self._spectrum[:, self._minus_k] += 0.5 * self._cosines + 0.5j * self._sines
        self._to_points.execute()
        self._points[:] = self._spectrum


def axis_transform(
    values: np.ndarray, lanes: int, size: int, modes: int, needed: np.ndarray | None = None
) -> DirectTransform | FastTransform:
    """The quicker transform for an axis of this size."""
    if size % 2 and values.size:
        return FastTransform(values, lanes, size, modes)
    return DirectTransform(values, lanes, size, modes, needed)
