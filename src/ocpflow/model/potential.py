"""What every pair potential offers. The kinds are in `ocpflow.potentials`."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, ClassVar

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model.registry import Registry
from ocpflow.model.stored import from_stored


@dataclass(frozen=True)
class PairPotential(ABC):
    """The energy V(r) of two ions of the mean charge, in m a² ω_p², with r in a.

    A kind is a frozen dataclass whose fields are JSON values, which a store keeps. Its scale is that of the Yukawa
    potential nearest to it, exp(-κr)/(3r), so that Γ = 1/(3 kT) measures the coupling of any kind.
    """

    name: ClassVar[str]  # in `POTENTIALS`

    @property
    @abstractmethod
    def nearest_kappa(self) -> float:
        """κ of the nearest Yukawa potential. The automatic settings are chosen for that plasma."""

    @abstractmethod
    def derivatives(self, r: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """V(r) with its first and second derivatives."""

    def transform(self, k_squared: np.ndarray) -> np.ndarray | None:
        """The Fourier transform of V, which the mesh needs. A kind that gives None is cut off, and has no mesh.

        A tail that reaches beyond 60 a must be that of the nearest Yukawa potential.
        """
        return None

    def transform_beyond(self, k_squared: np.ndarray, radius: float) -> np.ndarray | None:
        """The transform of V outside `radius` alone, from a kind whose core would drown that part in the whole."""
        return None

    @property
    def reach(self) -> float:
        """Beyond this distance V is zero. It ends at zero energy, but its force may end with a jump."""
        return math.inf

    @property
    def inner_radius(self) -> float:
        """V is not known inside this distance, and a pair that comes nearer stops a run."""
        return 0.0

    @property
    def of_pairs(self) -> tuple["PairPotential", ...]:
        """One whole potential for each of a mixture's `species_pairs`. If empty, V is scaled by the pair's charges."""
        return ()

    def rescaled(self, length: float, energy: float, kappa: float) -> "PairPotential":
        """The same with its distances and energies multiplied by these, and with `kappa` as its `nearest_kappa`."""
        raise InputError(f"the potential {self.name} is in reduced units only, so give gamma with it")

    def __str__(self) -> str:
        """A short name, for messages."""
        values = (f"{key}={value}" for key, value in asdict(self).items())
        return f"{self.name}:{','.join(values)}".removesuffix(":")

    def as_stored(self) -> dict[str, Any]:
        """The kind's name and its fields."""
        return {"kind": self.name, **asdict(self)}

    @staticmethod
    def from_stored(stored: Mapping[str, Any], source: object) -> "PairPotential":
        """The inverse of `as_stored`. `source` names the file in the error for an unknown kind."""
        values = dict(stored)
        potential: PairPotential = from_stored(POTENTIALS.of_stored(values.pop("kind"), source), values, source)
        return potential


POTENTIALS: Registry[type[PairPotential]] = Registry(
    "potential",
    {
        "yukawa": "ocpflow.potentials.yukawa:Yukawa",
        "table": "ocpflow.potentials.table:Table",
        "lennard-jones": "ocpflow.potentials.lennard_jones:LennardJones",
        "egs": "ocpflow.potentials.egs:EGS",
        "by-pair": "ocpflow.potentials.by_pair:ByPair",
    },
)


def yukawa(kappa: float) -> PairPotential:
    """The potential of every run that names no other."""
    return POTENTIALS["yukawa"](kappa)  # type: ignore[call-arg]  # each kind has its own fields
