"""The window that spreads a charge, against scipy's B-splines and a numerical Fourier integral."""

import numpy as np
import pytest
from numpy.polynomial import legendre, polynomial
from scipy.interpolate import BSpline

from ocpflow.engine.mesh.influence import mesh_error
from ocpflow.engine.mesh.window import weight_polynomials, window_transform
from ocpflow.model.potential import yukawa
from ocpflow.model.solver import ORDERS
from ocpflow.potentials.gaussian_split import GaussianSplit

NODES, WEIGHTS = legendre.leggauss(20)
FRACTIONS = (NODES + 1) / 2


@pytest.mark.parametrize("order", ORDERS)
def test_without_shifts_it_is_the_b_spline(order):
    spline = BSpline.basis_element(np.arange(order + 1))
    found = polynomial.polyval(FRACTIONS, weight_polynomials(order, 0.0))
    np.testing.assert_allclose(found, spline(np.arange(1, order + 1)[:, None] - FRACTIONS), atol=1e-8)


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("resolution", [0.3, 0.6, 3.0])
def test_the_weights_have_the_transform_that_the_influence_function_assumes(order, resolution):
    k, weights = np.linspace(0, 10, 21), polynomial.polyval(FRACTIONS, weight_polynomials(order, resolution))
    from_centre = np.arange(order)[:, None] + 1 - FRACTIONS - order / 2
    integral = (np.cos(k[:, None, None] * from_centre) * weights).sum(1) @ WEIGHTS / 2
    np.testing.assert_allclose(integral, window_transform(k, order, resolution), atol=2e-7)


@pytest.mark.parametrize("order", [6, 7, 8])
def test_it_is_more_accurate_than_the_b_spline(order):
    assert mesh_error(0.7, order, GaussianSplit(yukawa(0), 0.7)) < 0.6 * mesh_error(
        0.7, order, GaussianSplit(yukawa(0), 0.7), plain=True
    )
