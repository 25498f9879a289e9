"""How a run's forces are computed."""

from dataclasses import asdict, dataclass, field
from typing import Any

from ocpflow.model.stored import since, without_defaults

SHORTEST_CUTOFF = 2.3  # the pair list also supplies the nearest neighbours, for the bond order
SMALLEST_MESH = 8
ORDERS = range(4, 9)


@dataclass(frozen=True)
class P3MParameters:
    """The tuner's choice, stored under the name `solver`. With no mesh, `alpha`, `mesh` and `order` are 0."""

    alpha: float  # Ewald splitting parameter; with the optimised split, it only shapes the window
    cutoff: float
    mesh: int  # points along an edge
    order: int  # mesh points along each axis that a particle is spread over
    skin: float  # 0 rebuilds the pair list at every step
    force_error: float  # rms, measured against a converged sum
    # Those of the optimised split. Without them the split is the Gaussian one.
    coefficients: tuple[float, ...] = field(default=(), metadata=since(3))
    highest_wavenumber: float = field(default=0.0, metadata=since(3))  # of the waves that its mesh keeps
    fine_table: bool = field(default=False, metadata=since(3))  # for a force that AVX-512's coarse table would miss
    layered: bool = field(default=False, metadata=since(3))  # the search for close pairs, which sets their order

    def as_stored(self) -> dict[str, Any]:
        """The fields as JSON values."""
        return without_defaults(self, asdict(self))
