"""What the engine hands to the store. Imports neither the engine nor MPI."""

from dataclasses import dataclass

import numpy as np

PARTS = ("kin", "sr", "lr")
COMPONENTS = ("xx", "yy", "zz", "xy", "xz", "yz")
PAIR_BINS = 400  # equal bins in r, from 0 to the cut-off
FLOW_SLABS = 20  # along z; reverse NEMD swaps momentum between slab 0 and slab FLOW_SLABS / 2
TRACERS = 128  # particles whose displacements are kept; all of them in a smaller system

THERMO = (
    "temperature",  # kT from half-step velocities over 3N - 3 degrees of freedom, mean over the record
    "kinetic_energy",  # this and the next three: at the record's last step
    "potential_energy",  # with the background
    "born_lr",  # the mesh's share of the potential sum rule: <σ_lr σ_pot> = kT <born_lr>
    "bond_order",  # Steinhardt's global Q6 over pairs nearer than 2.3 a
    "momentum_moved",  # x momentum swapped from slab 0 to the middle slab during the record
)


@dataclass(frozen=True)
class Block:
    """The measurements of `Settings.block_steps` production steps."""

    stress: np.ndarray  # (record_samples, PARTS, COMPONENTS), each at the end of its sample interval
    thermo: np.ndarray  # (THERMO,)
    pair_counts: np.ndarray  # (PAIR_BINS,) unordered pairs, images included, at the last step
    displacement: np.ndarray  # (min(N, TRACERS), 3) unwrapped, over the record
    flow: np.ndarray  # (FLOW_SLABS,) mean v_x of each slab over the record; zero in equilibrium MD


@dataclass(frozen=True)
class State:
    """All that a run needs to go on from the end of a record. Rows are in particle order."""

    records: int  # finished so far, those of equilibration included
    positions: np.ndarray  # (N, 3) float64
    velocities: np.ndarray  # (N, 3) float64
