"""Self-diffusion, from the tracers' displacements."""

import math
from typing import TYPE_CHECKING

from ocpflow.model import units
from ocpflow.stats.green_kubo import MIN_SAMPLES, Estimate, green_kubo
from ocpflow.stats.spectrum import block_means

if TYPE_CHECKING:
    from ocpflow.store import StoredRun

MAX_STEPS = 4096
# Of a periodic cubic box: Yeh and Hummer, J. Phys. Chem. B 108, 15873 (2004).
SELF_INTERACTION = 2.837297


def diffusion_in_box(run: "StoredRun") -> Estimate | None:
    """D* as the Green-Kubo integral of the velocity averaged over each record, which loses none of it."""
    if run.records < MIN_SAMPLES:
        return None
    steps, width = block_means(run.blocks("displacement"), run.records, MAX_STEPS)
    interval = run.settings.record_interval
    velocities = steps.reshape(len(steps), -1) / interval
    estimate = green_kubo(velocities, interval * width)
    if estimate.value == 0:
        return None
    # Tracers ride the same flows, so their squared steps are not quite independent.
    squares = velocities**2
    dependence = squares.sum(axis=1).var() / squares.var(axis=0).sum()
    return Estimate(estimate.value, estimate.error * math.sqrt(max(1.0, dependence)))


def diffusion_fields(run: "StoredRun", eta: Estimate, temperature: float) -> dict[str, float]:
    """The entries of a Result that concern diffusion; none if the run is too short to give any."""
    box = diffusion_in_box(run)
    if box is None:
        return {}
    drag = eta.value * units.DENSITY / temperature  # η/kT
    relative = eta.error / eta.value
    # A particle's backflow is hindered by its periodic images.
    correction = SELF_INTERACTION / (6 * math.pi * drag * units.box_length(run.settings.particles))
    return {
        "diffusion": box.value + correction,
        "diffusion_error": math.hypot(box.error, correction * relative),
        "diffusion_box": box.value,
        "diffusion_box_error": box.error,
        "stokes_einstein": (box.value + correction) * drag,
        # η cancels from the correction's share of the product.
        "stokes_einstein_error": drag * math.hypot(box.error, box.value * relative),
    }
