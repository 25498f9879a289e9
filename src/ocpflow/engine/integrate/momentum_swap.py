"""Reverse non-equilibrium MD: Müller-Plathe, Phys. Rev. E 59, 4894 (1999)."""

import numpy as np

from ocpflow.engine.jit.compiled import kernel
from ocpflow.engine.particles import Particles
from ocpflow.model.blocks import FLOW_SLABS


@kernel
def add_flow(x: np.ndarray, v: np.ndarray, box: float, sums: np.ndarray) -> None:
    """Add Σ v_x and the particle count of each slab to the two rows of `sums`."""
    for i in range(len(x)):
        slab = int(np.floor(x[i, 2] * (FLOW_SLABS / box))) % FLOW_SLABS
        sums[0, slab] += v[i, 0]
        sums[1, slab] += 1


def swap_momentum(ions: Particles) -> float:
    """Trade the highest v_x of slab 0 for the lowest of the middle slab. Returns the momentum moved."""
    slabs = np.floor(ions.x[:, 2] * (FLOW_SLABS / ions.box.length)).astype(np.intp) % FLOW_SLABS
    candidates = []
    for slab, sign in ((0, 1), (FLOW_SLABS // 2, -1)):
        members = np.flatnonzero(slabs == slab)
        row = members[np.argmax(sign * ions.v[members, 0])] if len(members) else -1
        candidates.append((sign * ions.v[row, 0] if len(members) else -np.inf, ions.comm.rank, row))
    givers, takers = zip(*ions.comm.allgather(candidates), strict=True)
    (highest, giver_rank, giver), (negated_lowest, taker_rank, taker) = max(givers), max(takers)
    if giver < 0 or taker < 0:
        return 0.0
    if giver_rank == ions.comm.rank:
        ions.v[giver, 0] = -negated_lowest
    if taker_rank == ions.comm.rank:
        ions.v[taker, 0] = highest
    return float(highest + negated_lowest)
