"""From a plasma in physical units to Γ, κ and the SI units of its transport coefficients, with CODATA constants."""

import math
import re
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import constants

from ocpflow.errors import InputError
from ocpflow.matter import typed_units as typed
from ocpflow.matter.average_atom.lattice import Match, matched
from ocpflow.matter.average_atom.limits import PointIons, spacing
from ocpflow.matter.materials import Material, read_material
from ocpflow.matter.thomas_fermi import KELVIN_PER_EV, electron_screening

AVERAGE_ATOM, YUKAWA = MODELS = ("average-atom", "yukawa")
# A screening with no unit is κ only where κ is plausible. Any other is a length that has lost its unit.
_BARE_KAPPA = (0.01, 10)
# Rules of thumb for where a model describes a material badly.
MOSTLY_IONISED = 0.8  # Z̄
BONDS_BROKEN = 5 * KELVIN_PER_EV
SOME_BOUND = 0.1  # of the electrons
_LINEAR_SCREENING = 3  # κ


@dataclass(frozen=True)
class Plasma:
    """One ion species, or the average ion of a compound, in SI units. The fields are floats, or arrays of one shape.

    Γ, κ, ω_p and the units are those of Yukawa ions of the `effective_charge`. That is the `charge`, except in the
    average-atom model, whose potential is not Yukawa's: there they are those of the Yukawa plasma that matches it.
    """

    gamma: Any
    kappa: Any
    charge: Any  # in units of e
    mass: Any  # kg
    number_density: Any  # 1/m³
    temperature: Any  # K
    spacing: Any  # a, in m
    plasma_frequency: Any  # ω_p, in rad/s
    viscosity_unit: Any  # m n a² ω_p, in Pa·s
    diffusion_unit: Any  # a² ω_p, in m²/s

    @property
    def effective_charge(self) -> Any:
        """The size of the charge in Γ and ω_p, in units of e."""
        return self.plasma_frequency * np.sqrt(constants.epsilon_0 * self.mass / self.number_density) / constants.e

    @property
    def mass_density(self) -> Any:
        """The ions' mass density, in kg/m³."""
        return self.mass * self.number_density

    @property
    def conductivity_unit(self) -> Any:
        """n k a² ω_p, the thermal conductivity at which λ* = 1, in W/(m·K)."""
        return self.number_density * constants.k * self.diffusion_unit

    @property
    def quantum_ratio(self) -> Any:
        """ħω_p/kT, with ω_p of the true charge. The ions are classical while this is below about 1."""
        ratio = np.abs(self.charge) / self.effective_charge
        return constants.hbar * ratio * self.plasma_frequency / (constants.k * self.temperature)

    def as_dict(self) -> dict[str, Any]:
        """The fields by name."""
        return asdict(self)


class PairTable(NamedTuple):
    """A pair potential in m, J and N, from inside the closest collision to where its screened tail has died away."""

    r: np.ndarray
    energy: np.ndarray
    force: np.ndarray


