"""Make the fixed-rate runs from which `shear_response` derives its priors.

`python -m calibration.shear_ladders STUDY...` appends a row to ladders.csv for each run that it lacks. The studies are
step, rate, size and thermostat. Each run's length follows from the error that is wanted of it.
"""

import csv
import sys
import time
import zlib
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from calibration.shipped import REFERENCE
from ocpflow.engine.methods.start import start_simulation
from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.engine.tuning.tuner import tune
from ocpflow.model.blocks import COMPONENTS, THERMO
from ocpflow.planning.defaults import make_settings
from ocpflow.planning.shear import scales as shear_scales
from ocpflow.stats.green_kubo import error_of_mean

TABLE = REFERENCE / "shear_calibration" / "ladders.csv"
KEYS = ["study", "kappa", "gamma", "particles", "stress", "step_factor", "thermostat_time"]
MEASURED = ["shear_rate", "dt", "t_run", "eta", "eta_error", "temperature_ratio", "core_seconds"]

# (κ, Γ): the relative error wanted at W = 0.2. It is larger where a given error costs more.
STATES = {
    (0, 20): 0.0022,
    (2, 62): 0.0022,
    (0, 1): 0.0045,
    (2, 2): 0.004,
    (0, 100): 0.005,
    (2, 202): 0.004,
    (0, 175): 0.008,
    (2, 402): 0.007,
}


def runs(study: str) -> Iterator[tuple[float, float, int, float, float, float, float]]:
    """κ, Γ, N, the rough W, the factor on dt, the thermostat's time, and the relative error wanted."""
    for (kappa, gamma), error in STATES.items():
        if study == "step":
            yield from ((kappa, gamma, 1000, 0.6, factor, 0, 0.45 * error) for factor in (1, 0.5))
        if study == "rate":
            for stress in (0.05, 0.08, 0.125, 0.2, 0.3, 0.45, 0.7)[1 if error > 0.0045 else 0 :]:
                yield kappa, gamma, 4000, stress, 1, 0, error * (0.2 / stress) ** 0.75
        if study == "size" and gamma not in (100, 202):
            yield from ((kappa, gamma, size, 0.3, 1, 0, 0.9 * error) for size in (250, 500, 1000, 16000))
    if study == "size":
        yield from ((0, 0.1, size, 0.45, 1, 0, 0.008) for size in (125, 250, 500, 2000))  # these run away
    if study == "thermostat":
        for kappa, gamma in (0, 20), (2, 62):
            yield from ((kappa, gamma, 1000, 0.3, 1, response, 0.002) for response in (0, 2, 20))


def measure(key: tuple, error: float) -> tuple[float, ...]:
    """The MEASURED columns of the run with these KEYS."""
    _, kappa, gamma, particles, stress, step_factor, thermostat_time = key
    rate = float(f"{stress / shear_scales.viscous_time(gamma, kappa):.2g}")
    seed = zlib.crc32(repr(key).encode())
    settings = make_settings(
        gamma, kappa, method="shear", shear_rate=rate, particles=particles, thermostat_time=thermostat_time, seed=seed
    )
    settings = replace(settings, dt=step_factor * settings.dt)
    simulation = start_simulation(settings, tune(settings, 1), SerialComm())
    for _ in range(settings.equilibration_blocks):
        simulation.advance()
    start, etas, temperatures = time.process_time(), [], []
    for _ in range(settings.blocks_in(shear_scales.length_for(settings, error))):
        block = simulation.advance()
        assert block
        etas.append(-block.stress[:, :, COMPONENTS.index("yz")].sum(1) / (particles * rate))
        temperatures.append(3 * gamma * block.thermo[THERMO.index("temperature")])
    eta, seconds = np.concatenate(etas), time.process_time() - start
    t_run = len(eta) * settings.sample_interval
    return rate, settings.dt, t_run, eta.mean(), error_of_mean(eta), float(np.mean(temperatures)), round(seconds, 1)


def main(studies: list[str]) -> None:
    if not TABLE.exists():
        TABLE.parent.mkdir(parents=True, exist_ok=True)
        TABLE.write_text(",".join(KEYS + MEASURED) + "\n")
    done = {tuple(row[: len(KEYS)]) for row in csv.reader(TABLE.read_text().splitlines())}
    for study in studies:
        for *state, error in runs(study):
            key = (study, *state)
            if tuple(map(str, key)) not in done:
                row = [*key, *(f"{value:.6g}" for value in measure(key, error))]
                with TABLE.open("a") as table:
                    print(*row, sep=",", file=table)


if __name__ == "__main__":
    main(sys.argv[1:])
