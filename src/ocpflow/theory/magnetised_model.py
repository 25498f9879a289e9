"""The transport tensors of a Yukawa plasma in a magnetic field, from its coefficients without one.

The field turns the kinetic share of each coefficient as it would in a gas. What that misses is interpolated between
the runs of config/magnetised.yaml by a Gaussian process, whose size vanishes with the field's effect on a collision.
So the gas in a weak field gets kinetic theory, and no field gets the unmagnetised values.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ocpflow.data.calibrated import calibration
from ocpflow.model import units
from ocpflow.model.collisions import collision_coupling
from ocpflow.theory import magnetised_gas
from ocpflow.theory.gaussian_process import Process
from ocpflow.theory.ranges import einstein_ratio, melting_gamma

# Each component: the coefficient whose place it takes, and for an odd one the even one that it goes with.
COMPONENTS = {
    **{f"eta_{n}": ("eta", "") for n in range(3)},
    **{"eta_3": ("eta", "eta_1"), "eta_4": ("eta", "eta_2")},
    **{f"diffusion_{axis}": ("diffusion", "") for axis in ("parallel", "perpendicular")},
    **{f"thermal_conductivity_{axis}": ("thermal_conductivity", "") for axis in ("parallel", "perpendicular")},
    "thermal_conductivity_cross": ("thermal_conductivity", "thermal_conductivity_perpendicular"),
}
REGIONS = "campaign", "gas", "weak field", "outside"  # of where the model holds


def constants() -> dict[str, Any]:
    """What calibration/magnetised_model.py chose and fitted."""
    return calibration("magnetised_model")


def collision_rate(gamma: np.ndarray, kappa: np.ndarray) -> np.ndarray:
    """Roughly the inverse duration of the longest collisions: 1 at κ = 0, and the Einstein ratio in a liquid."""
    return np.asarray(np.sqrt(einstein_ratio(kappa) ** 2 + kappa**2 / (3 * gamma)))


def like_coulomb(gamma: np.ndarray, kappa: np.ndarray) -> np.ndarray:
    """The Γ of the Coulomb plasma that is as far from melting."""
    return np.asarray(gamma * units.melting_gamma(0) / melting_gamma(kappa))


def places(gamma: np.ndarray, kappa: np.ndarray, magnetisation: np.ndarray) -> np.ndarray:
    """The coordinates of the interpolation, on a last axis. The first is ln of the angle turned in a collision."""
    turn = np.maximum(magnetisation / collision_rate(gamma, kappa), 1e-30)
    return np.stack(np.broadcast_arrays(np.log(turn), np.log(like_coulomb(gamma, kappa)), kappa), axis=-1)


def kinetic_part_turned(
    without_field: Mapping[str, np.ndarray],
    gamma: np.ndarray,
    kappa: np.ndarray,
    magnetisation: np.ndarray,
    half: float,
) -> dict[str, np.ndarray]:
    """Every component, if the field acted only on the ions' flight. That carries `half` of η and λ at this Γ."""
    share = 1 / (1 + (like_coulomb(gamma, kappa) / half) ** 2)
    kinetic = {name: value * (1 if name == "diffusion" else share) for name, value in without_field.items()}
    found = magnetised_gas.components(kinetic, gamma, magnetisation, collision_coupling(gamma, kappa))
    return {
        key: found[key] + (0 if even else without_field[name] - kinetic[name])
        for key, (name, even) in COMPONENTS.items()
    }


def shares(at: np.ndarray, power: float) -> np.ndarray:
    """Of a process's size at these `places`: a `power` of the angle that an ion turns in a collision."""
    return np.exp(power * at[..., 0])


def components(
    without_field: Mapping[str, np.ndarray],
    gamma: np.ndarray,
    kappa: np.ndarray,
    magnetisation: np.ndarray,
    fit: Mapping[str, Any] | None = None,
) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """Each component and its error, apart from that of the values `without_field`.

    An even one is interpolated as the logarithm of a factor. An odd one may change its sign, so it is interpolated as
    a difference, in units of the modulus of its complex coefficient.
    """
    fit, at = fit or constants(), places(gamma, kappa, magnetisation)
    first = kinetic_part_turned(without_field, gamma, kappa, magnetisation, fit["kinetic_half"])
    found: dict[str, tuple[np.ndarray, np.ndarray]] = {}
    for key, (_, even) in COMPONENTS.items():
        mean, error = Process(**fit["processes"][key])(at, shares(at, fit["powers"][key]))
        value = first[key] * np.exp(mean)
        size = np.hypot(first[key], found[even][0]) if even else value
        found[key] = first[key] + size * mean if even else value, size * error
    return found


def box_error(name: str, gamma: np.ndarray, kappa: np.ndarray, magnetisation: np.ndarray) -> np.ndarray:
    """The relative error that the runs' small boxes leave in the components of this coefficient."""
    size, power = constants()["box_errors"][name]
    return np.asarray(size * np.minimum(magnetisation / collision_rate(gamma, kappa), 1) ** power)


def exchanges_slowly(gamma: np.ndarray, kappa: np.ndarray, magnetisation: np.ndarray) -> np.ndarray:
    """Whether the nearest run was too short for η₀, since the field kept the energy of gyration to itself."""
    fit = constants()
    slow, quick = np.reshape(fit["slow_exchange"], (-1, 3)), np.array(fit["processes"]["eta_0"]["runs"])[:, :3]
    at, lengths = places(gamma, kappa, magnetisation)[..., None, :], fit["nearness"]
    to_slow, to_quick = (
        (((at - runs) / lengths) ** 2).sum(axis=-1).min(axis=-1, initial=np.inf) for runs in (slow, quick)
    )
    return np.asarray(to_slow < to_quick)


def negligible_magnetisation(gamma: Any, kappa: Any, mobility: Any, rate: Any = 1.0) -> Any:
    """The β up to which no component of η, D or λ that dissipates is more than about 10% off its unmagnetised value.

    `mobility` is the largest charge times D* of any species, and `rate` the largest charge over mass, both in units of
    the mean ion's. In a gas the field must not turn an ion in its flight, and in a liquid not in its vibration.
    """
    limits = constants()["negligible"]
    flight = mobility / units.temperature(gamma) / limits["flight"]
    return 1 / np.maximum(flight, rate / collision_rate(gamma, kappa) / limits["collision"])
