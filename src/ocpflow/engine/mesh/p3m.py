"""Long-range forces, energy and stress: P3M with analytic differentiation, so two FFTs a step."""

import math

import numpy as np

from ocpflow.engine.jit.compiled import kernel, summing_kernel
from ocpflow.engine.jit.simd import aligned_zeros
from ocpflow.engine.mesh.influence import influence
from ocpflow.engine.mesh.slab_fft import SlabFFT, WholeFFT
from ocpflow.engine.mesh.splines import WIDTH, spline_kernels, spline_table
from ocpflow.engine.parallel.communicator import summed
from ocpflow.engine.parallel.domain import Domain
from ocpflow.model import units
from ocpflow.model.box import Box
from ocpflow.model.settings import P3MParameters

K_Y, K_Z, MULTIPLICITY = range(3)  # the rows of `across`
_NONE = np.empty(0)


@summing_kernel
def _solve(
    spectrum: np.ndarray,
    green: np.ndarray,
    strain_response: np.ndarray,
    kx: np.ndarray,
    across: np.ndarray,
    stress: np.ndarray,
) -> None:
    """Turn density into potential in place, and set the stress.

    Rows are planes of k_x, with real and imaginary parts side by side. `across` holds k_y, k_z and each mode's
    weight in the energy. A mode of energy E adds E (δ_ab - strain_response k_a k_b) to the stress.
    """
    stress[:] = 0
    ky, kz, count = across[K_Y], across[K_Z], across[MULTIPLICITY]
    for i in range(len(kx)):
        rho, plane_green, plane_response = spectrum[i], green[i], strain_response[i]
        energy = s = y = z = yy = zz = yz = np.float32(0)
        for n in range(len(rho)):
            potential = rho[n] * plane_green[n]
            mode_energy = potential * rho[n] * count[n]
            rho[n] = potential
            weight = mode_energy * plane_response[n]
            energy += mode_energy
            s += weight
            y += weight * ky[n]
            z += weight * kz[n]
            yy += weight * ky[n] * ky[n]
            zz += weight * kz[n] * kz[n]
            yz += weight * ky[n] * kz[n]
        stress[0] += energy - s * kx[i] * kx[i]
        stress[1] += energy - yy
        stress[2] += energy - zz
        stress[3] -= y * kx[i]
        stress[4] -= z * kx[i]
        stress[5] -= yz


