"""Chapman-Enskog theory for a Coulomb mixture, at the limits where its answer is known."""

import numpy as np
import pytest

from ocpflow.theory.mixing_rule import average_ion_miss, gas_ratio


@pytest.mark.parametrize("quantity", ["eta", "diffusion", "thermal_conductivity"])
def test_identical_species_are_their_own_average(quantity):
    alike = np.array([0.2, 0.3, 0.5]), np.full(3, 12.0), np.full((4, 3), 6.0)
    assert gas_ratio(quantity, *alike) == pytest.approx(np.ones(4))
    assert average_ion_miss(quantity, *alike) == pytest.approx(np.full(4, 0.1))


@pytest.mark.parametrize(("quantity", "scattering"), [("eta", 2**0.5), ("thermal_conductivity", 13 / 8 * 2**0.5)])
def test_a_trace_of_heavy_ions_scatters_as_ions_scatter_electrons(quantity, scattering):
    """In Braginskii's first approximation for electrons, η ∝ 1/(1 + √2 Z) and λ ∝ 1/(√2 + 13 Z/4).

    Z is the heavy ions' Σ x Z², here 1. They are too few to change the mean charge or the mean mass.
    """
    ratio = gas_ratio(quantity, np.array([1, 1e-12]), np.array([1, 1e6]), np.array([1, 1e6]))
    assert ratio == pytest.approx(1 / (1 + scattering), rel=1e-4)
