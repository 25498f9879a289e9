"""The shear stress is drawn from a known correlation, whose tail is or is not beyond the estimator."""

import numpy as np

from ocpflow.stats.spectrum import Spectrum
from ocpflow.stats.synthetic import Signal
from ocpflow.transport.shear_stress import shear_statistics
from ocpflow.transport.viscosity import shear_flags


def flag_names(correlation):
    stress = Signal(correlation, 2**16).draw(5, np.random.default_rng(0))
    return [flag.split(":")[0] for flag in shear_flags(shear_statistics(Spectrum.of_series(stress, 1.0), 3.0))]


def test_a_heavy_tail_is_flagged_and_an_exponential_is_not():
    assert "slow tail" in flag_names(lambda t: (1 + t / 3) ** -1.15)
    assert flag_names(lambda t: np.exp(-t / 5)) == []
