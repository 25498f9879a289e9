"""The unit systems of LAMMPS's `units` command and of GROMACS, and the conversion of a file's own units to them."""

import math
import re
from dataclasses import dataclass

from ocpflow.errors import InputError
from ocpflow.readers.units.names import BOHR, Unit, parse_unit

BOLTZMANN = 1.380649e-23  # J/K
REDUCED = "lj"


@dataclass(frozen=True)
class UnitSystem:
    """The names of a system's units, and its unit of length in metres."""

    pressure: str = REDUCED
    time: str = REDUCED
    volume: str = REDUCED
    metres: float = 1.0

    @property
    def is_reduced(self) -> bool:
        return self.pressure == REDUCED

    @property
    def temperature(self) -> str:
        return REDUCED if self.is_reduced else "K"

    @property
    def viscosity_unit(self) -> str:
        return REDUCED if self.is_reduced else "Pa·s"

    def size_of(self, kind: str) -> float:
        """Return the system's unit of pressure, energy or time in Pa, J or s. It is 1 in reduced units."""
        unit = parse_unit(self.time if kind == "time" else self.pressure)
        assert unit is not None
        return unit.size * (self.metres**3 if kind == "energy" else 1)

    def from_femtoseconds(self, time: float) -> float:
        """Convert a time to the system's unit."""
        return time * 1e-15 / self.size_of("time")

    def thermal_pressure(self, volume: float, temperature: float) -> float:
        """Return kT/V in the system's unit of pressure."""
        return temperature / volume * (1 if self.is_reduced else BOLTZMANN / self.size_of("energy"))

    def green_kubo_scale(self, volume: float, temperature: float) -> float:
        """Return V/kT, times whatever turns ∫⟨P(t) P(0)⟩ dt in these units into `viscosity_unit`."""
        return self.size_of("pressure") * self.size_of("time") / self.thermal_pressure(volume, temperature)


UNIT_SYSTEMS = {
    REDUCED: UnitSystem(),
    "real": UnitSystem("atm", "fs", "Å³", 1e-10),
    "metal": UnitSystem("bar", "ps", "Å³", 1e-10),
    "si": UnitSystem("Pa", "s", "m³", 1.0),
    "cgs": UnitSystem("dyn/cm²", "s", "cm³", 1e-2),
    "electron": UnitSystem("Pa", "fs", "bohr³", BOHR),
    "micro": UnitSystem("kPa", "µs", "µm³", 1e-6),  # pg/(µm µs²)
    "nano": UnitSystem("MPa", "ns", "nm³", 1e-9),  # ag/(nm ns²)
    "gromacs": UnitSystem("bar", "ps", "nm³", 1e-9),
}


@dataclass(frozen=True)
class UnitUsed:
    """The unit in which a column was read, what stated it, and the factor that takes it to the unit system."""

    name: str
    origin: str
    factor: float = 1.0


@dataclass(frozen=True)
class UnitChooser:
    """Settles the unit of one quantity. Its own flag comes first, then the file's header, then `--units`."""

    quantity: str  # "pressure" or "time"
    units: str
    typed: str | None  # the value of the quantity's flag
    times_volume: bool = False

    @property
    def flag(self) -> str:
        return f"--{self.quantity}-unit"

    def choose(self, subject: str, written: tuple[str, ...], notices: list[str]) -> UnitUsed:
        """Choose the unit of a column, for which the header has the units `written`.

        `subject` opens the messages, as in "p.csv gives Pxy".
        """
        default = getattr(UNIT_SYSTEMS[self.units], self.quantity)
        if self.typed is not None:
            factor = self._factor(f"{self.flag} gives the {self.quantity}", self.typed, _typed_unit(self.typed))
            if overruled := [name for name in written if parse_unit(name) not in (None, _typed_unit(self.typed))]:
                notices.append(f"{self.flag} {self.typed} is used, though the header says {overruled[0]}")
            return UnitUsed(self.typed, self.flag, factor)
        if not written:
            return UnitUsed(default, f"--units {self.units}")
        factors = [self._factor(subject, name, parse_unit(name)) for name in written]
        if not math.isclose(min(factors), max(factors)):
            names = " and in ".join(list(dict.fromkeys(written))[:5])
            raise InputError(f"{subject} in {names}: say which with {self.flag}")
        if not math.isclose(factors[0], 1):
            notices.append(
                f"the header gives the {self.quantity} in {written[0]}, which is used in place of "
                f"the {default} of --units {self.units}"
            )
        return UnitUsed(written[0], "the header", factors[0])

    def _factor(self, subject: str, name: str, unit: Unit | None) -> float:
        system, claim = UNIT_SYSTEMS[self.units], f"{subject} in {name[:60]}"
        if unit and unit.kind == "energy" and self.quantity == "pressure":
            if not self.times_volume:
                raise InputError(f"{claim}, an energy: add --times-volume if that is pressure times volume")
        elif not unit or unit.kind not in (self.quantity, "reduced"):
            examples = "ps or '10.18 fs'" if self.quantity == "time" else "GPa or eV/A^3"
            raise InputError(
                f"{claim}, which is no known unit of {self.quantity}: state one with {self.flag}, "
                f"such as {REDUCED if system.is_reduced else examples}"
            )
        if system.is_reduced and unit.kind != "reduced":
            raise InputError(f"{claim}, but --units {self.units} means reduced units: choose other --units")
        if unit.kind == "reduced" and not system.is_reduced:
            raise InputError(f"{claim}, a reduced unit: use --units {REDUCED}, or give its size with {self.flag}")
        return unit.size / system.size_of(unit.kind)


def _typed_unit(text: str) -> Unit | None:
    """Read a flag's unit. It may be a multiple, as in `10.18 fs`, so that any unit at all can be stated."""
    multiple = re.fullmatch(r"\s*(\d*\.?\d+(?:[eE][+-]?\d{1,2})?)[\s*]*([^\d^*].*)", text[:100])
    if multiple and float(multiple[1]) > 0 and (unit := parse_unit(multiple[2])):
        return Unit(unit.kind, float(multiple[1]) * unit.size)
    return parse_unit(text)
