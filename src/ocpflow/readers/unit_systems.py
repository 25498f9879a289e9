"""The unit systems of LAMMPS's `units` command, and GROMACS's. All factors are exact in the SI."""

from dataclasses import dataclass

BOLTZMANN = 1.380649e-23  # J/K
PASCALS = {"Pa": 1.0, "kPa": 1e3, "MPa": 1e6, "GPa": 1e9, "bar": 1e5, "kbar": 1e8, "atm": 101325.0}
SECONDS = {"fs": 1e-15, "ps": 1e-12, "ns": 1e-9, "us": 1e-6, "µs": 1e-6, "ms": 1e-3, "s": 1.0}


@dataclass(frozen=True)
class UnitSystem:
    pressure: str = ""  # empty in reduced units
    time: str = ""
    metres: float = 1.0

    @property
    def viscosity_unit(self) -> str:
        return "Pa·s" if self.pressure else "lj"

    def green_kubo_scale(self, volume: float, temperature: float) -> float:
        """V/kT, times whatever turns the integral of <P(t) P(0)> in these units into `viscosity_unit`."""
        if not self.pressure:
            return volume / temperature
        per_integral = PASCALS[self.pressure] ** 2 * SECONDS[self.time]
        return volume * self.metres**3 / (BOLTZMANN * temperature) * per_integral


UNIT_SYSTEMS = {
    "lj": UnitSystem(),
    "real": UnitSystem("atm", "fs", 1e-10),
    "metal": UnitSystem("bar", "ps", 1e-10),
    "si": UnitSystem("Pa", "s", 1.0),
    "gromacs": UnitSystem("bar", "ps", 1e-9),
}
