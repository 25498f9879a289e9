"""The state that a run was really in: its temperature, its energy and its structure."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model import units
from ocpflow.model.blocks import PAIR_BINS
from ocpflow.stats.green_kubo import MIN_SAMPLES, Estimate, error_of_mean

if TYPE_CHECKING:
    from ocpflow.store import StoredRun

TRACE_POINTS = 32
COARSE_BINS = 50
HELD_RECORDS = 8  # crystalline order counts once it lasts this long


@dataclass(frozen=True)
class Energy:
    """How the total energy changed during a run, in units of the mean kinetic energy."""

    drift: Estimate  # from the start to the end
    trace: np.ndarray  # means over equal stretches of the run, less the first


def temperature(run: "StoredRun") -> Estimate:
    """Return the run's mean kT, in m (a ω_p)²."""
    values = run.thermo("temperature")
    return Estimate(float(values.mean()), error_of_mean(values))


def energy(run: "StoredRun") -> Energy:
    """Fit the drift as a slope, since the end points alone would show the integrator's bounded fluctuation."""
    kinetic = run.thermo("kinetic_energy")
    total = (kinetic + run.thermo("potential_energy")) / kinetic.mean()
    trace = np.array([part.mean() for part in np.array_split(total, min(TRACE_POINTS, len(total)))])
    if len(total) == 1:
        return Energy(Estimate(0.0, math.nan), trace - trace[0])
    time = (np.arange(len(total)) + 0.5) / len(total) - 0.5
    total -= total.mean()
    drift = time @ total / (time @ time)
    fluctuation = np.diff(total).std() / math.sqrt(2)
    return Energy(Estimate(float(drift), fluctuation / math.sqrt(time @ time)), trace - trace[0])


def bond_order(run: "StoredRun") -> float:
    """Return the highest Q6 that the run held for several blocks on end."""
    return highest_held(run.thermo("bond_order"))


def highest_held(values: np.ndarray) -> float:
    """The highest running mean over several blocks of a series that has one value for each block."""
    width = min(HELD_RECORDS, len(values))
    return float(np.convolve(values, np.full(width, 1 / width), "valid").max())


def pair_edges(run: "StoredRun") -> np.ndarray:
    """Return the PAIR_BINS + 1 radii that bound the bins of the stored pair counts."""
    return np.linspace(0, run.solver.cutoff, PAIR_BINS + 1)


def pair_distribution(run: "StoredRun", bins: int = COARSE_BINS) -> tuple[np.ndarray, np.ndarray]:
    """Return r and g(r), each of shape (bins,), out to the cut-off. `bins` must divide PAIR_BINS."""
    counts = np.sum([block.sum(axis=0) for block in run.blocks("pair_counts")], axis=0)
    edges = pair_edges(run)[:: PAIR_BINS // bins]
    ideal = run.records * run.settings.particles / 2 * units.DENSITY * 4 * math.pi / 3 * np.diff(edges**3)
    return (edges[1:] + edges[:-1]) / 2, counts.reshape(bins, -1).sum(axis=1) / ideal


def too_few_samples(run: "StoredRun") -> InputError:
    """The error for a run from which no error bar can be had."""
    return InputError(
        f"{run.samples} stress samples of {run.path} are too few: extend the run to at least "
        f"t_run = {MIN_SAMPLES * run.settings.sample_interval:.6g}"
    )