@summing_kernel
def _add_wave_flux(
    rate: np.ndarray,
    potential: np.ndarray,
    strain_response: np.ndarray,
    kx: np.ndarray,
    across: np.ndarray,
    flux: np.ndarray,
) -> None:
    """Add Σ strain_response k Im(rate × conj(potential)) over the modes to `flux`. The arrays are as in `_solve`."""
    ky, kz, count = across[K_Y], across[K_Z], across[MULTIPLICITY]
    for i in range(len(kx)):
        plane_rate, plane_potential, plane_response = rate[i], potential[i], strain_response[i]
        s = y = z = np.float32(0)
        for mode in range(len(plane_rate) // 2):
            real, imaginary = np.uintp(2 * mode), np.uintp(2 * mode + 1)
            cross = plane_rate[imaginary] * plane_potential[real] - plane_rate[real] * plane_potential[imaginary]
            weight = cross * plane_response[real] * count[real]
            s += weight
            y += weight * ky[real]
            z += weight * kz[real]
        flux[0] += s * kx[i]
        flux[1] += y
        flux[2] += z


@kernel
def _subtract_mean(force: np.ndarray, net: np.ndarray, particles: int) -> None:
    mean_x, mean_y, mean_z = net[0] / particles, net[1] / particles, net[2] / particles
    for n in range(len(force)):
        force[n, 0] -= mean_x
        force[n, 1] -= mean_y
        force[n, 2] -= mean_z


def side_by_side(values: np.ndarray) -> np.ndarray:
    """One row for each plane of k_x, with each value twice: for the real and for the imaginary part."""
    return np.repeat(values, 2, axis=-1).reshape(len(values), -1).astype(np.float32)


class Mesh:
    """One slab's part of the mesh. `energy` and `born` are its shares at the last measured evaluation."""

    def __init__(self, domain: Domain, box: Box, particles: int, kappa: float, solver: P3MParameters) -> None:
        size, alpha = solver.mesh, solver.alpha
        self._comm, self._box, self._particles = domain.comm, box, particles
        scale = size / domain.box

        # Particles stray from the slab by less than the skin.
        first = math.floor((domain.start - solver.skin) * scale - 1e-6)
        span = math.floor((domain.end + solver.skin) * scale + 1e-6) + 1 - first
        if span >= size:
            first, span = 0, size
        touched, plane_of = np.unique((first + np.arange(span + solver.order - 1)) % size, return_inverse=True)
        shape = len(plane_of), size + solver.order - 1, size + WIDTH
        padded = aligned_zeros(math.prod(shape)).reshape(shape)
        self._fft = WholeFFT(size) if domain.comm.size == 1 else SlabFFT(domain.comm, size, touched)
        self._spread, self._spread_rate, self._gather = spline_kernels(solver.order)
        self._grid = scale, first, spline_table(solver.order), padded, plane_of, self._fft.planes
        self._net = np.zeros(3)

        k = 2 * np.pi * np.fft.fftfreq(size, 1 / scale)
        kx, ky, kz = k[self._fft.x_modes], k[self._fft.y_modes], 2 * np.pi * np.fft.rfftfreq(size, 1 / scale)
        green = influence((kx, ky, kz), 1 / scale, solver.order, alpha, kappa) / domain.box**3
        k_squared = kx[:, None, None] ** 2 + ky[:, None] ** 2 + kz**2
        screened = np.maximum(k_squared + kappa**2, 1e-12)
        decay = 1 / screened + 1 / (4 * alpha**2)  # -d ln φ / d k²
        count = np.where(2 * np.arange(len(kz)) % size == 0, 0.5, 1.0)  # the others stand for k and -k
        across = np.array(np.broadcast_arrays(ky[:, None], kz, count))
        self._spectrum = self._fft.spectrum.view(np.float32).reshape(size, -1)
        self._axes, self._across = (kx, ky, kz), side_by_side(across)
        self._green, self._strain_response = side_by_side(green), side_by_side(2 * decay)

        # The energy's second derivative under shear, averaged over the five components, is the Born term
        # of the shear modulus (Zwanzig and Mountain, J. Chem. Phys. 43, 4464 (1965)). For a mode of energy φ(k²) it
        # is (4 k⁴ φ'' + 10 k² φ')/15, with derivatives in k².
        stiffness = (4 * k_squared**2 * (decay**2 + screened**-2) - 10 * k_squared * decay) / 15
        self._mode_weights = np.stack([green * count, green * count * stiffness]).reshape(2, -1)
        at_zero = 2 * alpha / math.sqrt(math.pi) * math.exp(-((kappa / (2 * alpha)) ** 2))
        at_zero -= kappa * math.erfc(kappa / (2 * alpha))
        self.self_energy = units.CHARGE_SQUARED * at_zero / 2  # of a unit charge
        self.energy = self.born = math.nan
        self.particle_energies = _NONE  # charge times potential of each own particle, if that was kept
        self._kept_potential = np.empty_like(self._spectrum)

    def add_forces(
        self,
        x: np.ndarray,
        charges: np.ndarray,
        weight: float,
        force: np.ndarray,
        stress: np.ndarray,
        measure: bool,
        keep_potential: bool,
    ) -> None:
        """Add `weight` times the force on own particles, and set this slab's share of `stress`.

        `charges` is empty if all are 1. `keep_potential` sets `particle_energies`, and prepares for `add_wave_flux`.
        """
        self._spread(x, charges, *self._grid, self._box.tilt)
        self._fft.forward()
        if measure:
            self.energy, self.born = self._energy_and_born()
            self.energy -= (charges @ charges if len(charges) else len(x)) * self.self_energy
        _solve(self._spectrum, self._green, self._strain_response, self._axes[0], self._across, stress)
        self.particle_energies = np.empty(len(x)) if keep_potential else _NONE
        if keep_potential:
            self._kept_potential[:] = self._spectrum
        self._fft.backward()
        self._gather(x, charges, *self._grid, self._box.tilt, weight, force, self._net, self.particle_energies)
        # Analytic differentiation does not conserve momentum by itself.
        _subtract_mean(force, summed(self._comm, self._net), self._particles)

    def add_wave_flux(self, x: np.ndarray, charges: np.ndarray, v: np.ndarray, flux: np.ndarray) -> None:
        """Add this slab's share of (1/V) Σ_k (dψ/dk²) k Re(k·j_k ρ_k*), the longitudinal term of the heat current.

        By continuity k·j_k = i dρ_k/dt, so one more spreading and one forward FFT stand for three of each.
        """
        self._spread_rate(x, charges, *self._grid, v)
        self._fft.forward()
        _add_wave_flux(self._spectrum, self._kept_potential, self._strain_response, self._axes[0], self._across, flux)

    def _energy_and_born(self) -> tuple[float, float]:
        modes = self._fft.spectrum.ravel()
        energy, born = (self._mode_weights * (modes.real**2 + modes.imag**2)).sum(1)
        return energy, born
