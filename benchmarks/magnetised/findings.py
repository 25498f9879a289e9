"""The figures of docs/validation/magnetic-field.md that follow from the shipped runs. It runs no MD.

python -m benchmarks.magnetised.findings
"""

import numpy as np

from calibration import magnetised_box
from calibration.magnetised_model import CAMPAIGN, shipped_runs
from calibration.writer import REPOSITORY
from ocpflow.model.formatting import with_error
from ocpflow.results.magnetised import beside_lookup
from ocpflow.results.rows import load_results
from ocpflow.theory import magnetised_gas, screened_gas
from ocpflow.theory.magnetised_model import COMPONENTS
from ocpflow.transport.magnetised import infinite_plasma
from ocpflow.transport.magnetised.checks import collision_turn

IN_BOX = [key + "_box" * key.startswith("diffusion") for key in COMPONENTS]


def table(title, heading, rows):
    print(f"\n{title}\n\n| " + " | ".join(heading) + " |\n" + "|---" * len(heading) + "|")
    for row in rows:
        print("| " + " | ".join(row) + " |")


def state(result):
    return f"{result.settings.kappa:g}, {result.settings.gamma:g}, {result.settings.magnetisation:g}"


def text(result, key):
    found = result.estimate(key)
    return with_error(found.value, found.error) if found else ""


def change(first, second, key):
    """Of the second over the first, in percent."""
    one, other = first.estimate(key), second.estimate(key)
    if not (one and other):
        return ""
    ratio = other.value / one.value
    return f"{100 * (ratio - 1):+.0f}({100 * ratio * np.hypot(one.error / one.value, other.error / other.value):.0f})"


def precision(runs):
    keys = [*(key for key, (_, even) in COMPONENTS.items() if not even), *IN_BOX[5:7]]
    errors = [[e.error / e.value if (e := each.estimate(key)) else np.inf for each in runs] for key in keys]
    rows = ([f"`{key}`", f"{np.median(each):.2%}"] for key, each in zip(keys, errors, strict=True))
    table(f"{len(runs)} runs, in {sum(each.core_seconds for each in runs):.0f} s", ["", "median error"], rows)


def as_without_field(runs, weak):
    reference = load_results(REPOSITORY / "results/reference")
    unmagnetised = [row.result for row in reference.primary()]
    every = [
        run.result for row in reference.rows if row.longest for run in row.runs if run.result.settings.in_equilibrium
    ]
    for name, group in ("in a field", runs), ("without", every):
        alike = [x for x in group if (x.settings.kappa, x.settings.gamma, x.settings.particles) == (0, 20, 500)]
        drifts = [each.energy_drift * 1e5 / each.t_run for each in alike if each.t_run > 5e4]
        print(f"energy drift in 1e5/ω_p of {len(drifts)} runs {name}: {min(drifts):+.3%} to {max(drifts):+.3%}")
    print(f"largest drift of a whole run in a field: {max(abs(each.energy_drift) for each in runs):.2%}")
    free = [each for each in runs if not any(flag.startswith("slow exchange") for flag in each.all_flags)]
    misses = np.array([(each.j0 / each.j0_sum_rule - 1, each.j0_error / each.j0) for each in free])
    print(
        f"J(0) over its sum rule, less 1: median {np.median(misses[:, 0]):+.2%}, largest {abs(misses[:, 0]).max():.1%}"
    )
    plain = next(each for each in unmagnetised if (each.settings.kappa, each.settings.gamma) == (0, 20))
    for each in (each for each in runs if each.settings.state.without_field == plain.settings.state):
        r = np.linspace(1, 2.3, 27)
        gap = np.subtract(*(np.interp(r, x.pair_radius, x.pair_distribution) for x in (each, plain)))
        print(
            f"{state(each)}: g(r) differs by {np.sqrt(np.mean(gap**2)):.4f} rms; J(0) by {each.j0 / plain.j0 - 1:+.1%}"
        )
    rows = [
        [f"`{key}`", text(weak, key), "0" if even else text(plain, name)] for key, (name, even) in COMPONENTS.items()
    ]
    rows += [[f"`{key}`", text(weak, key), text(plain, "diffusion_box")] for key in IN_BOX[5:7]]
    table(
        f"A weak field; N = {weak.settings.particles} and {plain.settings.particles}",
        ["", state(weak), "no field"],
        rows,
    )


