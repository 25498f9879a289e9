"""A step with tabulated potentials, beside one with Yukawa's at the same cut-off and beside LAMMPS's tables."""

import importlib.util
from dataclasses import replace

import numpy as np
from lammps_peer import LammpsTable
from own_runs import spread
from turns import in_turn

from ocpflow.engine.bench.timing import Stopwatch, fluid
from ocpflow.engine.methods.start import start_simulation
from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.engine.tuning.force_check import ForceCheck
from ocpflow.model.potential import yukawa
from ocpflow.model.species import parse_species
from ocpflow.potentials.by_pair import ByPair
from ocpflow.potentials.table import Table

PARTICLES, GAMMA, KAPPA, ROUNDS = 5000, 20.0, 2.0, 11
TWO_SPECIES = "charge=1,mass=1,fraction=0.5;charge=1,mass=1.1,fraction=0.5"


def table(strength: float = 1.0) -> Table:
    r = np.geomspace(0.05, 8, 2000)
    return Table.through(r, strength * yukawa(KAPPA).derivatives(r)[0]).rescaled(1, 1, KAPPA)


def main() -> None:
    state = fluid(SerialComm(), PARTICLES, GAMMA, KAPPA)
    native = Stopwatch(SerialComm(), state, GAMMA, KAPPA, 1e-5)
    one, solver = replace(native.settings, potential=table()), native.solver
    three = replace(one, potential=ByPair((table(), table(1.01), table(1.02))), species=parse_species(TWO_SPECIES))
    cases = {
        "one table": (one, solver),
        "one fine table": (one, replace(solver, fine_table=True)),
        "three tables": (three, solver),
    }
    runs = [native.simulation, *(start_simulation(*case, SerialComm(), state) for case in cases.values())]
    times = in_turn(runs, ROUNDS + 1)[:, 1:]
    check = ForceCheck(state.positions, table(), 2000)
    print(f"The cut-off is {solver.cutoff}, and the force error with one table {check.of_solver(solver):.1e}.\n")
    print("| potential | ms a step | over Yukawa's |\n|---|---|---|")
    for name, own in zip(["Yukawa", *cases], times, strict=True):
        print(f"| {name} | {1e3 * np.median(own):.2f} | {spread(own / times[0])} |")
    if importlib.util.find_spec("lammps"):
        peer = LammpsTable(state, KAPPA)
        error = check.of_forces(peer.configure(solver))
        ratios = np.array([peer.seconds_per_step() / in_turn(runs[1:2], 1).item() for _ in range(5)])
        print(f"\nLAMMPS's pair_style table, with a force error of {error:.1e}, takes {spread(ratios)} times as long.")
