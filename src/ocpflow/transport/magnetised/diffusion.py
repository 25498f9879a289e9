"""Self-diffusion along a magnetic field and across it: measured in the box, then corrected for that box."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ocpflow.model.blocks import TRACERS
from ocpflow.model.settings import Settings
from ocpflow.model.species import particle_species
from ocpflow.stats import spreading
from ocpflow.stats.green_kubo import MIN_SAMPLES, Estimate
from ocpflow.transport.coefficients import diffusion as unmagnetised
from ocpflow.transport.coefficients.coefficient import NOT_A_LIQUID, Coefficient
from ocpflow.transport.findings import Findings, with_errors
from ocpflow.transport.flag import Doubt, raised
from ocpflow.transport.magnetised import checks
from ocpflow.transport.magnetised.infinite_plasma import fluid_of, infinite_plasma
from ocpflow.transport.magnetised.long_waves import box_tails
from ocpflow.transport.result import Result

if TYPE_CHECKING:
    from ocpflow.store import StoredRun

KEYS = "diffusion_parallel", "diffusion_perpendicular"
AXES = [False, False, True], [True, True, False]  # of each key
LARGEST_ERROR = 0.7  # past this, the correction leaves no value worth stating


class _Diffusion(Coefficient):
    """In a mixture each species has its own, under `species`."""

    unit, without_field, is_of_infinite_system = "a² ω_p", "diffusion", True

    def labels(self) -> dict[str, str]:
        return {self.key: self.symbol, f"{self.key}_box": f"{self.symbol} of the box"}

    def measure(self, run: "StoredRun", findings: Findings) -> None:
        boxes = self._in_box(run, findings) if run.records >= MIN_SAMPLES else []
        entries = [with_errors(f"{self.key}_box", box) for box in boxes]
        if not run.settings.mixture:
            findings.entries |= entries[0] if entries else {}
            return
        findings.notes |= dict.fromkeys(self.labels(), "each species has its own, under `species`")
        if entries:
            species = zip(findings.entries["species"], entries, strict=True)
            findings.entries["species"] = tuple(replace(each, **own) for each, own in species)

    def _in_box(self, run: "StoredRun", findings: Findings) -> list[Estimate | None]:
        """Each species' value, from all its particles where their spreading has levelled off, else from its tracers."""
        settings, direction, found = run.settings, KEYS.index(self.key), []
        kinds = particle_species(settings.mixture, settings.particles)
        for kind, levels in enumerate(slopes(run)):
            own = levels[direction]
            level = spreading.plateau(own, _tails(settings, findings.entries, levels)[direction][: len(own)])
            is_clear = level and level.value > 3 * level.error
            tracers = np.outer(kinds[:TRACERS] == kind, AXES[direction])
            found.append(level if is_clear else unmagnetised.from_tracers(run, tracers))
        return found

    def why_missing(self, result: Result, name: str) -> str:
        if result.estimate(f"{name}_box") and not result.frozen:
            return "the box's own flows may carry nearly all of it, so run more particles"
        return NOT_A_LIQUID if result.frozen else "the run is too short, so extend it"


class Parallel(_Diffusion):
    key, symbol = KEYS[0], "D∥*"


class Perpendicular(_Diffusion):
    key, symbol = KEYS[1], "D⊥*"

    def corrected(self, result: Result) -> Result:
        """Both directions at once, since the correction of each needs the other."""
        boxes = [_boxes(each) for each in result.species or [result]]
        kept = [flag for flag in result.flags if flag.name not in (Doubt.SHORT_ALONG_FIELD, Doubt.FEW_GYRORADII)]
        if all(boxes) and not result.frozen:
            along, across = np.transpose([[each.value for each in pair] for pair in boxes])
            settings = result.settings
            kept += raised(checks.short_along_field(settings, along, across), checks.few_gyroradii(settings, along))
        limits = [_infinite_system(result, pair) for pair in boxes]
        if not result.species:
            return result.with_entries(limits[0] | {"flags": tuple(kept)})
        species = tuple(replace(each, **own) for each, own in zip(result.species, limits, strict=True))
        return result.with_entries({"species": species, "flags": tuple(kept)})


def _boxes(record: Any) -> list[Estimate]:
    """The two values of the box in a result or a species, or none."""
    found: list[Any] = [[getattr(record, f"{key}_box{tail}", None) for tail in ("", "_error")] for key in KEYS]
    return [Estimate(*each) for each in found] if all(value for value, _ in found) else []


def slopes(run: "StoredRun") -> list[list[list[Estimate]]]:
    """For each species and direction, half the slope of the mean square displacement in each window."""
    means, interval = np.concatenate(list(run.blocks("spreading"))), run.settings.block_interval
    counts = np.bincount(particle_species(run.settings.mixture, run.settings.particles))
    return [
        [spreading.slopes(means[..., kind, axes].mean(axis=-1), interval, count * sum(axes)) for axes in AXES]
        for kind, count in enumerate(counts)
    ]


def _tails(settings: Settings, entries: dict[str, Any], levels: list[list[Estimate]]) -> np.ndarray:
    """What each of one species' `slopes` lacks of the box's D*."""
    windows = settings.block_interval * 2.0 ** np.arange(max(map(len, levels)))
    fluid = all(levels) and fluid_of(settings, entries, [each[len(each) // 2].value for each in levels])
    return box_tails(fluid, windows, settings.particles) if fluid else np.zeros((2, len(windows)))


def _infinite_system(result: Result, boxes: list[Estimate]) -> dict[str, Any]:
    entries = with_errors(KEYS[0], None) | with_errors(KEYS[1], None)
    if boxes and not result.frozen:
        found = infinite_plasma(result.settings, vars(result), [unmagnetised.as_asked(box, result) for box in boxes])
        for key, each in zip(KEYS, found, strict=False):
            entries |= with_errors(key, each if each.error < LARGEST_ERROR * each.value else None)
    return entries
