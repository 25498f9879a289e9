"""The Fourier transform along one axis of a mesh, in place, to its lowest cosine and sine modes.

The values have the shape (batch, rows, lanes). A line runs along the rows, and neighbouring lanes are transformed
together. `forward` reads the first `size` rows. It leaves Σ_j f_j cos(2πkj/size) in row 2k and the like sum with the
sine in row 2k + 1, for each k below `modes`, which is even. `backward` is its transpose: it adds the waves up again.

An even axis is summed directly, as a product with a matrix. That fills every SIMD lane and skips the modes that are
not wanted, which an FFT cannot do. An odd axis lacks the symmetry that makes this quick, and goes to FFTW.
"""

from typing import Any

import numpy as np
import pyfftw

from ocpflow.engine.jit.compiled import inlined, kernel
from ocpflow.engine.jit.simd import REGISTER, aligned_zeros, fill_register, load_register, store

# By symmetry, the points j, -j, size/2 - j and size/2 + j enter a mode through one of four combinations: for the cosine
# and the sine of an even k, and for those of an odd k. That saves three quarters of the products.
KINDS = 4
AT_ONCE = 3  # sums of each kind that stay in registers together


@inlined
def _add_products(sums: Any, terms: Any, matrix: np.ndarray, at: int) -> Any:
    return (
        sums[0] + terms[0] * matrix[np.uintp(at)],
        sums[1] + terms[1] * matrix[np.uintp(at + 1)],
        sums[2] + terms[2] * matrix[np.uintp(at + 2)],
        sums[3] + terms[3] * matrix[np.uintp(at + 3)],
    )


@inlined
def _load_four(values: np.ndarray, at: int, stride: int) -> Any:
    return (
        load_register(values, at),
        load_register(values, at + stride),
        load_register(values, at + 2 * stride),
        load_register(values, at + 3 * stride),
    )


@inlined
def _store_four(values: np.ndarray, at: int, stride: int, four: Any) -> None:
    store(values, at, four[0])
    store(values, at + stride, four[1])
    store(values, at + 2 * stride, four[2])
    store(values, at + 3 * stride, four[3])


@inlined
def _multiply(line: np.ndarray, count: int, matrix: np.ndarray, first_output: int) -> Any:
    """AT_ONCE outputs of each kind, from the `count` inputs of each kind in `line`."""
    zero = fill_register(0.0)
    first = second = third = (zero, zero, zero, zero)
    for n in range(count):
        terms, at = _load_four(line, KINDS * REGISTER * n, REGISTER), KINDS * (first_output * count + AT_ONCE * n)
        first = _add_products(first, terms, matrix, at)
        second = _add_products(second, terms, matrix, at + KINDS)
        third = _add_products(third, terms, matrix, at + 2 * KINDS)
    return first, second, third


@inlined
def _combine_points(values: np.ndarray, start: int, stride: int, size: int, j: int) -> Any:
    here, mirrored = load_register(values, start + j * stride), load_register(values, start + _minus(j, size) * stride)
    before = load_register(values, start + (size // 2 - j) * stride)
    after = load_register(values, start + (size // 2 + j) * stride)
    even, odd, far_even, far_odd = here + mirrored, here - mirrored, after + before, after - before
    return even + far_even, odd + far_odd, even - far_even, odd - far_odd


@inlined
def _set_points(values: np.ndarray, start: int, stride: int, size: int, j: int, four: Any) -> None:
    even, odd, far_even, far_odd = four[0] + four[2], four[1] + four[3], four[0] - four[2], four[1] - four[3]
    store(values, start + j * stride, even + odd)
    store(values, start + _minus(j, size) * stride, even - odd)
    store(values, start + (size // 2 - j) * stride, far_even - far_odd)
    store(values, start + (size // 2 + j) * stride, far_even + far_odd)


@inlined
def _minus(j: int, size: int) -> int:
    return size - j if j else 0


@kernel
def _sum_modes(values: np.ndarray, lanes: int, size: int, modes: int, matrix: np.ndarray, line: np.ndarray) -> None:
    rows, stride = values.shape[1], values.shape[2]
    points, pairs = size // 4 + 1, modes // 2
    for batch in range(len(values)):
        for start in range(batch * rows * stride, batch * rows * stride + lanes, REGISTER):
            for j in range(points):
                _store_four(line, KINDS * REGISTER * j, REGISTER, _combine_points(values, start, stride, size, j))
            for pair in range(0, pairs, AT_ONCE):
                first, second, third = _multiply(line, points, matrix, pair)
                _store_four(values, start + KINDS * pair * stride, stride, first)
                if pair + 1 < pairs:
                    _store_four(values, start + KINDS * (pair + 1) * stride, stride, second)
                if pair + 2 < pairs:
                    _store_four(values, start + KINDS * (pair + 2) * stride, stride, third)


@kernel
def _sum_waves(values: np.ndarray, lanes: int, size: int, modes: int, matrix: np.ndarray, line: np.ndarray) -> None:
    rows, stride = values.shape[1], values.shape[2]
    points, pairs = size // 4 + 1, modes // 2
    for batch in range(len(values)):
        for start in range(batch * rows * stride, batch * rows * stride + lanes, REGISTER):
            for pair in range(pairs):
                four = _load_four(values, start + KINDS * pair * stride, stride)
                _store_four(line, KINDS * REGISTER * pair, REGISTER, four)
            for j in range(0, points, AT_ONCE):
                first, second, third = _multiply(line, pairs, matrix, j)
                _set_points(values, start, stride, size, j, first)
                if j + 1 < points:
                    _set_points(values, start, stride, size, j + 1, second)
                if j + 2 < points:
                    _set_points(values, start, stride, size, j + 2, third)


def _in_reading_order(matrix: np.ndarray) -> np.ndarray:
    """A matrix of shape (outputs, inputs, KINDS), laid out as `_multiply` reads it."""
    padded = np.pad(matrix, ((0, -len(matrix) % AT_ONCE), (0, 0), (0, 0)))
    return padded.reshape(-1, AT_ONCE, *matrix.shape[1:]).swapaxes(1, 2).astype(np.float32).ravel()


class DirectTransform:
    """For an even `size`. It transforms the first `lanes` lanes, a multiple of REGISTER."""

    def __init__(self, values: np.ndarray, lanes: int, size: int, modes: int) -> None:
        j = np.arange(size // 4 + 1)
        angles = 2 * np.pi / size * np.outer(j, np.arange(modes))
        waves = np.stack([np.cos(angles), np.sin(angles)], axis=-1).reshape(len(j), -1, KINDS)
        share = np.where(4 * j % size == 0, 0.5, 1.0)  # where the four points are only two
        line = aligned_zeros(KINDS * REGISTER * max(len(j), modes // 2))
        shape = values, lanes, size, modes
        self._forward = *shape, _in_reading_order(waves.swapaxes(0, 1) * share[:, None]), line
        self._backward = *shape, _in_reading_order(waves), line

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


def axis_transform(values: np.ndarray, lanes: int, size: int, modes: int) -> DirectTransform | FastTransform:
    """The quicker transform for an axis of this size."""
    return (DirectTransform if size % 2 == 0 or not values.size else FastTransform)(values, lanes, size, modes)
