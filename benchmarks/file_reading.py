"""CPU time to read each text format of pressure file, at a usual size and at ten times that.

python benchmarks/file_reading.py
"""

import tempfile
import time
from pathlib import Path

import numpy as np

from ocpflow.readers.pressure import read_pressure

ROWS = 100_000
LARGEST_RATIO = 13
NAMES = ["Pxx", "Pyy", "Pzz", "Pxy", "Pxz", "Pyz"]
HEADERS = {
    "fix ave/time": "# Time-averaged data for fix 1\n# TimeStep " + " ".join(NAMES),
    "LAMMPS log": "LAMMPS (2 Aug 2023)\nStep " + " ".join(NAMES),
    "GROMACS .xvg": "\n".join(f'@ s{index} legend "{name}"' for index, name in enumerate(NAMES)),
    "CSV": "step," + ",".join(NAMES),
}


def seconds_to_read(path: Path, kind: str, rows: int) -> float:
    separator = "," if kind == "CSV" else " "
    noise = np.random.default_rng(1).normal(size=(1000, 6))
    cells = [separator.join(f"{value:.6g}" for value in row) for row in noise]
    with open(path, "w") as file:
        file.write(HEADERS[kind] + "\n")
        file.writelines(f"{row}{separator}{cells[row % 1000]}\n" for row in range(rows))
    start = time.process_time()
    pressure = read_pressure(path, units="gromacs", volume=1, temperature=1, timestep=1)
    assert pressure.values.shape == (rows, 6)
    return time.process_time() - start


if __name__ == "__main__":
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        for kind in HEADERS:
            usual, large = (seconds_to_read(Path(folder) / "p", kind, rows) for rows in (ROWS, 10 * ROWS))
            ratios.append(large / usual)
            print(f"{kind:14} {usual:.2f} s for {ROWS} rows, {large:.2f} s for tenfold ({ratios[-1]:.1f}×)")
    raise SystemExit("reading is not linear in the size" if max(ratios) > LARGEST_RATIO else 0)
