"""Settings chosen from Γ and κ, wherever a protocol leaves them open. docs/method.md gives the reasons."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import Any

from ocpflow.errors import InputError
from ocpflow.model import shear_scales, units
from ocpflow.model.options import GAMMA, KAPPA, OPTIONS
from ocpflow.model.settings import GREEN_KUBO, REVERSE_NEMD, SHEAR, SMALLEST_MESH, Settings

BLOCK_STEPS = 192

# Against Γ at κ = 0. The steps hold the energy drift near 0.05% of the kinetic energy per 83886/ω_p at N = 500.
_PLAIN_DT = {0.1: 0.001, 0.5: 0.007, 1: 0.01, 2: 0.05, 4: 0.1, 10: 0.15, 15: 0.24, 20: 0.3, 50: 0.37, 80: 0.4}
_SUBSTEPPED_DT = {0.1: 0.04, 1: 0.1, 4: 0.2, 10: 0.26, 20: 0.3}
_CORE_RADIUS = {0.1: 1.1, 1: 1.25, 10: 1.35}
_SAMPLE_INTERVAL = {0.1: 0.48, 1: 0.4, 15: 0.48, 30: 0.66, 100: 0.8}
_MOST_MESH_EVERY = 4  # by then the mesh costs little
_LONGEST_MESH_INTERVAL = 1.2  # kicks that are π apart resonate with the plasma oscillation
_SOFT_KAPPA = 3.0  # up to here the tables hold once they are scaled by the thermal speed
_HARD_COLLISION = 5.0  # in kT
_EQUILIBRATION = {0.1: 500.0, 1: 1000.0, 20: 3000.0, 100: 6000.0}

LARGEST_STEP_STRAIN = 0.1  # shear rate times dt; the pair list and the search for close pairs assume little strain


def make_settings(gamma: float, kappa: float = 0.0, **chosen: Any) -> Settings:
    """The settings of a run at coupling `gamma` and screening `kappa`.

    The keywords are those of `options.OPTIONS`, which says what each means. One that is left out or None is chosen
    from Γ and κ. Raises InputError for a value, or a combination, that cannot run.
    """
    if unknown := sorted(chosen.keys() - OPTIONS.keys()):
        raise InputError(f"{unknown[0]} is not a setting; choose from {', '.join(sorted(OPTIONS))}")
    GAMMA.check(gamma)
    KAPPA.check(kappa)
    given = {name: value for name, value in chosen.items() if value is not None}
    for name, value in given.items():
        OPTIONS[name].check(value)
    method = _method(given)
    picks_rates = method == SHEAR and "shear_rate" not in given
    particles = int(given.get("particles", shear_scales.ladder_particles(gamma, kappa) if picks_rates else 500))
    _check_together(given | {"kappa": kappa, "particles": particles})

    core_radius = given.get("core_radius", _core_radius(gamma, kappa, particles, given.get("dt")))
    dt = given.get("dt") or stable_time_step(gamma, kappa, core_radius, given.get("mesh_every", 1))
    sample_steps, mesh_every = _sampling(gamma, kappa, dt, given)
    swap_interval = given.get("swap_interval")
    settings = Settings(
        gamma=float(gamma),
        kappa=float(kappa),
        particles=particles,
        seed=int(given.get("seed", 1)),
        dt=float(dt),
        t_eq=float(given.get("t_eq", _equilibration(gamma, kappa, particles))),
        sample_steps=sample_steps,
        record_samples=max(1, BLOCK_STEPS // sample_steps),
        tolerance=float(given.get("tolerance", _tolerance(gamma, kappa))),
        core_radius=float(core_radius),
        mesh_every=mesh_every,
        swap_samples=max(1, round(swap_interval / (dt * sample_steps))) if swap_interval else 0,
        alpha=float(given["alpha"]) if "alpha" in given else None,
        cutoff=float(given["cutoff"]) if "cutoff" in given else None,
        mesh=int(given["mesh"]) if "mesh" in given else None,
        order=int(given["order"]) if "order" in given else None,
        skin=float(given["skin"]) if "skin" in given else None,
        method=method,
        heat_current=given.get("heat_current", False),
    )
    return _sheared(settings, given) if method == SHEAR else settings


def _method(given: dict[str, Any]) -> str:
    swaps = bool(given.get("swap_interval"))
    method = str(given.get("method", REVERSE_NEMD if swaps else GREEN_KUBO))
    if method == REVERSE_NEMD and not swaps:
        raise InputError("method reverse-nemd needs a swap_interval")
    if method != REVERSE_NEMD and swaps:
        raise InputError(f"swap_interval is for method reverse-nemd, and this run's method is {method}")
    for name in ("shear_rate", "thermostat_time"):
        if given.get(name) and method != SHEAR:
            raise InputError(f"{name} is for method shear, and this run's method is {method}")
    if given.get("heat_current") and method != GREEN_KUBO:
        raise InputError(
            f"heat_current needs a plasma in equilibrium, and method {method} drives a flow: leave out one of the two"
        )
    return method


def _sampling(gamma: float, kappa: float, dt: float, given: dict[str, Any]) -> tuple[int, int]:
    """The steps between stress samples, and the steps between mesh forces, which divide them."""
    sample_steps = max(1, round(given.get("sample_interval", _sample_interval(gamma, kappa)) / dt))
    longest = max(1, min(int(_mesh_interval(gamma, kappa) / dt), _MOST_MESH_EVERY))
    mesh_every = int(given.get("mesh_every", max(n for n in range(1, longest + 1) if sample_steps % n == 0)))
    return mesh_every * max(1, round(sample_steps / mesh_every)), mesh_every


def _sheared(settings: Settings, given: dict[str, Any]) -> Settings:
    """Add the rates and the times of a shear run. Its thermostat stays on, so it needs little equilibration."""
    gamma, kappa, dt = settings.gamma, settings.kappa, settings.dt
    rates = (float(given["shear_rate"]),) if "shear_rate" in given else shear_scales.ladder_rates(gamma, kappa)
    if rates[-1] * dt > LARGEST_STEP_STRAIN:
        linear = shear_scales.ladder_rates(gamma, kappa)[2]
        raise InputError(
            f"shear_rate {rates[-1]:g} would strain the box by {rates[-1] * dt:.2g} in one step of dt = {dt:g}, and "
            f"the limit is {LARGEST_STEP_STRAIN:g}. The response is linear up to a rate of about {linear:g} here"
        )
    thermostat_time = float(given.get("thermostat_time", 0))
    if 0 < thermostat_time < 4 * dt:
        raise InputError(f"thermostat_time must be 0 or at least four steps, {4 * dt:g}, not {thermostat_time:g}")
    settling = max(shear_scales.settling_time(gamma, kappa), 20 * thermostat_time)
    return replace(
        settings,
        t_eq=float(given.get("t_eq", _rounded(max(150, 2 * settling)))),
        shear_rates=rates,
        settling_time=settling,
        thermostat_time=thermostat_time,
    )


def _check_together(given: dict[str, float]) -> None:
    if 0 < given.get("mesh", 0) < SMALLEST_MESH:
        raise InputError(f"mesh must be at least {SMALLEST_MESH}, or 0 for no mesh, not {given['mesh']}")
    if 0 < given.get("alpha", 0) < 0.1:
        raise InputError(f"alpha must be at least 0.1, or 0 for no mesh, not {given['alpha']}")
    for name in ("mesh", "alpha"):
        if given.get(name) == 0:
            if given["kappa"] == 0:
                raise InputError(f"{name} 0 switches the mesh off, which needs screening (kappa above 0)")
            if other := next((key for key in ("mesh", "alpha", "order") if given.get(key)), None):
                raise InputError(f"{name} 0 switches the mesh off, so {other} cannot be {given[other]}")
    widest = min(units.box_length(int(given["particles"])) / 3, given.get("cutoff", math.inf) / 1.2)
    if (radius := given.get("core_radius", 0)) and not 0.1 <= radius <= widest:
        raise InputError(
            f"core_radius must be 0, or between 0.1 and {widest:.3g} for this box and cut-off, not {radius}"
        )


def _like_coulomb(gamma: float, kappa: float) -> tuple[float, float]:
    """The Γ of a Coulomb plasma as far from melting, and how many times slower this one's particles move."""
    ratio = units.melting_gamma(min(kappa, 4)) / units.melting_gamma(0)
    return gamma / ratio, math.sqrt(ratio)


