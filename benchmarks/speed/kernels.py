"""Each kernel's share of a step at N = 5000, and its arithmetic against the core's measured peak."""

import math
import time
from collections import Counter

import numba
import numpy as np

from ocpflow.engine.jit.simd import fill16, multiply_add, total
from ocpflow.engine.pair.list_layout import J_END
from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.engine.timing import BLOCK_STEPS, Stopwatch, fluid

PARTICLES, RECORDS = 5000, 8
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
    stopwatch = Stopwatch(SerialComm(), fluid(SerialComm(), PARTICLES, 20, 0), 20, 0, 1e-5)
    ions, solver, spent = stopwatch.simulation.ions, stopwatch.solver, Counter()

    def watch(label: str, owner: object, name: str) -> None:
        function = getattr(owner, name)

        def timed(*args):
            start = time.perf_counter()
            result = function(*args)
            spent[label] += (time.perf_counter() - start) / (RECORDS * BLOCK_STEPS)
            return result

        setattr(owner, name, timed)

    watch("pair tiles", ions.pairs, "_sum_cluster_pairs")
    watch("spreading", ions.mesh, "_spread")
    watch("two FFTs", ions.mesh._fft, "forward")
    watch("two FFTs", ions.mesh._fft, "backward")
    watch("gathering", ions.mesh, "_gather")
    watch("list rebuilds", ions, "rebuild")
    watch("energy and g(r)", ions, "accumulate")
    step = np.mean([stopwatch.seconds_per_step() for _ in range(RECORDS)])
    spent["the rest"] = step - sum(spent.values())

    stencil = PARTICLES * solver.order**3
    flops = {
        "pair tiles": 16 * PAIR_FLOPS * int(ions.pairs.clusters.i_entries[-1, J_END]),
        "spreading": 2 * stencil,
        "two FFTs": 15 * solver.mesh**3 * math.log2(solver.mesh),
        "gathering": 4 * stencil,
    }
    peak = peak_flops()
    print(f"A step takes {1e3 * step:.2f} ms. The core's float32 peak is {peak / 1e9:.0f} GFLOP/s.\n")
    print("| kernel | share of the step | share of the peak |\n|---|---|---|")
    for label, seconds in spent.most_common():
        rate = f"{flops[label] / seconds / peak:.0%}" if label in flops else ""
        print(f"| {label} | {seconds / step:.0%} | {rate} |")
