"""Settings chosen from Γ and κ, wherever a protocol leaves them open."""

import math

from ocpflow import units
from ocpflow.settings import Settings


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
    dt = dt or min(0.4, 0.1 * math.sqrt(gamma))
    sample_steps = max(1, round((sample_interval or 0.4) / dt))
    return Settings(
        gamma=float(gamma),
        kappa=float(kappa),
        particles=particles,
        seed=seed,
        dt=dt,
        t_eq=2000.0 if t_eq is None else t_eq,
        sample_steps=sample_steps,
        record_samples=max(1, 128 // sample_steps),
        tolerance=tolerance or 1e-3 * units.einstein_ratio(kappa) / math.sqrt(max(gamma, 1)),
        core_radius=(1.0 if gamma < 15 else 0.0) if core_radius is None else core_radius,
        mesh_every=mesh_every or 1,
        swap_samples=max(1, round(swap_interval / (dt * sample_steps))) if swap_interval else 0,
        alpha=alpha,
        cutoff=cutoff,
        mesh=mesh,
        order=order,
        skin=skin,
    )
