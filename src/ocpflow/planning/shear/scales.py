"""The rates, box and times of a shear run, chosen from Γ and κ before anything is measured.

The natural measure of a shear rate R is W = R η*/kT, the shear stress over the ideal-gas pressure. At any coupling,
η* falls by a few percent at W = 0.2, and a run of N t = 2 (η*/kT)/(W ε)² measures η* to a relative error ε.
"""

import math

from ocpflow.model import units
from ocpflow.model.settings import Settings
from ocpflow.model.species import Mixture

LADDER = (0.05, 0.08, 0.125, 0.2, 0.3, 0.45)  # in W, for a liquid
LEAST_PARTICLES = 4000  # the box then lowers η* by 2% at most, and the shear removes most of that
MOST_PARTICLES = 50_000
SCREENING_LENGTHS = 16  # across the box
RELAXATION_TIMES = 8  # leave exp(-8) of the jump in stress at a change of rate
_LADDER_LIKE_ONE_RATE = 0.11  # the W at which one rate would reach 1% as soon as a ladder's limit does


def _collision_coupling(gamma: float, kappa: float) -> float:
    """A thermal pair's closest approach over the screening length: Stanton and Murillo, PRE 93, 043203 (2016)."""
    return gamma * math.sqrt(kappa**2 + 3 * gamma / (1 + 3 * gamma))


def _ladder_scale(gamma: float, kappa: float) -> float:
    """A gas is sheared more gently. Its fast ions collide rarely, and from W ≈ 0.3 the shear makes them run away."""
    return min(1.0, 0.4 + 0.03 * _collision_coupling(gamma, kappa))


def _species_alone(gamma: float, mixture: Mixture) -> list[tuple[float, float, float]]:
    """The Γ, ω_p and mass density of one-component plasmas in which ions are scattered as each species is here."""
    strengths = mixture.charges * math.sqrt(mixture.mean_charge(2))
    columns = gamma * strengths, (strengths / mixture.masses) ** 0.5, mixture.fractions * mixture.masses
    return list(zip(*(column.tolist() for column in columns), strict=True))


def rough_viscosity(gamma: float, kappa: float, mixture: Mixture | None = None) -> float:
    """η* to about 15%, which places the rates and enters no result. benchmarks/shear/rough_viscosity.py fits it.

    It is the Chapman-Enskog viscosity with a screened Coulomb logarithm, plus a liquid part that scales with the
    Einstein frequency and the distance from melting.
    """
    if mixture:
        return sum(density * rate * rough_viscosity(g, kappa) for g, rate, density in _species_alone(gamma, mixture))
    coupling = _collision_coupling(gamma, kappa)
    logarithm = math.log1p(0.94 / coupling) / (2 + 0.051 * coupling)
    gas = 5 * math.sqrt(3 * math.pi) / (36 * gamma**2.5 * logarithm)
    to_melting = min(gamma / units.melting_gamma(kappa), 1.5)
    return gas + units.einstein_ratio(kappa) * (0.051 + 0.137 * to_melting + 0.2 * to_melting**2)


def viscous_time(gamma: float, kappa: float, mixture: Mixture | None = None) -> float:
    """Roughly η*/kT, which turns a shear rate into W."""
    return rough_viscosity(gamma, kappa, mixture) / units.temperature(gamma)


def ladder_rates(gamma: float, kappa: float, mixture: Mixture | None = None) -> tuple[float, ...]:
    """The rates that a run may choose from, rising, and rounded to two digits."""
    unit = _ladder_scale(gamma, kappa) / viscous_time(gamma, kappa, mixture)
    return tuple(float(f"{stress * unit:.2g}") for stress in LADDER)


def ladder_particles(gamma: float, kappa: float) -> int:
    """The size of the box, in whole thousands of particles. A large one costs no more for a given error."""
    screened = units.DENSITY * (SCREENING_LENGTHS * units.screening_length(gamma, kappa)) ** 3
    return min(max(LEAST_PARTICLES, 1000 * math.ceil(screened / 1000)), MOST_PARTICLES)


def settling_time(gamma: float, kappa: float, mixture: Mixture | None = None) -> float:
    """The time that the stress takes to follow a change of rate.

    Stress relaxes in the Maxwell time η*/G. The shear modulus G is kT in a gas, and gains 0.04 times the square of
    the Einstein frequency's ratio in a liquid. A quarter of that is counted, since a liquid's relaxation has a tail.
    """
    if mixture:
        return float(f"{max(settling_time(g, kappa) / rate for g, rate, _ in _species_alone(gamma, mixture)):.2g}")
    modulus = units.temperature(gamma) + 0.01 * units.einstein_ratio(kappa) ** 2
    return float(f"{RELAXATION_TIMES * rough_viscosity(gamma, kappa) / modulus:.2g}")


def length_for(settings: Settings, error: float) -> float:
    """About how long a shear run must be for this relative error, and long enough to visit several rates."""
    time = viscous_time(settings.gamma, settings.kappa, settings.mixture)
    stress = settings.shear_rate * time if settings.shear_rate else _LADDER_LIKE_ONE_RATE
    length = 2 * time / (settings.particles * (stress * error) ** 2)
    return float(f"{max(length, 20 * max(settings.settling_time, settings.block_interval)):.2g}")


def targeted_lengths(settings: Settings, target_error: float) -> tuple[float, float]:
    """The lengths at which a shear run first checks its error against the target, and at which it gives up."""
    return length_for(settings, 2 * target_error), 16 * length_for(settings, target_error)


def run_lengths(
    settings: Settings, t_run: float | None, target_error: float | None, max_t_run: float | None
) -> tuple[float, float | None, float | None]:
    """The same three values, with those that a shear run needs filled in. With none given, it aims at about 1%."""
    if target_error is None:
        return t_run or length_for(settings, 0.01), None, max_t_run
    shortest, longest = targeted_lengths(settings, target_error)
    max_t_run = max_t_run or max(t_run or 0, longest)
    return t_run or min(shortest, max_t_run), target_error, max_t_run
