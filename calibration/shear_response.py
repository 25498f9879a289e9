"""Write the priors of `ocpflow.planning.shear.response`, from the runs of `shear_ladders`, and the model's bounds.

Each state has its own η∞ and its own shape. The shapes scatter about a common mean, with a spread that is unknown too
(a random-effects model). The prior for a new state is the distribution that this predicts: its width holds the
spread between states and the doubt about the mean, averaged over every spread that the runs allow.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from calibration import shipped
from calibration.shear_ladders import STATES, TABLE
from calibration.writer import write
from ocpflow.model import units
from ocpflow.model.formatting import significant
from ocpflow.model.settings import Settings
from ocpflow.planning.defaults import make_settings
from ocpflow.planning.shear import response, scales
from ocpflow.planning.shear.response import PRIOR_MEAN, PRIOR_WIDTH, Shape
from ocpflow.results.rows import Results, Row
from ocpflow.stats.green_kubo import Estimate
from ocpflow.transport.driven.limits import fit_of_result, is_established

CHOSEN = {
    "slow_stress": 0.1,
    "green_kubo_miss": [0.013, 0.035],
    "established": {
        "least_particles": 250,
        "least_particles_near_melting": 500,
        "least_screening_lengths": 6,
        "most_over_melting": 1.2,
        "most_step": 1.5,
        "most_stress": 0.75,
    },
    "rests_on": {
        "prior_width": "the runs and EXPECTED and ROOM of the script. For slow, shear_modes, sound and screening the "
        "runs hardly narrow that room, which is theory and judgement",
        "slow_stress": "judgement: a W near the low end of the ladder",
        "green_kubo_miss": "round values, for the misses in `measured`. Near the minimum of η* an estimate may lose "
        "the weak tail. Near melting, boxes of a few hundred ions read high or low",
        "established": "the range of the runs, and a little more. Near melting, 250 particles fit a bcc lattice and "
        "read 5% high. No run had a step above the calibrated one, so most_step relies on the law of dt²",
    },
}

# What is expected before any run, and the room about it. Galilean invariance fixes the amplitude of the shear modes,
# which leaves room only for the few percent by which their damping differs from η∞.
EXPECTED = np.array(Shape(0.5, 0.4, slow=0, shear_modes=1, sound=1, screening=0, small_box=0, step=0))
ROOM = np.array(Shape(1.5, 0.7, slow=0.01, shear_modes=0.1, sound=0.5, screening=10, small_box=0.01, step=0.005))
DRAWS = 4000
HIGHEST_STRESS = 0.45  # the rough W up to which runs are used
MELTING_BANDS = ((0, 0.04), (0.04, 0.25), (0.25, 0.6), (0.6, 1.2))  # in Γ/Γ_melt


def settings_of(run: Any) -> Settings:
    """The settings of a row of the table."""
    settings = make_settings(run.gamma, run.kappa, method="shear", shear_rate=run.shear_rate, particles=run.particles)
    return replace(settings, dt=run.dt)


class StateFit:
    """One state's runs, with the model made linear about its own best η∞ and shape."""

    def __init__(self, runs: pd.DataFrame) -> None:
        self.runs = runs
        self.settings = [settings_of(run) for run in runs.itertuples()]
        self.eta = scales.rough_viscosity(runs.gamma.iloc[0], runs.kappa.iloc[0])
        self.shape = EXPECTED.copy()
        # The two runs of a step study lie beyond the ladder's rates, so only their difference counts.
        scaled, in_pair = np.diag(1 / runs.eta_error), (runs.study == "step").to_numpy()
        self.combinations = scaled[~in_pair]
        if in_pair.any():
            difference = np.subtract(*np.eye(len(runs))[in_pair]) / math.hypot(*runs.eta_error[in_pair])
            self.combinations = np.vstack([self.combinations, difference])

    def linearise(self) -> None:
        """`data` ≈ `design` @ (ln η∞ less its present value, shape), in units of each run's error."""
        arguments = [(self.eta, Shape(*self.shape), each, each.shear_rate) for each in self.settings]
        model = np.array([response.measured_viscosity(*each) for each in arguments])
        slopes = np.array([response.sensitivities(*each) for each in arguments])
        self.design = self.combinations @ (slopes / [1, *PRIOR_WIDTH] * model[:, None])
        self.residuals = self.combinations @ (self.runs.eta.to_numpy() - model)
        self.data = self.residuals + self.design[:, 1:] @ self.shape

    def refit(self, mean: np.ndarray, width: np.ndarray) -> None:
        """Move to the most probable η∞ and shape under this prior."""
        for _ in range(30):
            self.linearise()
            prior = np.diag([1e-6, *width**-2])
            self.covariance = np.linalg.inv(prior + self.design.T @ self.design)
            best = self.covariance @ (self.design.T @ self.data + prior @ [0, *mean])
            self.eta, self.shape = self.eta * math.exp(best[0] / 3), self.shape + (best[1:] - self.shape) / 3
        self.linearise()


def evidence(states: list[StateFit], spread: np.ndarray, room: np.ndarray) -> tuple[float, np.ndarray, np.ndarray]:
    """The log probability of the runs given the spread, and the common mean with its variance."""
    precision, pull, log_probability = np.diag(room**-2), EXPECTED / room**2, 0.0
    for state in states:
        covariance = np.eye(len(state.data)) + state.design * [1, *spread**2] @ state.design.T
        inverse, slopes = np.linalg.inv(covariance), state.design[:, 1:]
        precision, pull = precision + slopes.T @ inverse @ slopes, pull + slopes.T @ inverse @ state.data
        log_probability -= (state.data @ inverse @ state.data + np.linalg.slogdet(covariance)[1]) / 2
    mean = np.linalg.solve(precision, pull)
    # The spread has a half-normal prior, of half the room.
    log_probability += (mean @ pull - np.linalg.slogdet(precision)[1] - ((2 * spread / room) ** 2).sum()) / 2
    return log_probability, mean, np.linalg.inv(precision).diagonal()


