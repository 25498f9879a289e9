"""Derives the tables of `ocpflow.model.mode_coupling` from linearised fluctuating hydrodynamics. No MD enters.

Long waves carry a share of the stress. A wave that starts with wave vector k has k - R t k_z ŷ after a time t of
shear at rate R, and is damped by exp(-2 ν ∫k² dt) in energy (Lutsko and Dufty, Phys. Rev. A 32, 3040 (1985)). Summing
over the waves that fit the box gives the response K(t), and what the box and the shear take from the viscosity is
∫(K_infinite,at rest - K) dt. Lengths here are in L, and times in L²/ν.

Checks: at high rates F/√x tends to the 0.00259/2^(3/2) and 0.00406 of Ernst, Cichocki, Dorfman, Sharma and van
Beijeren, J. Stat. Phys. 18, 237 (1978). At rest, the cube's five stress components give (7/15) 2.837297/8π.
"""

import numpy as np

RATES = [0.0, *(10.0 ** np.arange(1, 6.1, 0.5))]
POINTS = 90  # in a sum over wave numbers, from zero to where the waves are damped


def response(kx, ky, kz, strain):
    """The stress that a wave's shear modes and sound mode keep after this strain, and its mean k² on the way."""
    flat = kx * kx + kz * kz
    last_y = ky - strain * kz
    first, last = flat + ky * ky, flat + last_y * last_y
    mean_square = flat + (ky * ky + ky * last_y + last_y * last_y) / 3
    sound = ky * kz / first * last_y * kz / last * np.sqrt(last / first)
    # The velocity's part in the plane of k and ŷ grows as 1/|k|, and feeds the part across that plane.
    across = np.sqrt(flat)
    turn = np.arctan2(across * strain * kz, flat + ky * last_y)
    turn_per_kz = np.where(kz != 0, turn / np.where(kz != 0, kz, 1), across * strain / first)
    grow, feed = np.sqrt(first / last), -kx * np.sqrt(first) * turn_per_kz / across
    # Stress of the two parts: u_y u_z = in_plane × a² + mixed × a b.
    in_plane_first, mixed_first = -ky * kz / first, kx / np.sqrt(first)
    in_plane_last, mixed_last = -last_y * kz / last, kx / np.sqrt(last)
    shear = 2 * in_plane_first * (in_plane_last * grow**2 + mixed_last * grow * feed) + mixed_first * mixed_last * grow
    return np.array([shear, sound]), mean_square


def kernel(time, rate):
    """K(t) of the shear modes and of sound, averaged over the tilt, which makes k_y continuous unless k_z = 0."""
    strain, reach = rate * time, np.sqrt(8 / time)
    spacing = max(2 * np.pi, reach / POINTS)  # at short times the waves are dense, and a coarser sum serves
    # A strained wave survives only if its k_z is small, so that direction needs the finer grid.
    reach_z = reach / np.sqrt(1 + strain**2 / 12)
    spacing_z = max(2 * np.pi, reach_z / POINTS)
    kx = spacing * np.arange(-int(reach / spacing) - 1, int(reach / spacing) + 2)[:, None, None] + 1e-9
    kz = spacing_z * np.arange(1, int(reach_z / spacing_z) + 2)[:, None]
    midway = np.linspace(-reach, reach, 201)
    parts, square = response(kx, midway + strain * kz / 2, kz, strain)
    total = 2 * (parts * np.exp(-2 * time * square)).sum((1, 2, 3)) * (midway[1] - midway[0])
    ky = kx.ravel() - 1e-9
    parts, square = response(kx, ky, np.zeros((1, 1)), strain)
    total += (parts * np.exp(-2 * time * square) * (square > 1e-6)).sum((1, 2, 3)) * spacing
    return total * spacing * spacing_z / (2 * np.pi) ** 3


def deficit(rate):
    """F for shear modes and for sound. Sound's energy decays as exp(-2 ν k² t) here, as the shear modes' does."""
    times = np.geomspace(min(2e-4, 0.05 / max(rate, 1)), 1, 50)
    tail = np.array([7 / 15, 1 / 15]) / (8 * np.pi) ** 1.5
    lost = np.array([tail * time**-1.5 - kernel(time, rate) for time in times])
    return np.trapezoid(lost * times[:, None], np.log(times), axis=0) + lost[0] * times[0] + 2 * tail


if __name__ == "__main__":
    for rate in RATES:
        shear, sound = deficit(rate)
        limits = f"{shear / rate**0.5 * 2**1.5:.5f} {sound / rate**0.5 * 2**1.5:.5f}" if rate else ""
        print(f"x = {rate:8.1f}: shear modes {shear:.5f}, sound {sound:.5f}   {limits}")
