"""Do independent runs scatter by as much as their error bars say? For each set of replicas in a folder."""

import argparse
from pathlib import Path

import numpy as np
from scipy.stats import chi2

from ocpflow.results.replicas import group_replicas
from ocpflow.transport.result import Result


def row(runs: list[Result], quantity: str) -> str:
    values = np.array([getattr(run, quantity) for run in runs], dtype=float)
    errors = np.array([getattr(run, f"{quantity}_error") for run in runs], dtype=float)
    scatter, stated, freedoms = values.std(ddof=1), np.sqrt(np.mean(errors**2)), len(runs) - 1
    low, high = np.sqrt(chi2.interval(0.95, freedoms) / np.array(freedoms))
    settings = runs[0].settings
    return (
        f"| {settings.kappa:g} | {settings.gamma:g} | {settings.particles} | {len(runs)} "
        f"| {np.mean([run.t_run for run in runs]):.0f} | {values.mean():.4g} | {scatter:.2g} | {stated:.2g} "
        f"| {scatter / stated:.2f} | {low:.2f}-{high:.2f} | {sum(bool(run.flags) for run in runs)} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, help="results folders, such as results/reference")
    parser.add_argument("--quantity", default="eta", choices=["eta", "eta_plateau", "diffusion_box", "j0"])
    parser.add_argument("--fewest", type=int, default=4, help="replicas that make a set worth showing")
    args = parser.parse_args()
    results = [Result.load(path) for folder in args.folders for path in folder.glob("viscosity/*.json")]
    groups = [runs for runs in group_replicas(results) if len(runs) >= max(2, args.fewest)]
    if not groups:
        raise SystemExit(f"no point has {args.fewest} replicas")
    print("| κ | Γ | N | runs | t_run | mean | scatter | rms stated σ | ratio | 95% range if honest | flagged |")
    print("|---" * 11 + "|")
    for runs in sorted(groups, key=lambda runs: (runs[0].settings.kappa, runs[0].settings.gamma)):
        print(row(runs, args.quantity))


if __name__ == "__main__":
    main()
