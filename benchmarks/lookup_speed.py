"""Time `lookup` and `tabulate` against their targets, and measure the memory that a state of a table takes.

Usage: python benchmarks/lookup_speed.py. Times are CPU seconds, the least of a few tries. It exits 1 on a miss.
"""

import resource
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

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


def table_seconds(material: str) -> float:
    start = time.process_time()
    lookup_rectangle(*RANGES, [50], material=material)
    return time.process_time() - start


def bytes_per_state(material: str, path: Path, points: int = 150) -> float:
    tracemalloc.start()
    with path.open("wb") as file:
        write_csv(property_table(lookup_rectangle(*RANGES, [points], material=material), "si", ""), file)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / points**2


def main(path: Path) -> int:
    numpy, lookup = command_seconds("-c", "import numpy"), command_seconds("-m", "ocpflow", "lookup", "--gamma", "33")
    whole = command_seconds("-m", "ocpflow", "tabulate", "--material", "Al", "--output", str(path))
    rows = [
        (f"`ocpflow lookup --gamma 33` ({lookup:.2f} s) over importing numpy", lookup / numpy, 4),
        ("50 × 50 states of Al with Thomas-Fermi screening, s", table_seconds("Al"), 1),
        ("the same for CH2, s", table_seconds("CH2"), 1),
        ("the whole command `ocpflow tabulate` for Al, to CSV, s", whole, 1),
        ("bytes a state, Al", bytes_per_state("Al", path), BYTES_PER_STATE + BYTES_PER_PAIR_OF_SPECIES),
        ("bytes a state, CHNO", bytes_per_state("CHNO", path), BYTES_PER_STATE + 16 * BYTES_PER_PAIR_OF_SPECIES),
    ]
    print("| what | measured | at most |\n|---|---|---|")
    for what, measured, limit in rows:
        print(f"| {what} | {measured:.{2 if limit < 10 else 0}f} | {limit} |")
    return any(measured > limit for _, measured, limit in rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        sys.exit(main(Path(folder) / "table.csv"))
