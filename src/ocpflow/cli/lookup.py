"""`ocpflow lookup`: transport coefficients from the shipped results."""

import argparse
import json
import math

EXAMPLE = """ocpflow lookup --gamma 40 --kappa 1.5
  ocpflow lookup --material Al --density "2.7 g/cm^3" --temperature "50 eV"
  ocpflow lookup --charge 6 --mass "12 u" --density "1e6 g/cm^3" --temperature "1e7 K" \\
    --screening thomas-fermi"""

ION_KEYS = ("material", "charge", "mass", "screening", "model")


def configure(parser: argparse.ArgumentParser) -> None:
    reduced = parser.add_argument_group("a point in reduced units")
    reduced.add_argument("--gamma", type=float, help="coupling Γ = q²/(a kT)")
    reduced.add_argument("--kappa", type=float, help="screening κ = a/λ_s (default: 0)")
    physical = parser.add_argument_group("or a plasma in physical units")
    add_ion_arguments(physical)
    physical.add_argument("--density", help='by mass, or by number of ions: "1e6 g/cm^3", "1e22 cm^-3"')
    physical.add_argument("--temperature", metavar="T", help='"1e7 K", "100 eV"')
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def add_ion_arguments(group: argparse._ActionsContainer) -> None:
    """The flags of ION_KEYS, which `ocpflow tabulate` takes too."""
    group.add_argument("--material", help="an element, isotope, formula or alloy: Al, He-3, DT, CH2, Ti-6Al-4V")
    group.add_argument(
        "--model", help="of a material: average-atom (the default), or yukawa, which --charge or a screening selects too"
    )
    group.add_argument("--charge", metavar="Z", help="of an ion, in units of e (default for a material: its model's)")
    group.add_argument("--mass", help='of an ion, if no material is given: "12 u", "6e-13 kg"')
    group.add_argument(
        "--screening",
        help='none, thomas-fermi, or a length: "400 um"; or give --kappa (default: thomas-fermi for a material, '
        "and otherwise none)",
    )


def run(args: argparse.Namespace) -> None:
    from ocpflow.results.lookup import lookup
    from ocpflow.results.lookup.reduced import phase

    physical = {key: getattr(args, key) for key in (*ION_KEYS, "density", "temperature")}
    answer = lookup(args.gamma, args.kappa, **physical)
    if args.json:
        print(json.dumps(answer.as_dict(), allow_nan=False))
        return

    for key, text in answer.understood.items():
        print(f"{key + ':':<13}{text}")
    print(f"Γ = {answer.gamma:.5g}, κ = {answer.kappa:.4g}: {phase(answer)}")
    if answer.plasma:
        print(f"a = {answer.plasma.spacing:.4g} m, ω_p = {answer.plasma.plasma_frequency:.4g} rad/s")
    _line("η*", answer.eta, answer.eta_error, f"from {answer.source}")
    _line("η ", answer.eta_si, answer.eta_si_error, "Pa·s")
    _line("ν ", answer.kinematic_viscosity_si, answer.kinematic_viscosity_si_error, "m²/s")
    fields = vars(answer)
    for symbol, name, unit in (
        ("D", "diffusion", "m²/s"),
        ("λ", "thermal_conductivity", "W/(m·K)"),
        ("ζ", "bulk_viscosity", "Pa·s"),
    ):
        _line(f"{symbol}*", fields[name], fields[f"{name}_error"], f"from {fields[f'{name}_source']}")
        _line(f"{symbol} ", fields[f"{name}_si"], fields[f"{name}_si_error"], unit)
    print_remarks(answer.assumptions, answer.notes)


def print_remarks(assumptions: tuple[str, ...], notes: tuple[str, ...]) -> None:
    """Print what an answer assumed and what it warns of, a line for each."""
    for label, lines in (("assumed", assumptions), ("note", notes)):
        for line in lines:
            print(f"{label}: {line}")


def _line(symbol: str, value: float | None, error: float | None, rest: str) -> None:
    """The value is rounded to the error's second digit, but keeps two digits of its own."""
    if not value or not error:
        return
    exponent = 0 if 1e-3 <= value < 1e3 else math.floor(math.log10(value))
    decimals = max(0, 1 + exponent - math.floor(math.log10(min(error, value))))
    text = " ± ".join(f"{each / 10.0**exponent:.{decimals}f}" for each in (value, error))
    print(f"{symbol} = {f'({text})e{exponent}' if exponent else text} {rest}")
