"""A potential in physical units, and its reduced form at a density and a temperature."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model.options import GAMMA
from ocpflow.model.potential import PairPotential
from ocpflow.model.species import species_pairs
from ocpflow.potentials.by_pair import ByPair
from ocpflow.potentials.nearest_yukawa import nearest_yukawa
from ocpflow.potentials.table import Table

ANGSTROM, ELECTRON_VOLT = 1e-10, 1.602176634e-19  # in m and J


class Conditions(NamedTuple):
    """The state, for a potential that depends on it."""

    spacing: float  # the Wigner-Seitz radius, in m
    kT: float  # J
    fractions: tuple[float, ...] = (1.0,)  # of the species, by number
    charges: tuple[float, ...] = ()  # of the species in units of e, if they are known


@dataclass(frozen=True)
class PhysicalPotential:
    """What a user brings. It takes and gives SI units, and holds its `shape` in Å and eV."""

    shape: PairPotential
    description: str = ""  # where it came from, in a line
    remarks: tuple[str, ...] = ()  # what was assumed or done to it, for the user to read

    @classmethod
    def tabulated(cls, r: np.ndarray, energies: np.ndarray, description: str, tail: float | None = None) -> Self:
        """From clean rows in m and J. Beyond the last, V is zero, or with `tail` in 1/m goes on as exp(-tail r)/r."""
        return cls(Table.through(r / ANGSTROM, energies / ELECTRON_VOLT, tail and tail * ANGSTROM), description)

    @classmethod
    def of_mixture(cls, parts: Sequence["PhysicalPotential"]) -> Self:
        """From one potential for each of `species_pairs`."""
        if len({each.shape for each in parts}) == 1:  # isotopes, which may then use the mesh
            return cls(parts[0].shape, parts[0].description, parts[0].remarks)
        remarks = dict.fromkeys(f"{each.description}: {remark}" for each in parts for remark in each.remarks)
        return cls(
            ByPair(tuple(each.shape for each in parts)), "; ".join(each.description for each in parts), tuple(remarks)
        )

    @property
    def digest(self) -> str:
        """Of the potential as it was understood, whatever its file is called."""
        return hashlib.sha256(repr(self.shape).encode()).hexdigest()[:16]

    def energy_and_force(self, r: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """In J and N, at distances in m."""
        energy, slope, _ = self.shape.derivatives(r / ANGSTROM)
        return energy * ELECTRON_VOLT, -slope * ELECTRON_VOLT / ANGSTROM

    def reduced(self, spacing: float, kT: float, fractions: Sequence[float] = ()) -> tuple[float, PairPotential]:
        """Γ and the reduced potential, for a Wigner-Seitz radius in m and kT in J.

        The nearest Yukawa plasma sets the unit of energy, m a² ω_p² = 3Γ kT. A mixture's has the mean strength of
        its pairs, by the species' number `fractions`.
        """
        in_kt = self.shape.rescaled(ANGSTROM / spacing, ELECTRON_VOLT / kT, 0.0)
        parts = in_kt.of_pairs or (in_kt,)
        weights = None
        if in_kt.of_pairs and len(fractions):
            weights = [fractions[a] * fractions[b] * (1 + (a != b)) for a, b in species_pairs(len(fractions))]
            if len(weights) != len(parts):
                raise InputError(
                    f"{len(fractions)} species have {len(weights)} pairs, and {len(parts)} potentials are given"
                )
        gammas, kappas = np.array([nearest_yukawa(each, 1.0) for each in parts]).T
        kappa = round(float(np.average(kappas, weights=weights)), 3)
        # Each pair's force between neighbours is kept as its κ gives way to the common one.
        gammas = gammas * np.exp(1.6 * (kappa - kappas)) * (1 + 1.6 * kappas) / (1 + 1.6 * kappa)
        gamma = float(f"{np.average(gammas, weights=weights):.4g}")
        if not GAMMA.limits[0] <= gamma <= GAMMA.limits[1]:
            raise InputError(
                f"at this density and temperature the potential is as {'strong' if gamma > 1 else 'weak'} as "
                f"a plasma's at Γ = {gamma:.2g}, which cannot be run. Check its units and theirs"
            )
        length, energy = (float(f"{each:.12g}") for each in (ANGSTROM / spacing, ELECTRON_VOLT / (3 * gamma * kT)))
        return gamma, self.shape.rescaled(length, energy, kappa)
