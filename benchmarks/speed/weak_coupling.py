"""What the step does at Γ = 0.1: to the cost, to the energy, and to the rate at which collisions relax the stress."""

import numpy as np

from ocpflow.config.grid import PAPER_T_RUN
from ocpflow.engine.bench.timing import seconds_per_step, warmed_up
from ocpflow.engine.methods.simulation import Simulation
from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.model import units
from ocpflow.model.blocks import THERMO
from ocpflow.planning.defaults import make_settings

GAMMA, STEPS = 0.1, (0.02, 0.04, 0.06)
INTERVAL, FRAMES = 23.04, 2400  # the interval is a whole number of blocks at each step
SHORT_LAG, LONG_LAG, BATCHES = 2, 12, 20


def frames(run: Simulation) -> tuple[np.ndarray, np.ndarray]:
    """The total energy over the mean kinetic energy, and the velocities, once every INTERVAL."""
    thermo, velocities = [], []
    for _ in range(FRAMES):
        thermo.append([run.advance() for _ in range(round(INTERVAL / run.settings.block_interval))][-1].thermo)
        velocities.append(run.state().velocities)
    kinetic, potential = (np.array(thermo)[:, THERMO.index(name)] for name in ("kinetic_energy", "potential_energy"))
    return (kinetic + potential) / kinetic.mean(), np.array(velocities)


def walk(energy: np.ndarray) -> float:
    """The integrator's bounded error is the same at both lags, and a random walk grows with the lag."""
    near, far = (np.mean((energy[lag:] - energy[:-lag]) ** 2) for lag in (SHORT_LAG, LONG_LAG))
    return float(np.sqrt(max(far - near, 0) * PAPER_T_RUN / ((LONG_LAG - SHORT_LAG) * INTERVAL)))


def relaxation_rate(velocities: np.ndarray) -> tuple[float, float]:
    """How fast a particle forgets its own share of the shear stress, with the error. η* goes as its inverse."""
    squares = (velocities**2).sum(-1)
    kept = ((velocities[1:] * velocities[:-1]).sum(-1) ** 2 - squares[1:] * squares[:-1] / 3).mean(1)
    whole = (squares[1:] ** 2 + squares[:-1] ** 2).mean(1) / 3
    hotter = squares[1:].mean(1) / (3 * units.temperature(GAMMA))
    kept, whole, hotter = ([batch.mean() for batch in np.array_split(each, BATCHES)] for each in (kept, whole, hotter))
    rates = -np.log(np.divide(kept, whole)) / INTERVAL * np.power(hotter, 1.5)  # at the temperature that was asked for
    return rates.mean(), rates.std(ddof=1) / np.sqrt(BATCHES)


def main() -> None:
    print(
        "| dt | core-seconds for 83886/ω_p | walk of the energy in that time | relaxation rate |\n" + "|---" * 4 + "|"
    )
    runs = [warmed_up(make_settings(GAMMA, dt=dt), SerialComm()) for dt in STEPS]
    times = np.median([[seconds_per_step(run, 2) for run in runs] for _ in range(15)], axis=0)
    for run, dt, seconds in zip(runs, STEPS, times, strict=True):
        energy, velocities = frames(run)
        rate, error = relaxation_rate(velocities)
        cells = dt, f"{seconds * PAPER_T_RUN / dt:.0f}", f"{walk(energy):.2%}", f"{rate:.5f} ± {error / rate:.2%}"
        print("|", " | ".join(map(str, cells)), "|", flush=True)
