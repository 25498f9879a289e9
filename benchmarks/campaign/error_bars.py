"""Do the campaign's runs miss each other, and the sum rules, by as much as their errors say?"""

import numpy as np
import pandas as pd

from benchmarks.campaign.printing import percent, table
from ocpflow.results.rows import Results


def seeds(results: Results) -> None:
    """Each run against the pooled value of its point, which has the same weights as the tables."""
    misses = []
    for row in results.primary():
        if len(row.runs) > 1:
            lengths, values, errors = np.array(
                [(run.result.t_run, run.result.eta, run.result.eta_error) for run in row.runs]
            ).T
            less_the_mean = np.eye(len(values)) - lengths / lengths.sum()
            sigmas = less_the_mean @ values / np.sqrt(less_the_mean**2 @ errors**2)
            misses.append((np.mean(sigmas**2) * (len(values) - 1), len(values) - 1))
    misfit, freedoms = np.sum(misses, axis=0)
    ratio = np.sqrt(misfit / freedoms)
    print(f"At {len(misses)} points with several seeds, the scatter is {ratio:.2f} ± ", end="")
    print(f"{ratio / np.sqrt(2 * freedoms):.2f} of the stated errors.")


def sum_rules(results: Results) -> None:
    whole = pd.concat(
        run.sum_rules.groupby("rule").last().assign(j0=run.result.j0) for row in results.primary() for run in row.runs
    )
    lines = []
    for rule, runs in whole.groupby("rule"):
        miss = runs["measured"] - runs["expected"]
        sigmas, share = miss / runs["error"], miss / runs["j0"]
        rms = np.sqrt(np.mean(sigmas**2))
        mean = percent(share.mean(), share.sem(), digits=2)
        lines.append([f"`{rule}`", len(runs), mean, f"{rms:.2f}", f"{sigmas.abs().max():.1f}"])
    table(["rule", "runs", "mean miss over J(0)", "rms miss in σ", "largest"], lines)