@dataclass(frozen=True)
class Interpretation:
    """A plasma, with what was understood and assumed on the way to it."""

    plasma: Plasma
    material: Material | None
    charges: np.ndarray | None  # of the material's constituents, with shape (..., constituents)
    assumptions: tuple[str, ...]
    model: str | None = None  # one of MODELS, for a material
    point_ions: PointIons | None = None  # of the material, whatever charge or screening was given
    charge_is_given: bool = False
    strengths: np.ndarray | None = None  # those of the average atom's `Match`, which stand for `charges` in collisions

    @cached_property
    def average_atom(self) -> Match:
        """What the average atom makes of the material, whichever model was chosen."""
        assert self.point_ions
        return matched(self.point_ions)

    def pair_potential(self, pair: tuple[int, int] | None = None, even_if_yukawa: bool = False) -> PairTable | None:
        """The whole potential at one state, or None where that is the Yukawa potential of `plasma`.

        A compound has the mean potential of its pairs, unless `pair` picks two of its constituents.
        """
        state, ions = self.plasma, self.point_ions
        is_atom = self.model == AVERAGE_ATOM and ions and ions.atom_share
        if not (is_atom or even_if_yukawa):
            return None
        from ocpflow.matter.average_atom.ion_potential import ion_potential, yukawa_potential  # slow to load

        if is_atom and ions:
            potential = ion_potential(ions, pair)
        else:
            strength = np.prod(self.charges[list(pair)]) / state.charge**2 if pair and self.charges is not None else 1
            potential = yukawa_potential(state.gamma * strength, state.kappa)
        kT = constants.k * state.temperature
        return PairTable(potential.r * state.spacing, potential.energy * kT, potential.force * kT / state.spacing)

    def understood(self) -> dict[str, str]:
        """Each input in two common units, in which a misreading would show."""
        state = self.plasma
        lines = {"material": self.material.description} if self.material else {}
        lines |= {
            "charge": f"{'Z̄' if self.material else 'Z'} = {span(state.charge)}",
            "mass": f"{span(state.mass / constants.m_u)} u = {span(state.mass)} kg",
            "density": f"{span(state.mass_density / 1e3)} g/cm³ = {span(state.number_density / 1e6)} ions/cm³",
            "temperature": f"{span(state.temperature)} K = {span(state.temperature / KELVIN_PER_EV)} eV",
            "screening": "none",
        }
        if np.all(state.kappa > 0):
            lines["screening"] = f"κ = {span(state.kappa)}, a length of {span(state.spacing / state.kappa)} m"
        elif np.any(state.kappa > 0):
            lines["screening"] = f"κ = {span(state.kappa)}"
        if self.model == AVERAGE_ATOM:
            lines["model"] = f"average atom, matched by Yukawa ions of charge {span(state.effective_charge)} and that κ"
        elif self.model:
            lines["model"] = "Yukawa ions"
        return lines

    @property
    def bound_share(self) -> np.ndarray:
        """The share of a material's electrons that are bound."""
        assert self.material
        return np.maximum(1 - self.plasma.charge / self.material.atomic_number, 0)

    def weaknesses(self) -> dict[str, np.ndarray]:
        """The reasons why the model may be poor, each with a mask of the states where it holds."""
        state = self.plasma
        found = {}
        if self.point_ions:
            is_atom = self.model == AVERAGE_ATOM
            poor = f"{'the average atom' if is_atom else 'a Yukawa model'} is poor here: "
            found = {
                f"{poor}Z̄ is below {MOSTLY_IONISED}, and neutral atoms and molecules are left out": (
                    state.charge < MOSTLY_IONISED
                ),
                f"{poor}below {BONDS_BROKEN / KELVIN_PER_EV:g} eV shells and bonds matter, and it has neither": (
                    (self.bound_share > SOME_BOUND) & (state.temperature < BONDS_BROKEN)
                ),
                f"{poor}it has no solution in cold, expanded matter, and gives way to point ions": (
                    is_atom & (self.point_ions.fallback_share > 0)
                ),
                f"{poor}above κ = {_LINEAR_SCREENING} the electrons do not screen linearly": (
                    (not is_atom) & (state.kappa > _LINEAR_SCREENING)
                ),
            }
        quantum = np.asarray(state.quantum_ratio > 1)
        if quantum.any():
            ratio = span(np.asarray(state.quantum_ratio)[quantum], digits=3)
            found[f"ħω_p/kT = {ratio}: the ions are quantum, and these results are classical"] = quantum
        return {reason: np.asarray(mask) for reason, mask in found.items() if np.any(mask)}


def plasma(**given: Any) -> Plasma:
    """The plasma that `interpret` makes of these arguments."""
    return interpret(**given).plasma