def against_chapman_enskog(dilute):
    gamma, kappa, beta = (np.array(getattr(dilute.settings, name)) for name in ("gamma", "kappa", "magnetisation"))
    theory = magnetised_gas.components(screened_gas.one_component(gamma, kappa), gamma, beta, gamma * kappa)
    found = {key: dilute.estimate(key) for key in COMPONENTS}
    rows = (
        [f"`{key}`", text(dilute, key), f"{theory[key]:.4g}", f"{(each.value - theory[key]) / each.error:+.1f}"]
        for key, each in found.items()
    )
    table(f"A dilute gas at {state(dilute)}", ["", "run", "Chapman-Enskog", "difference in σ"], rows)


def other_settings(title, pairs):
    keys = [*IN_BOX[:3], *IN_BOX[5:7], *IN_BOX[7:9]]
    rows = (
        [
            state(first),
            f"{first.settings.particles} → {second.settings.particles}",
            *(change(first, second, key) for key in keys),
            "short" * any("short along" in flag for flag in first.flags),
        ]
        for first, second in pairs
    )
    table(title, ["κ, Γ, β", "N", *keys, ""], rows)


def is_strong(pair):
    return collision_turn(pair.small.settings) > 1.5


def against_large_boxes():
    pairs, fit, rows = magnetised_box.box_pairs(), infinite_plasma.constants(), []
    for strong in (False, True):
        for label in sorted({pair.label for pair in pairs}):
            own = [pair for pair in pairs if (pair.label, is_strong(pair)) == (label, strong)]
            found = magnetised_box.differences(own, fit)
            errors = magnetised_box.total_errors(found, fit["doubts"])
            sigmas, sizes = found[0] / errors, (found[2], found[0], errors)
            cells = [f"{np.sqrt(np.mean(each**2)):.1%}" for each in sizes] + [f"{found[0].mean():+.1%}"]
            cells += [f"{np.sqrt(np.mean(sigmas**2)):.1f}", f"{abs(sigmas).max():.1f}"]
            rows.append(["strong" if strong else "moderate", label or "fitted", str(len(sigmas)), *cells])
    heading = ["field", "pairs", "values", "correction", "miss", "error", "mean miss", "miss in σ", "worst"]
    table("Small boxes against large ones, as rms", heading, rows)

    rows = []
    for pair in pairs:
        if pair.large.settings.particles > 100_000:
            sides = magnetised_box.sides(pair, fit)
            for side, result in zip(sides, (pair.small, pair.large), strict=True):
                cells = [
                    with_error(value, noise)
                    for values in (side.value - side.added.shift, side.value)
                    for value, noise in zip(values, side.noise, strict=True)
                ]
                rows.append((state(result), str(result.settings.particles), *cells))
    rows = sorted({row[:2]: row for row in rows[::-1]}.values(), key=lambda row: (row[0], int(row[1])))
    table("The largest boxes", ["κ, Γ, β", "N", "D∥", "D⊥", "D∥, corrected", "D⊥, corrected"], rows)


def against_lookup(held_out):
    pairs, rows = [beside_lookup(each) for each in held_out], []
    for key, (_, even) in COMPONENTS.items():
        value, error, model, doubt = np.transpose([each[key] for each in pairs if key in each])
        sizes = (np.log(value / model), error / value, doubt / model) if not even else ()
        sigmas = np.sqrt(np.mean((value - model) ** 2 / (error**2 + doubt**2)))
        shares = [f"{np.sqrt(np.mean(each**2)):.0%}" for each in sizes] or [""] * 3
        rows.append([f"`{key}`", str(len(value)), *shares, f"{sigmas:.1f}"])
    table(
        "Held-out runs against lookup, as rms", ["", "runs", "miss", "runs' error", "lookup's error", "miss in σ"], rows
    )


if __name__ == "__main__":
    runs, checks = shipped_runs(), load_results(CAMPAIGN / "checks").magnetised

    def labelled(label):
        return [row.result for row in checks if row.label == label]

    precision(runs)
    as_without_field(runs, *labelled("weak field"))
    against_chapman_enskog(*labelled("dilute"))
    own = {result.settings.state: result for result in runs}
    other_settings("Other boxes, change in %", [(own[each.settings.state], each) for each in labelled("box")])
    against_large_boxes()
    other_settings("Half the step, change in %", [(*labelled("usual step"), *labelled("half step"))])
    against_lookup(labelled("held out"))
