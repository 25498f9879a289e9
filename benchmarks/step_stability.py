"""The energy drift at the automatic time step, over the range of Γ and κ that ocpflow accepts.

Each state runs 64 particles for 15,000 steps. Usage: python benchmarks/step_stability.py [FIRST_STATE]
"""

import sys

import numpy as np

from ocpflow.engine.methods.start import start_simulation
from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.engine.tuning.tuner import tune
from ocpflow.errors import RunError
from ocpflow.model.blocks import THERMO
from ocpflow.planning.defaults import make_settings

BLOCKS = 80
STATES = [(gamma, kappa, {}) for kappa in (3, 4, 6, 10) for gamma in (1e-4, 1, 30, 200, 500, 3000, 1e6)]
STATES += [(1e-4, 0, {}), (1e6, 0, {}), (1, 0, {"core_radius": 0.1}), (5, 2, {"core_radius": 0.3})]
STATES += [(20, 0, {"mesh_every": 10})]
MIXTURES = [
    "charge=1,mass=1,fraction=0.7;charge=4,mass=20,fraction=0.3",
    "charge=1,mass=1,fraction=0.97;charge=30,mass=65,fraction=0.03",
    "charge=1,mass=1,fraction=0.1;charge=30,mass=65,fraction=0.9",
    "charge=1,mass=1,fraction=0.5;charge=1,mass=100,fraction=0.5",
    "charge=1,mass=10,fraction=0.9;charge=10,mass=1,fraction=0.1",
]
STATES += [
    (*state, {"species": each}) for each in MIXTURES for state in ((1, 0), (20, 0), (100, 0), (150, 1), (100, 3))
]


def drift(gamma: float, kappa: float, **chosen: float | str) -> str:
    """The step, and the change of the mean energy from the first half to the second, over the kinetic energy."""
    first = make_settings(gamma, kappa, particles=64, **chosen)
    settings = make_settings(gamma, kappa, particles=64, t_eq=10 * first.block_interval, **chosen)
    simulation = start_simulation(settings, tune(settings, 1), SerialComm())
    try:
        blocks = [simulation.advance() for _ in range(settings.equilibration_blocks + BLOCKS)][-BLOCKS:]
    except RunError:
        return f"dt {settings.dt:<8g} blew up"
    thermo = dict(zip(THERMO, np.array([block.thermo for block in blocks if block]).T, strict=True))
    early, late = (thermo["kinetic_energy"] + thermo["potential_energy"]).reshape(2, -1).mean(1)
    return (
        f"dt {settings.dt:<8g} core {settings.core_radius:<4g} {(late - early) / thermo['kinetic_energy'].mean():+.1e}"
    )


if __name__ == "__main__":
    for gamma, kappa, chosen in STATES[int(sys.argv[1]) if sys.argv[1:] else 0 :]:
        print(f"Γ {gamma:<7g} κ {kappa:<3g}", drift(gamma, kappa, **chosen), chosen or "", flush=True)
