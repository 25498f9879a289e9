"""The shear stress is drawn from a known correlation, whose tail is or is not beyond the estimator."""

import numpy as np

from ocpflow.stats.spectrum import Spectrum
from ocpflow.stats.synthetic import Signal
from ocpflow.transport.coefficients.shear_stress import shear_statistics
from ocpflow.transport.equilibrium import shear_flags


def share_flagged(correlation):
    signal, rng = Signal(correlation, 2**14), np.random.default_rng(0)
    spectra = (Spectrum.of_series(signal.draw(5, rng), 1.0) for _ in range(20))
    return np.mean(["slow tail:" in " ".join(shear_flags(shear_statistics(each, 3.0))) for each in spectra])


def test_a_heavy_tail_is_mostly_flagged_and_an_exponential_is_not():
    assert share_flagged(lambda t: (1 + t / 3) ** -1.15) > 0.5
    assert share_flagged(lambda t: np.exp(-t / 5)) <= 0.05
