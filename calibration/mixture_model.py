"""Fit `lookup`'s mixture model and its remainder to the runs of mixtures, and judge it on those that are held out.

Usage: python -m calibration.mixture_model. It runs no MD.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
from scipy.optimize import brentq, least_squares, minimize

from calibration.mixture_survey import LABEL
from calibration.writer import REPOSITORY, write
from ocpflow.model.formatting import significant
from ocpflow.results.mixture_comparison import HELD_OUT, measurements
from ocpflow.results.rows import load_results
from ocpflow.theory import mixture_model, mixture_remainder
from ocpflow.theory.gaussian_process import Process
from ocpflow.transport.result import Result

CAMPAIGNS = REPOSITORY / "results/reference/mixtures", REPOSITORY / "results/reference/mixtures/survey"
FOLDS = 10
PRIORS = {  # the centre and the width
    "disparity_limit": (0.4, 0.2),
    "mismatch": (0, 2),
    "screened_disparity": (2, 3),
    "mass_power": (0.3, 0.5),
    "shared_mass": (0.3, 0.5),
    "hole": (-0.5, 1),
    "hole_power": (2, 2),
    "sharpness": (1.7, 0.5),
    "eta_onset": (-3, 1.5),
    "diffusion_onset": (-4, 1.5),
    "thermal_conductivity_onset": (-3, 1.5),
    "eta_disparity": (0, 1),
    "diffusion_disparity": (0, 1),
    "thermal_conductivity_disparity": (0, 1),
    "flow": (0.6, 0.3),
    "cage_disparity": (0, 0.5),
    "cage_power": (0.3, 0.5),
    "outrun": (0, 0.5),
    "recoil": (0, 1),
    "volume": (-1.5, 1.5),
    "volume_screening": (-1, 1.5),
}
_IN_LOGARITHMS = ("_onset", "_limit", "hole", "volume", "volume_screening")  # the endings of the positive ones
# The physical model is no better than this, so a precise run must not outweigh the rest. ζ sets none of its constants.
ROUGHNESS = {
    "eta": 0.03,
    "species_diffusion": 0.03,
    "interdiffusion": 0.04,
    "thermal_conductivity": 0.08,
    "thermodynamic_factor": 0.04,
    "bulk_viscosity": np.inf,
}
# A remainder's size and its lengths are each expected within a factor e of these, in the order of its `places`.
SIZE_PRIOR, LENGTH_PRIORS = 0.15, (2, 4, 1, 1, 2, 2, 2, 3, 2, 3)
LEAST_ERROR = 0.005  # of a run over the one-component formulas, which have errors of their own


@dataclass(frozen=True)
class Sample:
    """Runs as the model's arguments, padded with absent species, and what they measured, with NaN for nothing."""

    state: tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray]
    values: dict[str, np.ndarray]
    errors: dict[str, np.ndarray]  # relative

    @classmethod
    def of(cls, results: Sequence[Result]) -> "Sample":
        most = max(len(result.species) for result in results)
        x, z, m = np.zeros((len(results), most)), *np.ones((2, len(results), most))
        axes = {"species_diffusion": (most,), "interdiffusion": (most, most)}
        values, errors = (
            {name: np.full((len(x), *axes.get(name, ())), np.nan) for name in ROUGHNESS} for _ in range(2)
        )
        for row, result in enumerate(results):
            mixture = result.settings.mixture
            assert mixture
            for array, own in (x, mixture.fractions), (z, mixture.charges), (m, mixture.masses):
                array[row, : len(own)] = own
            for name, index, found in measurements(result):
                values[name][row, *index], errors[name][row, *index] = found.value, found.error / found.value
        gamma, kappa = np.array([(result.gamma_measured, result.settings.kappa) for result in results]).T
        return cls((gamma, kappa, x, z, m), values, errors)

    def remoteness(self) -> np.ndarray:
        """One for each run, and more where its charges' disparity is beyond that of a ratio of 10."""
        return np.maximum(1, 3 * mixture_model.charge_disparity(*self.state[2:4]) ** 2)

    def roughness(self, name: str) -> np.ndarray:
        """That of the model at each value. The remote runs only tether its extrapolation, and so weigh less."""
        return ROUGHNESS[name] * self.remoteness().reshape(-1, *[1] * (self.values[name].ndim - 1))

    def misses(self, fit: Mapping[str, float], remainders: Mapping[str, Process]) -> dict[str, np.ndarray]:
        """For each quantity, rows of ln(model/run), the run's and the remainder's errors, and `doubts`' multiple."""
        physical, multiples = mixture_model.coefficients(*self.state, fit)[0], mixture_model.doubts(*self.state)[0]
        model, errors = mixture_remainder.corrected(physical, remainders, *self.state)
        found = {}
        for name, value in self.values.items():
            rows = np.log(model[name] / value), self.errors[name], errors.get(name, 0 * value), multiples[name]
            found[name] = np.array(rows)[:, np.isfinite(value)]
        return found


