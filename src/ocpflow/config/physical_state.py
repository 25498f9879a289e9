"""A state in physical units: its ions, and the potential between them. `resolver.resolve` is the way in."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import constants

from ocpflow.config import values
from ocpflow.config.resolver import Resolved
from ocpflow.errors import InputError
from ocpflow.matter import typed_units as typed
from ocpflow.matter.materials import Constituent, Material, read_material
from ocpflow.matter.physical import Interpretation, Plasma, interpret
from ocpflow.model.options import MEAN_ION
from ocpflow.model.scale import BOLTZMANN, Scale
from ocpflow.model.species import MOST_SPECIES, Species, parse_species, species_entries, species_number, species_text

_USUAL_PARTICLES = 500
_SPECIES_DIGITS = 7  # of a charge or a mass that was worked out, so that round-off does not rename a run


@dataclass(frozen=True)
class _Ion:
    """One species, as far as it was given."""

    name: str
    mass: float  # u
    fraction: float
    charge: float | None = None
    element: Constituent | None = None


def resolve(state: Mapping[str, Any], particles: Any = None) -> Resolved:
    """The state of the physical inputs. `particles` decides whether a trace in a compound can be simulated."""
    for key, value in state.items():
        if key not in ("species", "potential") and (isinstance(value, list | tuple) or getattr(value, "ndim", 0)):
            raise InputError(f"a run has one {key}, not several: list them in a grid")
    if "species" in state and (clash := [key for key in ("material", "charge", "mass") if key in state]):
        raise InputError(f"species and {clash[0]} cannot both be given: each species has its own charge and mass")
    if "potential_units" in state and "potential" not in state:
        raise InputError("potential_units is for a potential's file, and no potential is given")
    of_ions = (
        () if state.keys() & {"material", "species"} else ("mass",) if "potential" in state else ("charge", "mass")
    )
    if missing := [key for key in (*of_ions, "density", "temperature") if key not in state]:
        raise InputError(f"a point in physical units also needs {' and '.join(missing)}")
    if "kappa" in state and "screening" in state:
        raise InputError("kappa and screening cannot both be given")
    ions = _ions(state["species"]) if "species" in state else []
    if "potential" in state:
        return _of_potential(state, ions)
    return _of_matter(
        state, ions, _USUAL_PARTICLES if particles in (None, "auto") else values.number("particles", particles)
    )


def read_potential(state: Mapping[str, Any], names: tuple[str, ...]) -> Any:
    """The user's potential in physical units, or None if it is a kind in reduced units."""
    return None


def species_with_masses(given: Any) -> list[Species]:
    """Species by element, for a run in reduced units."""
    ions = _ions(given)
    if lacking := [ion.name for ion in ions if ion.charge is None]:
        raise InputError(
            f"the species {lacking[0]} has no charge, and without a density and a temperature its ionisation is "
            "not known: add charge=Z, or give those in place of gamma"
        )
    return [Species(ion.charge or 0, ion.mass, ion.fraction) for ion in ions]


def _ions(given: Any) -> list[_Ion]:
    ions = []
    for place, entry in enumerate(species_entries(given, ("element", "charge", "mass", "fraction")), start=1):
        name, element = f"species {place}", None
        if "element" in entry:
            with values.located(name):
                element, *others = read_material(entry["element"]).constituents
            if others:
                raise InputError(f"the element of {name} is a compound; give that as the material")
        elif "mass" not in entry:
            raise InputError(f"{name} has no element and no mass; write it as element=C,fraction=0.5")
        if "fraction" not in entry:
            raise InputError(f"{name} has no fraction; write it as element=C,fraction=0.5")
        if "mass" not in entry and element:
            mass = _short(element.mass / constants.m_u)
        elif values.has_unit(entry["mass"]):
            in_u = {typed.MASS: 1 / constants.m_u, typed.MOLAR_MASS: 1 / (constants.N_A * constants.m_u)}
            mass = _short(typed.in_si("mass", entry["mass"], in_u))
        else:
            mass = species_number(entry["mass"], f"the mass of {name}")
        charge = species_number(entry["charge"], f"the charge of {name}", signed=True) if "charge" in entry else None
        if element and charge and not 0 < charge <= element.atomic_number:
            raise InputError(f"the charge of {name} must lie between 0 and {element.atomic_number}, not {charge:g}")
        fraction = species_number(entry["fraction"], f"the fraction of {name}")
        ions.append(_Ion(str(entry.get("element", place)).strip(), mass, fraction, charge, element))
    _species(ions, [ion.charge or math.copysign(1, ions[0].charge or 1) for ion in ions])  # checks the fractions
    return ions