def predictive_prior(states: list[StateFit], room: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean and width of a new state's shape, from a Metropolis walk over the spread."""
    random, spread, draws = np.random.default_rng(0), room / 4, []
    current = evidence(states, spread, room)
    for _ in range(DRAWS):
        proposal = abs(spread + random.normal(0, room / 6) * (random.random(len(spread)) < 0.3))
        proposed = evidence(states, proposal, room)
        if math.log(random.random()) < proposed[0] - current[0]:
            spread, current = proposal, proposed
        draws.append((current[1], current[2] + spread**2))
    means, variances = np.array(draws[DRAWS // 10 :]).transpose(1, 0, 2)
    return means.mean(0), np.sqrt(variances.mean(0) + means.var(0))


def state_fits(runs: pd.DataFrame) -> list[StateFit]:
    """One for each state that has several runs within the model's bounds."""
    in_range = np.array([is_established(settings_of(run), run.eta) for run in runs.itertuples()])
    used = runs[in_range & (runs.stress <= HIGHEST_STRESS) | (runs.study == "step")]
    return [StateFit(group) for _, group in used.groupby(["kappa", "gamma"]) if len(group) > 2]


def priors(states: list[StateFit], room: np.ndarray = ROOM) -> dict[str, dict[str, float]]:
    mean, width = EXPECTED, room
    for _ in range(3):
        for state in states:
            state.refit(mean, width)
        mean, width = predictive_prior(states, room)
    return {
        name: {field: significant(value, 2) for field, value in zip(Shape._fields, values, strict=True)}
        for name, values in (("prior_mean", mean), ("prior_width", width))
    }


def unseen_ladders(campaign: Results) -> list[Row]:
    """The ladders at states that did not set the priors."""
    ladders = [row for row in campaign.rows if row.longest and len(row.result.settings.shear_rates) > 1]
    return [row for row in ladders if row.result.eta_infinite and (row.kappa, row.gamma) not in STATES]


def green_kubo_misses(
    campaign: Results, particles: int = 500, measured: Callable[[Row], Estimate | None] | None = None
) -> dict[tuple[float, float], np.ndarray]:
    """Green-Kubo's η* in boxes of one size over each unseen ladder's prediction for them, less 1.

    Each band has the misses, their errors, and the errors to expect of runs so long. Only the last may weigh them,
    since an integral that reads low states a small error. `measured` takes the place of the estimator.
    """
    fits = {(row.kappa, row.gamma): fit_of_result(row.result) for row in unseen_ladders(campaign)}
    found = []
    for row in campaign.rows:
        box, fit = row.result, fits.get((row.kappa, row.gamma))
        if not (fit and row.longest and box.settings.in_equilibrium and box.settings.particles == particles):
            continue
        if not box.frozen and (eta := measured(row) if measured else box.estimate("eta")):
            predicted = replace(fit, settings=box.settings).at(None)
            noises = eta.error / predicted.value, 4 * math.sqrt((box.correlation_time or math.nan) / box.t_run)
            errors = np.hypot(noises, predicted.error / predicted.value)
            found.append((row.gamma / units.melting_gamma(row.kappa), eta.value / predicted.value - 1, *errors))
    return {(low, high): np.array([row[1:] for row in found if low < row[0] <= high]).T for low, high in MELTING_BANDS}


def equal_boxes(runs: pd.DataFrame, campaign: Results) -> list[tuple[Row, Estimate]]:
    """The Green-Kubo row of each state that set the priors, and the sheared runs' η* at zero rate in that box."""
    boxes, found = {(row.kappa, row.gamma): row for row in campaign.primary()}, []
    for state in state_fits(runs[runs.study != "step"]):
        state.refit(np.array(PRIOR_MEAN), np.array(PRIOR_WIDTH))
        box = boxes[state.settings[0].kappa, state.settings[0].gamma]
        arguments = state.eta, Shape(*state.shape), box.result.settings, 0.0
        value = response.measured_viscosity(*arguments)
        slopes = response.sensitivities(*arguments) / [1, *PRIOR_WIDTH]
        found.append((box, Estimate(value, value * math.sqrt(slopes @ state.covariance @ slopes))))
    return found


def measure(runs: pd.DataFrame, campaign: Results) -> dict[str, list[float]]:
    """How far Green-Kubo lies above the model, as a share of it."""
    misses = {
        f"Γ/Γ_melt from {low} to {high}": shipped.weighted_mean(*band)
        for (low, high), band in green_kubo_misses(campaign).items()
    }
    for box, sheared in equal_boxes(runs, campaign):
        ratio = shipped.ratio(Estimate(box.result.eta, box.result.eta_error), sheared)
        misses[f"κ = {box.kappa:g}, Γ = {box.gamma:g}"] = Estimate(ratio.value - 1, ratio.error)
    return {where: shipped.stored(miss) for where, miss in misses.items()}


if __name__ == "__main__":
    table = pd.read_csv(TABLE)
    write(
        "shear_response", __file__, priors(state_fits(table)) | CHOSEN | {"measured": measure(table, shipped.results())}
    )
