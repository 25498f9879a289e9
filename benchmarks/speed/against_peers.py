"""ocpflow, LAMMPS and GROMACS on one core: the same liquid, the same force error, taking turns."""

import importlib.util
import shutil

import numpy as np
from gromacs_peer import Gromacs
from lammps_peer import Lammps
from peer import TOLERANCE

from ocpflow.engine.jit.compiled import INSTRUCTION_SET
from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.engine.timing import Stopwatch, fluid
from ocpflow.engine.tuning.tuner import ForceCheck

PARTICLES, GAMMA, ROUNDS = 5000, 20.0, 11


def installed_peers() -> list[type]:
    peers = {
        Lammps: (importlib.util.find_spec("lammps"), "LAMMPS is left out: pip install lammps"),
        Gromacs: (shutil.which("gmx"), "GROMACS is left out: no gmx on the PATH"),
    }
    for found, notice in peers.values():
        if not found:
            print(notice)
    return [peer for peer, (found, _) in peers.items() if found]


def main() -> None:
    kinds = installed_peers()
    print("| κ | code | instructions | α | cut-off | mesh | order | force error | ms a step | over ocpflow | range |")
    print("|---" * 11 + "|")
    for kappa in (0.0, 2.0):
        state = fluid(SerialComm(), PARTICLES, GAMMA, kappa)
        check = ForceCheck(state.positions, kappa, PARTICLES)
        ours = Stopwatch(SerialComm(), state, GAMMA, kappa, TOLERANCE)
        rows = [("ocpflow", INSTRUCTION_SET, ours.solver, check.of_solver(ours.solver), ours)]
        for kind in kinds:
            if kind is Lammps or kappa == 0:  # GROMACS has no Yukawa potential
                peer = kind(state, kappa)
                solver = peer.tune(check)
                rows.append((peer.name, peer.instruction_set, solver, solver.force_error, peer))
        times = np.array([[code.seconds_per_step() for *_, code in rows] for _ in range(ROUNDS)])
        for (name, instructions, solver, error, _), own in zip(rows, times.T, strict=True):
            ratios = own / times[:, 0]
            print(
                f"| {kappa:g} | {name} | {instructions} | {solver.alpha:g} | {solver.cutoff:.2f} | {solver.mesh} "
                f"| {solver.order} | {error:.1e} | {1e3 * np.median(own):.2f} | {np.median(ratios):.1f} "
                f"| {ratios.min():.1f}-{ratios.max():.1f} |",
                flush=True,
            )
