"""Derives the priors of `ocpflow.planning.shear.response` from the runs of `ladders.py`. It runs no MD.

Each state has its own η∞ and its own shape. The shapes scatter about a common mean, with a spread that is unknown too
(a random-effects model). The prior for a new state is the distribution that this predicts: its width holds the
spread between states and the doubt about the mean, averaged over every spread that the runs allow.
"""

import math
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
from ladders import TABLE

from ocpflow.planning.defaults import make_settings
from ocpflow.planning.shear import response as shear_response
from ocpflow.planning.shear import scales as shear_scales
from ocpflow.planning.shear.response import Shape
from ocpflow.transport.driven.limits import is_established

# What is expected before any run, and the room about it. Galilean invariance fixes the amplitude of the shear modes,
# which leaves room only for the few percent by which their damping differs from η∞. `--free` tests that.
EXPECTED = np.array(Shape(0.5, 0.4, slow=0, shear_modes=1, sound=1, screening=0, small_box=0, step=0))
ROOM = np.array(Shape(1.5, 0.7, slow=0.01, shear_modes=0.1, sound=0.5, screening=10, small_box=0.01, step=0.005))
if "--free" in sys.argv:
    ROOM[Shape._fields.index("shear_modes")] = 1
SPREAD_SCALE = ROOM / 2  # of the half-normal prior on the spread between states
DRAWS = 4000


def settings_of(run):
    settings = make_settings(run.gamma, run.kappa, method="shear", shear_rate=run.shear_rate, particles=run.particles)
    return replace(settings, dt=run.dt)


class State:
    """One state's runs, with the model made linear about its own best η∞ and shape."""

    def __init__(self, runs):
        self.runs = runs
        self.settings = [settings_of(run) for run in runs.itertuples()]
        self.eta = shear_scales.rough_viscosity(runs.gamma.iloc[0], runs.kappa.iloc[0])
        self.shape = EXPECTED.copy()
        # The two runs of a step study lie beyond the ladder's rates, so only their difference counts.
        scaled, in_pair = np.diag(1 / runs.eta_error), (runs.study == "step").to_numpy()
        self.combinations = scaled[~in_pair]
        if in_pair.any():
            difference = np.subtract(*np.eye(len(runs))[in_pair]) / math.hypot(*runs.eta_error[in_pair])
            self.combinations = np.vstack([self.combinations, difference])

    def linearise(self):
        """`data` ≈ `design` @ (ln η∞ less its present value, shape), in units of each run's error."""
        arguments = [(self.eta, Shape(*self.shape), each, each.shear_rate) for each in self.settings]
        model = np.array([shear_response.measured_viscosity(*each) for each in arguments])
        slopes = np.array([shear_response.sensitivities(*each) for each in arguments])
        self.design = self.combinations @ (slopes / [1, *shear_response.PRIOR_WIDTH] * model[:, None])
        self.residuals = self.combinations @ (self.runs.eta.to_numpy() - model)
        self.data = self.residuals + self.design[:, 1:] @ self.shape

    def refit(self, mean, width):
        for _ in range(30):
            self.linearise()
            prior = np.diag([1e-6, *width**-2])
            self.covariance = np.linalg.inv(prior + self.design.T @ self.design)
            best = self.covariance @ (self.design.T @ self.data + prior @ [0, *mean])
            self.eta, self.shape = self.eta * math.exp(best[0] / 3), self.shape + (best[1:] - self.shape) / 3
        self.linearise()


def evidence(states, spread):
    """The log probability of the runs given the spread, and the common mean with its variance."""
    precision, pull, log_probability = np.diag(ROOM**-2), EXPECTED / ROOM**2, 0.0
    for state in states:
        covariance = np.eye(len(state.data)) + state.design * [1, *spread**2] @ state.design.T
        inverse, slopes = np.linalg.inv(covariance), state.design[:, 1:]
        precision, pull = precision + slopes.T @ inverse @ slopes, pull + slopes.T @ inverse @ state.data
        log_probability -= (state.data @ inverse @ state.data + np.linalg.slogdet(covariance)[1]) / 2
    mean = np.linalg.solve(precision, pull)
    log_probability += (mean @ pull - np.linalg.slogdet(precision)[1] - ((spread / SPREAD_SCALE) ** 2).sum()) / 2
    return log_probability, mean, np.linalg.inv(precision).diagonal()


def predictive_prior(states):
    """The mean and width of a new state's shape, from a Metropolis walk over the spread."""
    random, spread, draws = np.random.default_rng(0), SPREAD_SCALE / 2, []
    current = evidence(states, spread)
    for _ in range(DRAWS):
        proposal = abs(spread + random.normal(0, SPREAD_SCALE / 3) * (random.random(len(spread)) < 0.3))
        proposed = evidence(states, proposal)
        if math.log(random.random()) < proposed[0] - current[0]:
            spread, current = proposal, proposed
        draws.append((current[1], current[2] + spread**2))
    means, variances = np.array(draws[DRAWS // 10 :]).transpose(1, 0, 2)
    return means.mean(0), np.sqrt(variances.mean(0) + means.var(0))


def print_pairs(runs, study, column):
    """Each run of a study against the first of its state."""
    print(f"\n| κ | Γ | {column} | change in η*, % | T/T₀ - 1 |\n|---|---|---|---|---|")
    for (kappa, gamma), group in runs[runs.study == study].groupby(["kappa", "gamma"]):
        first, *others = group.itertuples()
        for run in others:
            change, error = run.eta / first.eta - 1, math.hypot(run.eta_error, first.eta_error) / first.eta
            cells = (
                f"{getattr(run, column):g} | {100 * change:+.2f} ± {100 * error:.2f} | {run.temperature_ratio - 1:.0e}"
            )
            print(f"| {kappa:g} | {gamma:g} | {cells} |")


def main():
    runs = pd.read_csv(TABLE)
    in_range = np.array([is_established(settings_of(run), run.eta) for run in runs.itertuples()])
    used = runs[in_range & (runs.stress <= shear_scales.LADDER[-1]) | (runs.study == "step")]
    states = [State(group) for _, group in used.groupby(["kappa", "gamma"]) if len(group) > 2]
    mean, width = EXPECTED, ROOM
    for _ in range(3):
        for state in states:
            state.refit(mean, width)
        mean, width = predictive_prior(states)
    for name, values in ("PRIOR_MEAN", mean), ("PRIOR_WIDTH", width):
        print(f"{name} = Shape({', '.join(f'{value:.2g}' for value in values)})")
    print("\n| κ | Γ | values | χ² | η∞ | c | a |\n|---|---|---|---|---|---|---|")
    for state in states:
        run, shape = state.runs.iloc[0], Shape(*state.shape)
        print(
            f"| {run.kappa:g} | {run.gamma:g} | {len(state.data)} | {state.residuals @ state.residuals:.1f} "
            f"| {state.eta:.5g} ± {math.sqrt(state.covariance[0, 0]):.2%} "
            f"| {shape.curvature:.2f} | {math.exp(shape.log_onset):.1f} |"
        )
    print_pairs(runs, "step", "step_factor")
    print_pairs(runs, "thermostat", "thermostat_time")


if __name__ == "__main__":
    main()
