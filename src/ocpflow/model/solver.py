"""How a run's forces are computed."""

from dataclasses import asdict, dataclass
from typing import Any

from ocpflow.model.stored import without_defaults

SHORTEST_CUTOFF = 2.3  # the pair list also supplies the nearest neighbours, for the bond order
SMALLEST_MESH = 8
ORDERS = range(4, 9)


@dataclass(frozen=True)
class P3MParameters:
    """The tuner's choice, stored under the name `solver`. With no mesh, `alpha`, `mesh` and `order` are 0."""

    alpha: float  # Ewald splitting parameter
    cutoff: float
    mesh: int  # points along an edge
    order: int  # mesh points along each axis that a particle is spread over
    skin: float  # 0 rebuilds the pair list at every step
    force_error: float  # rms, measured against a converged sum

    def as_stored(self) -> dict[str, Any]:
        """The fields as JSON values."""
        return without_defaults(self, asdict(self))
