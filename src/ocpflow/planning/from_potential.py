"""The times of a run whose potential is not Yukawa's.

Each is that of the nearest Yukawa plasma, scaled by how much quicker this potential's collisions are. So a tabulated
Yukawa potential runs as the native one does. benchmarks/potentials/settings.py checks the choice.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ocpflow.data.calibrated import calibration
from ocpflow.errors import InputError
from ocpflow.model import units
from ocpflow.model.potential import PairPotential, yukawa
from ocpflow.model.species import Mixture, species_pairs
from ocpflow.planning import time_scales
from ocpflow.potentials.nearest_yukawa import nearest_yukawa, repulsive_core

_TUNED = calibration("time_scales")["any_potential"]
_FARTHEST = 6.0  # in a; no force is stiff beyond this


def collision_rate(potential: PairPotential, energy: float, outside: float = 0.0) -> float:
    """√|V''| at its largest, over the distances beyond `outside` that a pair reaches with this energy.

    A pair that passes right through a low barrier crosses it more quickly than that, by its own speed.
    """
    r, work, _ = repulsive_core(potential)
    nearest, end = max(float(np.interp(-energy, -work, r)), outside), min(potential.reach, max(_FARTHEST, 2 * r[-1]))
    if nearest >= end:
        return 0.0
    r = nearest * (end / nearest) ** np.linspace(0, 1, math.ceil(50 * math.log(end / nearest)) + 1)
    # By differences over 2% of r, which a table's noise does not reach.
    stiffness = abs(np.diff(potential.derivatives(r)[1]) / np.diff(r)).max()
    return math.sqrt(stiffness * max(1.0, energy / work[0]))


@dataclass(frozen=True)
class PairMotion:
    """The collisions under one potential: of all pairs, or of one pair of species that has its own."""

    potential: PairPotential
    temperature: float
    mixture: Mixture | None = None  # whose charges scale the potential
    mass: float = 1.0  # twice the pair's reduced mass

    @cached_property
    def plasma(self) -> tuple[float, float]:
        """Γ and κ of the nearest Yukawa plasma."""
        return nearest_yukawa(self.potential, self.temperature)

    @property
    def energy_unit(self) -> float:
        """That plasma's m a² ω_p², in the run's."""
        return self.temperature / units.temperature(self.plasma[0])

    @property
    def time_unit(self) -> float:
        """That plasma's 1/ω_p, in the run's."""
        return math.sqrt(self.mass / self.energy_unit)

    def slowness(self, outside: float = 0.0) -> float:
        """How long a hard collision lasts, over one of that plasma."""
        gamma, kappa = self.plasma
        charges = self.mixture.charges if self.mixture else np.ones(1)
        ratios = []
        for energy in np.outer(_TUNED["hard_collisions"], [charges.min() ** -2, charges.max() ** -2]).ravel():
            own = collision_rate(self.potential, energy * self.temperature, outside)
            alike = collision_rate(yukawa(kappa), energy * units.temperature(gamma), outside)
            ratios.append(alike * math.sqrt(self.energy_unit) / own if own else 1.0)
        return round(min(ratios), 2) or min(ratios)

    @cached_property
    def has_coulomb_core(self) -> bool:
        """Whether the force goes roughly as 1/r² at the very centre. Sub-steps are made for such a core."""
        r = max(self.potential.inner_radius, 1e-4) * np.array([1.0, 2.0])
        inner, outer = -r * r * self.potential.derivatives(r)[1]
        return bool(r[0] < 0.5 and outer / 2 < inner < 2 * outer)

    def step(self, core_radius: float, mesh_every: int, sheared: bool) -> float:
        """The time step, with sub-steps inside `core_radius` unless that is 0."""
        alike = time_scales.stable_time_step(*self.plasma, self.mixture, core_radius, mesh_every, sheared)
        return self.time_unit * alike * (min(1.0, self.slowness(core_radius)) if core_radius else self.slowness())

    def sample_interval(self) -> float:
        """In a plasma's gas the stress is kinetic, and changes slowly. Any other core's collisions are resolved."""
        alike = self.time_unit * time_scales.sample_interval(*self.plasma, self.mixture)
        if self.has_coulomb_core:
            return alike * min(1.0, self.slowness())
        return min(alike, _TUNED["sample_steps"] * self.step(0.0, 1, False))

    def shear_share(self) -> float:
        """The share of that plasma's shear rates that is safe. A steep core or a well makes a more viscous fluid."""
        energies = self.potential.derivatives(np.linspace(1, _FARTHEST, 200))[0]
        has_well = (energies - np.minimum.accumulate(energies)).max() > _TUNED["shallow_well"] * self.temperature
        return 1.0 if self.has_coulomb_core and not has_well else float(_TUNED["shear_share"])


def pair_motions(gamma: float, potential: PairPotential, mixture: Mixture | None) -> list[PairMotion]:
    """One for each potential of the run. Raises InputError if they do not suit its species or its temperature."""
    temperature, parts = units.temperature(gamma), potential.of_pairs
    motions = [PairMotion(potential, temperature, mixture)]
    if parts:
        pairs = species_pairs(len(mixture)) if mixture else []
        if not mixture or len(pairs) != len(parts):
            raise InputError(f"the potential has parts for {len(parts)} pairs, and the species have {len(pairs) or 1}")
        masses = (2 / (1 / mixture.masses[a] + 1 / mixture.masses[b]) for a, b in pairs)
        motions = [PairMotion(part, temperature, None, float(mass)) for part, mass in zip(parts, masses, strict=True)]
    for each in motions:
        _require_wall(each.potential, temperature)
    return motions


def _require_wall(potential: PairPotential, temperature: float) -> None:
    """Refuse at once a run that a close pair would stop within moments."""
    wall = repulsive_core(potential)[1][0] / temperature
    # About how many pairs are inside the first row at any time, for each particle.
    if potential.inner_radius**3 * math.exp(-wall) > _TUNED["pairs_inside"]:
        raise InputError(
            f"the potential begins at {potential.inner_radius:.3g} times the Wigner-Seitz radius, where it is only "
            f"{wall:.3g} kT high, so pairs would come nearer than it reaches. Extend it inwards to 30 kT or more"
        )