def _interpolate(table: dict[float, float], gamma: float, exponent_below: float) -> float:
    """Between the entries on logarithmic axes, constant above them, and a power law below."""
    points = sorted(table.items())
    if gamma < points[0][0]:
        return float(points[0][1] * (gamma / points[0][0]) ** exponent_below)
    for (low, at_low), (high, at_high) in pairwise(points):
        if gamma < high:
            return float(at_low * (at_high / at_low) ** (math.log(gamma / low) / math.log(high / low)))
    return points[-1][1]


def _rounded(value: float) -> float:
    """To two digits, so that a setting reads well and does not hang on a library's last bit."""
    return float(f"{value:.2g}")


def automatic_time_step(gamma: float, kappa: float, substepped: bool) -> float:
    """The step of a run that does not fix dt, with or without sub-steps for close pairs."""
    coulomb_gamma, slower = _like_coulomb(gamma, kappa)
    slower *= _collision_duration(gamma, kappa)
    if substepped:
        return _rounded(slower * _interpolate(_SUBSTEPPED_DT, coulomb_gamma, 0.5))
    return _rounded(slower * _interpolate(_PLAIN_DT, coulomb_gamma, 1.5))


def stable_time_step(gamma: float, kappa: float, core_radius: float, mesh_every: int) -> float:
    """The automatic step, shortened for a core that is smaller or a mesh force that is rarer than it assumes."""
    dt = automatic_time_step(gamma, kappa, substepped=False)
    if core_radius:  # outside it, the force changes in a time that goes as the radius to the power 3/2
        smaller = min(1, core_radius / (0.75 * _interpolate(_CORE_RADIUS, gamma, 0)))
        dt = max(dt, automatic_time_step(gamma, kappa, substepped=True) * smaller**1.5)
    return _rounded(min(dt, _LONGEST_MESH_INTERVAL * _like_coulomb(gamma, kappa)[1] / mesh_every))


