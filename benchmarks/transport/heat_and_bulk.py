"""Judges λ* and ζ* from the stored results of `runs.py` and `lammps_heat.py`. It runs no MD.

python benchmarks/transport/heat_and_bulk.py

Two runs are compared by their integrals, and also by their mean power at low frequency. That is three to five times
as precise, and shows any fault of scale, though not one that is confined to the slowest tail.
"""

import json
import math
from typing import Any

import numpy as np
from diffusion_box import line
from runs import CHECKS, RUNS

from ocpflow import theory
from ocpflow.model.formatting import with_error
from ocpflow.stats.green_kubo import Estimate
from ocpflow.stats.spectrum import Spectrum
from ocpflow.transport.result import Result

NAMES = ("thermal_conductivity", "bulk_viscosity")
LOW_FREQUENCY = 0.1  # in ω_p


def load(kappa: float, gamma: float, particles: int, fine: bool = False) -> Result:
    return Result.load(CHECKS / "viscosity" / f"k{kappa:g}_g{gamma:g}_n{particles}{'_fine' if fine else ''}.json")


def low_power(summary: dict[str, Any]) -> Estimate:
    spectrum = Spectrum.from_summary(summary)
    power = spectrum.power[1 : round(LOW_FREQUENCY * spectrum.duration / (2 * math.pi))]
    return Estimate(float(power.mean()), math.sqrt(np.mean(power**2) / (len(power) * spectrum.components)))


def ratio(above: Estimate | None, below: Estimate | None) -> Estimate | None:
    if above is None or below is None:
        return None
    value = above.value / below.value
    return Estimate(value, value * math.hypot(above.error / above.value, below.error / below.value))


def print_row(*cells: Estimate | float | str | None) -> None:
    texts = (with_error(cell.value, cell.error) if isinstance(cell, Estimate) else str(cell) for cell in cells)
    print(f"| {' | '.join(texts)} |")


def against_size() -> None:
    print_row("κ", "Γ", "N", "λ*", "ζ*", "λ* at low frequency", "ζ* at low frequency")
    for kappa, gamma, particles, _, fine in sorted(RUNS):
        if not fine:
            run = load(kappa, gamma, particles)
            powers = (low_power(run.spectra[name]) if name in run.spectra else None for name in NAMES)
            print_row(kappa, gamma, particles, *(run.estimate(f"{name}_box") for name in NAMES), *powers)


def against_box_loss() -> None:
    """Fit λ*_box = λ* - f × `box_loss` at each state with several sizes. The formula holds if f is 1."""
    print_row("κ", "Γ", "N", "λ* of the box", "with the loss added", "f")
    for kappa, gamma in sorted({run[:2] for run in RUNS}):
        sizes = sorted(run[2] for run in RUNS if run[:2] == (kappa, gamma) and not run[4])
        if len(sizes) < 3:
            continue
        box, errors, infinite = (
            np.array([getattr(load(kappa, gamma, particles), f"thermal_conductivity_{name}") for particles in sizes])
            for name in ("box", "box_error", "infinite")
        )
        (slope, _), (slope_error, _) = line(box - infinite, box, errors)
        listed = (", ".join(map(with_error, values, errors)) for values in (box, infinite))
        print_row(kappa, gamma, ", ".join(map(str, sizes)), *listed, Estimate(slope, slope_error))


def against_step() -> None:
    """The rms of the low-frequency ratios about 1, noise included, gives `corrections.STEP_ERRORS`."""
    print_row("κ", "Γ", "automatic over fine: λ*", "at low frequency", "ζ*", "at low frequency")
    misses = []
    for kappa, gamma, particles, _, fine in sorted(RUNS):
        if fine:
            pair, cells = (load(kappa, gamma, particles), load(kappa, gamma, particles, fine=True)), []
            for name in NAMES:
                cells.append(ratio(*(run.estimate(f"{name}_box") for run in pair)))
                cells.append(ratio(*(low_power(run.spectra[name]) for run in pair)))
            print_row(kappa, gamma, *cells)
            misses.append([cell.value - 1 for cell in cells])
    print_row("rms", "", *(f"{rms:.3f}" for rms in np.sqrt(np.mean(np.square(misses), axis=0))))


def against_lammps() -> None:
    print_row("κ", "Γ", "ocpflow", "LAMMPS", "ratio", "at low frequency")
    for kappa, gamma in (0, 18.5), (2, 50):
        peer = json.loads((CHECKS / "lammps" / f"k{kappa}.json").read_text())
        run = load(kappa, gamma, peer["particles"])
        ours = run.estimate("thermal_conductivity_box")
        theirs = Estimate(peer["thermal_conductivity"], peer["thermal_conductivity_error"])
        powers = low_power(run.spectra["thermal_conductivity"]), low_power(peer["spectrum"])
        print_row(kappa, gamma, ours, theirs, ratio(ours, theirs), ratio(*powers))


def against_kinetic_theory() -> None:
    print_row("κ", "Γ", "λ*", "λ*/η*", "15/4 η* of effective potential theory", "of Stanton and Murillo")
    for kappa, gamma in (0, 0.25), (0, 1), (2, 1):
        run = load(kappa, gamma, 128)
        ours = run.estimate("thermal_conductivity_box")
        models = (f"{3.75 * theory.viscosity(model, gamma, kappa):.3g}" for model in ("ept", "stanton_murillo"))
        print_row(kappa, gamma, ours, ratio(ours, run.estimate("eta")), *models)


if __name__ == "__main__":
    for table in against_size, against_box_loss, against_step, against_lammps, against_kinetic_theory:
        table()
        print()
