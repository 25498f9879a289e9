"""A uniform gas of non-relativistic electrons with Dirac's exchange, in Hartree atomic units.

Its state is the degeneracy, which is the chemical potential without exchange, over kT.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

_STATES = math.sqrt(2) / math.pi**2  # n = this × (kT)^1.5 × the Fermi integral
_EDGE = 30  # in kT: the width of the Fermi edge
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)
_TABLE = np.linspace(-5, 35, 2001)  # of asinh(degeneracy), in which ln n is nearly straight at both ends


class Gas(NamedTuple):
    """The density and the chemical potential with exchange, each with its derivative by the degeneracy."""

    density: np.ndarray
    density_slope: np.ndarray
    chemical_potential: np.ndarray
    chemical_slope: np.ndarray

    @property
    def compressibility(self) -> np.ndarray:
        """∂n/∂μ."""
        return self.density_slope / self.chemical_slope


def gas(degeneracy: np.ndarray, kT: float, exchange: bool) -> Gas:
    """The gas at each degeneracy."""
    place, log_integral = np.arcsinh(degeneracy), _log_fermi_integral()
    density = _STATES * kT**1.5 * np.exp(log_integral(place))
    log_slope = log_integral(place, 1) / np.hypot(1, degeneracy)
    dirac = -np.cbrt(3 / math.pi * density) * exchange
    return Gas(density, density * log_slope, kT * degeneracy + dirac, kT + dirac * log_slope / 3)


def degeneracy_at(density: float, kT: float) -> np.ndarray:
    """The inverse of `gas`."""
    wanted, log_integral = math.log(density / (_STATES * kT**1.5)), _log_fermi_integral()
    guess = np.sinh(np.interp(wanted, log_integral.c[-1], _TABLE[:-1]))
    near = gas(guess, kT, exchange=False)
    return np.asarray(guess + (density - near.density) / near.density_slope)


def density_below(degeneracy: np.ndarray, top: np.ndarray, kT: float) -> np.ndarray:
    """The density of the electrons whose kinetic energy is less than `top` × kT."""
    return _STATES * kT**1.5 * _fermi_integral(degeneracy, top)


def _fermi_integral(degeneracy: np.ndarray, top: np.ndarray | float) -> np.ndarray:
    """∫ √y dy/(1 + exp(y − degeneracy)) from 0 to `top`, in panels that meet at the Fermi edge."""
    edge = np.maximum(degeneracy, 0)
    ends = np.sqrt(np.minimum([0 * edge, np.maximum(edge - _EDGE, 0), edge, edge + _EDGE], top))[..., None]
    half_widths = np.diff(ends, axis=0) / 2
    root = ends[:-1] + half_widths * (1 + _NODES)
    occupation = 1 / (1 + np.exp(np.clip(root**2 - degeneracy[:, None], -300, 300)))
    return np.asarray((2 * root**2 * occupation * half_widths * _WEIGHTS).sum((0, 2)))


@cache
def _log_fermi_integral() -> CubicSpline:
    return CubicSpline(_TABLE, np.log(_fermi_integral(np.sinh(_TABLE), np.inf)))