def interpret(
    *,
    density: Any,
    temperature: Any,
    material: Any = None,
    charge: Any = None,
    mass: Any = None,
    screening: Any = None,
    kappa: Any = None,
    model: Any = None,
) -> Interpretation:
    """Read a plasma that is given as a `material`, or by the `charge` and `mass` of its ions.

    Each value is text with its unit or a Pint quantity, and arrays broadcast. A bare `charge` is in units of e.
    A material's `model` is the average atom, or "yukawa", which a `charge`, `screening` or `kappa` also selects. It
    then has the Thomas-Fermi ionisation and screening, as far as those are not given. Ions that are given by charge and
    mass are unscreened by default.

    Raises InputError, naming the value at fault.
    """
    substance = None if material is None else read_material(material)
    if substance and mass is not None:
        raise InputError("give material or mass, but not both; an isotope is written as in He-3")
    if not substance and (charge is None or mass is None):
        raise InputError("a plasma in physical units needs a material, or else both charge and mass")
    if kappa is not None and screening is not None:
        raise InputError("give kappa or screening, but not both")
    model = _model(model, substance, {"charge": charge, "screening": screening, "kappa": kappa})

    if substance:
        m = np.array(substance.mass)
    else:
        m = _positive("mass", mass, {typed.MASS: 1.0, typed.MOLAR_MASS: 1 / constants.N_A})
    n = _number_density(density, m)
    kelvin = _positive("temperature", temperature, {typed.TEMPERATURE: 1.0, typed.ENERGY: 1 / constants.k})
    m, n, kelvin = _broadcast(mass=m, density=n, temperature=kelvin)
    ions = PointIons.of(substance, n, kelvin) if substance else None
    z, charges, assumptions = _charges(ions, charge, n)

    a = spacing(n)
    if kappa is not None:
        screened = _checked_kappa("kappa", kappa)
    else:
        default = "thomas-fermi" if substance else "none"
        screened, assumption = _screening(default if screening is None else screening, a, z * n, kelvin)
        assumptions += assumption
    effective, strengths = z, None
    if ions and model == AVERAGE_ATOM:
        match = matched(ions)
        strengths = match.strengths
        effective, screened, charges = z * np.sqrt(match.gamma / ions.gamma), match.kappa, match.charges
        z, assumptions = charges @ ions.material.fractions, _atom_assumptions(ions, assumptions)
    coulomb = (effective * constants.e) ** 2 / (4 * math.pi * constants.epsilon_0)
    frequency = np.sqrt(4 * math.pi * n * coulomb / m)
    gamma, screened = _broadcast(plasma=coulomb / (a * constants.k * kelvin), kappa=screened)
    fields = np.broadcast_arrays(
        gamma, screened, z, m, n, kelvin, a, frequency, m * n * a**2 * frequency, a**2 * frequency
    )
    state = Plasma(*(field.copy() if field.ndim else float(field) for field in fields))
    return Interpretation(state, substance, charges, tuple(assumptions), model, ions, charge is not None, strengths)


def span(values: Any, digits: int = 5) -> str:
    """One number, or the least and the greatest of an array, as text."""
    if not np.size(values):
        return "none"
    low, high = (f"{each:.{digits}g}" for each in (np.min(values), np.max(values)))
    return low if low == high else f"{low} to {high}"


def _number_density(density: Any, mass: np.ndarray) -> np.ndarray:
    def read(per_kilogram: float, per_ion: float) -> np.ndarray:
        factors = {
            typed.MASS_DENSITY: per_kilogram,
            typed.NUMBER_DENSITY: per_ion,
            typed.MOLAR_DENSITY: per_ion * constants.N_A,
        }
        return typed.in_si("density", density, factors)

    # Read twice, since a list may hold densities of both kinds.
    mass, by_mass, by_number = _broadcast(mass=mass, density=read(1, 0), number_density=read(0, 1))
    return _positive("density", by_mass / mass + by_number, {typed.NUMBER: 1.0}, typed_as=density)


def _model(name: Any, substance: Material | None, overrides: dict[str, Any]) -> str | None:
    """The one of MODELS that applies to a material, and None without one."""
    given = [key for key, value in overrides.items() if value is not None]
    model = check_model(name)
    if model == AVERAGE_ATOM and not substance:
        raise InputError("the average-atom model needs a material")
    if model == AVERAGE_ATOM and given:
        raise InputError(f"the average atom has its own charge and screening: leave out {given[0]}, or the model")
    return (model or (YUKAWA if given else AVERAGE_ATOM)) if substance else None


def check_model(name: Any) -> str | None:
    """The one of MODELS that `name` spells, whatever its case and hyphen."""
    model = re.sub(r"[\s_–-]+", "-", name.strip().lower()) if isinstance(name, str) else None
    if name is not None and model not in MODELS:
        raise InputError(f"model must be {' or '.join(MODELS)}, not {typed.shown(name)!r}")
    return model


def _atom_assumptions(ions: PointIons, of_point_ions: list[str]) -> list[str]:
    share = ions.atom_share
    if not np.any(share):
        return of_point_ions
    found = ["the ions are Thomas-Fermi-Dirac pseudo-atoms, in equilibrium with electrons at their own temperature"]
    if np.any(share < 1):
        weight = span(np.round(100 * (1 - share)), digits=3)
        found += [
            f"the atom gives way here, by {weight}%, to point ions",
            *(f"for those, {each}" for each in of_point_ions),
        ]
    return found


