"""Derives FOLDED of engine/pair/inner_force.py: the softening that leaves the least error in a fast pair's energy.

A pair flies through the core on a straight line. The kicks of the long steps should sum to no work, and what they do
sum to is the error. It is linear in the coefficients of the softened force, so least squares gives the best ones.
`python benchmarks/speed --only gas` judges them on real runs.
"""

import numpy as np
from scipy.special import binom

from ocpflow.model import units
from ocpflow.planning.defaults import make_settings

FLIGHTS, STEPS, STANDARD_LENGTH = 100_000, 90, 83886.08
WIDEST_IMPACT_SQUARED = 3.0  # in core radii; farther out the force is smooth
FREE_POWERS = (2, 3, 4)  # the force and its slope stay continuous


def main() -> None:
    settings, random = make_settings(0.1), np.random.default_rng(0)
    temperature, radius = units.temperature(settings.gamma), settings.core_radius
    # The rare fast pairs make most of the error, so speeds are drawn evenly and then weighted by their flux.
    thermal = np.sqrt(2 * temperature)
    speed = thermal * random.uniform(0.3, 7, FLIGHTS)
    flux = speed**3 * np.exp(-((speed / thermal) ** 2) / 2)
    rate = units.DENSITY * np.pi * WIDEST_IMPACT_SQUARED * radius**2 * thermal * np.sqrt(8 / np.pi)
    flights = flux / flux.sum() * rate * STANDARD_LENGTH * settings.particles / 2
    weight = np.sqrt(flights) / (1.5 * temperature * settings.particles)

    steps, stride = np.arange(-STEPS, STEPS) + random.random((FLIGHTS, 1)), speed[:, None] * settings.dt / radius
    u = (steps * stride) ** 2 + WIDEST_IMPACT_SQUARED * random.random((FLIGHTS, 1)) - 1  # r²/R² - 1
    fade = np.exp(-((5 * steps / STEPS) ** 2))  # the ends of the flight must add no error of their own
    work = weight[:, None] * fade * steps * stride**2 * units.CHARGE_SQUARED / radius

    def errors(inside: np.ndarray, outside: np.ndarray | float) -> np.ndarray:
        return (np.where(u < 0, inside, outside) * work).sum(1)

    taylor = binom(-1.5, np.arange(6))
    of_taylor = {
        degree: errors(np.polynomial.polynomial.polyval(u, taylor[: degree + 1]), (1 + u) ** -1.5) for degree in (2, 4)
    }
    columns = np.column_stack([errors(taylor[5] * u**power, 0.0) for power in FREE_POWERS])
    folded = np.linalg.lstsq(columns, -of_taylor[4])[0]
    print(f"FOLDED = {tuple(folded.round(2).tolist())}, for dt = {settings.dt:g} and a core radius of {radius:g}.")
    print("The walk of the energy in 83886/ω_p at Γ = 0.1 and N = 500, over the kinetic energy:")
    for degree, found in of_taylor.items():
        print(f"  Taylor series of degree {degree}: {np.linalg.norm(found):.3%}")
    print(f"  with these: {np.linalg.norm(of_taylor[4] + columns @ folded):.3%}")


if __name__ == "__main__":
    main()
