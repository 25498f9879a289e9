"""Velocity Verlet in a sheared box, with a thermostat on the peculiar velocities.

Velocities are in the laboratory's frame, so the steps are Newton's. That equals the SLLOD equations once the linear
profile has been imposed (Evans and Morriss, Phys. Rev. A 30, 1528 (1984)). A peculiar velocity is what is left when
the imposed flow is taken off. During a drift it is measured at the drift's midpoint.
"""

from functools import cache
from typing import Any

import numpy as np

from ocpflow.engine.integrate.encounters import substep_close_pairs
from ocpflow.engine.integrate.thermostats import Isokinetic, NoseHoover
from ocpflow.engine.integrate.verlet import UNSTABLE_STEP, BlownUp, Verlet
from ocpflow.engine.jit.compiled import kernel
from ocpflow.engine.particles import Particles
from ocpflow.model.blocks import KINETIC, LONG_RANGE, SHORT_RANGE
from ocpflow.potentials.gaussian_split import GaussianSplit


@cache
def _velocity_kernels(weighted: bool, vectorised: bool) -> tuple[Any, Any]:
    """`kick` and `scale`, which read `masses` only if `weighted`. They share the arguments from dt to centre.

    The compiler vectorises them if it knows that a row has three columns. That changes how the sums are rounded.
    """

    def kick(
        x: np.ndarray,
        v: np.ndarray,
        masses: np.ndarray,
        acceleration: np.ndarray,
        duration: float,
        dt: float,
        rate: float,
        centre: float,
    ) -> float:
        """Returns Σ m c² of the peculiar velocities c in the drift that follows."""
        flat_x, flat_v, flat_a, row = (
            x.reshape(-1),
            v.reshape(-1),
            acceleration.reshape(-1),
            3 if vectorised else v.shape[1],
        )
        squares = 0.0
        for i in range(len(v)):
            ix, iy, iz = np.uintp(row * i), np.uintp(row * i + 1), np.uintp(row * i + 2)
            vx = flat_v[ix] + duration * flat_a[ix]
            vy = flat_v[iy] + duration * flat_a[iy]
            vz = flat_v[iz] + duration * flat_a[iz]
            flat_v[ix], flat_v[iy], flat_v[iz] = vx, vy, vz
            cz = vz - rate * (flat_x[iy] + dt / 2 * vy - centre)
            if weighted:
                squares += masses[i] * (vx * vx + vy * vy + cz * cz)
            else:
                squares += vx * vx + vy * vy + cz * cz
        return squares

    def scale(
        x: np.ndarray,
        v: np.ndarray,
        masses: np.ndarray,
        factor: float,
        dt: float,
        rate: float,
        centre: float,
        kinetic: np.ndarray,
    ) -> None:
        """Scale the peculiar velocities c, and add Σ m c c to the six components of `kinetic`."""
        flat_x, flat_v, row = x.reshape(-1), v.reshape(-1), 3 if vectorised else v.shape[1]
        xx = yy = zz = xy = xz = yz = 0.0
        for i in range(len(v)):
            ix, iy, iz = np.uintp(row * i), np.uintp(row * i + 1), np.uintp(row * i + 2)
            cz = factor * (flat_v[iz] - rate * (flat_x[iy] + dt / 2 * flat_v[iy] - centre))
            cx, cy = factor * flat_v[ix], factor * flat_v[iy]
            flat_v[ix], flat_v[iy], flat_v[iz] = cx, cy, cz + rate * (flat_x[iy] + dt / 2 * cy - centre)
            px, py, pz = (masses[i] * cx, masses[i] * cy, masses[i] * cz) if weighted else (cx, cy, cz)
            xx, yy, zz, xy, xz, yz = xx + px * cx, yy + py * cy, zz + pz * cz, xy + px * cy, xz + px * cz, yz + py * cz
        for n, component in enumerate((xx, yy, zz, xy, xz, yz)):
            kinetic[n] += component

    return kernel(kick, f"{weighted}_{vectorised}", reorder=True), kernel(
        scale, f"{weighted}_{vectorised}", reorder=True
    )


