"""ocpflow, LAMMPS and GROMACS on one core and on two: the same liquid, the same force error, taking turns."""

import importlib.util
from dataclasses import replace

import numpy as np
from gromacs_peer import Gromacs, GromacsWithProlates
from lammps_peer import Lammps
from own_runs import OwnRun, spread
from peer import TOLERANCE

from ocpflow.engine.bench.timing import Stopwatch, fluid
from ocpflow.engine.jit.compiled import INSTRUCTION_SET
from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.engine.tuning.tuner import ForceCheck
from ocpflow.model.potential import yukawa
from ocpflow.model.solver import P3MParameters
from ocpflow.planning.cost.kernel_costs import with_best_skin

PARTICLES, GAMMA, ROUNDS = 5000, 20.0, 7


def installed_peers() -> list[type]:
    peers = {
        Lammps: (importlib.util.find_spec("lammps"), "LAMMPS is left out: pip install lammps"),
        Gromacs: (Gromacs.program(), "GROMACS is left out: no gmx on the PATH"),
        GromacsWithProlates: (GromacsWithProlates.program(), "GROMACS with prolates is left out: not on the PATH"),
    }
    for found, notice in peers.values():
        if not found:
            print(notice)
    return [peer for peer, (found, _) in peers.items() if found]


def entrants(kappa: float, kinds: list[type]) -> list[tuple[str, int, P3MParameters, object]]:
    """Each one's name, cores and P3M parameters, and what times it. ocpflow on one core and on two come first."""
    state = fluid(SerialComm(), PARTICLES, GAMMA, kappa)
    check = ForceCheck(state.positions, yukawa(kappa), PARTICLES)
    plain = Stopwatch(SerialComm(), state, GAMMA, kappa, TOLERANCE)
    solver = replace(plain.solver, force_error=check.of_solver(plain.solver))
    name, alone = f"ocpflow, {INSTRUCTION_SET}", OwnRun(plain.settings, solver, state)
    shared = replace(alone, solver=with_best_skin(plain.settings, solver, 2, INSTRUCTION_SET), cores=2)
    rows: list = [(name, 1, solver, alone), ("ocpflow, two ranks", 2, solver, shared)]
    if kappa == 0:
        rows.append(("ocpflow, two separate runs", 2, solver, replace(alone, cores=2, apart=True)))
    for kind in kinds:
        if kind is Lammps or kappa == 0:  # GROMACS has no Yukawa potential
            peer = kind(state, kappa)
            chosen = peer.tune(check)
            rows.append((f"{peer.name}, {peer.instruction_set}", 1, chosen, peer))
            if kind is Gromacs:
                on_two = Gromacs(state, kappa)
                layout, chosen = on_two.tune_for_two_cores(peer.accurate)
                rows.append((f"GROMACS, {layout}", 2, chosen, on_two))
    return rows


def main() -> None:
    kinds = installed_peers()
    print("| κ | code | cores | cut-off | mesh | order | force error | ms a step | over ocpflow on as many cores |")
    print("|---" * 9 + "|")
    for kappa in (0.0, 2.0):
        rows = entrants(kappa, kinds)
        times = np.array([[code.seconds_per_step() for *_, code in rows] for _ in range(ROUNDS)]).T
        for (name, cores, solver, _), own in zip(rows, times, strict=True):
            print(
                f"| {kappa:g} | {name} | {cores} | {solver.cutoff:.2f} | {solver.mesh} "
                f"| {solver.order} | {solver.force_error:.1e} | {1e3 * np.median(own):.2f} "
                f"| {spread(own / times[cores - 1])} |"
            )
