"""FFTs along one axis of a mesh, recast so that FFTW's untimed plans use only its straight-line SIMD code.

Plans chosen by timing would make the last bits differ from run to run. Left to itself, an untimed plan can be several
times slower than these.
"""

import numpy as np
import pyfftw

from ocpflow.engine.jit.compiled import inlined, kernel
from ocpflow.engine.jit.simd import load8, load_pairs_reversed, store, swap_neighbours

_STRAIGHT_LINE_LENGTHS = {*range(1, 17), 20, 25, 32, 64}
_CONJUGATE = np.tile(np.array([1, -1], np.float32), 4)


def _plan(source: np.ndarray, target: np.ndarray, axis: int, direction: str) -> pyfftw.FFTW:
    return pyfftw.FFTW(source, target, (axis,), f"FFTW_{direction}", ("FFTW_ESTIMATE", "FFTW_DESTROY_INPUT"), threads=1)


def _coprime_factors(size: int) -> tuple[int, ...]:
    even = size & -size
    return (size,) if size in _STRAIGHT_LINE_LENGTHS or even in (1, size) else (size // even, even)


def point_places(size: int) -> np.ndarray:
    """Where `ComplexFFT` expects each point of the axis."""
    factors = _coprime_factors(size)
    return np.argsort((size // np.array(factors)) @ np.indices(factors).reshape(len(factors), -1) % size)


def mode_order(size: int) -> np.ndarray:
    """The mode that `ComplexFFT` leaves in each place."""
    factors = _coprime_factors(size)
    return np.argsort(np.ravel_multi_index([np.arange(size)] * len(factors), factors, "wrap"))


class ComplexFFT:
    """In place. By Good's mapping, a length of two coprime factors is a 2-D transform of reordered points."""

    def __init__(self, values: np.ndarray, axis: int) -> None:
        factors = _coprime_factors(values.shape[axis])
        split = values.reshape(*values.shape[:axis], *factors, *values.shape[axis + 1 :])
        axes = range(axis, axis + len(factors)) if values.size else ()
        self._forward = [_plan(split, split, n, "FORWARD").execute for n in axes]
        self._backward = [_plan(split, split, n, "BACKWARD").execute for n in axes]

    def forward(self) -> None:
        """Turn points into modes."""
        for execute in self._forward:
            execute()

    def backward(self) -> None:
        """Turn modes into points, without dividing by their number."""
        for execute in self._backward:
            execute()


@inlined
def _mix(source: np.ndarray, start: int, target: np.ndarray, at: int, twiddles: np.ndarray, scale: float) -> None:
    """Combine each inner mode of a line with the conjugate of its mirror image, four modes at a time."""
    size = twiddles.shape[1]
    for step in range(2, size, 8):
        k = min(step, size - 8)
        mirrored = load_pairs_reversed(source, start + size - 6 - k) * load8(_CONJUGATE, 0)
        apart = load8(source, start + k) - mirrored
        turned = apart * load8(twiddles, k) + swap_neighbours(apart) * load8(twiddles, size + k)
        store(target, at + k, (mirrored + turned) * scale)


@kernel
def _untangle(packed: np.ndarray, spectrum: np.ndarray, places: np.ndarray, twiddles: np.ndarray) -> None:
    size = packed.shape[1]
    for line in range(len(packed)):
        place, even, odd = np.uintp(places[line]), packed[line, 0], packed[line, 1]
        _mix(packed, line * size, spectrum, places[line] * (size + 2), twiddles, 1.0)
        spectrum[place, 0], spectrum[place, np.uintp(size)] = even + odd, even - odd
        spectrum[place, 1] = spectrum[place, np.uintp(size + 1)] = 0


@kernel
def _tangle(packed: np.ndarray, spectrum: np.ndarray, places: np.ndarray, twiddles: np.ndarray) -> None:
    size = packed.shape[1]
    for line in range(len(packed)):
        first, last = spectrum[np.uintp(places[line]), 0], spectrum[np.uintp(places[line]), np.uintp(size)]
        _mix(spectrum, places[line] * (size + 2), packed, line * size, twiddles, 2.0)
        packed[line, 0], packed[line, 1] = first + last, first - last


def _twiddles(size: int, sign: int) -> np.ndarray:
    factor = (1 + sign * 1j * np.exp(sign * 2j * np.pi * np.arange(size // 2) / size)) / 2
    return np.array([np.repeat(factor.real, 2), np.outer(factor.imag, [-1, 1]).ravel()], np.float32)


class RealFFT:
    """Along the last axis, from line n of `values` to line places[n] of `spectrum`.

    FFTW's real transforms are scalar code, so a line of even length is taken as half as many complex numbers.
    """

    def __init__(self, values: np.ndarray, spectrum: np.ndarray, places: np.ndarray) -> None:
        size = values.shape[-1]
        lines = values.reshape(-1, size)
        self._places, self._spectrum = places, spectrum.reshape(-1, size // 2 + 1)
        self._paired = size % 2 == 0 and size >= 10  # `_mix` needs four inner modes
        if self._paired:
            lines = lines.view(np.complex64)
        self._modes = pyfftw.zeros_aligned((len(lines), size // 2 + (not self._paired)), np.complex64)
        self._arrays = self._modes.view(np.float32), self._spectrum.view(np.float32), places
        self._twiddles = _twiddles(size, -1), _twiddles(size, 1)
        self._forward = self._backward = lambda: None
        if len(lines):
            self._forward = _plan(lines, self._modes, 1, "FORWARD").execute
            self._backward = _plan(self._modes, lines, 1, "BACKWARD").execute

    def forward(self) -> None:
        """Set the spectrum from the values, which may be overwritten."""
        self._forward()
        if self._paired:
            _untangle(*self._arrays, self._twiddles[0])
        else:
            self._spectrum[self._places] = self._modes

    def backward(self) -> None:
        """Set the values from the spectrum, without dividing by the length of a line."""
        if self._paired:
            _tangle(*self._arrays, self._twiddles[1])
        else:
            self._spectrum.take(self._places, 0, self._modes, "clip")
        self._backward()
