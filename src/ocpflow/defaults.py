"""Settings chosen from Γ and κ, wherever a protocol leaves them open. docs/method.md gives the reasons."""

import math
from numbers import Integral, Real

from ocpflow import units
from ocpflow.errors import InputError
from ocpflow.settings import ORDERS, SHORTEST_CUTOFF, SMALLEST_MESH, Settings

RECORD_STEPS = 192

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
    dt = dt or _time_step(gamma, kappa, core_radius)
    sample_steps = max(1, round((sample_interval or _sample_interval(gamma, kappa)) / dt))
    if mesh_every is None:
        longest = max(1, int(_mesh_interval(gamma) / dt))
        mesh_every = max(n for n in range(1, min(longest, sample_steps, 1000) + 1) if sample_steps % n == 0)
    sample_steps = mesh_every * max(1, round(sample_steps / mesh_every))
    return Settings(
        gamma=float(gamma),
        kappa=float(kappa),
        particles=int(particles),
        seed=int(seed),
        dt=float(dt),
        t_eq=float(_equilibration(gamma, kappa, particles) if t_eq is None else t_eq),
        sample_steps=sample_steps,
        record_samples=max(1, RECORD_STEPS // sample_steps),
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


def _core_radius(gamma: float, kappa: float, particles: int, dt: float | None) -> float:
    return 1.0 if gamma < 15 else 0.0


def _time_step(gamma: float, kappa: float, core_radius: float) -> float:
    return min(0.3, 0.1 * math.sqrt(gamma))


def _sample_interval(gamma: float, kappa: float) -> float:
    return 0.4


def _mesh_interval(gamma: float) -> float:
    return 0


def _equilibration(gamma: float, kappa: float, particles: int) -> float:
    return 2000


def _tolerance(gamma: float, kappa: float) -> float:
    return 1e-3 * units.einstein_ratio(kappa) / math.sqrt(max(gamma, 1))