@kernel
def _drift(x: np.ndarray, v: np.ndarray, x_at_rebuild: np.ndarray, dt: float, strain: float, centre: float) -> float:
    """Returns the farthest that a particle is from where the flow alone would have carried it since the rebuild."""
    now, before, flat_v = x.reshape(-1), x_at_rebuild.reshape(-1), v.reshape(-1)
    for n in range(len(now)):
        now[n] += dt * flat_v[n]
    farthest = 0  # squares rise with their bits, and the compiler vectorises a maximum of integers
    for i in range(len(x)):
        dx, dy = now[3 * i] - before[3 * i], now[3 * i + 1] - before[3 * i + 1]
        dz = now[3 * i + 2] - before[3 * i + 2] - strain * (before[3 * i + 1] - centre)
        farthest = max(farthest, int(np.float64(dx * dx + dy * dy + dz * dz).view(np.int64)))
    return np.sqrt(np.int64(farthest).view(np.float64))


class ShearedVerlet(Verlet):
    """Moves the particles of a box that shears at `ions.box.shear_rate`, at the peculiar temperature `temperature`."""

    def __init__(
        self, ions: Particles, dt: float, mesh_every: int, temperature: float, thermostat: Isokinetic | NoseHoover
    ) -> None:
        super().__init__(ions, dt, mesh_every)
        self.thermostat = thermostat
        self._target_squares = 3 * (ions.count - 1) * temperature
        self._kinetic = np.zeros(6)
        self._kick, self._scale = _velocity_kernels(bool(ions.composition), not isinstance(ions.split, GaussianSplit))

    def set_shear_rate(self, rate: float) -> None:
        """Change the imposed flow, and every velocity with it. Call it on synchronised velocities."""
        ions, box = self.ions, self.ions.box
        if rate != box.shear_rate:
            ions.v[:, 2] += (rate - box.shear_rate) * (ions.x[:, 1] - box.length / 2)
            box.shear_rate = rate

    def advance(self, steps: int, stress: np.ndarray, measure: bool = False) -> None:
        """As in `Verlet`, but the stress is the mean momentum flux over the steps, which is what resists the shear.

        Where close pairs take sub-steps, the short-range part is that of the last step: only there is it complete.
        """
        ions, every, substepped = self.ions, self.mesh_every, self.ions.pairs.substepped
        self._kinetic[:] = stress[:] = 0
        short, long = np.zeros((2, 6))
        for step in range(1, steps + 1):
            last, with_mesh = step == steps, step % every == 0
            self._move(measure and last)
            ions.evaluate(short, long, float(every) if with_mesh else 0.0, last, measure and last)
            if not substepped:
                stress[SHORT_RANGE] += short
            if with_mesh:
                stress[LONG_RANGE] += long
        stress[KINETIC] = self._kinetic / (2 * steps if substepped else steps)
        stress[SHORT_RANGE] = short if substepped else stress[SHORT_RANGE] / steps
        stress[LONG_RANGE] *= every / steps

    def peculiar_squares(self) -> np.ndarray:
        """The squared peculiar velocity of each own particle in the last drift. Call it before `synchronise`."""
        ions = self.ions
        along_flow = ions.peculiar_velocity_z() + ions.box.shear_rate * self.dt / 2 * ions.v[:, 1]
        return np.asarray(ions.v[:, 0] ** 2 + ions.v[:, 1] ** 2 + along_flow**2)

    def _move(self, reorder: bool) -> None:
        ions, box, dt = self.ions, self.ions.box, self.dt
        flow = dt, box.shear_rate, box.length / 2
        kick, self.pending_kick = self.pending_kick + dt / 2, dt / 2
        squares = self._kick(ions.x, ions.v, ions.masses, ions.acceleration, kick, *flow)
        squares = float(ions.domain.summed(np.array([squares]))[0])
        if not squares * dt**2 < UNSTABLE_STEP**2 * ions.count:
            raise BlownUp
        factor = self.thermostat.factor(squares / self._target_squares)
        self._scale(ions.x, ions.v, ions.masses, factor, *flow, self._kinetic)
        if ions.pairs.substepped:
            substep_close_pairs(ions, dt)
            # Collisions relax the kinetic stress during the step, so it is counted before them and after.
            self._scale(ions.x, ions.v, ions.masses, 1.0, *flow, self._kinetic)
        box.tilt += box.shear_rate * dt
        strain = box.tilt - ions.tilt_at_rebuild
        moved = ions.domain.largest(_drift(ions.x, ions.v, ions.x_at_rebuild, dt, strain, box.length / 2))
        if not moved < box.length:
            raise BlownUp
        # A strain shortens a separation by at most half of itself, which uses up some of the skin.
        if reorder or 2 * moved + strain / 2 * ions.pairs.clusters.reach >= ions.solver.skin:
            ions.rebuild(reorder)
