"""More ranks and more particles: measured on this machine, and modelled beyond it."""

import json
import os
import subprocess
import tempfile
import time
import timeit
from dataclasses import replace

import numpy as np
import pyfftw
from launching import MPIEXEC, OCPFLOW
from own_runs import OwnRun, spread
from turns import in_turn

from ocpflow.config import settings_for
from ocpflow.engine.bench.timing import fluid
from ocpflow.engine.jit.compiled import INSTRUCTION_SET
from ocpflow.engine.mesh.slab_transform import SlabTransform
from ocpflow.engine.methods.start import start_simulation
from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.engine.parallel.domain import Domain
from ocpflow.engine.tuning.tuner import tune
from ocpflow.planning.cost import run_cost
from ocpflow.planning.cost.machine import Machine
from ocpflow.planning.defaults import make_settings

ROUNDS = 3
SHEAR = {"method": "shear"}
# Protocol, Γ, κ, further settings and ranks. None of these set the kernels' costs or the calibration.
JUDGED = [
    ("fast", 0.1, 0, {}, 1),
    ("fast", 20, 0, {}, 1),
    ("fast", 100, 1, {"heat_current": True}, 1),
    ("fast", 1, 0, SHEAR, 1),
    ("fast", 150, 0, SHEAR, 1),
    ("fast", 300, 3, SHEAR, 1),
    ("paper", 20, 0, {}, 1),
    ("fast", 0.1, 0, SHEAR | {"particles": 50000}, 1),
    ("paper", 20, 0, {}, 2),
    ("fast", 20, 0, SHEAR, 2),
    ("fast", 5, 2, SHEAR | {"particles": 12000}, 2),
    ("fast", 0.1, 0, SHEAR | {"particles": 50000}, 2),
]


def short_run(particles: int) -> tuple[float, float]:
    """Seconds and peak megabytes of a whole `ocpflow simulate` of one block, tuning included."""
    with tempfile.TemporaryDirectory() as folder:
        options = f"--gamma 20 --particles {particles} --t-eq 0 --t-run 1"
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


def start_and_memory() -> None:
    print(f"A warm start and one block at N = 500: {min(short_run(500)[0] for _ in range(3)):.1f} s.")
    for particles in (50_000, 1_000_000):
        seconds, peak = short_run(particles)
        estimate = run_cost.memory_mb(settings_for("fast", 20, 0, particles=particles), 1)
        print(f"N = {particles}: {seconds:.0f} s, and a peak of {peak:.0f} MB where {estimate} MB are asked for.")


def with_particles() -> None:
    """The cost of forty times the particles, on automatic settings and at the conditions for comparing codes."""
    states = [fluid(SerialComm(), particles, 20, 0) for particles in (5000, 200_000)]
    for name, chosen in {
        "automatic": {},
        "error 1e-5": {"dt": 0.01, "sample_interval": 0.01, "tolerance": 1e-5, "mesh_every": 1},
    }.items():
        all_settings = [make_settings(20, particles=len(state.positions), t_eq=0, **chosen) for state in states]
        runs = [
            start_simulation(each, tune(each, 1), SerialComm(), state)
            for each, state in zip(all_settings, states, strict=True)
        ]
        small, large = in_turn(runs, 3)
        print(
            f"{name}: {1e3 * np.median(small):.2f} and {1e3 * np.median(large):.1f} ms a step, {spread(large / small)}."
        )


def transforms() -> None:
    """The engine's pruned transforms, there and back, beside FFTW's whole ones with a plan that it has timed."""
    print("| mesh | ms, direct | ms, FFTW |\n|---|---|---|")
    for size in (40, 120, 200, 320):
        columns = np.argwhere(np.hypot(*np.indices([size // 2 + 1] * 2)) <= size / 2)
        own = SlabTransform(Domain(SerialComm(), 1.0), size, np.arange(size + 5) % size, columns)
        points = pyfftw.zeros_aligned((size,) * 3, np.float32)
        waves = pyfftw.zeros_aligned((size, size, size // 2 + 1), np.complex64)
        plans = pyfftw.FFTW(points, waves, (0, 1, 2)), pyfftw.FFTW(waves, points, (0, 1, 2), "FFTW_BACKWARD")
        points[:] = waves[:] = 0
        ways = (
            (own.start_forward, own.finish_forward, own.start_backward, own.finish_backward),
            [p.execute for p in plans],
        )
        seconds = [min(timeit.repeat(lambda calls=calls: [call() for call in calls], number=1)) for calls in ways]
        print(f"| {size} | {1e3 * seconds[0]:.2f} | {1e3 * seconds[1]:.2f} |", flush=True)


def calibrated() -> Machine:
    """What a user's calibration on two ranks finds. It is saved nowhere."""
    with tempfile.TemporaryDirectory() as folder:
        command = [*MPIEXEC, "-n", "2", *OCPFLOW, "bench", "--calibrate", "--json"]
        found = json.loads(subprocess.check_output(command, env=os.environ | {"XDG_CONFIG_HOME": folder}))
    return Machine(found["instruction_set"], found["slowdown"], found["sharing_slowdown"])


def judge_estimates() -> None:
    """The time of a step that `status` and the wall times assume, over the measured one."""
    runs = []
    for protocol, gamma, kappa, chosen, ranks in JUDGED:
        settings = replace(settings_for(protocol, gamma, kappa, **chosen), t_eq=0.0)
        runs.append(
            OwnRun(settings, tune(settings, ranks), fluid(SerialComm(), settings.particles, gamma, kappa), ranks)
        )
    # A long run sees the machine's mean speed. Each turn has a calibration of its own, as a user would make one.
    turns = [(calibrated(), [run.seconds_per_step() for run in runs]) for _ in range(ROUNDS)]
    machines, times = [machine for machine, _ in turns], np.mean([seconds for _, seconds in turns], axis=0)
    print(
        "The calibrations found", *(f"{each.slowdown} × {each.sharing_slowdown}" for each in machines), "\n", sep="  "
    )
    print(
        "| protocol | method | κ | Γ | N | ranks | ms a step | estimate over that | without calibration |\n"
        + "|---" * 9
        + "|"
    )
    for (protocol, *_), run, measured in zip(JUDGED, runs, times, strict=True):
        settings = run.settings
        ratios = np.array([run_cost.seconds_per_step(settings, run.cores, each) for each in machines]) / measured
        plain = run_cost.seconds_per_step(settings, run.cores, Machine(INSTRUCTION_SET)) / measured
        cells = protocol, settings.method, f"{settings.kappa:g}", f"{settings.gamma:g}", settings.particles, run.cores
        print("|", " | ".join([*map(str, cells), f"{1e3 * measured:.3f}", spread(ratios), f"{plain:.2f}"]), "|")


def model() -> None:
    counts = [2**n for n in range(9)]
    print("Modelled ms a step on the `paper` protocol, with the speed-up in brackets.\n")
    print("| N | " + " | ".join(map(str, counts)) + " | default ranks |\n" + "|---" * (len(counts) + 2) + "|")
    for gamma in (20, 0.1):
        settings = settings_for("paper", gamma, 0)
        times = [1e3 * run_cost.seconds_per_step(settings, ranks) for ranks in counts]
        cells = " | ".join(f"{step:.2f} ({times[0] / step:.1f})" for step in times)
        print(f"| {settings.particles} | {cells} | {run_cost.default_ranks(settings)} |")
