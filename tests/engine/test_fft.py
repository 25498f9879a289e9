"""The mesh's FFT against numpy's, for lengths that take each route: odd, paired, and split into coprime factors."""

import numpy as np
import pytest

from ocpflow.engine.mesh.slab_fft import WholeFFT


@pytest.mark.parametrize("size", [*range(8, 33), 36, 40, 45, 48, 50])
def test_matches_numpy_and_comes_back(size):
    values = np.random.default_rng(size).standard_normal((size, size, size))
    fft = WholeFFT(size)
    fft.planes[:] = values
    fft.forward()
    expected = np.fft.rfftn(values)[fft.x_modes][:, fft.y_modes]
    np.testing.assert_allclose(fft.spectrum, expected, atol=2e-6 * size**1.5)
    fft.backward()
    np.testing.assert_allclose(fft.planes / size**3, values, atol=1e-5)
