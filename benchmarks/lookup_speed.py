"""Time `lookup` and `tabulate` against their targets, and measure the memory that a state of a table takes.

Usage: python benchmarks/lookup_speed.py. Times are CPU seconds, the least of a few tries. It exits 1 on a miss.
"""

import resource
import subprocess
import sys
import tempfile
import tracemalloc
from pathlib import Path

import numpy as np

from ocpflow.export.tabulate.table import property_table, write_csv
from ocpflow.results.tabulation import BYTES_PER_PAIR_OF_SPECIES, BYTES_PER_STATE, lookup_rectangle

RANGES = ["0.01 g/cc", "100 g/cc"], ["1 eV", "10 keV"]


def command_seconds(*arguments: str) -> float:
    def once() -> float:
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime

    return min(once() for _ in range(3))


def largest_step(material: str) -> float:
    """The most that a change between two cells exceeds both changes beside it. An empty fluid cell gives infinity."""
    answer = lookup_rectangle(*RANGES, [50], material=material)
    own = [each.diffusion_si for each in answer.species] + [
        each.interdiffusion_si for each in answer.interdiffusion_pairs
    ]
    values = np.log(
        [answer.eta_si, answer.diffusion_si, *own, answer.thermal_conductivity_si, answer.bulk_viscosity_si]
    )
    if np.isnan(values[:, answer.status != "solid"]).any():
        return np.inf
    changes = np.abs(np.diff([*values[1:-2], *values[1:-2].swapaxes(1, 2)]))
    return float(np.nanmax(changes[..., 1:-1] / np.maximum(np.maximum(changes[..., 2:], changes[..., :-2]), 0.01)))


def bytes_per_state(material: str, path: Path, points: int = 150) -> float:
    tracemalloc.start()
    with path.open("wb") as file:
        write_csv(property_table(lookup_rectangle(*RANGES, [points], material=material), "si", ""), file)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / points**2


def main(path: Path) -> int:
    numpy, lookup = command_seconds("-c", "import numpy"), command_seconds("-m", "ocpflow", "lookup", "--gamma", "33")
    iron = ("--material", "Fe", "--density", "45 g/cc", "--temperature", "10 eV")
    table = ("-m", "ocpflow", "tabulate", "--output", str(path), "--material")
    rows = [
        (f"`ocpflow lookup --gamma 33` ({lookup:.2f} s) over importing numpy", lookup / numpy, 4),
        ("`ocpflow lookup` for one state of Fe, s", command_seconds("-m", "ocpflow", "lookup", *iron), 1),
        *(
            (f"`ocpflow tabulate` for 50 × 50 states of {name}, s", command_seconds(*table, name), 10)
            for name in ("Al", "CH")
        ),
        *(
            (f"its largest step in ln D for {name}, over its neighbours'", largest_step(name), 1.5)
            for name in ("H", "Al", "U", "CH")
        ),
        ("bytes a state, Al", bytes_per_state("Al", path), BYTES_PER_STATE + BYTES_PER_PAIR_OF_SPECIES),
        ("bytes a state, CHNO", bytes_per_state("CHNO", path), BYTES_PER_STATE + 16 * BYTES_PER_PAIR_OF_SPECIES),
    ]
    print("| what | measured | at most |\n|---|---|---|")
    for what, measured, limit in rows:
        print(f"| {what} | {measured:.{2 if limit <= 10 else 0}f} | {limit} |")
    return any(measured > limit for _, measured, limit in rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        sys.exit(main(Path(folder) / "table.csv"))
