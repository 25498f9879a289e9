"""Real and made-up pressure files for the readers' tests."""

import gzip
import json
from pathlib import Path

import numpy as np
from scipy.signal import lfilter

from ocpflow.cli.main import main
from ocpflow.readers.pressure import read_pressure

DATA = Path(__file__).parents[1] / "data" / "store"
SAMPLES = DATA.parent / "readers"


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


# A liquid whose shear stress decays exponentially, so that η = V σ² τ/kT exactly.
ETA, DECAY_PS = 1e-3, 0.1
STATE = {"volume": 27000, "temperature": 300}
SIGMA_PA = (ETA * 1.380649e-23 * 300 / (27000e-30 * DECAY_PS * 1e-12)) ** 0.5


def liquid(rows=2000, interval_ps=0.02, seed=1):
    """Three components of its shear stress, in Pa."""
    memory = np.exp(-interval_ps / DECAY_PS)
    noise = np.random.default_rng(seed).normal(size=(rows + 500, 3))
    return SIGMA_PA * lfilter([np.sqrt(1 - memory**2)], [1, -memory], noise, axis=0)[500:]


def text_of(header, *columns, separator=" "):
    rows = np.column_stack(columns)
    return header + "\n" + "".join(separator.join(f"{value:.9g}" for value in row) + "\n" for row in rows)


def answer(folder, capsys, text, flags):
    """The JSON of `ocpflow viscosity` for a file of that liquid."""
    (folder / "pressure").write_text(text)
    state = "--volume 27000 --temperature 300 --json"
    assert main(["viscosity", str(folder / "pressure"), *state.split(), *flags.split()]) == 0
    return json.loads(capsys.readouterr().out)


def tensor(rows=4000, interval_ps=0.02, seed=1, pressure=1e5, bulk=2.7):
    """Its whole pressure tensor, xx yy zz xy xz yz in Pa. `bulk` is the variance of the pressure over a shear's."""
    diagonal = liquid(rows, interval_ps, seed + 1000)
    mean = diagonal.mean(axis=1, keepdims=True)
    diagonal = np.sqrt(2) * (diagonal - mean) + np.sqrt(3 * bulk) * mean + pressure
    return np.c_[diagonal, liquid(rows, interval_ps, seed)]


def viscosity(capsys, *arguments):
    """The JSON of `ocpflow viscosity`, or its message if that refuses."""
    code = main(["viscosity", *map(str, arguments), "--json"])
    output = capsys.readouterr()
    assert code in (0, 2)
    return output.err if code else json.loads(output.out)


def is_true_eta(found):
    return abs(found["eta"] - ETA) < 3 * found["eta_error"] < 0.5 * ETA and found["flags"] == []
