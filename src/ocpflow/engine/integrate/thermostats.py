"""Thermostats of a sheared run. Each gives the factor that scales the peculiar velocities in one step."""

import math


class Isokinetic:
    """Holds the kinetic temperature at its target in every step: Brown and Clarke, Mol. Phys. 51, 1243 (1984)."""

    friction = 0.0

    def factor(self, temperature_ratio: float) -> float:
        """`temperature_ratio` is the kinetic temperature over its target, before scaling."""
        return 1 / math.sqrt(temperature_ratio)


class NoseHoover:
    """A friction ξ that follows dξ/dt = (T/T₀ - 1)/τ², so that the time average of T is T₀.

    Hoover, Phys. Rev. A 31, 1695 (1985). A second friction, (T/T₀ - 1)/τ, damps the ringing after a change of rate.
    """

    def __init__(self, response_time: float, dt: float, friction: float) -> None:
        self._response_time, self._dt, self.friction = response_time, dt, friction

    def factor(self, temperature_ratio: float) -> float:
        """Return this step's factor, and advance the friction. The ratio is T/T₀ before scaling."""
        factor = math.exp(-self._dt * (self.friction + (temperature_ratio - 1) / self._response_time))
        self.friction += self._dt * (factor**2 * temperature_ratio - 1) / self._response_time**2
        return factor


def make_thermostat(response_time: float, dt: float, friction: float) -> Isokinetic | NoseHoover:
    """The isokinetic thermostat if `response_time` is 0. `friction` is where a resumed run left off."""
    return NoseHoover(response_time, dt, friction) if response_time else Isokinetic()
