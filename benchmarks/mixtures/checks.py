"""Sets mixtures beside LAMMPS, a published value, kinetic theory, and each other: the checks of docs/mixtures.md.

    python benchmarks/mixtures/checks.py FOLDER

FOLDER keeps the stores, so a second call only analyses. The runs take about six minutes of one core. The table goes to
results/reference/mixtures/checks.csv. For the rows of LAMMPS, first run the commands that this prints for any series
that FOLDER lacks, in benchmarks/lammps.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

import ocpflow
from ocpflow.model import units
from ocpflow.model.settings import Settings
from ocpflow.model.species import species_text
from ocpflow.stats.green_kubo import green_kubo
from ocpflow.theory import screened_gas
from ocpflow.transport.coefficients.interdiffusion import slow_products
from ocpflow.transport.coefficients.shear_stress import shear_components

TABLE = Path(__file__).parents[2] / "results/reference/mixtures/checks.csv"
H_HE = "charge=1,mass=1,fraction=0.5;charge=2,mass=4,fraction=0.5"
UNLIKE = "charge=1,mass=1,fraction=0.7;charge=3,mass=6,fraction=0.3"
ALIKE = "charge=1,mass=1,fraction=0.5;charge=1,mass=1,fraction=0.5"
SHEAR = {"method": "shear"}
RUNS = {
    "coulomb": {"gamma": 90, "species": H_HE, "particles": 250, "t_run": 200_000, "heat_current": True},
    # LAMMPS's mesh heats its run of "coulomb" from Γ = 90 to 65, and this is at its mean temperature.
    "coulomb_warmer": {"gamma": 74.2, "species": H_HE, "particles": 250, "t_run": 80_000, "heat_current": True},
    "yukawa": {"gamma": 100, "kappa": 2, "species": UNLIKE, "particles": 250, "t_run": 200_000, "heat_current": True},
    "coulomb_large": {"gamma": 90, "species": H_HE, "particles": 1000, "t_run": 80_000},
    "sheared": {"gamma": 100, "kappa": 2, "species": UNLIKE, "particles": 1000, "t_run": 40_000} | SHEAR,
    "gas": {"gamma": 0.2, "kappa": 3, "species": H_HE, "particles": 250, "t_run": 25_000},
    "denser_gas": {"gamma": 0.5, "kappa": 3, "species": H_HE, "particles": 100, "t_run": 30_000},
    "alike": {"gamma": 20, "species": ALIKE, "particles": 250, "t_run": 80_000},
}  # fmt: skip
LAMMPS_LENGTHS = {"coulomb": 50_000, "yukawa": 100_000}
# Hansen, Joly and McDonald, Physica A 132, 472 (1985), as the H-He example of Sarkas quotes it. It has no error.
PUBLISHED_INTERDIFFUSION = 0.0109
QUANTITIES = ("eta", "thermal_conductivity_box", "interdiffusion", "interdiffusion_infinite", "thermodynamic_factor")
STEP, TEMPERATURE, PRESSURE, ENERGY_CURRENT, VELOCITY = 0, 1, slice(2, 8), slice(8, 11), slice(11, 14)  # of LAMMPS


def lammps_command(name: str, settings, output: Path) -> str:
    """The command that writes LAMMPS's series for the same box, step and sampling."""
    first, second = settings.species
    variables = {key: getattr(settings, key) for key in ("gamma", "kappa", "particles", "dt", "seed")}
    variables |= {"z1": first.charge, "m1": first.mass, "z2": second.charge, "m2": second.mass}
    variables |= {"count2": settings.mixture.counts[1], "t_run": LAMMPS_LENGTHS[name], "every": settings.sample_steps}
    words = " ".join(f"-var {key} {value:g}" for key, value in variables.items())
    return f"lmp -in in.equilibrium {words} -var output {output.resolve()}"


def lammps_values(path: Path, settings) -> tuple[float, dict[str, tuple[float, float]]]:
    """The measured Γ, and the coefficients with their errors, from a series of in.equilibrium."""
    rows, count, mixture = np.loadtxt(path), settings.particles, settings.mixture
    interval, kt = settings.dt * (rows[1, STEP] - rows[0, STEP]), rows[:, TEMPERATURE].mean()
    momenta = mixture.counts * mixture.masses
    relative = rows[:, VELOCITY] * (1 + momenta[0] / momenta[1])  # there is no net momentum
    products = slow_products(np.stack([relative, rows[:, ENERGY_CURRENT]], axis=1))
    currents = {
        "eta": shear_components(rows[:, PRESSURE]) * units.volume(count) / np.sqrt(count * kt),
        "interdiffusion": relative * np.sqrt(count * mixture.fractions.prod()),
        "thermal_conductivity_box": (rows[:, ENERGY_CURRENT] - products[0, 1] / products[0, 0] * relative)
        / (kt * count**0.5),
    }
    estimates = {name: green_kubo(series, interval) for name, series in currents.items()}
    return 1 / (3 * kt), {name: (each.value, each.error) for name, each in estimates.items()}


def kinetic_theory(settings: Settings) -> dict[str, float]:
    """A dilute gas of two species, screened by the Debye length."""
    mixture = settings.mixture
    screening = np.full((2, 2), 1 / units.screening_length(settings.gamma * mixture.mean_charge(2), settings.kappa))
    gas = screened_gas.transport(
        np.array(settings.gamma), screening, mixture.fractions, mixture.charges, mixture.masses
    )
    light, heavy = gas.diffusion
    return {"eta": gas.eta, "interdiffusion": gas.interdiffusion[0, 1], "diffusion_1": light, "diffusion_2": heavy}


def main(folder: Path) -> None:
    lines = []
    for name, chosen in RUNS.items():
        run = ocpflow.simulate(**chosen, store=folder / f"{name}.zarr", progress=False)
        found, settings = run.viscosity(), run.settings
        ours = {key: (getattr(found, key), getattr(found, f"{key}_error")) for key in QUANTITIES}
        for place, each in enumerate(found.species, start=1):
            ours |= {f"{key}_{place}": (each[key], each[f"{key}_error"]) for key in ("diffusion", "diffusion_box")}
        sources = {"ocpflow": (found.gamma_measured, ours)}
        if name in LAMMPS_LENGTHS and (series := folder / f"{name}.txt").exists():
            sources["LAMMPS"] = lammps_values(series, settings)
        elif name in LAMMPS_LENGTHS:
            print(lammps_command(name, settings, series))
        if name == "coulomb":
            sources["Hansen, Joly and McDonald"] = 90, {"interdiffusion": (PUBLISHED_INTERDIFFUSION, None)}
        if name.endswith("gas"):
            theory = kinetic_theory(settings)
            sources["Chapman-Enskog"] = settings.gamma, {key: (value, None) for key, value in theory.items()}
        state = {"run": name, "kappa": settings.kappa, "particles": settings.particles}
        lines += [
            state | {"source": source, "gamma": gamma, "quantity": key, "value": value, "error": error}
            | {"species": species_text(settings.species), "flags": "; ".join(found.flags) if values is ours else ""}
            for source, (gamma, values) in sources.items()
            for key, (value, error) in values.items()
            if value is not None
        ]  # fmt: skip
    table = pd.DataFrame(lines)
    TABLE.parent.mkdir(parents=True, exist_ok=True)
    table.to_csv(TABLE, index=False, float_format="%.5g")
    print(table.drop(columns="species").to_string(index=False, max_colwidth=40))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
