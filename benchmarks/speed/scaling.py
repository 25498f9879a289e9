"""More ranks and more particles: measured on this machine, and modelled beyond it."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from ocpflow.config import settings_for
from ocpflow.model import cost
from ocpflow.model.defaults import make_settings

OCPFLOW = [sys.executable, "-m", "ocpflow"]
MPIEXEC = [str(wheel)] if (wheel := Path(sys.executable).with_name("mpiexec")).exists() else ["mpiexec"]
ROUNDS = 3


def bench(particles: int, ranks: int) -> float:
    launcher = [*MPIEXEC, "-n", str(ranks)] if ranks > 1 else []
    output = subprocess.check_output([*launcher, *OCPFLOW, "bench", "--particles", str(particles), "--json"])
    return json.loads(output)["ms_per_step"]


def short_run(particles: int) -> tuple[float, float]:
    """Seconds and peak megabytes of a whole `ocpflow simulate` of one record, tuning included."""
    with tempfile.TemporaryDirectory() as folder:
        options = f"--gamma 20 --particles {particles} --t-eq 0 --t-run 1 --dt 0.01 --tolerance 1e-5"
        start = time.perf_counter()
        job = subprocess.Popen(
            [*OCPFLOW, "simulate", f"{folder}/run.zarr", *options.split()],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        _, status, usage = os.wait4(job.pid, 0)
        if status:
            raise SystemExit(f"ocpflow simulate {options} failed")
        return time.perf_counter() - start, usage.ru_maxrss / 1024


def measure() -> None:
    cases = [(particles, ranks) for particles in (5000, 50000) for ranks in (1, 2)]
    times = np.median([[bench(*case) for case in cases] for _ in range(ROUNDS)], axis=0)
    print("| N | ranks | ms a step | modelled |\n|---|---|---|---|")
    for (particles, ranks), measured in zip(cases, times, strict=True):
        settings = make_settings(20, particles=particles, dt=0.01, sample_interval=0.01, tolerance=1e-5)
        print(f"| {particles} | {ranks} | {measured:.2f} | {1e3 * cost.seconds_per_step(settings, ranks):.2f} |")
    print(f"\nTwo ranks against one: {times[0] / times[1]:.2f} at N = 5000, {times[2] / times[3]:.2f} at 50,000.")
    print(f"Ten times the particles cost {times[2] / times[0]:.1f} times as much.")
    print(f"A warm start and one record at N = 500: {min(short_run(500)[0] for _ in range(ROUNDS)):.1f} s.")
    print(f"Peak memory of a run of N = 50,000 on one rank: {short_run(50000)[1]:.0f} MB.")


def model() -> None:
    counts = [2**n for n in range(9)]
    print("Modelled ms a step on the `paper` protocol, with the speed-up in brackets.\n")
    print("| N | " + " | ".join(map(str, counts)) + " | default ranks |\n" + "|---" * (len(counts) + 2) + "|")
    for gamma in (20, 0.1):
        settings = settings_for("paper", gamma, 0)
        times = [1e3 * cost.seconds_per_step(settings, ranks) for ranks in counts]
        cells = " | ".join(f"{step:.2f} ({times[0] / step:.1f})" for step in times)
        print(f"| {settings.particles} | {cells} | {cost.default_ranks(settings)} |")
