"""Whether a run's samples lie close enough together for the Green-Kubo integral of a current.

A sum over samples that are Δ apart holds the power at every multiple of the frequency 2π/Δ as well as that at zero.
Collisions that are over within Δ have such power, so they make the integral too high.
calibration/sampling.py measures that excess on densely sampled runs, and tests both functions here on it.
"""

import math

import numpy as np
from scipy.special import lambertw

from ocpflow.data.calibrated import calibration
from ocpflow.model import units
from ocpflow.model.collisions import collision_screening
from ocpflow.planning.similar_plasmas import rounded
from ocpflow.stats.spectrum import Spectrum

# Sampling adds about 1% to the potential part of η* at either of these intervals.
COLLISION_SHARE: float = calibration("sampling")["collision_share"]  # of the duration of a collision
VIBRATION_INTERVAL: float = calibration("sampling")["vibration_interval"]  # in 1/ω_p at κ = 0; screening lengthens it


def collision_time(gamma: float, kappa: float) -> float:
    """Return the time in which a thermal particle crosses the steep part of another's potential, in 1/ω_p.

    The potential Γ exp(-kr)/r falls to kT at r₀, and changes there over a length r₀/(1 + k r₀).
    """
    screening = float(collision_screening(gamma, kappa))
    approach = float(lambertw(gamma * screening).real) / screening
    return approach / (1 + screening * approach) / math.sqrt(units.temperature(gamma))


def longest_interval(gamma: float, kappa: float) -> float:
    """Return the longest sample interval that resolves the potential stress, rounded to two digits."""
    return rounded(
        min(COLLISION_SHARE * collision_time(gamma, kappa), VIBRATION_INTERVAL / units.einstein_ratio(kappa))
    )


def aliased_power(spectrum: Spectrum) -> float:
    """Estimate how much the sampling has added to a spectrum at zero frequency.

    If the true spectrum falls as a power of ω from half the Nyquist frequency on, then the excess is
    S_N²/(2 S_½ - S_N), whatever the power, with S_N and S_½ the sampled spectrum at that frequency and at its half.
    Real spectra fall ever faster, so this tends to overstate it. A flat spectrum gives all of itself.
    """
    frequency = np.linspace(0, 1, len(spectrum.power))
    at_half = float(spectrum.power[abs(frequency - 0.5) <= 0.1].mean())
    at_nyquist = float(spectrum.power[frequency >= 0.8].mean())
    return at_nyquist**2 / (2 * at_half - at_nyquist) if at_half > at_nyquist else at_nyquist