def _charges(
    ions: PointIons | None, charge: Any, number_density: np.ndarray
) -> tuple[np.ndarray, np.ndarray | None, list[str]]:
    """The mean charge, each constituent's charge, and what was assumed."""
    if charge is not None:
        given = typed.in_si("charge", charge, {typed.NUMBER: 1.0, typed.CHARGE: 1 / constants.e})
        given = _broadcast(charge=given, density=number_density)[0]
        if np.any(given == 0):
            raise InputError("charge must not be zero")
    if ions is None:
        return given, None, []
    substance, charges, mean = ions.material, ions.charges, ions.charge
    if charge is None:
        return mean, charges, [_ionisation_source(substance, mean)]
    if np.any((given < 0) | (given > substance.atomic_number * (1 + 1e-3))):
        raise InputError(
            f"charge must lie between 0 and {substance.atomic_number:.4g}, the mean nuclear charge of "
            f"{substance.name}, not {span(given)}"
        )
    return given, charges * (given / mean)[..., None], ["the ionisation Z̄ is the charge that was given"]


def _ionisation_source(substance: Material, mean_charge: np.ndarray) -> str:
    stripped = "pressure has stripped the nuclei, so Z̄ = Z"
    bare = mean_charge >= substance.atomic_number * (1 - 1e-14)
    fitted = "the ionisation Z̄ is that of the Thomas-Fermi atom, by More's fit"
    return stripped if np.all(bare) else f"{fitted}, except where {stripped}" if np.any(bare) else fitted


def _screening(
    screening: Any, spacing: np.ndarray, electron_density: np.ndarray, temperature: np.ndarray
) -> tuple[np.ndarray, list[str]]:
    """κ, and what was assumed."""
    name = re.sub(r"[\s_–-]", "", screening.lower()) if isinstance(screening, str) else ""
    if name == "none":
        return np.array(0.0), ["the ions are not screened"]
    if name in ("thomasfermi", "tf"):
        if np.any(electron_density < 0):
            raise InputError("Thomas-Fermi screening needs positive ions; give κ or a screening length instead")
        wavenumber, assumptions = _electron_screening(electron_density, temperature)
        return spacing * wavenumber, assumptions
    first = screening
    while isinstance(first, list | tuple) and first:
        first = first[0]
    if typed.read("screening", first)[1] is not None:
        length = _positive("screening", screening, {typed.LENGTH: 1.0})
        return _broadcast(screening=length, density=spacing)[1] / length, []
    kappa = _checked_kappa("screening", typed.in_si("screening", screening, {typed.NUMBER: 1.0}))
    if np.any((kappa > 0) & ((kappa < _BARE_KAPPA[0]) | (kappa > _BARE_KAPPA[1]))):
        raise InputError(
            f"screening {typed.shown(screening)} has no unit: write a length such as '120 um', or give κ as kappa"
        )
    return kappa, [f"screening {span(kappa)} has no unit, so it is taken as κ and not as a length"]


def _electron_screening(density: np.ndarray, temperature: np.ndarray) -> tuple[np.ndarray, list[str]]:
    """The inverse screening length, and what was assumed."""
    assumptions = ["an ideal electron gas at the ions' temperature screens them linearly (Thomas-Fermi)"]
    wavenumber, alone, equilibrium = electron_screening(density, temperature)
    if np.any(counted := wavenumber > 1.01 * alone):
        rise = span(np.asarray(wavenumber / alone)[counted], digits=3)
        assumptions.append(f"thermal positrons and their electrons screen too, as in a star: they multiply κ by {rise}")
    if np.any(equilibrium > 1.01 * wavenumber):
        assumptions.append("below a star's density the plasma cannot hold its radiation, so thermal pairs are left out")
    return wavenumber, assumptions


def _checked_kappa(key: str, given: Any) -> np.ndarray:
    try:
        kappa = np.asarray(given, float)
    except (TypeError, ValueError):
        raise InputError(f"{key} must be a number, not {typed.shown(given)!r}") from None
    if not np.all((kappa >= 0) & (kappa < math.inf)):
        raise InputError(f"{key} must be finite and not negative, not {typed.shown(given)}")
    return kappa


def _positive(key: str, given: Any, factors: dict[typed.Dimension, float], typed_as: Any = None) -> np.ndarray:
    value = typed.in_si(key, given, factors)
    if np.any(value <= 0):
        raise InputError(f"{key} must be positive, not {typed.shown(given if typed_as is None else typed_as)}")
    return value


def _broadcast(**arrays: np.ndarray) -> tuple[np.ndarray, ...]:
    try:
        return tuple(np.broadcast_arrays(*arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.ndim)
        raise InputError(f"the shapes do not broadcast: {shapes}; for a table, make one of them a column") from None
