"""From a plasma in physical units to Γ, κ and the SI units of η* and D*, with CODATA constants."""

import math
import re
from dataclasses import asdict, dataclass
from functools import cache
from typing import Any

import pint
from scipy import constants

from ocpflow.errors import InputError
from ocpflow.model.thomas_fermi import screening_wavenumber

_NUMBER = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.DOTALL)
# One factor of a unit, such as "/cm^3", "cm-3" or "g". Pint would evaluate any expression, 9**9**9 included.
_FACTOR = re.compile(r"\s*(?:1\s*(?=/))?([/*·]?)\s*([A-Za-z_°µμÅ]+)(?:\s*(?:\^|\*\*)\s*(?=[-\d]))?(-?[1-9])?")
_PLAIN = str.maketrans("⁻¹²³−", "-123-")
_LONGEST_TEXT = 100
_EXAMPLES = {
    "charge": "6, in units of e, or '1.6e-15 C'",
    "mass": "'12 u' or '6e-13 kg'",
    "density": "'1e6 g/cm^3' or '1e22 cm^-3'",
    "temperature": "'1e7 K' or '100 eV'",
    "screening": "none, thomas-fermi, a value of κ, or a screening length such as '400 um'",
}


@dataclass(frozen=True)
class Plasma:
    """One ion species, in SI units."""

    gamma: float
    kappa: float
    charge: float  # in units of e
    mass: float  # kg
    number_density: float  # 1/m³
    temperature: float  # K
    spacing: float  # a, in m
    plasma_frequency: float  # ω_p, in rad/s
    viscosity_unit: float  # m n a² ω_p, in Pa·s
    diffusion_unit: float  # a² ω_p, in m²/s

    @property
    def quantum_ratio(self) -> float:
        """ħω_p/kT. The ions are classical while this is below about 1."""
        return constants.hbar * self.plasma_frequency / (constants.k * self.temperature)

    def as_dict(self) -> dict[str, float]:
        return asdict(self)


def plasma(*, charge: Any, mass: Any, density: Any, temperature: Any, screening: Any = "none") -> Plasma:
    """Each value is text with its unit, or a Pint quantity. Raises InputError, naming the value at fault.

    A bare number is a charge in units of e, or a screening of that κ.
    """
    z = _convert("charge", charge, {"": 1.0, "C": 1 / constants.e})
    m = _positive("mass", mass, {"kg": 1.0, "kg/mol": 1 / constants.N_A})
    n = _positive("density", density, {"1/m**3": 1.0, "kg/m**3": 1 / m})
    kelvin = _positive("temperature", temperature, {"K": 1.0, "J": 1 / constants.k})
    if z == 0:
        raise InputError("charge must not be zero")
    coulomb = (z * constants.e) ** 2 / (4 * math.pi * constants.epsilon_0)
    a = (3 / (4 * math.pi * n)) ** (1 / 3)
    frequency = math.sqrt(4 * math.pi * n * coulomb / m)
    return Plasma(
        gamma=coulomb / (a * constants.k * kelvin),
        kappa=_kappa(screening, a, z * n, kelvin),
        charge=z,
        mass=m,
        number_density=n,
        temperature=kelvin,
        spacing=a,
        plasma_frequency=frequency,
        viscosity_unit=m * n * a**2 * frequency,
        diffusion_unit=a**2 * frequency,
    )


def _kappa(screening: Any, spacing: float, electron_density: float, temperature: float) -> float:
    name = re.sub(r"[\s_–-]", "", str(screening).lower())
    if name == "none":
        return 0.0
    if name == "thomasfermi":
        if electron_density < 0:
            raise InputError("Thomas-Fermi screening needs positive ions; give κ or a screening length instead")
        return spacing * screening_wavenumber(electron_density, temperature)
    kappa, unit = _split("screening", screening)
    if unit:
        return spacing / _positive("screening", screening, {"m": 1.0})
    if not 0 <= kappa < math.inf:
        raise InputError(f"screening must be finite and not negative, not {screening}")
    return kappa


def _positive(key: str, given: Any, targets: dict[str, float]) -> float:
    value = _convert(key, given, targets)
    if value <= 0:
        raise InputError(f"{key} must be positive, not {given}")
    return value


def _convert(key: str, given: Any, targets: dict[str, float]) -> float:
    """The value in the first unit of `targets` that it can take, times that unit's factor."""
    number, unit = _split(key, given)
    try:
        quantity = _registry().Quantity(number, unit)
        values = [
            quantity.m_as(target) * factor
            for target, factor in targets.items()
            if bool(target) == bool(unit) and quantity.is_compatible_with(target)
        ]
    except (pint.PintError, ValueError, KeyError, OverflowError):
        raise _refusal(key, given, "has a unit that is not known (letter case matters)") from None
    if not values:
        raise _refusal(key, given, "has a unit of something else" if unit else "has no unit")
    if number and not (values[0] == 0 or 1e-50 < abs(values[0]) < 1e50):  # nothing later can then overflow
        raise InputError(f"{key} {given} is beyond any physical range")
    return float(values[0])


def _split(key: str, given: Any) -> tuple[float, str]:
    """The number, and the unit in Pint's spelling."""
    text = f"{given.magnitude} {given.units:D}" if isinstance(given, pint.Quantity) else str(given)
    found = len(text) <= _LONGEST_TEXT and _NUMBER.fullmatch(text.strip().translate(_PLAIN))
    if not found:
        raise _refusal(key, given, "is not understood")
    number, rest = found.groups()
    if rest.startswith(","):
        raise _refusal(key, given, "has a comma, which could mark decimals or thousands")
    if _FACTOR.sub("", rest):
        raise _refusal(key, given, "is not one number followed by a unit")
    factors = [
        name if not power and sign != "/" else f"{name}**{int(power or 1) * (-1 if sign == '/' else 1)}"
        for sign, name, power in _FACTOR.findall(rest)
    ]
    return float(number), "*".join(factors)


def _refusal(key: str, given: Any, cause: str) -> InputError:
    return InputError(f"{key} {str(given)[:_LONGEST_TEXT]!r} {cause}: write, for example, {_EXAMPLES[key]}")


@cache
def _registry() -> pint.UnitRegistry:
    return pint.UnitRegistry()