def _constituents(material: Material) -> list[_Ion]:
    return [
        _Ion(each.name, _short(each.mass / constants.m_u), float(f"{each.fraction:.12g}"), element=each)
        for each in material.constituents
    ]


def _species(ions: Sequence[_Ion], charges: Sequence[float]) -> str:
    listed = [Species(charge, ion.mass, ion.fraction) for ion, charge in zip(ions, charges, strict=True)]
    return species_text(parse_species(listed))


def _mean(ions: Sequence[_Ion], each: Sequence[float]) -> float:
    return sum(ion.fraction * x for ion, x in zip(ions, each, strict=True)) / sum(ion.fraction for ion in ions)


def _mean_mass(ions: Sequence[_Ion]) -> str:
    return f"{_mean(ions, [ion.mass for ion in ions])!r} u"


def _of_matter(state: Mapping[str, Any], ions: list[_Ion], particles: float) -> Resolved:
    """Ions whose potential a model of matter gives."""
    inputs = {key: value for key, value in state.items() if key != "species"}
    model = _model(inputs.pop("model", None))
    charges: list[float] = []
    if ions:
        inputs, charges = _with_ions(inputs, ions)
    reading = interpret(**inputs, model="yukawa")
    remarks = [*reading.assumptions, *reading.weaknesses()]
    if not ions and reading.material and reading.charges is not None and len(reading.material.constituents) > 1:
        if reason := _why_one_ion(reading.material, model, particles):
            remarks.append(f"it is simulated as one species, with the mean charge and mass of its ions, since {reason}")
        else:
            ions, charges = _constituents(reading.material), [_short(charge) for charge in reading.charges]
    options = {"species": _species(ions, charges)} if ions else {}
    plasma = reading.plasma
    name = reading.material.name if reading.material else ""
    scale = Scale(plasma.spacing, plasma.plasma_frequency, plasma.mass, plasma.temperature, name, "yukawa")
    understood = reading.understood() | _species_lines(ions, charges)
    listed = plasma.as_dict() | ({"material": name} if name else {})
    return Resolved(plasma.gamma, plasma.kappa, options, scale, understood, tuple(remarks), listed)


def _model(given: Any) -> str | None:
    if given is None:
        return None
    name = values.text("model", given).lower().replace("_", "-").replace(" ", "-")
    if name not in (known := ("yukawa", MEAN_ION)):
        raise InputError(f"unknown model {values.shown(given)}; {values.suggestion(name, known)}")
    return name


def _with_ions(inputs: dict[str, Any], ions: list[_Ion]) -> tuple[dict[str, Any], list[float]]:
    """The arguments of `interpret` for a mixture's mean ion, and each species' charge."""
    lacking = [ion for ion in ions if ion.charge is None]
    if not all(ion.element for ion in ions):
        if lacking:
            raise InputError(f"species {lacking[0].name} has no charge; give one, or name every species' element")
        charges = [ion.charge or 0 for ion in ions]
        return inputs | {"charge": _mean(ions, [abs(z) for z in charges]), "mass": _mean_mass(ions)}, charges
    total = sum(ion.fraction for ion in ions)
    parts = (
        replace(ion.element, mass=ion.mass * constants.m_u, fraction=ion.fraction / total)
        for ion in ions
        if ion.element
    )
    material = Material(" + ".join(f"{ion.fraction:.4g} {ion.name}" for ion in ions), tuple(parts))
    inputs = inputs | {"material": material}
    assumed = np.ravel(interpret(**inputs, model="yukawa").charges) if lacking else np.zeros(len(ions))
    charges = [ion.charge or _short(z) for ion, z in zip(ions, assumed, strict=True)]
    return (inputs if len(lacking) == len(ions) else inputs | {"charge": _mean(ions, charges)}), charges


