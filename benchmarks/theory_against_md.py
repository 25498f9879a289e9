"""Measure HNC and effective potential theory against the engine's results at κ = 0.

Usage: python benchmarks/theory_against_md.py [RESULTS], where RESULTS is results/reference by default.
It reads the folder's small result files, runs no MD, and prints the tables of docs/theory.md.
"""

import sys
from pathlib import Path

import numpy as np

from ocpflow import InputError, theory
from ocpflow.results.rows import load_results
from ocpflow.transport.result import Result


def hnc_in_shells(result: Result, bridge: bool) -> np.ndarray:
    """HNC's g(r), averaged over the spherical shells in which the run counted its pairs."""
    structure = theory.solve_hnc(result.settings.gamma, result.settings.kappa, bridge=bridge, refine=2)
    centres = np.array(result.pair_radius)
    r = centres[:, None] + np.linspace(-0.95, 0.95, 20) * centres[0]
    return np.average(np.interp(r, structure.r, structure.g), weights=r**2, axis=1)


def structure_misses(result: Result, bridge: bool) -> tuple[float, float]:
    """The rms and the largest difference in g(r), out to the run's cut-off."""
    misses = hnc_in_shells(result, bridge) - result.pair_distribution
    return float(np.sqrt(np.mean(misses**2))), float(np.abs(misses).max())


def main(folder: Path) -> None:
    results = {row.gamma: row.result for row in load_results(folder).primary(0) if row.usable}
    print("| Γ | peak of g, MD | HNC with the bridge | rms Δg | largest Δg | largest Δg, plain HNC |")
    print("|---|---|---|---|---|---|")
    for gamma in sorted(results.keys() & {10, 100}):
        result = results[gamma]
        rms, largest = structure_misses(result, bridge=True)
        print(
            f"| {gamma:g} | {max(result.pair_distribution):.3f} | {hnc_in_shells(result, True).max():.3f} "
            f"| {rms:.3f} | {largest:.3f} | {structure_misses(result, bridge=False)[1]:.3f} |"
        )

    print("\n| Γ | kinetic η*, MD | effective potential | ratio |")
    print("|---|---|---|---|")
    for gamma, result in results.items():
        if 1 <= gamma <= 10 and result.eta_kinetic and result.eta_kinetic_error:
            md, error, ept = result.eta_kinetic, result.eta_kinetic_error, theory.viscosity("ept", gamma)
            ratio = f"{ept / md:.2f} ± {ept * error / md**2:.2f}"
            print(f"| {gamma:g} | {md:.4f} ± {error:.4f} | {ept:.4f} | {ratio} |")


if __name__ == "__main__":
    try:
        main(Path(sys.argv[1] if len(sys.argv) > 1 else "results/reference"))
    except InputError as error:
        sys.exit(str(error))
