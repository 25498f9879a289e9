"""Reduces a series of benchmarks/lammps/in.equilibrium to λ*, for `heat_and_bulk.py` to compare with.

python -m benchmarks.transport.lammps_heat SERIES KAPPA PARTICLES DT

It writes results/reference/transport_checks/lammps/kKAPPA.json.
"""

import json
import sys
from pathlib import Path

import numpy as np

from calibration.shipped import TRANSPORT_CHECKS
from ocpflow.stats.green_kubo import integral
from ocpflow.stats.spectrum import Spectrum

STEP, TEMPERATURE, HEAT_CURRENT = 0, 1, slice(8, 11)  # columns of the series


def main(path: Path, kappa: float, particles: int, dt: float) -> None:
    rows = np.loadtxt(path)
    interval, temperature = dt * (rows[1, STEP] - rows[0, STEP]), rows[:, TEMPERATURE]
    spectrum = Spectrum.of_series(rows[:, HEAT_CURRENT] / (temperature.mean() * np.sqrt(particles)), interval)
    found = integral(spectrum)
    first, *_, last = (1 / (3 * part.mean()) for part in np.array_split(temperature, 10))
    entries = {
        "format": 1,
        "kappa": kappa,
        "particles": particles,
        "dt": dt,
        "t_run": round(spectrum.duration),
        "gamma_measured": 1 / (3 * temperature.mean()),
        "gamma_first_tenth": first,
        "gamma_last_tenth": last,
        "thermal_conductivity": found.value,
        "thermal_conductivity_error": found.error,
        "spectrum": spectrum.summary(),
    }
    (TRANSPORT_CHECKS / "lammps").mkdir(parents=True, exist_ok=True)
    (TRANSPORT_CHECKS / "lammps" / f"k{kappa:g}.json").write_text(json.dumps(entries) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]), float(sys.argv[2]), int(sys.argv[3]), float(sys.argv[4]))
