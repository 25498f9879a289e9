"""Measure the heat that each run's longest sound wave really carries, against mode-coupling theory.

python -m calibration.sound_heat FOLDER...

Each FOLDER is a campaign that still has its stores: results/reference and results/reference/boxes. Taking a wave's
current out of the heat current lowers the power at low frequency by that wave's true part, which the theory says is a
Lorentzian of height (dω/dk)²/(6γN) and half width 2γ. `sound` turns the table of these ratios into the doubt about λ*.
"""

import math
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from calibration import shipped
from ocpflow.model import units
from ocpflow.model.waves import shell_vectors, shells_of
from ocpflow.stats.green_kubo import Estimate
from ocpflow.stats.spectrum import Spectrum
from ocpflow.store import StoredRun, open_run
from ocpflow.transport.coefficients.sound import fitted_sound, heat_currents, heat_of_sound
from ocpflow.transport.result import Result

TABLE = shipped.REFERENCE / "boxes" / "sound_heat.csv"


def lost_power(whole: np.ndarray, part: np.ndarray, interval: float, rate: float) -> Estimate:
    """The height of the Lorentzian that `whole` loses with `part`, from the frequencies below its half width `rate`."""
    before, after = (Spectrum.of_series(each, interval).power for each in (whole, whole - part))
    omega = 2 * np.pi * np.fft.rfftfreq(len(whole), interval)
    low = (omega > 0) & (omega < rate)
    heights = (before - after)[low] * (1 + (omega[low] / rate) ** 2)
    return Estimate(float(heights.mean()), float(heights.std()) / math.sqrt(len(heights)))


def over_theory(run: StoredRun, result: Result) -> Estimate:
    """For the longest wave, with its measured damping."""
    settings, k, damping = run.settings, np.array(result.sound_wave_numbers[:1]), result.sound_dampings[0]
    model = fitted_sound(settings, vars(result), result.spectra["eta"]).sound
    whole, part = (np.concatenate(list(stream)) for stream in (heat_currents(run), heat_of_sound(run, model, k)))
    found = lost_power(whole, part, settings.heat_samples * settings.sample_interval, 2 * damping)
    waves = 2 * len(shell_vectors(shells_of(k, settings.particles)[0]))
    theory = waves * model.group_velocity(k)[0] ** 2 * units.temperature(result.gamma_measured) ** 2 / (6 * damping)
    return Estimate(found.value / theory, found.error / theory)


def main(folders: list[Path]) -> None:
    rows = []
    for path in (path for folder in folders for path in sorted(folder.glob("viscosity/*.json"))):
        result = Result.load(path)
        if (settings := result.settings).kappa and result.sound_wave_numbers and settings.heat_current:
            run = open_run(shipped.store_of(path.parents[1], path.stem), result.t_run)
            ratio = over_theory(run, result)
            rows.append(
                (
                    settings.kappa,
                    settings.gamma,
                    settings.particles,
                    result.sound_wave_numbers[0],
                    ratio.value,
                    ratio.error,
                )
            )
    table = pd.DataFrame(sorted(rows), columns=["kappa", "gamma", "particles", "k", "ratio", "ratio_error"])
    table.to_csv(TABLE, index=False, float_format="%.4g")


if __name__ == "__main__":
    main([Path(each) for each in sys.argv[1:]])
