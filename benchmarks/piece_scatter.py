"""Cut long runs into pieces, and compare the pieces' scatter with their stated errors.

A piece that spans thousands of correlation times is as good as an independent run.
"""

import argparse

import numpy as np
from scipy.stats import chi2

import ocpflow
from ocpflow.analysis.shear import shear_blocks
from ocpflow.store import open_run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stores", nargs="+")
    parser.add_argument("--pieces", type=int, default=16)
    args = parser.parse_args()
    low, high = np.sqrt(chi2.interval(0.95, args.pieces - 1) / np.array(args.pieces - 1))
    print(f"Honest errors give a ratio of {low:.2f} to {high:.2f}, 95% of the time.\n")
    print("| κ | Γ | piece length | scatter | rms stated σ | ratio | pieces' mean against the whole |")
    print("|---" * 7 + "|")
    for store in args.stores:
        run = open_run(store)
        stress = np.concatenate([block.sum(axis=1) for block in shear_blocks(run)])
        pieces = [ocpflow.green_kubo(piece, 1.0) for piece in np.array_split(stress, args.pieces)]
        values, errors = np.transpose([(piece.value, piece.error) for piece in pieces])
        whole = ocpflow.green_kubo(stress, 1.0).value
        scatter, stated = values.std(ddof=1) / whole, np.sqrt(np.mean(errors**2)) / whole
        print(
            f"| {run.settings.kappa:g} | {run.settings.gamma:g} | {run.t_run / args.pieces:.0f} "
            f"| {scatter:.1%} | {stated:.1%} | {scatter / stated:.2f} | {values.mean() / whole - 1:+.1%} |"
        )


if __name__ == "__main__":
    main()
