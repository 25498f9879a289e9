"""The messages and bytes of real runs on many ranks, beside the model's count. The ranks may outnumber the cores."""

import json
import os
import subprocess
import sys
from dataclasses import asdict, replace

import numpy as np
from launching import MPIEXEC

from ocpflow.engine.bench.breakdown import break_down
from ocpflow.engine.bench.timing import fluid
from ocpflow.engine.parallel.communicator import SerialComm, world
from ocpflow.engine.parallel.ranks import on_root
from ocpflow.engine.tuning.tuner import tune
from ocpflow.planning.cost.step_work import traffic
from ocpflow.planning.defaults import make_settings

CASES = {
    "Γ = 20": (20, 0, {}),
    "Γ = 20, sheared": (20, 0, {"method": "shear", "shear_rate": 0.02}),
    "Γ = 2, κ = 2": (2, 2, {}),
}


def count(particles: int, gamma: float, kappa: float, chosen: dict) -> dict[str, dict[str, float]]:
    """Means over the ranks, for one step. Collective."""
    comm, settings = world(), replace(make_settings(gamma, kappa, particles=particles, **chosen), t_eq=0.0)
    state, solver = on_root(comm, lambda: (fluid(SerialComm(), particles, gamma, kappa), tune(settings, comm.size)))
    found = comm.allgather(break_down(settings, solver, comm, state, 1))
    modelled = asdict(traffic(settings, solver, comm.size))
    return {"counted": {key: np.mean([getattr(each, key) for each in found]) for key in modelled}, "modelled": modelled}


def main() -> None:
    print("For each rank and step at N = 5000, with the model's figure in brackets.\n")
    print("| run | ranks | messages | kB | collective calls |\n|---|---|---|---|---|")
    for ranks in (4, 8, 16):
        apart = os.environ | {"MPIR_CVAR_NUM_CLIQUES": str(ranks)}  # MPICH then takes each rank for a node
        output = subprocess.check_output([*MPIEXEC, "-n", str(ranks), sys.executable, __file__, "5000"], env=apart)
        for name, case in json.loads(output).items():
            units = {"messages": 1, "bytes": 1000, "collectives": 1}
            cells = (
                f"{case['counted'][key] / unit:.1f} ({case['modelled'][key] / unit:.1f})" for key, unit in units.items()
            )
            print(f"| {name} | {ranks} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    cases = {name: count(int(sys.argv[1]), *case) for name, case in CASES.items()}
    if world().rank == 0:
        print(json.dumps(cases))
