"""Long-range forces, energy and stress: P3M with analytic differentiation, so two transforms a step."""

import math
from collections.abc import Callable

import numpy as np

from ocpflow.engine.jit.compiled import kernel
from ocpflow.engine.jit.simd import aligned_zeros
from ocpflow.engine.mesh import poisson
from ocpflow.engine.mesh.influence import highest_wavenumber, influence, window_correction
from ocpflow.engine.mesh.slab_transform import SlabTransform
from ocpflow.engine.mesh.splines import BATCH, ROW_FLOATS, line_starts, locate, spline_kernels, spline_table
from ocpflow.engine.parallel.domain import Domain
from ocpflow.model.box import Box
from ocpflow.model.solver import P3MParameters
from ocpflow.planning.cost.step_work import PLANE_OFFSET, slab_planes
from ocpflow.potentials.gaussian_split import GaussianSplit
from ocpflow.potentials.split import Split

_NONE = np.empty(0)


@kernel
def _subtract_mean(force: np.ndarray, net: np.ndarray, particles: int) -> None:
    mean_x, mean_y, mean_z = net[0] / particles, net[1] / particles, net[2] / particles
    flat = force.reshape(-1)
    for n in range(len(force)):
        flat[3 * n] -= mean_x
        flat[3 * n + 1] -= mean_y
        flat[3 * n + 2] -= mean_z


