"""Each kernel's share of a step at N = 5000, and its arithmetic against the core's measured peak."""

import math
import time

import numba

from ocpflow.engine.bench.breakdown import break_down
from ocpflow.engine.bench.timing import Stopwatch, fluid
from ocpflow.engine.jit.simd import fill16, multiply_add, total
from ocpflow.engine.pair.list_layout import J_END
from ocpflow.engine.parallel.communicator import SerialComm

PARTICLES, BLOCKS = 5000, 8
PAIR_FLOPS = 30  # separation 3, its square 6, the table's polynomial 9, both forces 12


@numba.njit
def _multiply_adds(rounds, seed):
    """Six independent chains of 16 lanes, enough to fill the pipelines of AVX2 and of AVX-512."""
    k, a, b, c = fill16(seed), fill16(1.0), fill16(2.0), fill16(3.0)
    d, e, f = fill16(4.0), fill16(5.0), fill16(6.0)
    for _ in range(rounds):
        a, b, c = multiply_add(a, k, k), multiply_add(b, k, k), multiply_add(c, k, k)
        d, e, f = multiply_add(d, k, k), multiply_add(e, k, k), multiply_add(f, k, k)
    return total(a + b + c + d + e + f)


def peak_flops(rounds: int = 10**7) -> float:
    best = math.inf
    for _ in range(10):
        start = time.perf_counter()
        _multiply_adds(rounds, 0.5)
        best = min(best, time.perf_counter() - start)
    return rounds * 6 * 32 / best


def main() -> None:
    state = fluid(SerialComm(), PARTICLES, 20, 0)
    stopwatch = Stopwatch(SerialComm(), state, 20, 0, 1e-5)
    ions, solver = stopwatch.simulation.ions, stopwatch.solver
    spent = break_down(stopwatch.settings, solver, SerialComm(), state, BLOCKS).seconds
    spent["transforms"] = sum(spent.pop(part) for part in ("plane_transforms", "repeated_transforms", "solving"))
    stencil, step, peak = PARTICLES * solver.order**3, sum(spent.values()), peak_flops()
    flops = {
        "pairs": 16 * PAIR_FLOPS * int(ions.pairs.clusters.i_entries[-1, J_END]),
        "spreading": 2 * stencil,
        "transforms": 15 * solver.mesh**3 * math.log2(solver.mesh),  # those of two whole FFTs
        "gathering": 4 * stencil,
    }
    print(f"A step takes {1e3 * step:.2f} ms. The core's float32 peak is {peak / 1e9:.0f} GFLOP/s.\n")
    print("| part | share of the step | share of the peak |\n|---|---|---|")
    for part in sorted((part for part in spent if spent[part] > 0.005 * step), key=spent.get, reverse=True):
        rate = f"{flops[part] / spent[part] / peak:.0%}" if part in flops else ""
        print(f"| {part.replace('_', ' ')} | {spent[part] / step:.0%} | {rate} |")
