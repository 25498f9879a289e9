"""`ocpflow lookup`: the viscosity from the shipped results."""

import argparse
import json
import math

EXAMPLE = """ocpflow lookup --gamma 40 --kappa 1.5
  ocpflow lookup --charge 6 --mass "12 u" --density "1e6 g/cm^3" --temperature "1e7 K" \\
    --screening thomas-fermi"""


def configure(parser: argparse.ArgumentParser) -> None:
    reduced = parser.add_argument_group("a point in reduced units")
    reduced.add_argument("--gamma", type=float, help="coupling Γ = q²/(a kT)")
    reduced.add_argument("--kappa", type=float, help="screening κ = a/λ (default: 0)")
    physical = parser.add_argument_group("or a plasma in physical units")
    physical.add_argument("--charge", metavar="Z", help="of an ion, in units of e")
    physical.add_argument("--mass", help='of an ion: "12 u", "6e-13 kg"')
    physical.add_argument("--density", help='by mass or by number: "1e6 g/cm^3", "1e22 cm^-3"')
    physical.add_argument("--temperature", metavar="T", help='"1e7 K", "100 eV"')
    physical.add_argument("--screening", help='none (default), thomas-fermi, or a length: "400 um"; or give --kappa')
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(args: argparse.Namespace) -> None:
    from ocpflow.results.reference import lookup

    physical = {key: getattr(args, key) for key in ("charge", "mass", "density", "temperature", "screening")}
    answer = lookup(args.gamma, args.kappa, **physical)
    if args.json:
        print(json.dumps(answer.as_dict(), allow_nan=False))
        return

    print(f"Γ = {answer.gamma:.5g}, κ = {answer.kappa:.4g}")
    if answer.plasma:
        print(f"a = {answer.plasma.spacing:.4g} m, ω_p = {answer.plasma.plasma_frequency:.4g} rad/s")
    _line("η*", answer.eta, answer.eta_error, f"from {answer.source}")
    if answer.eta_formula != answer.eta:
        _line("η*", answer.eta_formula, answer.eta_formula_error, "from the formula through all the points")
    _line("η ", answer.eta_si, answer.eta_si_error, "Pa·s")
    _line("D*", answer.diffusion, answer.diffusion_error, f"from {answer.diffusion_source}")
    _line("D ", answer.diffusion_si, answer.diffusion_si_error, "m²/s")
    for note in answer.notes:
        print(f"note: {note}")


def _line(symbol: str, value: float | None, error: float | None, rest: str) -> None:
    """The value is rounded to the error's second digit."""
    if value is None or not error:
        return
    exponent = 0 if 1e-3 <= value < 1e3 else math.floor(math.log10(value))
    decimals = max(0, 1 + exponent - math.floor(math.log10(error)))
    text = " ± ".join(f"{each / 10.0**exponent:.{decimals}f}" for each in (value, error))
    print(f"{symbol} = {f'({text})e{exponent}' if exponent else text} {rest}")
