"""Self-diffusion: measured in the periodic box from the particles' displacements, then corrected for that box.

A tagged particle drags a flow with it, which the periodic images hinder. The particle and the shear mode that carries
it decay together, at the rate (η* + D*) k², so the waves that are too long for a box of edge L would have added

    D* - D*_box = c/(η* + D*),    c = 2.837297 kT/(6π n L).

Yeh and Hummer, J. Phys. Chem. B 108, 15873 (2004), have the limit D* ≪ η* of this, which overshoots in a plasma.
That is the leading term in 1/L. Short waves feel less than the full viscosity, which adds a term in 1/L³.
"""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ocpflow.data.calibrated import calibration
from ocpflow.model import units
from ocpflow.model.blocks import TRACERS
from ocpflow.model.settings import Settings
from ocpflow.model.species import particle_species
from ocpflow.planning.calibrated_step import step_over_calibrated
from ocpflow.stats import spreading
from ocpflow.stats.green_kubo import MIN_SAMPLES, Estimate, green_kubo
from ocpflow.stats.spectrum import block_means
from ocpflow.theory.reference_formula import shipped_formulas
from ocpflow.transport.checks.flags import holds_whole_potential
from ocpflow.transport.coefficients.coefficient import NOT_A_LIQUID, Coefficient, needs_equilibrium
from ocpflow.transport.findings import Findings, with_errors
from ocpflow.transport.result import Result

if TYPE_CHECKING:
    from ocpflow.store import StoredRun

MAX_STEPS = 4096  # displacements are summed down to this many, which bounds the memory
SELF_INTERACTION = 2.837297  # the Ewald sum of a periodic cube

_EXCESS = calibration("diffusion_box")  # of a Yukawa plasma, over the leading term
EXCESS, EXCESS_COVARIANCE = np.array(_EXCESS["excess"]), np.array(_EXCESS["covariance"])
SCATTER: float = _EXCESS["scatter"]  # of D*: by how much more than their noise the boxes of one state differ
# What the leading term leaves in any other fluid or box, as one standard deviation.
FORM_RESIDUAL: float = calibration("box_corrections")["form_residual"]  # of the correction
FORM_AT_MELTING: float = calibration("box_corrections")["form_at_melting"]  # more of it, times Γ/Γ_melt
# Of D*, times (screening length/L)³: a narrow box shortens the Coulomb logarithm.
SCREENING_RESIDUAL: float = calibration("box_corrections")["screening_residual"]
_STEP = calibration("step_biases")
COUPLING_SLOPE = Estimate(*_STEP["diffusion_slope"])  # d ln D*/d ln Γ, and its spread over the fluid
# What each of the `step_terms` adds to ln D*.
STEP_BIAS, STEP_COVARIANCE = np.array(_STEP["diffusion_bias"]), np.array(_STEP["diffusion_covariance"])


class SelfDiffusion(Coefficient):
    """In a mixture each species has its own, under `species`."""

    key, symbol, unit = "diffusion", "D*", "a² ω_p"
    is_of_infinite_system = True

    def labels(self) -> dict[str, str]:
        return {self.key: self.symbol}

    def measure(self, run: "StoredRun", findings: Findings) -> None:
        boxes = diffusion_in_box(run, findings.entries["eta"], findings.temperature.value)
        if not run.settings.mixture:
            findings.add("diffusion_box", boxes[0])
            return
        findings.entries["species"] = tuple(
            replace(each, **with_errors("diffusion_box", box))
            for each, box in zip(findings.entries["species"], boxes, strict=True)
        )

    def corrected(self, result: Result) -> Result:
        if box := result.estimate("diffusion_box"):
            diffusion, product = _limits(result, box)
            return result.with_entries(with_errors("diffusion", diffusion) | with_errors("stokes_einstein", product))
        species = []
        for each in result.species:
            if each.diffusion_box is not None and each.diffusion_box_error is not None:
                diffusion, _ = _limits(result, Estimate(each.diffusion_box, each.diffusion_box_error))
                each = replace(each, **with_errors("diffusion", diffusion))
            species.append(each)
        return replace(result, species=tuple(species))

    def why_missing(self, result: Result, name: str) -> str:
        if not result.settings.in_equilibrium:
            return needs_equilibrium(result)
        return NOT_A_LIQUID if result.frozen else "the run has too few blocks, so extend it"


