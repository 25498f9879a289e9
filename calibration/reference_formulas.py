"""Refit the formulas that `ocpflow lookup` serves, print how well they predict, and rewrite the shipped coefficients.

Usage: python -m calibration.reference_formulas [TABLES] [--output FILE]. It runs no MD.
"""

import argparse
import math
import sys
from pathlib import Path

from ocpflow import InputError
from ocpflow.results.formula_fit import fit_tables
from ocpflow.theory.reference_formula import SHIPPED, SYMBOLS, ReferenceFormula, as_json

LEFT_OUT = {"unseen_point": "one point", "unseen_kappa": "one inner κ", "unseen_last_kappa": "the highest κ"}


def describe(symbol: str, formula: ReferenceFormula | None) -> None:
    if formula is None or not formula.kappas:
        print(f"\n{symbol}*: too few runs; {'kinetic theory is served in its range' if formula else 'not served'}")
        return
    kappas = ", ".join(f"{kappa:g}" for kappa in formula.kappas)
    print(
        f"\n{symbol}*: {formula.validation['points']} points at κ = {kappas}; {len(formula.runs)} of them are of the "
        f"formula's system ({formula.system}), and are judged below.\nThe least error is {formula.point_error:.2%}; "
        f"midway between two κ it gains {formula.kappa_error:.2%} in quadrature; "
        f"beyond the runs it grows by {formula.scaling_error:.0%} × ln(1 + Δκ).\n"
    )
    print("| left out | rms miss | the points' own error | beyond it, in quadrature | beyond it, by χ² | worst |")
    print("|---|---|---|---|---|---|")
    for key, label in LEFT_OUT.items():
        if found := formula.validation[key]:
            beyond = math.sqrt(max(found["rms"] ** 2 - found["own_error"] ** 2, 0))
            cells = (found["rms"], found["own_error"], beyond, found["excess"], found["worst"])
            print(f"| {label} | " + " | ".join(f"{cell:.2%}" for cell in cells) + " |")


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="?", type=Path, default=Path(__file__).parents[1] / "results/reference/tables")
    parser.add_argument("--output", type=Path, default=SHIPPED)
    args = parser.parse_args(argv)
    formulas = fit_tables(args.tables)
    if "eta" not in formulas or not formulas["eta"].kappas:
        raise InputError(f"{args.tables} has too few values of η* for a formula")
    args.output.write_text(as_json(formulas), encoding="utf-8")
    for quantity, symbol in SYMBOLS.items():
        describe(symbol, formulas.get(quantity))
    print(f"\nCoefficients: {args.output}")


if __name__ == "__main__":
    try:
        main()
    except InputError as error:
        sys.exit(str(error))
