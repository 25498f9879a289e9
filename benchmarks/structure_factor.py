"""How good `Run.structure_factor()` is with its defaults, from ka = 2.5 to 9 at N = 500. It takes about three minutes.

Each state is run with two seeds. Their difference over √2 is the error of one run, the small miss of its temperature
included. A bin also differs from S at its mean k, by half the curvature of S times the variance of its wave numbers.
"""

import itertools
import time

import numpy as np
from scipy.interpolate import make_smoothing_spline

import ocpflow
from ocpflow.response.structure import _bin_edges

STATES = [(1, 0), (20, 0), (150, 0), (300, 2)]  # Γ, κ


def wave_number_variances(length, k_max=10):
    reach = int(k_max * length / (2 * np.pi))
    k = 2 * np.pi / length * np.linalg.norm(list(itertools.product(range(-reach, reach + 1), repeat=3)), axis=1)
    return np.array([k[(k > low) & (k <= high)].var() for low, high in itertools.pairwise(_bin_edges(length, k_max))])


print("| Γ | κ | stated error, rms | scatter, rms | scatter, worst bin | binning, worst bin | CPU seconds |")
print("|---|---|---|---|---|---|---|")
for gamma, kappa in STATES:
    runs = [ocpflow.simulate(gamma, kappa, t_run=100, seed=seed, progress=False) for seed in (1, 2)]
    began = time.process_time()
    (k, first, error), (_, second, _) = (run.structure_factor(errors=True, progress=False) for run in runs)
    seconds, mean, inside = (time.process_time() - began) / 2, (first + second) / 2, (k >= 2.5) & (k <= 9)
    curvature = make_smoothing_spline(k, mean, lam=1e-4).derivative(2)(k)
    stated, scatter, binning = (
        abs(values / mean)[inside]
        for values in (error, (first - second) / np.sqrt(2), curvature / 2 * wave_number_variances(runs[0].box_length))
    )
    cells = (np.sqrt(np.mean(stated**2)), np.sqrt(np.mean(scatter**2)), scatter.max(), binning.max())
    print(f"| {gamma} | {kappa} | {' | '.join(f'{cell:.2%}' for cell in cells)} | {seconds:.0f} |", flush=True)
