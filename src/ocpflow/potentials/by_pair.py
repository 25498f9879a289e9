"""A mixture's potentials, where they are not one potential times the product of two charges."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ocpflow.model.potential import PairPotential


@dataclass(frozen=True)
class ByPair(PairPotential):
    """One whole potential for each of `species_pairs`. Taken as one potential, it is their mean."""

    name = "by-pair"
    parts: tuple[PairPotential, ...]

    def __post_init__(self) -> None:
        given: tuple[Any, ...] = self.parts
        parts = (PairPotential.from_stored(each, "the run") if isinstance(each, dict) else each for each in given)
        object.__setattr__(self, "parts", tuple(parts))

    def as_stored(self) -> dict[str, Any]:
        return {"kind": self.name, "parts": [each.as_stored() for each in self.parts]}

    def rescaled(self, length: float, energy: float, kappa: float) -> Self:
        return type(self)(tuple(each.rescaled(length, energy, kappa) for each in self.parts))

    def __str__(self) -> str:
        return "; ".join(map(str, self.parts))

    @property
    def of_pairs(self) -> tuple[PairPotential, ...]:
        return self.parts

    @property
    def nearest_kappa(self) -> float:
        return min(each.nearest_kappa for each in self.parts)

    @property
    def inner_radius(self) -> float:
        return max(each.inner_radius for each in self.parts)

    @property
    def reach(self) -> float:
        return max(each.reach for each in self.parts)

    def derivatives(self, r: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        value, slope, curvature = np.mean([each.derivatives(r) for each in self.parts], axis=0)
        return value, slope, curvature
