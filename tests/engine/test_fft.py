"""The mesh's transforms against numpy's FFT, for lengths that take each route."""

import numpy as np
import pytest

from ocpflow.engine.jit.simd import aligned_zeros
from ocpflow.engine.mesh.axis_transform import DirectTransform, FastTransform
from ocpflow.engine.mesh.slab_transform import SlabTransform
from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.engine.parallel.domain import Domain


def waves(size, modes):
    """Rows 2k and 2k + 1: the cosine and the sine of mode k at each point."""
    angles = 2 * np.pi / size * np.outer(np.arange(modes), np.arange(size))
    return np.stack([np.cos(angles), np.sin(angles)], axis=1).reshape(2 * modes, size)


@pytest.mark.parametrize("kind", [DirectTransform, FastTransform])
@pytest.mark.parametrize("size, modes", [(8, 6), (10, 2), (14, 8), (42, 20), (48, 18), (130, 50)])
def test_an_axis_matches_numpy_and_goes_back_by_the_transpose(kind, size, modes):
    values = aligned_zeros(3 * (size + 4) * 48).reshape(3, -1, 48)
    values[:] = np.random.default_rng(size).standard_normal(values.shape)
    before, transform = values.copy(), kind(values, 32, size, modes)
    transform.forward()
    expected = np.fft.fft(before[:, :size, :32].astype(float), axis=1)[:, :modes]
    found = values[:, : 2 * modes, :32].astype(float)
    np.testing.assert_allclose(found[:, ::2] - 1j * found[:, 1::2], expected, atol=2e-6 * size**0.5)
    transform.backward()
    np.testing.assert_allclose(values[:, :size, :32] / size, waves(size, modes).T @ found / size, atol=2e-6)
    np.testing.assert_array_equal(values[..., 32:], before[..., 32:])


@pytest.mark.parametrize("size", [*range(8, 33), 36, 40, 45, 48, 50])
def test_a_mesh_matches_the_sums_of_its_waves_and_comes_back(size):
    planes = np.arange(size + 3) % size  # the last three overlap the first
    values = np.random.default_rng(size).standard_normal((size, size, len(planes)))
    transform = SlabTransform(Domain(SerialComm(), 1.0), size, planes, np.argwhere(np.ones([size // 2 + 1] * 2)))
    transform.mesh[:size, :size, : len(planes)] = values
    transform.start_forward()
    transform.finish_forward()

    basis, modes = waves(size, transform.modes), transform.modes
    sums = np.einsum("yzx,ax,by,cz->abc", values, basis[:, planes], basis, basis, optimize=True)
    y, z, real = transform.y_modes, transform.z_modes, transform.is_column
    expected = sums.reshape(2 * modes, modes, 2, modes, 2)[:, y[real], :, z[real]].reshape(-1, 2 * modes, 4)
    found = transform.spectrum[:, : 2 * modes].transpose(0, 3, 1, 2)[real]
    np.testing.assert_allclose(found, expected, atol=2e-6 * size**1.5)

    k = np.arange(modes)
    counts = np.select([2 * k > size, 2 * k % size == 0], [0, 1], 2)  # a mode stands for k and -k
    transform.spectrum[:, : 2 * modes] *= counts.repeat(2)[:, None, None] * (counts[y] * counts[z])[:, None, None]
    transform.start_backward()
    transform.finish_backward()
    values[..., :3] = values[..., size:] = values[..., :3] + values[..., size:]
    np.testing.assert_allclose(transform.mesh[:size, :size, : len(planes)] / size**3, values, atol=1e-5)
