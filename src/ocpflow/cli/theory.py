"""`ocpflow theory`: every model at one point."""

import argparse
import json

EXAMPLE = "ocpflow theory --gamma 10 --kappa 0"

_STRUCTURE_LABELS = {
    "hnc_energy": "U/NkT, HNC",
    "hnc_bridge_energy": "U/NkT, HNC with the bridge",
    "eos_energy": "U/NkT, fit to Monte Carlo",
    "ept_xi22": "Ξ(2,2), effective potential",
    "ti_xi": "Ξ, Tanaka-Ichimaru",
    "ti_xi_bridge": "Ξ, Tanaka-Ichimaru with the bridge",
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--gamma", type=float, required=True, help="coupling Γ = q²/(a kT)")
    parser.add_argument("--kappa", type=float, default=0.0, help="screening κ = a/λ_s (default: 0)")
    parser.add_argument("--json", action="store_true", help="print one JSON object, with null out of range")


def run(args: argparse.Namespace) -> None:
    from ocpflow.theory import DIFFUSION_MODELS, VISCOSITY_MODELS
    from ocpflow.theory.summary import summarise

    values = summarise(args.gamma, args.kappa)
    if args.json:
        print(json.dumps(values, allow_nan=False))
        return

    print(f"Γ = {args.gamma:g}, κ = {args.kappa:g}")
    for heading, suffix, models in (
        ("Viscosity η* = η/(m n a² ω_p)", "eta", VISCOSITY_MODELS),
        ("Self-diffusion D* = D/(a² ω_p)", "diffusion", DIFFUSION_MODELS),
    ):
        print(f"\n{heading}")
        for name, model in models.items():
            _row(model.label, values[f"{name}_{suffix}"], model.validity)
        if suffix == "eta":
            for label, value in values["published_eta"].items():
                if value is not None:
                    _row(label, value, "a published point")
    print("\nEnergies and Coulomb logarithms")
    for key, label in _STRUCTURE_LABELS.items():
        _row(label, values[key])
    print("\nA dash: the model does not hold here. For the best estimate of η*, use `ocpflow lookup`.")


def _row(label: str, value: float | None, note: str = "") -> None:
    print(f"  {label:<36}{'-' if value is None else format(value, '.5g'):>11}   {note}".rstrip())
