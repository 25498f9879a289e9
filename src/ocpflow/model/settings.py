"""Everything that decides a trajectory. Stores and results keep these fields under the same names."""

import math
from collections.abc import Mapping
from dataclasses import MISSING, asdict, dataclass, field, fields
from typing import Any, Self

from ocpflow.errors import InputError
from ocpflow.model.species import Mixture, Species, mixture_of

GREEN_KUBO, SHEAR, REVERSE_NEMD = METHODS = ("green-kubo", "shear", "reverse-nemd")
SHORTEST_CUTOFF = 2.3  # the pair list also supplies the nearest neighbours, for the bond order
SMALLEST_MESH = 8
ORDERS = range(4, 9)

# Fields that stored format 1 lacks. They are left out while they have their defaults, so such runs stay in format 1.
_LATER_FIELDS = ("method", "shear_rates", "settling_time", "thermostat_time", "heat_current", "heat_samples", "species")


@dataclass(frozen=True)
class Settings:
    """One run, apart from its length. Build it with `ocpflow.planning.defaults.make_settings`.

    A run advances in blocks of about 200 steps, and can be checkpointed after any block. Stored names call a block
    a record. Lengths are in Wigner-Seitz radii and times in 1/ω_p.
    """

    gamma: float
    kappa: float
    particles: int
    seed: int
    dt: float
    t_eq: float
    sample_steps: int  # steps from one stress sample to the next
    record_samples: int  # samples in a block
    tolerance: float  # on the rms force error
    core_radius: float  # pairs nearer than this take short steps; 0 is plain velocity Verlet
    mesh_every: int  # steps from one mesh force to the next; divides sample_steps
    swap_samples: int  # samples from one reverse-NEMD momentum swap to the next; 0 for the other methods
    # The tuner picks whichever of these are None.
    alpha: float | None = None
    cutoff: float | None = None
    mesh: int | None = None
    order: int | None = None
    skin: float | None = None

    method: str = GREEN_KUBO
    shear_rates: tuple[float, ...] = ()  # the one rate of a shear run, or the rising ladder that it chooses from
    settling_time: float = 0.0  # that the stress is given to follow a change of shear rate
    thermostat_time: float = 0.0  # of a shear run's Nosé-Hoover thermostat; 0 is isokinetic
    heat_current: bool = field(default=False, compare=False)  # whether it is recorded; the trajectory is the same
    heat_samples: int = field(default=1, compare=False)  # samples from one heat current to the next, within a block
    species: tuple[Species, ...] = ()  # of a mixture, as given; empty for one component

    @property
    def mixture(self) -> Mixture | None:
        """The species' counts, charges and masses in reduced units, or None for one component."""
        return mixture_of(self.species, self.particles) if self.species else None

    @property
    def effective_gamma(self) -> float:
        """Γ⟨Z^(5/3)⟩/⟨Z⟩^(5/3): the coupling of the one-component plasma with the same energy of ion spheres."""
        return self.gamma * self.mixture.mean_charge(5 / 3) if self.mixture else self.gamma

    @property
    def lightest_mass(self) -> float:
        """The mass of the fastest particles, over the mean mass."""
        return float(self.mixture.masses.min()) if self.mixture else 1.0

    @property
    def sample_interval(self) -> float:
        """The time from one stress sample to the next."""
        return self.dt * self.sample_steps

    @property
    def swap_interval(self) -> float:
        """The time from one momentum swap to the next, or 0 if there are none."""
        return self.swap_samples * self.sample_interval

    @property
    def shear_rate(self) -> float | None:
        """The rate of a run that is sheared at one rate, and None for any other run."""
        return self.shear_rates[0] if len(self.shear_rates) == 1 else None

    @property
    def block_steps(self) -> int:
        """The time steps in a block."""
        return self.sample_steps * self.record_samples

    @property
    def block_interval(self) -> float:
        """The duration of a block."""
        return self.dt * self.block_steps

    @property
    def equilibration_blocks(self) -> int:
        """The blocks that come before production."""
        return self.blocks_in(self.t_eq)

    def samples_in(self, duration: float) -> int:
        """The fewest samples that last for `duration`, and at least one."""
        return max(1, math.ceil(duration / self.sample_interval * (1 - 1e-12)))

    def blocks_in(self, duration: float) -> int:
        """The fewest whole blocks that last for `duration`."""
        return math.ceil(self.samples_in(duration) / self.record_samples) if duration else 0

    @property
    def fits_format_1(self) -> bool:
        """Whether the run uses nothing that stored format 1 lacks."""
        return not any(name in self.as_stored() for name in _LATER_FIELDS)

    def as_stored(self) -> dict[str, Any]:
        """The fields as JSON values, without those that `from_stored` would fill in by itself."""
        implied = {item.name: item.default for item in fields(self) if item.name in _LATER_FIELDS}
        implied["method"] = _implied_method(self.swap_samples)
        return {name: value for name, value in asdict(self).items() if value != implied.get(name, MISSING)}

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any], source: object) -> Self:
        """The inverse of `as_stored`. `source` names the file in the error for a later release's run."""
        require_known(cls, stored, source)
        values = {"method": _implied_method(stored["swap_samples"]), **stored}
        if values["method"] not in METHODS:
            raise InputError(f"{source} uses the method {values['method']!r} of a later release: upgrade ocpflow")
        for each in stored.get("species", ()):
            require_known(Species, each, source)
        values["species"] = [Species(**each) for each in stored.get("species", ())]
        return cls(**{name: _hashable(value) for name, value in values.items()})


@dataclass(frozen=True)
class P3MParameters:
    """The tuner's choice, stored under the name `solver`. With no mesh, `alpha`, `mesh` and `order` are 0."""

    alpha: float  # Ewald splitting parameter
    cutoff: float
    mesh: int  # points along an edge
    order: int  # mesh points along each axis that a particle is spread over
    skin: float  # 0 rebuilds the pair list at every step
    force_error: float  # rms, measured against a converged sum

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any], source: object) -> Self:
        """Read the stored fields. `source` names the file in the error for a later release's run."""
        require_known(cls, stored, source)
        return cls(**stored)


def require_known(stored_type: Any, stored: Mapping[str, Any], source: object) -> None:
    """Refuse a setting that this release lacks: ignoring it would take the run for one of other physics."""
    if unknown := sorted(stored.keys() - {item.name for item in fields(stored_type)}):
        raise InputError(f"{source} has the setting {unknown[0]!r} of a later release: upgrade ocpflow")


def _implied_method(swap_samples: int) -> str:
    return REVERSE_NEMD if swap_samples else GREEN_KUBO


def _hashable(value: Any) -> Any:
    """JSON's lists become tuples, so that settings can be compared and used as keys."""
    return tuple(map(_hashable, value)) if isinstance(value, list) else value