def diffusion_in_box(run: "StoredRun", eta: float, temperature: float) -> list[Estimate | None]:
    """Estimate each species' D* in the periodic box, whose η* and kT are given. None if the blocks are too few.

    It comes from all the particles where their spreading was recorded and has levelled off, and else from the tracers.
    """
    settings = run.settings
    kinds = particle_species(settings.mixture, settings.particles)
    counts = np.bincount(kinds)
    if run.records < MIN_SAMPLES:
        return [None] * len(counts)
    found: list[Estimate | None] = [None] * len(counts)
    if run.has("spreading"):
        means = np.concatenate([each.mean(axis=-1) for each in run.blocks("spreading")])
        found = [from_spreading(means[..., n], 3 * count, settings, eta, temperature) for n, count in enumerate(counts)]
    return [each or from_tracers(run, kinds[:TRACERS] == n) for n, each in enumerate(found)]


def from_spreading(
    means: np.ndarray, components: int, settings: Settings, eta: float, temperature: float
) -> Estimate | None:
    """D* of the box from one species' `spreading`, (blocks, levels, 2). None for a solid, or too short a run."""
    interval = settings.block_interval
    levels = spreading.slopes(means, interval, components)
    tails = [
        flow_tail(2**n * interval, eta + max(0, each.value), temperature, settings.particles)
        for n, each in enumerate(levels)
    ]
    found = spreading.plateau(levels, tails)
    return found if found and found.value > 3 * found.error else None


def flow_tail(window: float, damping: float, temperature: float, particles: int) -> float:
    """What the box's own shear waves add to D* after the lags from `window` to twice that. `damping` is η* + D*.

    Each wave adds (2/3)(kT/N) exp(-damping k² t) to the velocity's autocorrelation.
    """
    times = window * np.geomspace(1, 2**16, 257)
    wavenumbers = 2 * math.pi / units.box_length(particles) * np.arange(-300, 301)
    waves = np.exp(-damping * np.outer(times, wavenumbers**2)).sum(axis=1) ** 3 - 1
    return 2 / 3 * temperature / particles * float(np.trapezoid(np.minimum(times / window - 1, 1) * waves, times))


def from_tracers(run: "StoredRun", tracers: np.ndarray) -> Estimate | None:
    """The Green-Kubo integral of these tracers' velocities. Averaging them over a block loses none of it."""
    steps, width = block_means((each[:, tracers] for each in run.blocks("displacement")), run.records, MAX_STEPS)
    interval = run.settings.block_interval
    velocities = steps.reshape(len(steps), -1) / interval
    estimate = green_kubo(velocities, interval * width)
    if estimate.value == 0:
        return None
    # Tracers ride the same flows, so their squared steps are not quite independent.
    squares = velocities**2
    dependence = squares.sum(axis=1).var() / squares.var(axis=0).sum()
    return Estimate(estimate.value, estimate.error * math.sqrt(max(1.0, dependence)))


def step_terms(over_calibrated: float, dt: float, kappa: float) -> np.ndarray:
    """The squares of the step over the calibrated one, and of the phase that a caged ion's vibration gains in it."""
    return np.array([over_calibrated, units.einstein_ratio(kappa) * dt]) ** 2


def as_asked(box: Estimate, result: Result) -> Estimate:
    """D* of the box at the Γ that was asked for, and with no time step.

    A run at constant energy misses its Γ by a tenth of a percent or two, and D* can be more precise than that.
    """
    settings = result.settings
    missed = math.log(result.gamma_measured / settings.gamma)
    shares = step_terms(step_over_calibrated(settings), settings.dt, settings.kappa)
    factor = math.exp(-COUPLING_SLOPE.value * missed - shares @ STEP_BIAS)
    doubt = math.sqrt((COUPLING_SLOPE.error * missed) ** 2 + shares @ STEP_COVARIANCE @ shares)
    return Estimate(factor * box.value, factor * math.hypot(box.error, doubt * box.value))


