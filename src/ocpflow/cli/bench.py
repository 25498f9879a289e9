"""`ocpflow bench`: the wall time of a whole MD step, on the ranks that the launcher started."""

import argparse
import json
import statistics
import time
from typing import Any

EXAMPLE = "mpiexec -n 2 ocpflow bench --particles 5000 --gamma 20 --json"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--particles", type=int, default=5000, metavar="N", help="default: 5000")
    parser.add_argument("--gamma", type=float, default=20.0, metavar="G", help="coupling Γ (default: 20)")
    parser.add_argument("--kappa", type=float, default=0.0, metavar="K", help="screening κ (default: 0)")
    parser.add_argument("--tolerance", type=float, default=1e-5, help="rms force error (default: 1e-5)")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(args: argparse.Namespace) -> None:
    from ocpflow.engine.parallel.communicator import world
    from ocpflow.engine.parallel.ranks import failing_together

    comm = world()
    with failing_together(comm, "bench"):
        _time_steps(args, comm)


def _time_steps(args: argparse.Namespace, comm: Any) -> None:
    from dataclasses import asdict

    from ocpflow.engine.jit.compiled import INSTRUCTION_SET
    from ocpflow.engine.timing import Stopwatch, fluid
    from ocpflow.model.defaults import make_settings

    make_settings(args.gamma, args.kappa, particles=args.particles, tolerance=args.tolerance)
    state = fluid(comm, args.particles, args.gamma, args.kappa)
    stopwatch = Stopwatch(comm, state, args.gamma, args.kappa, args.tolerance)
    times: list[float] = []
    start = time.perf_counter()
    while len(times) < 3 or comm.bcast(time.perf_counter() - start < 3):
        times.append(stopwatch.seconds_per_step())
    if comm.rank:
        return
    result = {
        "ms_per_step": 1e3 * statistics.median(times),
        "particles": args.particles,
        "ranks": comm.size,
        "instruction_set": INSTRUCTION_SET,
        **asdict(stopwatch.solver),
    }
    if args.json:
        print(json.dumps(result))
    else:
        for name, value in result.items():
            print(f"{name:16} {value:.4g}" if isinstance(value, float) else f"{name:16} {value}")
