"""A step's CPU time beside that of another version, whose `src` folder OCPFLOW_BASELINE names. They take turns."""

import json
import os
import subprocess
import sys
import time

import numpy as np

ROUNDS = 15
SHEAR, HEAT = {"method": "shear"}, {"heat_current": True}
CASES = {  # Γ, κ and settings. None stands for the conditions under which codes are compared
    "N = 5000, error 1e-5": (20, 0, None),
    "Green-Kubo, Γ = 20": (20, 0, {}),
    "Green-Kubo, Γ = 150": (150, 0, {}),
    "Green-Kubo, Γ = 1": (1, 0, {}),
    "Green-Kubo, Γ = 20, heat current": (20, 0, HEAT),
    "Green-Kubo, Γ = 300, κ = 3, heat current": (300, 3, HEAT),
    "shear, Γ = 20": (20, 0, SHEAR),
    "shear, Γ = 150": (150, 0, SHEAR),
    "shear, Γ = 1": (1, 0, SHEAR),
}


def serve() -> None:
    """Answer each line of input: a case starts a run, and an empty line times it."""
    from ocpflow.engine.parallel.communicator import SerialComm

    try:
        from ocpflow.engine.bench import timing
    except ImportError:  # its place in earlier versions
        from ocpflow.engine import timing

    for line in sys.stdin:
        if line.strip():
            gamma, kappa, chosen = json.loads(line)
            if chosen is None:
                state = timing.fluid(SerialComm(), 5000, gamma, kappa)
                run = timing.Stopwatch(SerialComm(), state, gamma, kappa, 1e-5).simulation
            else:
                run = timing.warmed_up(timing.make_settings(gamma, kappa, **chosen), SerialComm())
        blocks, start = max(1, 2000 // run.ions.count), time.process_time()
        for _ in range(blocks):
            run.advance()
        print((time.process_time() - start) / (blocks * run.settings.block_interval), run.settings.dt, flush=True)


def ask(worker: subprocess.Popen, line: str = "") -> list[float]:
    print(line, file=worker.stdin, flush=True)
    return [float(word) for word in worker.stdout.readline().split()]


def main() -> None:
    from own_runs import spread

    if not (baseline := os.environ.get("OCPFLOW_BASELINE")):
        print("Left out: set OCPFLOW_BASELINE to the src folder of another version.")
        return
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with (
        subprocess.Popen([sys.executable, __file__], env=os.environ | {"PYTHONPATH": baseline}, **pipes) as old,
        subprocess.Popen([sys.executable, __file__], **pipes) as new,
    ):
        print("| run | µs a step | speed over the baseline's |\n|---|---|---|")
        for name, case in CASES.items():
            _, (_, dt) = (ask(worker, json.dumps(case)) for worker in (old, new))
            before, now = np.transpose([[ask(worker)[0] for worker in (old, new)] for _ in range(ROUNDS)])
            print(f"| {name} | {1e6 * dt * np.median(now):.0f} | {spread(before / now)} |", flush=True)


if __name__ == "__main__":
    serve()
