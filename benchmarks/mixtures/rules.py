"""Sets the study of config/mixtures.yaml beside the usual mixing rules.

    python benchmarks/mixtures/rules.py

It writes results/reference/mixtures/rules.csv. `miss` is the rule's value over the simulated one, less 1.
"""

import math
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

import ocpflow
from ocpflow.planning.defaults import make_settings
from ocpflow.planning.shear.response import PRIOR_MEAN, measured_viscosity
from ocpflow.results.rows import load_results
from ocpflow.transport.result import Result

FOLDER = Path(__file__).parents[2] / "results/reference/mixtures"
CAPLAN_EXPONENT = -0.6  # Caplan, Bauer and Freeman, MNRAS 513, L52 (2022)

Value = tuple[float, float]  # with its error


def one_component_viscosity(gamma: float, kappa: float, particles: int) -> Value:
    """The shipped η* of one component, in a box of the mixture's size."""
    known = ocpflow.lookup(gamma=gamma, kappa=kappa)
    if known.eta_system != "infinite":
        return known.eta, known.eta_error
    in_box = measured_viscosity(known.eta, PRIOR_MEAN, make_settings(gamma, kappa, particles=particles), None)
    return in_box, known.eta_error


def comparisons(result: Result) -> Iterator[tuple[str, str, Value, Value]]:
    """The quantity, the rule, the simulated value and the rule's value."""
    settings, species = result.settings, result.species
    eta = result.eta, result.eta_error
    yield "eta", "average ion", eta, one_component_viscosity(settings.gamma, settings.kappa, settings.particles)
    # The ion of this coupling has a higher charge than the mean, and so a higher plasma frequency.
    faster = math.sqrt(settings.effective_gamma / settings.gamma)
    value, error = one_component_viscosity(settings.effective_gamma, settings.kappa, settings.particles)
    yield "eta", "effective coupling", eta, (faster * value, faster * error)

    friction = sum(each.fraction / each.diffusion_box for each in species)
    for pair in result.interdiffusion_pairs:
        if pair.interdiffusion is not None:
            both = species[pair.first], species[pair.second]
            darken = both[0].diffusion_box * both[1].diffusion_box * friction
            slopes = [(each in both) - each.fraction / each.diffusion_box / friction for each in species]
            terms = (
                slope * each.diffusion_box_error / each.diffusion_box
                for slope, each in zip(slopes, species, strict=True)
            )
            name = f"interdiffusion {both[0].charge:g}-{both[1].charge:g}"
            yield (
                name,
                "Darken",
                (pair.interdiffusion, pair.interdiffusion_error),
                (darken, darken * math.hypot(*terms)),
            )

    known = ocpflow.lookup(gamma=settings.effective_gamma, kappa=settings.kappa)
    for each, charge in zip(species, settings.mixture.charges, strict=True):
        rule = known.diffusion * charge**CAPLAN_EXPONENT, known.diffusion_error * charge**CAPLAN_EXPONENT
        yield f"diffusion {each.charge:g}", "Caplan", (each.diffusion, each.diffusion_error), rule


def main() -> None:
    lines = []
    for row in load_results(FOLDER).mixtures:
        for quantity, rule, (value, error), (expected, expected_error) in comparisons(row.result):
            ratio = expected / value
            lines.append(
                {
                    "label": row.label,
                    "gamma": row.gamma,
                    "last_fraction": row.result.species[-1].fraction,
                    "quantity": quantity,
                    "value": value,
                    "error": error,
                    "rule": rule,
                    "rule_value": expected,
                    "miss": ratio - 1,
                    "miss_error": abs(ratio) * math.hypot(error / value, expected_error / expected),
                }
            )
    table = pd.DataFrame(lines).sort_values(["label", "gamma"], kind="stable")
    table.to_csv(FOLDER / "rules.csv", index=False, float_format="%.4g")
    print(table.to_string(index=False, float_format="%.4g"))


if __name__ == "__main__":
    main()