def blow_up_advice(settings: Settings) -> str:
    """What to change in a run that blew up."""
    stable = stable_time_step(settings.gamma, settings.kappa, settings.core_radius, settings.mesh_every)
    if settings.dt > stable:
        return f"dt = {settings.dt:g} is too long for these settings. Begin a new store with --dt {stable:g} or less"
    if settings.shear_rate:
        return f"begin a new store with a lower --shear-rate, or with --dt {settings.dt / 3:.2g}"
    return f"begin a new store with --dt {settings.dt / 3:.2g}, and leave the force's settings to the tuner"


def _collision_duration(gamma: float, kappa: float) -> float:
    """How long a hard collision lasts, relative to one at κ = 3 that is as far from melting, and at most 1.

    Strong screening makes the particles hard spheres. Their thermal speed then no longer sets the step alone.
    """
    if kappa <= _SOFT_KAPPA:
        return 1.0
    alike = _like_coulomb(gamma, kappa)[0] * units.melting_gamma(_SOFT_KAPPA) / units.melting_gamma(0)
    return min(1.0, _steepness(alike, _SOFT_KAPPA) / _steepness(gamma, kappa))


def _steepness(gamma: float, kappa: float) -> float:
    """√(φ''/φ) at the distance where a pair's energy is _HARD_COLLISION times kT."""
    near, far = 1e-9, 10.0
    for _ in range(40):
        r = math.sqrt(near * far)
        near, far = (r, far) if gamma * math.exp(-kappa * r) / r > _HARD_COLLISION else (near, r)
    return math.hypot(kappa + 1 / r, 1 / r)


def _core_radius(gamma: float, kappa: float, particles: int, dt: float | None) -> float:
    """Sub-steps, unless plain Verlet is nearly as quick or is safe at the step that was asked for."""
    if (dt or automatic_time_step(gamma, kappa, True) / 1.25) <= automatic_time_step(gamma, kappa, False):
        return 0.0
    return _rounded(min(_interpolate(_CORE_RADIUS, gamma, 0), units.box_length(particles) / 3.2))


def _sample_interval(gamma: float, kappa: float) -> float:
    coulomb_gamma, slower = _like_coulomb(gamma, kappa)
    return slower * _collision_duration(gamma, kappa) * _interpolate(_SAMPLE_INTERVAL, coulomb_gamma, 0)


def _mesh_interval(gamma: float, kappa: float) -> float:
    """Beyond this, holding the mesh force back heats the plasma. A liquid, with no hard collisions, bears more."""
    if _like_coulomb(gamma, kappa)[0] >= 15:
        return 2.01 * automatic_time_step(gamma, kappa, substepped=False)
    return min(0.205, 0.39 * math.sqrt(gamma))


def _equilibration(gamma: float, kappa: float, particles: int) -> float:
    """Long enough to fix the temperature to about 0.15%. Larger systems and gases fluctuate less."""
    coulomb_gamma, slower = _like_coulomb(gamma, kappa)
    return _rounded(max(500, slower * _interpolate(_EQUILIBRATION, coulomb_gamma, 0) * min(1, 500 / particles)))


def _tolerance(gamma: float, kappa: float) -> float:
    """About 0.2% of the thermal force, and less in a gas."""
    return _rounded(min(3e-4, max(4e-6, 1e-3 * units.einstein_ratio(kappa) / math.sqrt(gamma))))