def _why_one_ion(material: Material, model: str | None, particles: float) -> str | None:
    rarest = min(material.constituents, key=lambda each: each.fraction)
    if model == MEAN_ION:
        return f"the model is {MEAN_ION}"
    if len(material.constituents) > MOST_SPECIES:
        return f"a mixture has at most {MOST_SPECIES} species"
    if rarest.fraction * particles < 1:
        return f"its {rarest.name} needs at least {math.ceil(1 / rarest.fraction)} particles"
    return None


def _of_potential(state: Mapping[str, Any], ions: list[_Ion]) -> Resolved:
    """Particles between which the user's own potential acts."""
    if unused := [key for key in ("charge", "screening", "kappa", "model") if key in state]:
        raise InputError(f"{unused[0]} and potential cannot both be given: the potential is the whole interaction")
    if "material" in state and "mass" in state:
        raise InputError("give material or mass, but not both; an isotope is written as in He-3")
    material = read_material(state["material"]) if "material" in state else None
    ions = _constituents(material) if material else ions
    potential = read_potential(state, tuple(ion.name for ion in ions) if len(ions) > 1 else ())
    if potential is None:
        raise InputError(f"the potential {values.shown(state['potential'])} is in reduced units, so it goes with gamma")
    mass = _mean_mass(ions) if ions else state["mass"]
    reading = interpret(density=state["density"], temperature=state["temperature"], mass=mass, charge=1)
    name = f"{material.name}, {potential.description}" if material else potential.description
    resolved = _with_potential(reading, potential, ions, name, "potential")
    assert resolved.scale
    understood = {key: line for key, line in reading.understood().items() if key not in ("charge", "screening")}
    understood |= {"potential": potential.description} | _species_lines(ions, ())
    scale = replace(resolved.scale, digest=potential.digest)
    return replace(resolved, scale=scale, understood=understood, remarks=tuple(potential.remarks))


def _with_potential(reading: Interpretation, potential: Any, ions: Sequence[_Ion], name: str, model: str) -> Resolved:
    """Reduce a potential in physical units. Its Γ fixes the unit of time, since m a² ω_p² = 3Γ kT."""
    given, total = reading.plasma, sum(ion.fraction for ion in ions)
    thermal = BOLTZMANN * given.temperature
    gamma, reduced = potential.reduced(given.spacing, thermal, tuple(ion.fraction / total for ion in ions) or (1.0,))
    frequency = math.sqrt(3 * gamma * thermal / given.mass) / given.spacing
    scale = Scale(given.spacing, frequency, given.mass, given.temperature, name, model)
    options = {"potential": reduced} | ({"species": _species(ions, [1.0] * len(ions))} if len(ions) > 1 else {})
    plasma: Plasma = replace(
        given,
        gamma=gamma,
        kappa=reduced.nearest_kappa,
        charge=given.charge if reading.material else None,
        plasma_frequency=frequency,
        viscosity_unit=scale.size_of("m n a² ω_p"),
        diffusion_unit=scale.size_of("a² ω_p"),
    )
    return Resolved(gamma, reduced.nearest_kappa, options, scale, plasma=plasma.as_dict() | {"material": name})


def _species_lines(ions: Sequence[_Ion], charges: Sequence[float]) -> dict[str, str]:
    lines = {}
    for place, ion in enumerate(ions if len(ions) > 1 else (), start=1):
        charge = f", Z = {charges[place - 1]:.5g}" if charges else ""
        element = f" {ion.element.name}" if ion.element else ""
        lines[f"species {place}"] = f"{100 * ion.fraction:.4g}%{element} by number, {ion.mass:.5g} u{charge}"
    return lines


def _short(number: Any) -> float:
    return float(f"{float(number):.{_SPECIES_DIGITS}g}")