def fitted(sample: Sample) -> dict[str, float]:
    """The most probable constants of the physical model."""
    centres, widths = np.transpose(list(PRIORS.values()))
    scales = {
        name: np.hypot(sample.errors[name], sample.roughness(name))[np.isfinite(each)]
        for name, each in sample.values.items()
    }

    def decode(offsets: np.ndarray) -> dict[str, float]:
        found = zip(PRIORS, centres + widths * offsets, strict=True)
        return {name: np.exp(value) if name.endswith(_IN_LOGARITHMS) else value for name, value in found}

    def residuals(offsets: np.ndarray) -> np.ndarray:
        model = mixture_model.coefficients(*sample.state, decode(offsets))[0]
        misses = (np.log(model[name] / each)[np.isfinite(each)] / scales[name] for name, each in sample.values.items())
        return np.concatenate([*misses, offsets])

    best = least_squares(residuals, np.zeros(len(PRIORS)), ftol=1e-8).x
    return {name: significant(value, 3) for name, value in decode(best).items()}


def likeliest(runs: np.ndarray) -> Process:
    """The process whose size and lengths make these rows the most likely."""
    prior = np.log([SIZE_PRIOR, *LENGTH_PRIORS[: runs.shape[1] - 3]])

    def cost(logs: np.ndarray) -> float:
        size, *lengths = np.exp(logs)
        return Process(size, lengths, runs.tolist()).misfit() + float(np.sum((logs - prior) ** 2))

    best = minimize(cost, prior, method="L-BFGS-B", options={"ftol": 1e-8, "eps": 1e-6}).x
    size, *lengths = (significant(each, 2) for each in np.exp(best))
    return Process(size, lengths, runs.tolist())


def remainders_of(
    sample: Sample, fit: Mapping[str, float], like: Mapping[str, Process] | None = None
) -> dict[str, Process]:
    """The processes through what `fit` misses. They have the sizes and lengths of those `like` them, if any."""
    found: dict[str, Process] = {}
    at = mixture_remainder.places(*sample.state)
    for name in mixture_remainder.NAMES:
        places, shares = (each[np.isfinite(sample.values[name])] for each in at[name])
        miss, error, *_ = sample.misses(fit, found)[name]
        runs = np.column_stack([places, shares, -miss, np.hypot(error, LEAST_ERROR)]).round(3)
        found[name] = replace(like[name], runs=runs.tolist()) if like else likeliest(runs)
    return found


def error_size(miss: np.ndarray, error: np.ndarray, remainder: np.ndarray, multiple: np.ndarray) -> float:
    """The further error that brings χ² to one a point. It is at least half the runs' own, a bias that all may share."""

    def surplus(size: float) -> float:
        return float(np.mean(miss**2 / (error**2 + remainder**2 + (size * multiple) ** 2))) - 1

    least = float(np.median(error)) / 2
    return significant(least if surplus(least) <= 0 else brentq(surplus, least, 100), 2)


