"""The rates, box and times of a shear run, chosen from Γ and κ before anything is measured.

The natural measure of a shear rate R is W = R η*/kT, the shear stress over the ideal-gas pressure. At any coupling,
η* falls by a few percent at W = 0.2, and a run of N t = 2 (η*/kT)/(W ε)² measures η* to a relative error ε.
"""

import math
from collections.abc import Mapping

from ocpflow.data.calibrated import calibration
from ocpflow.model import units
from ocpflow.model.collisions import collision_coupling
from ocpflow.model.settings import Settings
from ocpflow.model.species import Mixture
from ocpflow.planning.similar_plasmas import rounded

_TUNED = calibration("shear_scales")
LADDER: list[float] = _TUNED["ladder"]  # in W, for a liquid


def _ladder_scale(gamma: float, kappa: float) -> float:
    """A gas is sheared more gently. Its fast ions collide rarely, and from W ≈ 0.3 the shear makes them run away."""
    return min(1.0, _TUNED["gas_scale"] + _TUNED["scale_per_coupling"] * float(collision_coupling(gamma, kappa)))


def _species_alone(gamma: float, mixture: Mixture) -> list[tuple[float, float, float]]:
    """The Γ, ω_p and mass density of one-component plasmas in which ions are scattered as each species is here."""
    strengths = mixture.charges * math.sqrt(mixture.mean_charge(2))
    columns = gamma * strengths, (strengths / mixture.masses) ** 0.5, mixture.fractions * mixture.masses
    return list(zip(*(column.tolist() for column in columns), strict=True))


def rough_viscosity(gamma: float, kappa: float, mixture: Mixture | None = None) -> float:
    """η* to about 15%. It turns a rate into W, to place a ladder and to flag strong shear, and enters no value."""
    if mixture:
        return sum(density * rate * rough_viscosity(g, kappa) for g, rate, density in _species_alone(gamma, mixture))
    return rough_formula(calibration("rough_viscosity")["constants"], gamma, kappa)


def rough_formula(constants: Mapping[str, float], gamma: float, kappa: float) -> float:
    """Chapman-Enskog's η* with a screened Coulomb logarithm, plus a liquid's part that grows toward melting."""
    coupling = float(collision_coupling(gamma, kappa))
    logarithm = math.log1p(constants["inner"] / coupling) / (2 + constants["saturation"] * coupling)
    gas = 5 * math.sqrt(3 * math.pi) / (36 * gamma**2.5 * logarithm)
    to_melting = min(gamma / units.melting_gamma(kappa), 1.5)
    liquid = constants["level"] + constants["slope"] * to_melting + constants["curvature"] * to_melting**2
    return gas + units.einstein_ratio(kappa) * liquid


def viscous_time(gamma: float, kappa: float, mixture: Mixture | None = None) -> float:
    """Roughly η*/kT, which turns a shear rate into W."""
    return rough_viscosity(gamma, kappa, mixture) / units.temperature(gamma)


def ladder_rates(gamma: float, kappa: float, mixture: Mixture | None = None) -> tuple[float, ...]:
    """The rates that a run may choose from, rising, and rounded to two digits."""
    unit = _ladder_scale(gamma, kappa) / viscous_time(gamma, kappa, mixture)
    return tuple(rounded(stress * unit) for stress in LADDER)


def ladder_particles(gamma: float, kappa: float) -> int:
    """The size of the box, in whole thousands of particles. A large one costs no more for a given error."""
    screened = units.DENSITY * (_TUNED["screening_lengths"] * units.screening_length(gamma, kappa)) ** 3
    return int(min(max(_TUNED["least_particles"], 1000 * math.ceil(screened / 1000)), _TUNED["most_particles"]))


def settling_time(gamma: float, kappa: float, mixture: Mixture | None = None) -> float:
    """The time that the stress takes to follow a change of rate.

    Stress relaxes in the Maxwell time η*/G. The shear modulus G is kT in a gas, and in a liquid gains a multiple
    of the square of the Einstein frequency's ratio.
    """
    if mixture:
        return rounded(max(settling_time(g, kappa) / rate for g, rate, _ in _species_alone(gamma, mixture)))
    modulus = units.temperature(gamma) + _TUNED["liquid_modulus"] * units.einstein_ratio(kappa) ** 2
    return rounded(_TUNED["relaxation_times"] * rough_viscosity(gamma, kappa) / modulus)


def length_for(settings: Settings, error: float) -> float:
    """About how long a shear run must be for this relative error, and long enough to visit several rates."""
    time = viscous_time(settings.gamma, settings.kappa, settings.mixture)
    stress = settings.shear_rate * time if settings.shear_rate else _TUNED["ladder_like_one_rate"]
    length = 2 * time / (settings.particles * (stress * error) ** 2)
    return rounded(max(length, 20 * max(settings.settling_time, settings.block_interval)))


def is_lost_in_noise(settings: Settings, t_run: float) -> bool:
    """Whether a run at one rate, below all those of the ladder, is too short to tell η* from zero."""
    lowest = ladder_rates(settings.gamma, settings.kappa, settings.mixture)[0]
    return (settings.shear_rate or lowest) < lowest and t_run < length_for(settings, 0.5)
