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
    parser.add_argument("--shear-rate", type=float, metavar="R", help="time a box that is sheared at this rate")
    parser.add_argument(
        "--calibrate",
        action="store_true",
        help="time three usual runs instead, and keep this machine's speed for `status` and for Slurm's wall times; "
        "on several ranks, also keep what they lose by sharing a run",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(args: argparse.Namespace) -> None:
    from ocpflow.engine.parallel.communicator import world
    from ocpflow.engine.parallel.ranks import failing_together

    comm = world()
    with failing_together(comm, "bench"):
        result = _calibrate(comm) if args.calibrate else _time_steps(args, comm)
    if comm.rank:
        return
    if args.json:
        print(json.dumps(result))
        return
    by_rank = result.pop("ms_by_rank", [])
    for name, value in result.items():
        print(f"{name:16} {value:.4g}" if isinstance(value, float) else f"{name:16} {value}")
    if by_rank:
        print(f"\n{'ms a step on rank':21}", *(f"{rank:7}" for rank in range(len(by_rank))))
        for part in (part for part in by_rank[0] if any(times[part] for times in by_rank)):
            print(f"{part.replace('_', ' '):21}", *(f"{times[part]:7.3f}" for times in by_rank))


def _calibrate(comm: Any) -> dict[str, Any]:
    from dataclasses import asdict

    from ocpflow.engine.bench.calibration import calibrate
    from ocpflow.planning.cost.machine import machine_file, save_machine

    machine = calibrate(comm)
    if comm.rank == 0:
        save_machine(machine)
    return {**asdict(machine), "saved_in": str(machine_file())}


def _time_steps(args: argparse.Namespace, comm: Any) -> dict[str, Any]:

    from ocpflow.engine.bench.breakdown import break_down
    from ocpflow.engine.bench.timing import DT, Stopwatch, fluid
    from ocpflow.engine.jit.compiled import INSTRUCTION_SET
    from ocpflow.planning.defaults import make_settings

    sheared = {} if args.shear_rate is None else {"method": "shear", "shear_rate": args.shear_rate}
    make_settings(args.gamma, args.kappa, particles=args.particles, tolerance=args.tolerance, dt=DT, **sheared)
    state = fluid(comm, args.particles, args.gamma, args.kappa)
    stopwatch = Stopwatch(comm, state, args.gamma, args.kappa, args.tolerance, **sheared)
    times: list[float] = []
    start = time.perf_counter()
    while len(times) < 3 or comm.bcast(time.perf_counter() - start < 3):
        times.append(stopwatch.seconds_per_step())
    parts = break_down(stopwatch.settings, stopwatch.solver, comm, state, min(5, len(times) // 3)).seconds
    return {
        "ms_per_step": 1e3 * statistics.median(times),
        "particles": args.particles,
        "ranks": comm.size,
        "instruction_set": INSTRUCTION_SET,
        **stopwatch.solver.as_stored(),
        "ms_by_rank": comm.allgather({part: 1e3 * seconds for part, seconds in parts.items()}),
    }
