"""Stores of known viscosity that satisfy every check, until a test spoils one."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ocpflow.model.blocks import FLOW_SLABS, PAIR_BINS, THERMO, TRACERS, Block
from ocpflow.model.settings import Settings
from ocpflow.model.solver import P3MParameters
from ocpflow.planning.defaults import make_settings
from ocpflow.stats.synthetic import Signal
from ocpflow.store import open_run, write_run

PARTICLES, GAMMA = 500, 10.0
KT = 1 / (3 * GAMMA)
SETTINGS = replace(
    make_settings(GAMMA, particles=PARTICLES), dt=0.25, sample_steps=2, record_samples=64, spreading=False
)
SOLVER = P3MParameters(alpha=0.64, cutoff=4.0, mesh=16, order=6, skin=0.3, force_error=1e-4)
KINETIC_TIME, POTENTIAL_TIME = 3.0, 1.5
# Each part has J(0) = N (kT)² and decays exponentially, so its η* is kT τ.
ETA_KINETIC, ETA_POTENTIAL = KT * KINETIC_TIME, KT * POTENTIAL_TIME
ETA = ETA_KINETIC + ETA_POTENTIAL
DIFFUSION = 0.1
THERMAL_CONDUCTIVITY, HEAT_TIME = 0.5, 4.0
BULK_VISCOSITY, PRESSURE_TIME = 0.002, 2.5


def exponential(time, samples, components, rng):
    return Signal(lambda t: np.exp(-t / time), samples).draw(components, rng)


def as_tensor(shear):
    xy, xz, yz, a, b = shear.T
    return np.stack([a - b / math.sqrt(3), -a - b / math.sqrt(3), 2 * b / math.sqrt(3), xy, xz, yz], axis=1)


@dataclass
class MadeUp:
    settings: Settings
    stress: np.ndarray
    thermo: dict[str, np.ndarray]
    displacement: np.ndarray
    flow: np.ndarray
    heat_current: np.ndarray | None = None

    def store(self, path):
        stress = self.stress.reshape(len(self.flow), -1, 3, 6)
        thermo = np.transpose([self.thermo[name] for name in THERMO])
        rows = zip(stress, thermo, self.displacement, self.flow, strict=True)
        blocks = [Block(s, t, np.zeros(PAIR_BINS, int), d, f) for s, t, d, f in rows]
        if self.heat_current is not None:
            for block, current in zip(blocks, np.split(self.heat_current, len(blocks)), strict=True):
                block.optional["heat_current"] = current
        write_run(path, self.settings, SOLVER, blocks)
        return open_run(path)


def made_up(records=300, seed=0, kt=KT):
    rng = np.random.default_rng(seed)
    samples, interval = records * SETTINGS.record_samples, SETTINGS.sample_interval
    stress = np.zeros((samples, 3, 6))
    for part, time in ((0, KINETIC_TIME), (2, POTENTIAL_TIME)):
        stress[:, part] = as_tensor(exponential(time / interval, samples, 5, rng)) * math.sqrt(PARTICLES) * kt
    stress[:, 0, :3] += (PARTICLES - 1) * kt
    values = (kt, 1.5 * (PARTICLES - 1) * kt, -100.0, PARTICLES * kt, 0.02, 0.0)
    thermo = {name: np.full(records, value) for name, value in zip(THERMO, values, strict=True)}
    steps = rng.normal(0, math.sqrt(2 * DIFFUSION * SETTINGS.block_interval), (records, TRACERS, 3))
    return MadeUp(SETTINGS, stress, thermo, steps, np.zeros((records, FLOW_SLABS)))


def made_up_with_currents(kappa=0.0):
    """Adds a heat current and a fluctuating pressure, each with one exponential decay."""
    run, rng = made_up(), np.random.default_rng(7)
    run.settings = replace(SETTINGS, heat_current=True, kappa=kappa)
    samples, interval = len(run.stress), SETTINGS.sample_interval
    current = exponential(HEAT_TIME / interval, samples, 3, rng) * KT
    current *= math.sqrt(PARTICLES * THERMAL_CONDUCTIVITY / HEAT_TIME)
    run.heat_current = current[:, None] * np.array([0.5, -0.25, 0.75])[:, None]
    pressure = exponential(PRESSURE_TIME / interval, samples, 1, rng)
    pressure *= math.sqrt(PARTICLES * KT * BULK_VISCOSITY / PRESSURE_TIME)
    # As in the Coulomb plasma at constant energy, the virial takes back half of the kinetic part.
    run.stress[:, 0, :3] += 2 * pressure
    run.stress[:, 2, :3] -= pressure
    return run


def made_up_flow(eta=0.08, shear_rate=0.01, records=600, seed=0):
    """Reverse NEMD: the triangular profile that Newton's law of viscosity gives, with correlated noise."""
    run, rng = made_up(records), np.random.default_rng(seed)
    run.settings = replace(SETTINGS, swap_samples=8, method="reverse-nemd")
    density = 3 / (4 * math.pi)
    box = (PARTICLES / density) ** (1 / 3)
    z = np.arange(FLOW_SLABS) * box / FLOW_SLABS
    profile = shear_rate * (box / 4 - abs(z - box / 2))
    run.flow = profile + 0.01 * exponential(2.0, records, FLOW_SLABS, rng)
    moved = 2 * box**2 * SETTINGS.block_interval * eta * density * shear_rate
    run.thermo["momentum_moved"] = moved * (1 + 0.1 * rng.standard_normal(records))
    run.thermo["temperature"] += profile.var() / 3
    return run
