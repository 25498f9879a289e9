"""A binary liquid with three different tables, in LAMMPS and in ocpflow.

Usage: python benchmarks/potentials/mixture.py FOLDER lammps LMP    (LMP is LAMMPS's program; about 5 minutes)
       python benchmarks/potentials/mixture.py FOLDER ocpflow

LAMMPS's output is analysed here by a plain integral and a plain mean square displacement, so the two sides share the
table file and nothing else. Both give the values of the same box.
"""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
from scipy import constants

COUNTS, MASSES = (300, 200), (24.0, 64.0)
DENSITY, TEMPERATURE, CUTOFF = 0.05, 2500.0, 6.0  # 1/Å³, K, Å
DT, STEPS, FRAME_STEPS = 0.002, 700_000, 500  # ps
VOLUME, BLOCKS = sum(COUNTS) / DENSITY, 20
POTENTIALS = {  # in eV: a screened core with an oscillating tail, a Morse well, and a soft sphere
    "1-1": lambda r: 57.6 * np.exp(-r / 0.7) / r + 1.5 * np.cos(2.7 * r) / (1 + r**3),
    "1-2": lambda r: 0.15 * (np.exp(-2.8 * (r - 2.9)) - 2 * np.exp(-1.4 * (r - 2.9))),
    "2-2": lambda r: 0.2 * (2.5 / r) ** 8,
}


def write_tables(path: Path) -> None:
    r, lines = np.linspace(0.8, CUTOFF, 2000), ["# UNITS: metal"]
    for keyword, potential in POTENTIALS.items():
        x = r + 1e-20j  # a complex step gives the exact slope
        tapered = potential(x) * (1 - (x / CUTOFF) ** 8) ** 2
        lines += ["", keyword, f"N {len(r)} R {r[0]} {r[-1]}", ""]
        lines += [f"{n + 1} {r[n]:.12g} {each.real:.12g} {-1e20 * each.imag:.12g}" for n, each in enumerate(tapered)]
    path.write_text("\n".join(lines) + "\n")


def with_error(values: list[float]) -> str:
    return f"{np.mean(values):.4g} ± {np.std(values, ddof=1) / len(values) ** 0.5:.2g}"


def viscosity(rows: np.ndarray, longest: float = 0.8) -> float:
    """In Pa·s, from rows of xx, yy, zz, xy, xz and yz in bar, integrated to `longest` ps."""
    xx, yy, zz, *across = rows.T * 1e5
    shear, interval = np.array([*across, (xx - yy) / 2, (2 * zz - xx - yy) / 12**0.5]), 4 * DT
    correlation = [
        np.mean(shear[:, lag:] * shear[:, : len(rows) - lag]) for lag in range(round(longest / interval) + 1)
    ]
    return VOLUME * 1e-30 / (constants.k * TEMPERATURE) * np.trapezoid(correlation, dx=interval * 1e-12)


def diffusion(paths: np.ndarray) -> float:
    """In m²/s, from the slope of the mean square displacement between 2 and 6 ps."""
    early, late = (np.mean((paths[lag:] - paths[:-lag]) ** 2) for lag in (2, 6))
    return (late - early) / (2 * 4 * FRAME_STEPS * DT) * 1e-8


def in_lammps(folder: Path, program: str) -> None:
    variables = {"edge": VOLUME ** (1 / 3), "T": TEMPERATURE, "dt": DT, "steps": STEPS, "frame_steps": FRAME_STEPS}
    variables |= dict(zip(("first", "second", "mass1", "mass2"), COUNTS + MASSES, strict=True))
    flags = [str(word) for pair in variables.items() for word in ("-var", *pair)]
    script = Path(__file__).resolve().with_name("in.mixture")
    if not (folder / "pressure.txt").exists():
        subprocess.run([program, "-in", script, "-screen", "none", *flags], cwd=folder, check=True)
    rows, paths = np.loadtxt(folder / "pressure.txt"), np.loadtxt(folder / "paths.dump").reshape(-1, sum(COUNTS), 3)
    print(f"T = {rows[:, 1].mean():.1f} K")
    for longest in (0.4, 0.8, 1.6):
        print(
            f"η to {longest} ps", with_error([viscosity(each, longest) for each in np.array_split(rows[:, 2:], BLOCKS)])
        )
    for number, own in enumerate(np.split(paths, COUNTS[:1], axis=1), start=1):
        print(f"D{number}", with_error([diffusion(each) for each in np.array_split(own, BLOCKS)]))


def in_ocpflow(folder: Path) -> None:
    species = [
        f"--species=mass={mass} u,fraction={count / sum(COUNTS)}" for mass, count in zip(MASSES, COUNTS, strict=True)
    ]
    state = ["--density", f"{DENSITY} A^-3", "--temperature", f"{TEMPERATURE} K", "--particles", str(sum(COUNTS))]
    run = ["--potential", "mixture.table", *species, *state, "--t-run", "4 ns"]
    subprocess.run(["ocpflow", "simulate", "mixture.zarr", *run], cwd=folder, check=True)
    found = json.loads(subprocess.check_output(["ocpflow", "transport", "mixture.zarr", "--json"], cwd=folder))
    print(f"η {found['eta_si']:.4g} ± {found['eta_si_error']:.2g}, flags {found['flags']}")
    unit = found["scale"]["spacing"] ** 2 * found["scale"]["plasma_frequency"]
    for number, each in enumerate(found["species"], start=1):
        print(f"D{number} {unit * each['diffusion_box']:.4g} ± {unit * each['diffusion_box_error']:.2g}")


if __name__ == "__main__":
    work = Path(sys.argv[1])
    work.mkdir(exist_ok=True)
    write_tables(work / "mixture.table")
    in_lammps(work, sys.argv[3]) if sys.argv[2] == "lammps" else in_ocpflow(work)
