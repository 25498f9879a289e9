"""What the analysis adds for a mixture: each species' values, their interdiffusion, and the checks that they mixed."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ocpflow.model import units
from ocpflow.model.blocks import TRACERS
from ocpflow.model.settings import GREEN_KUBO
from ocpflow.model.species import Mixture
from ocpflow.stats.green_kubo import MIN_SAMPLES, Estimate, error_of_mean
from ocpflow.stats.spectrum import block_means
from ocpflow.transport import conditions
from ocpflow.transport.checks import flags
from ocpflow.transport.coefficients.currents import NotMeasured
from ocpflow.transport.coefficients.diffusion import MAX_STEPS, box_correction, diffusion_in_box, infinite_system
from ocpflow.transport.coefficients.interdiffusion import concentration_waves, interdiffusion, thermodynamic_factor
from ocpflow.transport.result import DEMIXED, FROZEN_SPECIES, Result
from ocpflow.transport.species_results import PairResult, SpeciesResult

if TYPE_CHECKING:
    from ocpflow.store import StoredRun

# The limits of docs/mixtures.md.
TEMPERATURE_GAP = 0.02
DEMIXED_WAVE = 6.0  # S_cc/(x (1 - x)) at the longest waves, which is 1 or less in a mixed plasma
CAGE_RADIUS = 1.0  # in a
LEAST_TRACERS = 8  # fewer cannot form a solid of their own
CORRECTION_DOUBT = 0.2  # of the box correction of Đ


def mixture_findings(run: "StoredRun", mixture: Mixture) -> tuple[dict[str, Any], list[str | None]]:
    """Return the entries that a mixture adds to its Result, `notes` among them, and its checks."""
    settings, in_equilibrium = run.settings, run.settings.method == GREEN_KUBO
    ratios = run.read("species_temperature") / run.thermo("temperature").mean()
    ratios -= (ratios @ mixture.fractions)[:, None] - 1  # what all species share is no gap between them
    tracer_species = mixture.species_of_particles()[:TRACERS]
    species = []
    for place, given in enumerate(settings.species):
        box = diffusion_in_box(run, tracer_species == place) if in_equilibrium else None
        species.append(
            SpeciesResult(
                charge=given.charge,
                mass=given.mass,
                count=int(mixture.counts[place]),
                fraction=float(mixture.fractions[place]),
                temperature_ratio=float(ratios[:, place].mean()),
                temperature_ratio_error=error_of_mean(ratios[:, place]) if run.records > 1 else None,
                diffusion_box=box.value if box else None,
                diffusion_box_error=box.error if box else None,
            )
        )
    notes = {
        "eta_infinite": "the correction for the box is established for one component only",
        "diffusion": "each species has its own, under `species`",
    }
    entries: dict[str, Any] = {"species": tuple(species), "notes": notes}
    checks = [_unequal_temperatures(species, in_equilibrium), _demixed(run, mixture)]
    if in_equilibrium:
        checks += [_frozen_species(run, tracer_species), _add_interdiffusion(run, mixture, entries)]
    else:
        notes["interdiffusion"] = "this needs equilibrium, so run --method green-kubo"
    return entries, checks


def _add_interdiffusion(run: "StoredRun", mixture: Mixture, entries: dict[str, Any]) -> str | None:
    """Returns the flag of a run that is too short for it."""
    try:
        factor = thermodynamic_factor(run, mixture)
        entries |= {"thermodynamic_factor": factor.value, "thermodynamic_factor_error": factor.error}
    except NotMeasured as reason:
        entries["notes"]["thermodynamic_factor"] = str(reason)
    found = interdiffusion(run, mixture)
    entries["interdiffusion_pairs"] = tuple(
        PairResult(
            first=first,
            second=second,
            interdiffusion=each.value if each else None,
            interdiffusion_error=each.error if each else None,
        )
        for (first, second), each in found.items()
    )
    if len(mixture) > 2:
        entries["notes"]["interdiffusion"] = "each two species have their own, under `interdiffusion_pairs`"
    elif only := found[0, 1]:
        entries |= {"interdiffusion": only.value, "interdiffusion_error": only.error}
    best = min(filter(None, found.values()), key=lambda each: each.error / abs(each.value), default=Estimate(0, 1))
    return flags.too_short(best, run.t_run, 0.0, "Đ") or flags.slow_tail(best, "Đ")


def with_mixture_corrections(result: Result) -> Result:
    """Return the result with the infinite system's diffusion derived afresh from the box's, using the box's η*.

    A wave of concentration is carried by the flow just as a tagged particle is. So Fick's coefficient takes the
    correction of self-diffusion: Jamali et al., J. Chem. Theory Comput. 14, 2667 (2018).
    """
    eta = result.estimate("eta")
    if not (result.species and eta and eta.value > 0):
        return result
    temperature, species = units.temperature(result.gamma_measured), []
    for each in result.species:
        if each.diffusion_box is not None and each.diffusion_box_error is not None:
            box = Estimate(each.diffusion_box, each.diffusion_box_error)
            infinite = infinite_system(box, eta, temperature, result.settings)[0]
            each = replace(each, diffusion=infinite.value, diffusion_error=infinite.error)
        species.append(each)
    result = replace(result, species=tuple(species), interdiffusion_infinite=None, interdiffusion_infinite_error=None)
    mutual, factor = result.estimate("interdiffusion"), result.estimate("thermodynamic_factor")
    if not (mutual and factor):
        return result
    added = (
        box_correction(factor.value * mutual.value, eta.value, temperature, result.settings.particles) / factor.value
    )
    doubt = added * math.hypot(CORRECTION_DOUBT, factor.error / factor.value, eta.error / eta.value)
    return replace(
        result,
        interdiffusion_infinite=mutual.value + added,
        interdiffusion_infinite_error=math.hypot(mutual.error, doubt),
    )


def partial_pair_distributions(run: "StoredRun", mixture: Mixture, bins: int) -> tuple[np.ndarray, np.ndarray]:
    """Return r and g_st(r) out to the cut-off, with shape (species, species, bins). Σ x_s x_t g_st is the total g."""
    counts = np.sum([block.sum(axis=0) for block in run.blocks("species_pair_counts")], axis=0)
    edges = conditions.pair_edges(run)[:: counts.shape[1] // bins]
    ordered = np.zeros((len(mixture), len(mixture), bins))
    ordered[np.tril_indices(len(mixture))] = counts.reshape(len(counts), bins, -1).sum(axis=2)
    ordered = ordered + ordered.transpose(1, 0, 2)
    in_shell = units.DENSITY * 4 * math.pi / 3 * np.diff(edges**3)
    ideal = run.records * np.outer(mixture.counts, mixture.fractions)[:, :, None] * in_shell
    return (edges[1:] + edges[:-1]) / 2, ordered / ideal


def _unequal_temperatures(species: list[SpeciesResult], in_equilibrium: bool) -> str | None:
    for place, each in enumerate(species, start=1):
        gap = each.temperature_ratio - 1
        if abs(gap) > max(TEMPERATURE_GAP, flags.SIGMAS * (each.temperature_ratio_error or math.inf)):
            remedy = "a longer t_eq or a smaller dt" if in_equilibrium else "a lower shear_rate"
            return (
                f"unequal temperatures: species {place} is {abs(gap):.1%} {'hotter' if gap > 0 else 'colder'} than "
                f"the mixture, so use {remedy}"
            )
    return None


def _demixed(run: "StoredRun", mixture: Mixture) -> str | None:
    """Judges the later half of the run, since species are slow to part."""
    longest = concentration_waves(run, mixture)[run.records // 2 :, :, 0].mean(axis=0)
    if longest.max() <= DEMIXED_WAVE:
        return None
    return (
        f"{DEMIXED}: species {longest.argmax() + 1} has gathered in one part of the box (its longest concentration "
        f"waves have {longest.max():.0f} times the power of a random mixture's), so no value is a uniform fluid's. "
        "Lower gamma"
    )


def _frozen_species(run: "StoredRun", tracer_species: np.ndarray) -> str | None:
    """A caged particle gets no farther in the later half of the run than in an eighth of that time."""
    if run.records < MIN_SAMPLES:
        return None
    steps, width = block_means(run.blocks("displacement"), run.records, MAX_STEPS)
    stretch = len(steps) // 16
    moves = width * steps[-8 * stretch :].reshape(8, stretch, *steps.shape[1:]).sum(axis=1)
    for place in np.flatnonzero(np.bincount(tracer_species) >= LEAST_TRACERS):
        own = moves[:, tracer_species == place]
        own = own - np.median(own, axis=1, keepdims=True)  # a solid may drift as a whole
        short, long = (float(np.median((each**2).sum(axis=-1))) for each in (own, own.sum(axis=0)))
        if long < min(CAGE_RADIUS**2, 2.5 * short):
            return (
                f"{FROZEN_SPECIES}: the ions of species {place + 1} stayed in their places through the later half of "
                "the run, as in a crystal or a glass, so lower gamma"
            )
    return None
