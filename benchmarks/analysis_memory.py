"""Peak memory of the analysis commands on a store as long as the paper's run, and on one ten times that.

The longer store needs about 6 GB of scratch space.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from ocpflow.model.blocks import FLOW_SLABS, PAIR_BINS, THERMO, TRACERS, Block
from ocpflow.model.settings import Settings
from ocpflow.model.solver import P3MParameters
from ocpflow.planning.defaults import make_settings
from ocpflow.store import write_run

PAPER_SAMPLES = 2**23


def records(settings: Settings, samples: int) -> Iterator[Block]:
    """A stress that stays correlated for some thousand samples, as it does at the paper's dt."""
    rng = np.random.default_rng(0)
    ramp = np.linspace(0, 1, settings.record_samples)[:, None, None]
    thermo = np.array([float(name != "momentum_moved") for name in THERMO])
    start = np.zeros((3, 6))
    for _ in range(samples // settings.record_samples):
        end = np.exp(-settings.record_samples / 1000) * start + rng.standard_normal((3, 6))
        stress = start + ramp * (end - start) + [100, 100, 100, 0, 0, 0]
        yield Block(stress, thermo, np.ones(PAIR_BINS), rng.standard_normal((TRACERS, 3)), np.zeros(FLOW_SLABS))
        start = end


def measure(*arguments: str) -> tuple[float, float]:
    """Peak megabytes and CPU seconds of one command."""
    process = subprocess.Popen([sys.executable, "-m", "ocpflow", *arguments], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"ocpflow {arguments[0]} failed")
    return usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3), usage.ru_utime + usage.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--multiples", type=int, nargs="+", default=[1, 10], help="of the paper's length")
    parser.add_argument("--commands", nargs="+", default=["viscosity", "correlate", "sum-rules"])
    args = parser.parse_args()
    settings = replace(make_settings(20, particles=5000, dt=0.01, sample_interval=0.01), spreading=False)
    solver = P3MParameters(alpha=0.64, cutoff=5.0, mesh=54, order=6, skin=0.3, force_error=1e-5)
    print("| samples | command | peak MB | CPU s |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        store = Path(folder, "run.zarr")
        write_run(store, settings, solver, records(settings, max(args.multiples) * PAPER_SAMPLES))
        for multiple in args.multiples:
            samples = multiple * PAPER_SAMPLES // settings.record_samples * settings.record_samples
            for command in args.commands:
                megabytes, seconds = measure(command, str(store), "--t-run", repr(samples * settings.dt))
                print(f"| {samples:,} | {command} | {megabytes:.0f} | {seconds:.0f} |", flush=True)


if __name__ == "__main__":
    main()
