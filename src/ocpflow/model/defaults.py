"""Settings chosen from Γ and κ, wherever a protocol leaves them open. docs/method.md gives the reasons."""

import math
from itertools import pairwise
from numbers import Integral, Real

from ocpflow.errors import InputError
from ocpflow.model import units
from ocpflow.model.settings import ORDERS, SHORTEST_CUTOFF, SMALLEST_MESH, Settings

BLOCK_STEPS = 192

# Against Γ at κ = 0. The steps hold the energy drift near 0.05% of the kinetic energy per 83886/ω_p at N = 500.
_PLAIN_DT = {0.1: 0.001, 0.5: 0.007, 1: 0.01, 2: 0.05, 4: 0.1, 10: 0.15, 15: 0.24, 20: 0.3, 50: 0.37, 80: 0.4}
_SUBSTEPPED_DT = {0.1: 0.04, 1: 0.1, 4: 0.2, 10: 0.26, 20: 0.3}
_CORE_RADIUS = {0.1: 1.1, 1: 1.25, 10: 1.35}
_SAMPLE_INTERVAL = {0.1: 0.48, 1: 0.4, 15: 0.48, 30: 0.66, 100: 0.8}
_MOST_MESH_EVERY = 4  # by then the mesh costs little
_EQUILIBRATION = {0.1: 500.0, 1: 1000.0, 20: 3000.0, 100: 6000.0}

# The lowest and highest value of each setting. All lie well outside any sensible run.
_RANGES = {
    "gamma": (1e-4, 1e6),
    "kappa": (0, 10),
    "particles": (16, 10**7),
    "seed": (0, 2**63 - 1),
    "dt": (1e-7, 100),
    "t_eq": (0, 1e9),
    "sample_interval": (1e-7, 1e3),
    "tolerance": (1e-12, 0.1),
    "core_radius": (0, 2.5),
    "mesh_every": (1, 1000),
    "swap_interval": (0, 1e6),
    "alpha": (0, 3),
    "cutoff": (SHORTEST_CUTOFF, 30),
    "mesh": (0, 1024),
    "order": (ORDERS[0], ORDERS[-1]),
    "skin": (0, 2),
}
_WHOLE = ("particles", "seed", "mesh_every", "mesh", "order")


def make_settings(
    gamma: float,
    kappa: float = 0.0,
    *,
    particles: int = 500,
    seed: int = 1,
    dt: float | None = None,
    t_eq: float | None = None,
    sample_interval: float | None = None,
    tolerance: float | None = None,
    core_radius: float | None = None,
    mesh_every: int | None = None,
    swap_interval: float | None = None,
    alpha: float | None = None,
    cutoff: float | None = None,
    mesh: int | None = None,
    order: int | None = None,
    skin: float | None = None,
) -> Settings:
    """Fill in what is None, and raise InputError for a value that cannot run.

    A `swap_interval` turns the run into reverse NEMD. `mesh=0` means no mesh.
    """
    given = {name: value for name, value in locals().items() if name in _RANGES and value is not None}
    for name, value in given.items():
        _check_range(name, value)
    _check_together(given)

    if core_radius is None:
        core_radius = _core_radius(gamma, kappa, particles, dt)
    dt = dt or _time_step(gamma, kappa, core_radius > 0)
    sample_steps = max(1, round((sample_interval or _sample_interval(gamma, kappa)) / dt))
    if mesh_every is None:
        longest = max(1, min(int(_mesh_interval(gamma, kappa) / dt), _MOST_MESH_EVERY))
        mesh_every = max(n for n in range(1, longest + 1) if sample_steps % n == 0)
    sample_steps = mesh_every * max(1, round(sample_steps / mesh_every))
    return Settings(
        gamma=float(gamma),
        kappa=float(kappa),
        particles=int(particles),
        seed=int(seed),
        dt=float(dt),
        t_eq=float(_equilibration(gamma, kappa, particles) if t_eq is None else t_eq),
        sample_steps=sample_steps,
        record_samples=max(1, BLOCK_STEPS // sample_steps),
        tolerance=float(tolerance or _tolerance(gamma, kappa)),
        core_radius=float(core_radius),
        mesh_every=int(mesh_every),
        swap_samples=max(1, round(swap_interval / (dt * sample_steps))) if swap_interval else 0,
        alpha=None if alpha is None else float(alpha),
        cutoff=None if cutoff is None else float(cutoff),
        mesh=None if mesh is None else int(mesh),
        order=None if order is None else int(order),
        skin=None if skin is None else float(skin),
    )


def _check_range(name: str, value: object) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral if name in _WHOLE else Real):
        raise InputError(f"{name} must be a {'whole ' * (name in _WHOLE)}number, not {value!r}")
    low, high = _RANGES[name]
    if not low <= float(value) <= high:
        raise InputError(f"{name} must be between {low:g} and {high:g}, not {value}")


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


def _time_step(gamma: float, kappa: float, substepped: bool) -> float:
    coulomb_gamma, slower = _like_coulomb(gamma, kappa)
    if substepped:
        return _rounded(slower * _interpolate(_SUBSTEPPED_DT, coulomb_gamma, 0.5))
    return _rounded(slower * _interpolate(_PLAIN_DT, coulomb_gamma, 1.5))


def _core_radius(gamma: float, kappa: float, particles: int, dt: float | None) -> float:
    """Sub-steps, unless plain Verlet is nearly as quick or is safe at the step that was asked for."""
    if (dt or _time_step(gamma, kappa, True) / 1.25) <= _time_step(gamma, kappa, False):
        return 0.0
    return _rounded(min(_interpolate(_CORE_RADIUS, gamma, 0), units.box_length(particles) / 3.2))


def _sample_interval(gamma: float, kappa: float) -> float:
    coulomb_gamma, slower = _like_coulomb(gamma, kappa)
    return slower * _interpolate(_SAMPLE_INTERVAL, coulomb_gamma, 0)


def _mesh_interval(gamma: float, kappa: float) -> float:
    """Beyond this, holding the mesh force back heats the plasma. A liquid, with no hard collisions, bears more."""
    if _like_coulomb(gamma, kappa)[0] >= 15:
        return 2.01 * _time_step(gamma, kappa, substepped=False)
    return min(0.205, 0.39 * math.sqrt(gamma))


def _equilibration(gamma: float, kappa: float, particles: int) -> float:
    """Long enough to fix the temperature to about 0.15%. Larger systems and gases fluctuate less."""
    coulomb_gamma, slower = _like_coulomb(gamma, kappa)
    return _rounded(max(500, slower * _interpolate(_EQUILIBRATION, coulomb_gamma, 0) * min(1, 500 / particles)))


def _tolerance(gamma: float, kappa: float) -> float:
    """About 0.2% of the thermal force, and less in a gas."""
    return _rounded(min(3e-4, max(4e-6, 1e-3 * units.einstein_ratio(kappa) / math.sqrt(gamma))))
