"""Everything that decides a trajectory, as plain records that a store keeps in its attributes."""

import math
from dataclasses import dataclass

SHORTEST_CUTOFF = 2.3  # the pair list also supplies the nearest neighbours, for the bond order
SMALLEST_MESH = 8
ORDERS = range(4, 9)


@dataclass(frozen=True)
class Settings:
    """One run, apart from its length. Build it with `ocpflow.model.defaults.make_settings`."""

    gamma: float
    kappa: float
    particles: int
    seed: int
    dt: float
    t_eq: float
    sample_steps: int  # steps from one stress sample to the next
    record_samples: int  # samples in a record, the unit in which a run advances and is checkpointed
    tolerance: float  # on the rms force error
    core_radius: float  # pairs nearer than this take short steps; 0 is plain velocity Verlet
    mesh_every: int  # steps from one mesh force to the next; divides sample_steps
    swap_samples: int  # samples from one reverse-NEMD momentum swap to the next; 0 is equilibrium MD
    # The tuner picks whichever of these are None.
    alpha: float | None = None
    cutoff: float | None = None
    mesh: int | None = None
    order: int | None = None
    skin: float | None = None

    @property
    def sample_interval(self) -> float:
        return self.dt * self.sample_steps

    @property
    def block_steps(self) -> int:
        return self.sample_steps * self.record_samples

    @property
    def record_interval(self) -> float:
        return self.dt * self.block_steps

    @property
    def equilibration_blocks(self) -> int:
        return self.blocks_in(self.t_eq)

    def samples_in(self, duration: float) -> int:
        """The fewest samples that last for `duration`, and at least one."""
        return max(1, math.ceil(duration / self.sample_interval * (1 - 1e-12)))

    def blocks_in(self, duration: float) -> int:
        """The fewest whole records that last for `duration`."""
        return math.ceil(self.samples_in(duration) / self.record_samples) if duration else 0


@dataclass(frozen=True)
class P3MParameters:
    """The tuner's choice. With no mesh, `alpha`, `mesh` and `order` are 0."""

    alpha: float  # Ewald splitting parameter
    cutoff: float
    mesh: int  # points along an edge
    order: int  # of the B-splines
    skin: float  # 0 rebuilds the pair list at every step
    force_error: float  # rms, measured against a converged sum