class Mesh:
    """One slab's part of the mesh. `energy` and `born` are its shares at the last measured evaluation.

    An evaluation calls `spread`, `solve` and `add_forces` on all ranks. Messages are under way between those calls.
    """

    largest_tilt = 0.0

    def __init__(self, domain: Domain, box: Box, particles: int, split: Split, solver: P3MParameters) -> None:
        size, alpha = solver.mesh, solver.alpha
        self._domain, self._box, self._particles = domain, box, particles
        self._solver, self._split, scale = solver, split, size / domain.box

        planes = slab_planes(solver, domain.box, domain.comm.rank, domain.comm.size)
        self.transform = transform = SlabTransform(domain, size, np.array(planes) % size, self._columns())
        self._spread, self._spread_rate, self._gather = spline_kernels(solver.order, isinstance(split, GaussianSplit))
        batch = aligned_zeros(BATCH * ROW_FLOATS).reshape(BATCH, -1)
        self._grid = spline_table(solver.order, alpha / scale), line_starts(transform.mesh, size), batch, transform.mesh
        self._scale, self._first = scale, planes.start
        self._located: tuple[np.ndarray, ...] = ()  # the particles on the mesh: corners, fractions and charges
        self._net = np.zeros(3)

        k = 2 * np.pi / domain.box * np.arange(transform.modes)
        ky, kz = k[transform.y_modes], k[transform.z_modes]
        self._kx = k.astype(np.float32)
        self._across = np.array([np.stack([ky, ky], 1), np.stack([kz, -kz], 1)], np.float32)
        k_squared = k[:, None, None] ** 2 + (self._across.astype(float) ** 2).sum(0)[:, None]
        if not isinstance(split, GaussianSplit):  # whole multiples, so that few are distinct
            k_squared = np.rint(k_squared / k[1] ** 2) * k[1] ** 2
        slope, curvature = split.relative_slopes(k_squared)
        if isinstance(split, GaussianSplit):
            self._green = self._tabulated(lambda axes: influence(axes, 1 / scale, solver.order, split))
        else:  # in proportion to ψ, whose zeros then cancel in the stress
            self._window = self._tabulated(lambda axes: window_correction(axes, 1 / scale, solver.order, solver.alpha))
            self._green = (self._window * split.long_range(k_squared)).astype(np.float32)
        self._strain_response = (-2 * slope).astype(np.float32)

        # The energy's second derivative under shear, averaged over the five components, is the Born term
        # of the shear modulus (Zwanzig and Mountain, J. Chem. Phys. 43, 4464 (1965)). For a mode of energy φ(k²) it
        # is (4 k⁴ φ'' + 10 k² φ')/15, with derivatives in k².
        self._stiffness = (4 * k_squared**2 * curvature + 10 * k_squared * slope) / 15
        self.energy = self.born = math.nan
        self.particle_energies = _NONE  # charge times potential of each own particle, if that was kept
        self._kept_potential = np.empty_like(transform.spectrum)

    def _columns(self) -> np.ndarray:
        """The (k_y, k_z), as numbers of modes, whose waves can be long enough to matter."""
        solver, length = self._solver, self._box.length
        highest = solver.highest_wavenumber
        if isinstance(self._split, GaussianSplit):
            highest = highest_wavenumber(length / solver.mesh, solver.order, self._split)
        y, z = np.indices([solver.mesh // 2 + 1] * 2)
        return np.argwhere(np.hypot(np.maximum(y - self.largest_tilt * z, 0), z) <= highest * length / (2 * np.pi))

    def _tabulated(self, on_grid: Callable[[tuple[np.ndarray, ...]], np.ndarray]) -> np.ndarray:
        """An even function of k over the volume, at this rank's modes, as `poisson` takes its `green`."""
        transform, size, length = self.transform, self._solver.mesh, self._box.length
        x, y, z = np.arange(transform.modes), transform.y_modes, transform.z_modes
        own_y = np.union1d(y, [0])
        values = on_grid(tuple(2 * np.pi / length * modes for modes in (x, own_y, x)))
        waves = np.select([2 * x > size, 2 * x % size == 0], [0, 1], 2)  # a mode stands for k and -k
        values = values[:, np.searchsorted(own_y, y), z] * waves[:, None, None] * waves[y] * waves[z]
        values = values.swapaxes(0, 1)[:, :, None] * transform.is_column[:, None, None] / (poisson.SIGNS * length**3)
        return np.ascontiguousarray(np.repeat(values, poisson.SIGNS, axis=2), np.float32)

    def spread(self, x: np.ndarray, charges: np.ndarray) -> None:
        """Put the own particles' charge on the mesh, and start its transform. `charges` is empty if all are 1."""
        self._located = *locate(x, self._scale, PLANE_OFFSET, self._first, self._solver.mesh, self._box.tilt), charges
        self._spread(*self._located, *self._grid)
        self.transform.start_forward()

    def solve(self, stress: np.ndarray, measure: bool, keep_potential: bool) -> None:
        """Find the potential, and set this slab's share of `stress`.

        `keep_potential` has `add_forces` set `particle_energies`, and prepares for `add_wave_flux`.
        """
        spectrum, (corners, _, charges) = self.transform.spectrum, self._located
        count = corners.shape[1]
        self.transform.finish_forward()
        if measure:
            energies = poisson.wave_energies(spectrum, self._green).astype(float)
            self.energy = energies.sum() - (charges @ charges if len(charges) else count) * self._split.self_energy
            self.born = (energies * self._stiffness).sum()
        poisson.solve(spectrum, self._green, self._strain_response, self._kx, self._across, stress)
        self.particle_energies = np.empty(count) if keep_potential else _NONE
        if keep_potential:
            self._kept_potential[:] = spectrum
        self.transform.start_backward()

    def add_forces(self, weight: float, force: np.ndarray) -> None:
        """Add `weight` times the force on the own particles."""
        self.transform.finish_backward()
        factor = -weight * self._scale
        self._gather(*self._located, *self._grid, self._box.tilt, factor, force, self._net, self.particle_energies)
        # Analytic differentiation does not conserve momentum by itself.
        _subtract_mean(force, self._domain.summed(self._net), self._particles)

    def add_wave_flux(self, v: np.ndarray, flux: np.ndarray) -> None:
        """Add this slab's share of (1/V) Σ_k (dψ/dk²) k Re(k·j_k ρ_k*), the longitudinal term of the heat current.

        By continuity k·j_k = i dρ_k/dt, so one more spreading and one forward transform stand for three of each.
        """
        self._spread_rate(*self._located, *self._grid, v, self._scale)
        self.transform.start_forward()
        self.transform.finish_forward()
        self._domain.comm.Barrier()  # nothing is sent back, which would tell a rank that its columns have been read
        rate = self.transform.spectrum
        poisson.add_wave_flux(rate, self._kept_potential, self._strain_response, self._kx, self._across, flux)
