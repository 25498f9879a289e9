"""Compare a material's coefficients with first-principles MD, with other atoms and with runs of the whole potential.

Usage: python -m benchmarks.against_first_principles. It prints the tables of docs/validation/materials.md, and draws
its figure.
"""

from collections.abc import Iterable
from itertools import groupby

import numpy as np
from matplotlib.figure import Figure

import ocpflow
from calibration.average_atom.errors import in_si, other_potential, state_of
from calibration.average_atom.runs import read
from calibration.writer import REPOSITORY
from ocpflow.matter.average_atom.matching_yukawa import matching_yukawa
from ocpflow.matter.physical import MODELS
from ocpflow.theory.hnc import solve_hnc
from ocpflow.theory.model_error import model_errors
from ocpflow.theory.reference_formula import SYMBOLS

FIGURE = REPOSITORY / "docs/images/first_principles.png"
COLOURS = {"average-atom": "#0072b2", "yukawa": "#d55e00"}


def label(row: dict[str, str]) -> str:
    return f"{row['material']}, {float(row['density_g_cc']):.3g} g/cm³, {float(row['temperature_ev']):.3g} eV"


def answer(row: dict[str, str], model: str = "average-atom") -> "ocpflow.Answer":
    density, temperature = f"{row['density_g_cc']} g/cm^3", f"{row['temperature_ev']} eV"
    return ocpflow.lookup(material=row["material"], density=density, temperature=temperature, model=model)


def compared(row: dict[str, str], model: str) -> tuple[float, float, bool, bool]:
    """The model over the reference, its relative error, and whether it is called poor, and solid."""
    name, reading, found = row["quantity"], state_of(row, model=model), answer(row, model)
    value = getattr(found, name)
    error = getattr(found, f"{name}_error") / value if value else float(model_errors(reading, of_match=True)[name])
    return in_si(name, reading) / float(row["value"]), error, found.poor_model, not value


def half_radius(row: dict[str, str], model: str) -> float:
    """Where the HNC g(r) of the model's Yukawa plasma first reaches 1/2."""
    plasma = state_of(row, model=model).plasma
    structure = solve_hnc(plasma.gamma, plasma.kappa)
    past = int(np.argmax(structure.g >= 0.5))
    return float(np.interp(0.5, structure.g[past - 1 : past + 1], structure.r[past - 1 : past + 1]))


def print_table(headings: str, rows: Iterable[Iterable[object]]) -> None:
    print(f"\n| {headings} |\n" + "|---" * (headings.count("|") + 1) + "|")
    for row in rows:
        print("|", " | ".join(map(str, row)), "|")


def draw(references: list[dict[str, str]]) -> Figure:
    """A line for each state and coefficient, with a mark for each of its references."""
    figure = Figure(figsize=(7.5, 6.2), layout="constrained")
    axes, labels = figure.subplots(), []
    ordered = sorted(references, key=lambda row: (list(SYMBOLS).index(row["quantity"]), -float(row["temperature_ev"])))
    for line, (text, rows) in enumerate(groupby(ordered, lambda row: f"{SYMBOLS[row['quantity']]}: {label(row)}")):
        group = list(rows)
        for model, shift in zip(MODELS, (-0.17, 0.17), strict=True):
            ratios, errors, poor, solid = np.array([compared(row, model) for row in group]).T
            colour, y = COLOURS[model], line + shift
            axes.plot(ratios, [y] * len(group), "o", color=colour, mfc="white" if poor[0] else colour, ms=5.5)
            middle = np.median(ratios)
            axes.plot([max(middle * (1 - errors[0]), 0.01), middle * (1 + errors[0])], [y, y], color=colour, zorder=1)
            text += " (atom: solid)" * bool(solid[0] and model == MODELS[0])
        labels.append(text)
    axes.axvspan(0.75, 1.25, color="0.9", zorder=0, label="within 25%")
    axes.axvline(1, color="0.4", lw=0.8, zorder=0)
    for model, colour in COLOURS.items():
        axes.plot([], [], "o-", color=colour, label=f"{model}, ± 1σ")
    axes.plot([], [], "o", color="0.3", mfc="white", label="poor_model")
    axes.set(xscale="log", xlim=(0.1, 10), xlabel="model / first principles", ylim=(len(labels) - 0.4, -0.6))
    axes.set_xticks(ticks := [0.1, 0.2, 0.5, 1, 2, 5, 10], map(str, ticks))
    axes.minorticks_off()
    axes.set_yticks(range(len(labels)), labels)
    axes.grid(axis="y", color="0.93")
    axes.set_axisbelow(True)
    figure.legend(loc="outside upper center", ncols=4, frameon=False)
    return figure


def main() -> None:
    published = read("first_principles.csv")
    references = [row for row in published if row["quantity"] in SYMBOLS]
    draw(references).savefig(FIGURE, dpi=110)
    for model in MODELS:
        ratios, errors, poor, _ = np.array([compared(row, model) for row in references]).T
        for name, kept in (("outside poor_model", poor == 0), ("all", poor >= 0)):
            within = np.abs(1 / ratios - 1)[kept] <= 2 * errors[kept]
            median = f"{np.median(errors[kept]):.0%}" if kept.any() else "none"
            print(f"{model}, {name}: {within.sum()} of {kept.sum()} within 2σ, with a median error of {median}")
    print_table(
        "state | | " + " | ".join(MODELS),
        (
            [label(row), SYMBOLS[row["quantity"]], *("{:.2f} ± {:.0%}".format(*compared(row, m)) for m in MODELS)]
            for row in references
        ),
    )
    radii = [row for row in published if row["quantity"] == "half_radius"]
    for model in MODELS:
        misses = np.array([half_radius(row, model) / float(row["value"]) - 1 for row in radii])
        worst = int(np.abs(misses).argmax())
        print(
            f"{model}, g = 1/2: median miss {np.median(np.abs(misses)):.1%}, worst {misses[worst]:+.1%} for",
            label(radii[worst]),
        )

    def other_atom(row: dict[str, str]) -> list[object]:
        state, match = state_of(row), matching_yukawa(other_potential(row))
        ratios = (f"{in_si(name, state) / in_si(name, state, match):.2f}" for name in ("eta", "diffusion"))
        error = f"{model_errors(state)['diffusion']:.0%}"
        return [
            row["electrons"],
            label(row),
            f"{state.plasma.charge:.3f}",
            f"{float(row['charge']):.3f}",
            *ratios,
            error,
        ]

    print_table("electrons | state | Z̄ | theirs | η | D | stated for D", map(other_atom, read("other_atoms.csv")))

    def whole_potential(row: dict[str, str]) -> list[object]:
        found, cells = answer(row), []
        for name in ("eta", "diffusion"):
            value = float(row[name])
            cells.append(f"{getattr(found, f'{name}_si') / value:.3f} ± {float(row[f'{name}_error']) / value:.3f}")
        return [row["set"], label(row), f"{found.gamma:.4g}", f"{found.kappa:.2f}", *cells]

    print_table("set | state | Γ | κ | η | D", map(whole_potential, read("runs.csv")))


if __name__ == "__main__":
    main()
