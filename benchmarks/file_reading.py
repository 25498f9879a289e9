"""CPU time to read each text format of pressure file, at a usual size and at ten times that.

python benchmarks/file_reading.py
"""

import tempfile
import time
from pathlib import Path

import numpy as np

from ocpflow.readers.pressure import read_pressure

ROWS = 20_000
LARGEST_RATIO = 13
NAMES = ["Pxx", "Pyy", "Pzz", "Pxy", "Pxz", "Pyz"]
AVE_TIME, LOG = "# Time-averaged data for fix 1\n", "LAMMPS (2 Aug 2023)\n"
PLAIN_ROW = "{}" + " {}" * 6
# Each format's header, and the template of a step and its six values.
FORMATS = {
    "fix ave/time": (f"{AVE_TIME}# TimeStep {' '.join(NAMES)}", PLAIN_ROW),
    "  in vector mode": (
        f"{AVE_TIME}# TimeStep Number-of-rows\n# Row c_thermo_press",
        "{} 6" + "".join(f"\n{row} {{}}" for row in range(1, 7)),
    ),
    "LAMMPS log": (f"{LOG}Step {' '.join(NAMES)}", PLAIN_ROW),
    "  in YAML": (f"{LOG}keywords: {['Step', *NAMES]}\ndata:", "  - [" + "{}, " * 7 + "]"),
    "  multi-line": (LOG, "---- Step {} ----\nPxx = {} Pyy = {} Pzz = {}\nPxy = {} Pxz = {} Pyz = {}"),
    "GROMACS .xvg": ("\n".join(f'@ s{index} legend "{name}"' for index, name in enumerate(NAMES)), PLAIN_ROW),
    "CSV": ("step," + ",".join(NAMES), PLAIN_ROW.replace(" ", ",")),
}


def seconds_to_read(path: Path, kind: str, rows: int) -> float:
    header, template = FORMATS[kind]
    cells = [[f"{value:.6g}" for value in row] for row in np.random.default_rng(1).normal(size=(1000, 6))]
    with open(path, "w") as file:
        file.write(header + "\n")
        file.writelines(template.format(row, *cells[row % 1000]) + "\n" for row in range(rows))
    start = time.process_time()
    pressure = read_pressure(path, units="gromacs", volume=1, temperature=1, timestep=1)
    assert pressure.values.shape == (rows, 6)
    return time.process_time() - start


if __name__ == "__main__":
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        for kind in FORMATS:
            path = Path(folder) / "pressure"
            usual = np.mean([seconds_to_read(path, kind, ROWS) for _ in range(5)])  # one alone is too brief to time
            large = seconds_to_read(path, kind, 10 * ROWS)
            ratios.append(large / usual)
            print(f"{kind:18} {usual:.2f} s for {ROWS} rows, {large:.2f} s for tenfold ({ratios[-1]:.1f}×)")
    raise SystemExit("reading is not linear in the size" if max(ratios) > LARGEST_RATIO else 0)
