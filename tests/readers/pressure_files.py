"""Real and made-up pressure files for the readers' tests."""

import gzip
from pathlib import Path

import numpy as np

from ocpflow.readers.pressure import read_pressure

DATA = Path(__file__).parents[1] / "data" / "store"


def _head(name, count):
    return gzip.decompress((DATA / name).read_bytes()).decode().splitlines(keepends=True)[:count]


AVE_TIME = _head("lammps_ave_time.txt.gz", 402)  # two comment lines, then steps 0, 3, ... 1197
XVG = _head("gromacs_energy.xvg.gz", 128)  # 28 lines of header
LOG = (DATA / "log.lammps").read_text().splitlines(keepends=True)
TENSOR = np.loadtxt(AVE_TIME)[:, 2:]  # NumPy's own parser is the reference


def csv_lines(rows=60):
    cells = [line.split() for line in AVE_TIME[2 : 2 + rows]]
    return ["time,Pxy,Pxz,Pyz\n"] + [f"{int(row[0]) / 4},{','.join(row[5:])}\n" for row in cells]


def read(folder, content, **options):
    path = folder / "pressure"
    path.write_bytes(content if isinstance(content, bytes) else "".join(content).encode())
    return read_pressure(path, **{"units": "lj", "volume": 2094.395, "temperature": 0.016, **options})
