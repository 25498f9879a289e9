"""Write the table of `ocpflow.planning.shear.mode_coupling` from linearised fluctuating hydrodynamics. No MD enters.

Long waves carry a share of the stress. A wave that starts with wave vector k has k - R t k_z ŷ after a time t of
shear at rate R, and its energy is damped by exp(-2 ν ∫k² dt) (Lutsko and Dufty, Phys. Rev. A 32, 3040 (1985)). The
thermostat damps it further, with the friction W R/3 that removes the viscous heat. Summing over the waves that fit the
box gives the response K(t), and the viscosity loses ∫(K of an infinite box at rest - K) dt. Lengths here are in L, and
times in L²/ν.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from calibration.writer import write

CHOSEN = {
    "sound_diffusivity": 0.75,
    "rests_on": {
        "sound_diffusivity": "theory and judgement, over η*: half of 4/3, and a little for the bulk viscosity and "
        "heat conduction. The prior of `sound` in shear_response.json holds the doubt about it",
    },
}

RATES = [0, 1, 3, 10, 20, 50, 100, 200, 500, 1000, 3000, 10**4, 10**5, 10**6]  # x = R L²/ν
STRESSES = np.array([0, 0.05, 0.1, 0.2, 0.3, 0.45, 0.7, 1.0])  # W
POINTS = 90  # in a sum over wave numbers, from zero to where the waves are damped


def response(kx: np.ndarray, ky: np.ndarray, kz: np.ndarray, strain: float) -> tuple[np.ndarray, np.ndarray]:
    """The stress that a wave's shear modes and its sound mode have after this strain, and its mean k² on the way.

    The first pair of values is the stress of the distortion that the shear made at the start. The second pair is that
    of the thermal energy which the wave held then, and of which the friction took a share.
    """
    flat = kx * kx + kz * kz
    last_y = ky - strain * kz
    first, last = flat + ky * ky, flat + last_y * last_y
    mean_square = flat + (ky * ky + ky * last_y + last_y * last_y) / 3
    # Sound keeps its action, so its energy goes as |k|.
    sound = last_y * kz / np.sqrt(last * first)
    # The velocity's part a in the plane of k and ŷ grows as 1/|k|, and feeds the part b across that plane.
    across = np.sqrt(flat)
    turn = np.arctan2(across * strain * kz, flat + ky * last_y)
    turn_per_kz = np.where(kz != 0, turn / np.where(kz != 0, kz, 1), across * strain / first)
    grow, feed = np.sqrt(first / last), -kx * np.sqrt(first) * turn_per_kz / across
    # The stress u_y u_z is a² × (-k_y k_z/k²) + a b × k_x/|k|.
    from_aa = -last_y * kz / last * grow**2 + kx / np.sqrt(last) * grow * feed
    from_ab = kx / np.sqrt(last) * grow
    distorted = [-2 * ky * kz / first * from_aa + kx / np.sqrt(first) * from_ab, ky * kz / first * sound]
    return np.array([*distorted, from_aa, sound]), mean_square


def kernel(time: float, rate: float) -> np.ndarray:
    """K(t) of shear modes and of sound at each W. Averaging over the tilt makes k_y continuous unless k_z = 0."""
    strain, reach = rate * time, np.sqrt(8 / time)
    spacing = max(2 * np.pi, reach / POINTS)  # at short times the waves are dense, and a coarser sum serves
    # A strained wave survives only if its k_z is small, so that direction needs the finer grid.
    reach_z = reach / np.sqrt(1 + strain**2 / 12)
    spacing_z = max(2 * np.pi, reach_z / POINTS)
    lattice = spacing * np.arange(-int(reach / spacing) - 1, int(reach / spacing) + 2)
    kx = lattice[:, None, None] + 1e-9
    kz = spacing_z * np.arange(1, int(reach_z / spacing_z) + 2)[:, None]
    midway = np.linspace(-reach, reach, 101)
    parts, square = response(kx, midway + strain * kz / 2, kz, strain)
    total = 2 * (parts * np.exp(-2 * time * square)).sum((1, 2, 3)) * (midway[1] - midway[0])
    parts, square = response(kx, lattice, np.zeros((1, 1)), strain)
    total += (parts * np.exp(-2 * time * square) * (square > 1e-6)).sum((1, 2, 3)) * spacing
    distorted, thermal = total.reshape(2, 2, 1) * spacing * spacing_z / (2 * np.pi) ** 3
    friction = np.outer([2, 1], STRESSES / 3)  # on the energy, in units of R; half of sound's energy is not kinetic
    return (distorted + friction * thermal) * np.exp(-friction * strain)


def deficit(rate: float) -> np.ndarray:
    """F of shear modes and of sound at each W. Here ν is half of sound's damping constant."""
    times = np.geomspace(min(2e-4, 0.02 / max(rate, 1)), 1, 50)
    tail = np.array([[7 / 15], [1 / 15]]) / (8 * np.pi) ** 1.5
    lost = np.array([tail * time**-1.5 - kernel(time, rate) for time in times])
    before_first = (2 * lost[0] - lost[0][:, :1]) * times[0]  # friction's share goes as 1/√t
    return np.trapezoid(lost * times[:, None, None], np.log(times), axis=0) + before_first + 2 * tail


def table(rates: Sequence[float]) -> dict[str, Any]:
    shear_modes, sound = np.array([deficit(rate) for rate in rates]).round(5).transpose(1, 0, 2)
    return {"x": rates, "stress": STRESSES.tolist(), "shear_modes": shear_modes.tolist(), "sound": sound.tolist()}


if __name__ == "__main__":
    write("mode_coupling", __file__, {"table": table(RATES), **CHOSEN})
