"""The exact values of J(0) and of its parts, against what the stress series gives. All are per particle.

In equilibrium ⟨σ_xy σ_xy⟩ is kT times the mean derivative of σ_xy by a shear strain. That gives N (kT)² for the kinetic
part, and kT Σ (r²φ'' + 4rφ')/15 over pairs for the potential part, while the two parts are uncorrelated. These are the
sum rules of Daligault, Rasmussen and Baalrud, Phys. Rev. E 90, 033105 (2014).
"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ocpflow.model.species import species_pairs
from ocpflow.potentials.choose_split import split_of
from ocpflow.potentials.split import Split
from ocpflow.stats.green_kubo import Estimate, error_of_mean
from ocpflow.transport.coefficients.shear_stress import shear_components
from ocpflow.transport.conditions import pair_edges
from ocpflow.transport.curves import SUM_RULES, Row

if TYPE_CHECKING:
    from ocpflow.store import StoredRun

LENGTHS = 13  # run lengths in the table, evenly spaced in their logarithm
SHORTEST_SHARE = 1 / 256
EDGE_BINS = 4  # the density of pairs at the cut-off is taken from these


@dataclass(frozen=True)
class SumRule:
    """The two sides of a sum rule, each with one value for each block of the run."""

    measured: np.ndarray
    expected: np.ndarray

    def miss(self) -> Estimate:
        """Return the mean of the measured side less the expected one."""
        difference = self.measured - self.expected
        return Estimate(float(difference.mean()), error_of_mean(difference))


def born_weights(edges: np.ndarray, split: Split) -> np.ndarray:
    """Return what one pair in each bin adds to ⟨σ_sr σ_pot⟩/kT: the bin's mean of (r²φ'' + 4rφ')/15."""
    # r²(r²φ'' + 4rφ') is the derivative of r⁴φ', so the mean over a shell is exact, even at r = 0.
    primitive = np.concatenate([[0], edges[1:] ** 4 * split.short_range(edges[1:])[1]])
    weights = 3 * np.diff(primitive) / np.diff(edges**3)
    # The force drops to zero at the cut-off, which puts a delta function into φ''.
    weights[-EDGE_BINS:] -= 3 * primitive[-1] / (edges[-1] ** 3 - edges[-1 - EDGE_BINS] ** 3)
    return weights / 15


def sum_rules(run: "StoredRun") -> dict[str, SumRule]:
    """Evaluate both sides of every rule, under the names in SUM_RULES."""
    particles = run.settings.particles
    kin_kin, kin_pot, sr_pot, pot_pot, squared_trace, last_trace = _moments(run)
    temperature = run.thermo("temperature").mean()
    split, mixture = split_of(run.settings.potential, run.solver), run.settings.mixture
    if mixture:  # a pair has its own potential, or counts as the product of its charges
        pairs, own = species_pairs(len(mixture)), run.settings.potential.of_pairs
        strengths = [1.0 if own else mixture.charges[s] * mixture.charges[t] for s, t in pairs]
        splits = list(map(Split, own)) or [split] * len(pairs)
        weights = np.array([born_weights(pair_edges(run), each) for each in splits]) * np.c_[strengths]
    else:
        weights = born_weights(pair_edges(run), split)
    histograms = run.blocks("species_pair_counts" if mixture else "pair_counts")
    short = temperature * np.concatenate([np.tensordot(counts, weights, weights.ndim) for counts in histograms])
    mesh = temperature * run.thermo("born_lr")

    # N (kT)², for velocities spread over a sphere of 3N - 3 dimensions.
    kinetic = squared_trace / (3 * (3 * particles - 1))
    # The stored stress averages two half steps, which the kick between them has slightly decorrelated.
    kick = 1 - 2 * run.thermo("kinetic_energy").sum() / last_trace.sum()
    kinetic *= (1 - kick) ** 2 + kick**2

    sides = {
        "total": (kin_kin + 2 * kin_pot + pot_pot, kinetic + short + mesh),
        "kin-kin": (kin_kin, kinetic),
        "sr-pot": (sr_pot, short),
        "kin-pot": (kin_pot, np.zeros_like(kin_pot)),
    }
    return {name: SumRule(sides[name][0] / particles, sides[name][1] / particles) for name in SUM_RULES}


def _moments(run: "StoredRun") -> np.ndarray:
    """For each block, the mean products of the parts, then Σv²: its mean square and its last value."""
    rows = []
    for stress in run.stress_blocks():
        stress = stress.reshape(-1, run.settings.record_samples, *stress.shape[1:])
        kinetic, short, mesh = np.moveaxis(shear_components(stress), 2, 0)
        potential, trace = short + mesh, stress[:, :, 0, :3].sum(axis=2)
        pairs = ((kinetic, kinetic), (kinetic, potential), (short, potential), (potential, potential))
        rows.append([*((a * b).mean(axis=(1, 2)) for a, b in pairs), (trace**2).mean(axis=1), trace[:, -1].copy()])
    return np.concatenate(rows, axis=1)


def sum_rule_rows(run: "StoredRun") -> list[Row]:
    """Tabulate each rule over ever longer first parts of the run. A run with a flow has no rows."""
    if not run.settings.in_equilibrium:
        return []
    lengths = np.unique(np.ceil(np.geomspace(max(SHORTEST_SHARE, 1 / run.records), 1, LENGTHS) * run.records))
    rows: list[Row] = []
    for name, rule in sum_rules(run).items():
        error = rule.miss().error
        rows += [
            {
                "rule": name,
                "t_run": records * run.settings.block_interval,
                "measured": rule.measured[:records].mean(),
                "expected": rule.expected[:records].mean(),
                "error": error * math.sqrt(run.records / records),
            }
            for records in lengths.astype(int)
        ]
    return rows
