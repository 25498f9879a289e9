"""Run CH with the average atom's whole potential for each pair, and compare `lookup`, which matches Yukawa ions to it.

Usage: python benchmarks/mixtures/compounds.py FOLDER. The stores go to FOLDER. It takes a few minutes.
"""

import sys
from pathlib import Path

import ocpflow

STATES = [("10 g/cm^3", "200 eV"), ("3 g/cm^3", "20 eV"), ("5 g/cm^3", "5 eV")]


def main(folder: Path) -> None:
    print("| state | lookup over the run: η | D of C | D of H | Đ |\n|---|---|---|---|---|")
    for place, (density, temperature) in enumerate(STATES):
        state = {"material": "CH", "density": density, "temperature": temperature}
        run = ocpflow.simulate(store=folder / f"{place}.zarr", particles=250, t_run=15000, **state).viscosity()
        answer = ocpflow.lookup(**state)
        unit = run.settings.scale.size_of
        pairs = [(answer.eta_si / unit("m n a² ω_p"), run.eta, run.eta_error)]
        pairs += [
            (known.diffusion_si / unit("a² ω_p"), each.diffusion, each.diffusion_error)
            for known, each in zip(answer.species, run.species, strict=True)
        ]
        pairs.append((answer.interdiffusion_si / unit("a² ω_p"), run.interdiffusion, run.interdiffusion_error))
        cells = [f"{known / value:.2f} ± {known * error / value**2:.2f}" for known, value, error in pairs]
        print(f"| {density}, {temperature} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
