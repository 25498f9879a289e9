"""The heat current of an Ewald sum: Bernu and Vieillefosse, Phys. Rev. A 18, 2345 (1978).

    Q = Σ_i (m v²/2) v_i + ½ Σ_{i≠j} [φ_sr v_i + r_ij (F_ij^sr · v_i)]
        + (1/V) Σ_{k≠0} [ψ I + (dψ/dk²) k k] · Re(j_k ρ_k*)

ψ is the transform of the long-range potential, and ρ_k and j_k are those of the charge and of its current. Each
particle also carries its share of the self energy and of the background, which makes every part independent of
the splitting. The velocities are those on the step: a kick changes the kinetic energy by exactly dt F·v with them.
"""

import numpy as np

from ocpflow.engine.jit.compiled import kernel, summing_kernel
from ocpflow.engine.jit.simd import aligned_zeros
from ocpflow.engine.pair.clusters import pack
from ocpflow.engine.pair.inner_force import ENERGY, FORCE, as_tuple, exact_force, kind_and_strength, tabulated
from ocpflow.engine.pair.pair_fit import heat_kernel
from ocpflow.engine.particles import Particles
from ocpflow.model.blocks import HEAT_PARTS

KINETIC, POTENTIAL, VIRIAL = range(len(HEAT_PARTS))


@summing_kernel
def _set_particle_terms(
    v: np.ndarray,
    charges: np.ndarray,
    masses: np.ndarray,
    mesh_energies: np.ndarray,
    self_energy: float,
    background_energy: float,
    background_stress: float,
    current: np.ndarray,
) -> None:
    """Set each part of `current` to Σ v times what the particle holds of that part, apart from the pairs."""
    kx = ky = kz = px = py = pz = wx = wy = wz = 0.0
    for i in range(len(v)):
        vx, vy, vz = v[i, 0], v[i, 1], v[i, 2]
        charge, mass = (charges[i], masses[i]) if len(charges) else (1.0, 1.0)
        mesh = mesh_energies[i] / 2 if len(mesh_energies) else 0.0
        kinetic = mass * (vx * vx + vy * vy + vz * vz) / 2
        potential = mesh + charge * (background_energy - charge * self_energy)
        virial = mesh + charge * background_stress
        kx, ky, kz = kx + kinetic * vx, ky + kinetic * vy, kz + kinetic * vz
        px, py, pz = px + potential * vx, py + potential * vy, pz + potential * vz
        wx, wy, wz = wx + virial * vx, wy + virial * vy, wz + virial * vz
    current[KINETIC, 0], current[KINETIC, 1], current[KINETIC, 2] = kx, ky, kz
    current[POTENTIAL, 0], current[POTENTIAL, 1], current[POTENTIAL, 2] = px, py, pz
    current[VIRIAL, 0], current[VIRIAL, 1], current[VIRIAL, 2] = wx, wy, wz


@kernel
def _add_cores(
    pairs: np.ndarray,
    separations: np.ndarray,
    v: np.ndarray,
    labels: np.ndarray,
    species: int,
    force_polynomial: np.ndarray,
    potential_polynomial: np.ndarray,
    tables: np.ndarray,
    radius: float,
    current: np.ndarray,
) -> None:
    """Add what the SIMD kernel left out for pairs inside the core, where it takes φ as a straight line in r²."""
    force_terms, potential_terms = as_tuple(force_polynomial), as_tuple(potential_polynomial)
    edge = radius * radius
    edge_force, edge_potential = exact_force(force_terms, edge), edge * exact_force(potential_terms, edge)
    px = py = pz = wx = wy = wz = 0.0
    for n in range(len(pairs)):
        i, j = pairs[n, 0], pairs[n, 1]
        dx, dy, dz = separations[n, 0], separations[n, 1], separations[n, 2]
        vx, vy, vz = v[i, 0] + v[j, 0], v[i, 1] + v[j, 1], v[i, 2] + v[j, 2]
        s = dx * dx + dy * dy + dz * dz
        kind, strength = kind_and_strength(labels, species, i, j)
        if len(tables):
            force = tabulated(tables, kind, FORCE, s)
            edge_force, edge_potential = tabulated(tables, kind, FORCE, edge), tabulated(tables, kind, ENERGY, edge)
            above_edge = tabulated(tables, kind, ENERGY, s) - edge_potential
        else:
            force, above_edge = exact_force(force_terms, s), s * exact_force(potential_terms, s) - edge_potential
        potential = strength / 2 * (above_edge + edge_force * (s - edge) / 2)
        power = strength / 2 * (force - edge_force) * (dx * vx + dy * vy + dz * vz)
        px, py, pz = px + potential * vx, py + potential * vy, pz + potential * vz
        wx, wy, wz = wx + power * dx, wy + power * dy, wz + power * dz
    for axis, (carried, work) in enumerate(((px, wx), (py, wy), (pz, wz))):
        current[POTENTIAL, axis] += carried
        current[VIRIAL, axis] += work


class HeatCurrent:
    """Measures the heat current of particles in an unsheared box. It changes nothing that the next step reads."""

    def __init__(self, ions: Particles) -> None:
        self._ions, solver = ions, ions.solver
        self._sum_pairs, self._coefficients = heat_kernel(ions.pairs.core, ions.split, solver, ions.pairs.is_charged)
        self._packed_velocities = aligned_zeros(0)

    def measure(self, v: np.ndarray, current: np.ndarray) -> None:
        """Set this rank's share of `current`, of shape (HEAT_PARTS, 3). Collective.

        Call it after a sampled evaluation of the forces with `Particles.keeps_potential` set. `v` holds the own
        particles' velocities at that instant.
        """
        ions, pairs, mesh = self._ions, self._ions.pairs, self._ions.mesh
        mesh_terms = (mesh.particle_energies, ions.split.self_energy) if mesh else (np.empty(0), 0.0)
        _set_particle_terms(v, ions.charges, ions.masses, *mesh_terms, *pairs.background_per_charge, current)
        if mesh:
            mesh.add_wave_flux(v, current[VIRIAL])
        self._add_pairs(ions.with_ghosts(v), current)

    def _add_pairs(self, v: np.ndarray, current: np.ndarray) -> None:
        ions, pairs = self._ions, self._ions.pairs
        clusters, core = pairs.clusters, pairs.core
        if len(self._packed_velocities) != len(clusters.packed):
            self._packed_velocities = aligned_zeros(len(clusters.packed))
        self._packed_velocities.fill(0)  # an empty slot meets its own image, and must carry nothing
        pack(v, clusters.place, 0.0, 1.0, self._packed_velocities)
        self._sum_pairs(
            (clusters.packed, clusters.packed_charges, clusters.i_entries, clusters.j_clusters),
            self._packed_velocities, self._coefficients, pairs.range / core.radius, ions.box.length / core.radius,
            current[POTENTIAL], current[VIRIAL],
        )  # fmt: skip
        for indices, separations in pairs.close_pairs:
            _add_cores(
                indices, separations, v, ions.labels_with_ghosts, core.species,
                core.polynomial, core.potential_polynomial, core.tables, core.radius, current,
            )  # fmt: skip
