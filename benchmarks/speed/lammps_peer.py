"""LAMMPS, from its PyPI wheel."""

import ctypes
import platform
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from peer import Peer

from ocpflow.engine.bench.timing import DT
from ocpflow.model import units
from ocpflow.model.solver import P3MParameters

STEPS = 100


class Lammps(Peer):
    meshes = [(36, 7), (40, 7), (45, 7), (48, 7), (54, 7)]

    def __init__(self, *args) -> None:
        super().__init__(*args)
        # The wheel links to the mpich wheel's library, which is not on the loader's path.
        for library in Path(sys.prefix, "lib").glob("libmpi.so.12"):
            ctypes.CDLL(str(library), ctypes.RTLD_GLOBAL)
        from lammps import lammps

        self.lammps = lammps(cmdargs=["-screen", "none", "-log", "none", "-nocite"])
        self.name = f"LAMMPS {self.lammps.version()}"
        self.instruction_set = f"{platform.machine()} baseline"  # a wheel must run on any such CPU

    def configure(self, solver: P3MParameters) -> np.ndarray:
        lammps, count = self.lammps, len(self.state.positions)
        lammps.commands_string(f"""
            clear
            units lj
            atom_style charge
            atom_modify map array
            region box block 0 {self.box} 0 {self.box} 0 {self.box}
            create_box 1 box
            mass 1 1
        """)
        x, v = self.state.positions.ravel().tolist(), self.state.velocities.ravel().tolist()
        lammps.create_atoms(count, list(range(1, count + 1)), [1] * count, x, v)
        if solver.mesh:
            lammps.commands_string(f"""
                set type 1 charge {units.CHARGE_SQUARED**0.5}
                pair_style coul/long {solver.cutoff}
                pair_coeff * *
                kspace_style pppm 1e-5
                kspace_modify order {solver.order} diff ad mesh {f"{solver.mesh} " * 3} gewald {solver.alpha}
            """)
        else:
            self._set_pairs(solver.cutoff)
        lammps.commands_string(f"""
            neighbor 0.3 bin
            neigh_modify every 1 delay 0 check yes
            timestep {DT}
            fix move all nve
            fix stress all ave/time 1 1 1 c_thermo_press mode vector
            run 0 post no
        """)
        return np.array(lammps.gather_atoms("f", 1, 3)).reshape(-1, 3)

    def _set_pairs(self, cutoff: float) -> None:
        self.lammps.commands_string(f"pair_style yukawa {self.kappa} {cutoff}\npair_coeff * * {units.CHARGE_SQUARED}")

    def seconds_per_step(self) -> float:
        start = time.perf_counter()
        self.lammps.command(f"run {STEPS} pre no post no")
        return (time.perf_counter() - start) / STEPS


class LammpsTable(Lammps):
    """The same potential as a table, with linear interpolation on enough points for the force error."""

    def _set_pairs(self, cutoff: float) -> None:
        super()._set_pairs(1.01 * cutoff)
        with tempfile.TemporaryDirectory() as folder:
            self.lammps.commands_string(f"""
                pair_write 1 1 20000 rsq 0.3 {cutoff} {folder}/table YUKAWA
                pair_style table linear 20000
                pair_coeff * * {folder}/table YUKAWA
            """)
