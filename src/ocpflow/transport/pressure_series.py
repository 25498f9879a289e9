"""The viscosity of another code's pressure series."""

import numpy as np

from ocpflow.errors import InputError
from ocpflow.stats.green_kubo import MIN_SAMPLES
from ocpflow.stats.spectrum import MAX_ROWS, Spectrum, block_means
from ocpflow.transport.shear_stress import ShearStatistics, shear_components, shear_statistics


def analyse_pressure(pressure: np.ndarray, interval: float, factor: float) -> ShearStatistics:
    """`pressure` has the columns xx yy zz xy xz yz, or shear components alone. `factor` is V/kT."""
    if len(pressure) < MIN_SAMPLES:
        raise InputError(f"{len(pressure)} rows of pressure are too few: at least {MIN_SAMPLES} are needed")
    blocks = (pressure[start : start + MAX_ROWS] for start in range(0, len(pressure), MAX_ROWS))
    means, width = block_means(blocks, len(pressure))
    shear = shear_components(means) if means.shape[1] == 6 else means
    if (shear == shear[0]).all():
        raise InputError("the shear stress never changes, so it holds no viscosity")
    scale = float(np.abs(shear).max())
    return shear_statistics(Spectrum.of_series(shear / scale, interval * width), factor * scale * scale)
