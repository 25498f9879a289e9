"""The viscosity of another code's pressure series."""

import math
from dataclasses import dataclass

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model.flag import Flag, raised
from ocpflow.readers.pressure import Pressure
from ocpflow.stats.green_kubo import MIN_SAMPLES
from ocpflow.stats.spectrum import MAX_ROWS, Spectrum, block_means
from ocpflow.transport.coefficients.shear_stress import ShearStatistics, shear_components, shear_statistics
from ocpflow.transport.equilibrium import shear_flags
from ocpflow.transport.external import series_flags


@dataclass(frozen=True)
class FileViscosity:
    """The statistics of the first `rows` rows of a file, with the flags and notices of both reading and analysis."""

    shear: ShearStatistics
    rows: int
    flags: tuple[Flag, ...]
    notices: tuple[str, ...]


def analyse_file(pressure: Pressure) -> FileViscosity:
    """Find the viscosity of a file's series, leaving out a blow-up at its end, and check that the series suits."""
    series = _shear_of(pressure.values)
    rows = series_flags.rows_before_blow_up(series)
    if rows < min(MIN_SAMPLES, len(series)):
        raise InputError(f"the run blew up at {pressure.locate(rows)}, which leaves too few rows")
    blow_up = series_flags.blow_up(rows, len(series), pressure.locate)
    series = series[:rows]
    shear = analyse_pressure(series, pressure.interval, pressure.scale)
    if not 0 < shear.viscosity.value < math.inf:
        raise InputError("the viscosity is out of the range of numbers: check --volume and --temperature")

    # A spike or coarse digits also decorrelate the rows, so only the first cause is named.
    fault = (
        series_flags.coarse_digits(series)
        or series_flags.not_stationary(series, pressure.locate)
        or series_flags.repeated_rows(series)
    )
    notices = pressure.notices
    if not fault and not pressure.averaged:
        correlation = series_flags.unresolved_decay(series, pressure.interval, shear.viscosity.value / pressure.scale)
        if correlation is not None and pressure.averaged is None:
            notices += (series_flags.means_assumed(correlation),)
        elif correlation is not None:
            fault = series_flags.sparse_rows(correlation)
    return FileViscosity(shear, rows, raised(*pressure.flags, blow_up, fault, *shear_flags(shear)), notices)


def analyse_pressure(pressure: np.ndarray, interval: float, factor: float) -> ShearStatistics:
    """Estimate η = factor × ∫⟨P_xy(t) P_xy(0)⟩ dt, where `factor` is V/kT and the rows are `interval` apart.

    `pressure` is (rows, 6) with the columns xx yy zz xy xz yz, or has shear components alone.
    """
    if len(pressure) < MIN_SAMPLES:
        raise InputError(f"{len(pressure)} rows of pressure are too few: at least {MIN_SAMPLES} are needed")
    blocks = (pressure[start : start + MAX_ROWS] for start in range(0, len(pressure), MAX_ROWS))
    means, width = block_means(blocks, len(pressure))
    shear = _shear_of(means)
    if (shear == shear[0]).all():
        raise InputError("the shear stress never changes, so it holds no viscosity")
    scale = float(np.abs(shear).max())
    return shear_statistics(Spectrum.of_series(shear / scale, interval * width), factor * scale * scale)


def _shear_of(pressure: np.ndarray) -> np.ndarray:
    return shear_components(pressure) if pressure.shape[1] == 6 else pressure