def summary(misses: Mapping[str, np.ndarray], sizes: Mapping[str, float]) -> dict[str, Any]:
    """How far the model is from the runs: in their logarithms, and in the two errors together."""
    found = {}
    for name, (miss, error, remainder, multiple) in misses.items():
        if miss.size:
            stated = np.hypot(remainder, sizes[name] * multiple)
            sigmas = miss / np.hypot(error, stated)
            columns = {"rms": miss, "runs_error": error, "stated_error": stated, "rms_sigmas": sigmas}
            figures = {key: np.sqrt(np.mean(each**2)) for key, each in columns.items()}
            figures |= {"worst": np.abs(miss).max(), "worst_sigmas": np.abs(sigmas).max()}
            found[name] = {"values": miss.size} | {key: significant(each, 2) for key, each in figures.items()}
    return found


def shipped_runs() -> dict[str, list[Result]]:
    """The reference mixtures that stayed mixed liquids, by label."""
    by_label: dict[str, list[Result]] = {}
    for folder in CAMPAIGNS:
        for row in load_results(folder).mixtures:
            if row.usable:
                by_label.setdefault(row.label, []).append(row.result)
    return by_label


def samples(by_label: Mapping[str, Sequence[Result]]) -> dict[str, Sample]:
    """The runs that are fitted, and those that are held out: all, then the named mixtures and the survey's apart."""
    held_out = {label for label in by_label if label.endswith(HELD_OUT)}
    drawn = {label for label in held_out if label.startswith(LABEL)}
    sets = {"fitted": by_label.keys() - held_out, "held_out": held_out}
    sets |= {"named_held_out": held_out - drawn, "survey_held_out": drawn}
    return {key: _sample(by_label, labels) for key, labels in sets.items() if labels}


def _sample(by_label: Mapping[str, Sequence[Result]], labels: Iterable[str]) -> Sample:
    return Sample.of([result for label in sorted(labels) for result in by_label[label]])


def calibrate(by_label: Mapping[str, Sequence[Result]]) -> dict[str, Any]:
    """The constants, and their errors from fits that each leave out some mixtures. The held-out ones set nothing."""
    sets = samples(by_label)
    whole = sets.pop("fitted")
    fit = fitted(whole)
    remainders = remainders_of(whole, fit)

    labels, folds = sorted(label for label in by_label if not label.endswith(HELD_OUT)), []
    for start in range(FOLDS):
        left_out = labels[start::FOLDS]
        rest = _sample(by_label, set(labels) - set(left_out))
        own = fitted(rest)
        folds.append(_sample(by_label, left_out).misses(own, remainders_of(rest, own, like=remainders)))
    in_turn = {name: np.hstack([fold[name] for fold in folds]) for name in ROUGHNESS}
    sizes = {name: error_size(*each) for name, each in in_turn.items()}

    ratios = [np.max(each.max(-1) / each.min(-1), where=whole.remoteness() == 1, initial=1) for each in whole.state[3:]]
    judged = {"left_out_in_turn": in_turn, "physical_model_alone": sets["held_out"].misses(fit, {})}
    judged |= {key: each.misses(fit, remainders) for key, each in sets.items()}
    return {
        "fit": fit,
        "errors": sizes,
        "largest_ratios": {"charge": significant(ratios[0], 2), "mass": significant(ratios[1], 2)},
        "validation": {key: summary(misses, sizes) for key, misses in judged.items()},
        "remainders": {name: asdict(each) for name, each in remainders.items()},
    }


def main() -> None:
    found = calibrate(shipped_runs())
    for key, rows in found["validation"].items():
        print(key, *(f"  {name}: {figures}" for name, figures in rows.items()), sep="\n")
    print(write("mixture_model", __file__, found))


if __name__ == "__main__":
    main()