def box_correction(diffusion_box: float, eta: float, temperature: float, particles: int) -> float:
    """Return D* - D*_box, the positive root of the quadratic above. `temperature` is kT."""
    c = SELF_INTERACTION * temperature / (6 * math.pi * units.DENSITY * units.box_length(particles))
    damping = eta + diffusion_box
    return 2 * c / (damping + math.sqrt(damping**2 + 4 * c))


def screening_residual(settings: Settings) -> float:
    """Return the relative error of a gas's transport coefficient in a box of so few screening lengths."""
    if holds_whole_potential(settings):
        return 0.0
    narrowness = units.screening_length(settings.gamma, settings.kappa) / units.box_length(settings.particles)
    return SCREENING_RESIDUAL * narrowness**3


def excess_terms(settings: Settings) -> np.ndarray:
    """The terms of which the correction's relative excess is a sum: 1, 1/L², and that times Γ/Γ_melt."""
    inverse_area = units.box_length(settings.particles) ** -2
    return np.array([1, inverse_area, _to_melting(settings) * inverse_area])


def correction_factor(settings: Settings) -> Estimate:
    """What the box takes from D*, over `box_correction`."""
    if settings.state.is_yukawa and settings.particles >= _EXCESS["least_particles"]:
        terms = excess_terms(settings)
        return Estimate(1 + float(terms @ EXCESS), math.sqrt(terms @ EXCESS_COVARIANCE @ terms))
    return Estimate(1.0, math.hypot(FORM_RESIDUAL, FORM_AT_MELTING * _to_melting(settings)))


def shipped_viscosity(settings: Settings) -> Estimate | None:
    """The η* that `lookup` gives for this plasma, if it is a Yukawa fluid."""
    if not settings.state.is_yukawa:
        return None
    value, share = map(float, shipped_formulas()["eta"](np.array(settings.gamma), np.array(settings.kappa)))
    return Estimate(value, share * value) if math.isfinite(value) else None


def infinite_system(box: Estimate, eta: Estimate, temperature: float, settings: Settings) -> tuple[Estimate, Estimate]:
    """Return D* of an infinite system and the Stokes-Einstein product a D η/kT, each with its total error."""
    leading = box_correction(box.value, eta.value, temperature, settings.particles)
    factor = correction_factor(settings)
    diffusion = box.value + factor.value * leading
    # The correction's derivative, by η* and by D*_box alike.
    slope = -factor.value * leading / (eta.value + box.value + 2 * leading)
    narrowness = screening_residual(settings) * diffusion
    apart_from_eta = math.hypot((1 + slope) * box.error, factor.error * leading, narrowness, SCATTER * diffusion)
    per_kt = units.DENSITY / temperature
    product_error = math.hypot(eta.value * apart_from_eta, (diffusion + slope * eta.value) * eta.error)
    return (
        Estimate(diffusion, math.hypot(apart_from_eta, slope * eta.error)),
        Estimate(per_kt * diffusion * eta.value, per_kt * product_error),
    )


def _to_melting(settings: Settings) -> float:
    return min(1.0, settings.effective_gamma / units.melting_gamma(settings.kappa))


def _limits(result: Result, box: Estimate) -> tuple[Estimate, Estimate] | tuple[None, None]:
    """`infinite_system`, unless the sample had no liquid's flow to correct for."""
    eta = result.best_viscosity()
    if not (eta and result.gamma_measured > 0) or result.frozen:
        return None, None
    settings = result.settings
    box, temperature = as_asked(box, result), units.temperature(settings.gamma)
    known = shipped_viscosity(settings)
    if not (known and known.error < eta.error):
        return infinite_system(box, eta, temperature, settings)
    # A run measures D* far better than η*, whose noise would otherwise be most of D*'s error.
    diffusion, _ = infinite_system(box, known, temperature, settings)
    product = units.DENSITY / temperature * diffusion.value * eta.value
    return diffusion, Estimate(product, product * math.hypot(diffusion.error / diffusion.value, eta.error / eta.value))
