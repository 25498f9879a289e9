"""What the engine hands to the store after each block of steps. The constants here are part of the store's format."""

from dataclasses import dataclass, field

import numpy as np

PARTS = ("kin", "sr", "lr")
KINETIC, SHORT_RANGE, LONG_RANGE = range(3)  # places in PARTS
# The parts of the heat current: the kinetic and the potential energy that the particles carry, and the work that
# they do on each other.
HEAT_PARTS = ("kinetic", "potential", "virial")
COMPONENTS = ("xx", "yy", "zz", "xy", "xz", "yz")
PAIR_BINS = 400  # equal bins in r, from 0 to the cut-off
FLOW_SLABS = 20  # of the flow profile; reverse NEMD swaps momentum between slab 0 and slab FLOW_SLABS / 2
WAVE_SHELLS = 4  # a mixture records its partial S(k) at k = (2π/L) √n, for n from 1 to this
TRACERS = 128  # particles whose displacements are kept; all of them in a smaller system

THERMO = (
    "temperature",  # kT from half-step velocities over 3N - 3 degrees of freedom, mean over the block
    "kinetic_energy",  # this and the next three: at the block's last step
    "potential_energy",  # with the background
    "born_lr",  # the mesh's share of the potential sum rule: <σ_lr σ_pot> = kT <born_lr>
    "bond_order",  # Steinhardt's global Q6 over pairs nearer than 2.3 a
    "momentum_moved",  # x momentum swapped from slab 0 to the middle slab during the block
)


@dataclass(frozen=True)
class Block:
    """The measurements of `Settings.block_steps` production steps."""

    stress: np.ndarray  # (record_samples, PARTS, COMPONENTS), each at the end of its sample interval
    thermo: np.ndarray  # (THERMO,)
    pair_counts: np.ndarray  # (PAIR_BINS,) unordered pairs, images included, at the last step
    displacement: np.ndarray  # (min(N, TRACERS), 3) unwrapped, over the block
    # (FLOW_SLABS,) means over the block: v_x of slabs along z in reverse NEMD, v_z less the imposed flow in slabs
    # along y under shear, and zero in equilibrium MD.
    flow: np.ndarray
    # The rows of the other observables, by the names of their arrays.
    optional: dict[str, np.ndarray | float] = field(default_factory=dict)


@dataclass(frozen=True)
class Checkpoint:
    """All that a run needs to go on from the end of a block. Rows are in particle order."""

    blocks: int  # finished so far, those of equilibration included
    positions: np.ndarray  # (N, 3) float64
    velocities: np.ndarray  # (N, 3) float64
    scalars: dict[str, float] = field(default_factory=dict)  # a shear run's tilt, rate and thermostat friction
    remembered: dict[str, np.ndarray] = field(default_factory=dict)  # see `Observable.remembered`
