"""Whichever GROMACS is on the PATH, with a = 1 nm, m = 1 u and 1/ω_p = 1 ps."""

import contextlib
import math
import os
import re
import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
from peer import TOLERANCE, Peer

from ocpflow.engine.bench.timing import DT
from ocpflow.model import units
from ocpflow.model.solver import P3MParameters

COULOMB_CONSTANT = 138.935458  # kJ nm/(mol e²)
STEPS = 320
BUFFER, LIST_STEPS = 0.1, 80  # kinder than a strict displacement bound would be
TWO_CORES = {
    "two ranks": "-ntmpi 2 -ntomp 1",
    "two threads": "-ntmpi 1 -ntomp 2",
    "a rank for PME": "-ntmpi 2 -ntomp 1 -npme 1",
}


@cache
def _has_prolates(program: Path) -> bool:
    """The fork has the same interface, so it is known by the name of its prolate functions' file."""
    return any(b"pswf" in each.read_bytes() for each in (program, *program.parents[1].glob("lib*/libgromacs*.so")))


class Gromacs(Peer):
    layout = "-nt 1"
    meshes = [(48, 4), (64, 4), (32, 5), (40, 5), (48, 5), (56, 5), (32, 6), (40, 6), (48, 6), (32, 8)]

    has_prolates = False

    @classmethod
    def program(cls) -> Path | None:
        """The first `gmx` of this kind on the PATH."""
        found = (shutil.which("gmx", path=folder) for folder in os.get_exec_path())
        programs = (Path(each).resolve() for each in found if each)
        return next((each for each in programs if _has_prolates(each) == cls.has_prolates), None)

    def __init__(self, *args) -> None:
        super().__init__(*args)
        self._program = str(self.program())
        self._scratch = tempfile.TemporaryDirectory()
        self.folder = Path(self._scratch.name)
        about = self._gmx("--version")
        self.name = "GROMACS " + re.findall(r"GROMACS version:\s*(\S+)", about)[0]
        self.instruction_set = re.findall(r"SIMD instructions:\s*(\S+)", about)[0]
        count, charge = len(self.state.positions), math.sqrt(units.CHARGE_SQUARED / COULOMB_CONSTANT)
        (self.folder / "topol.top").write_text(
            f"[ defaults ]\n1 1\n[ atomtypes ]\nQ 1.0 0.0 A 0 0\n[ moleculetype ]\nION 0\n"
            f"[ atoms ]\n1 Q 1 ION Q 1 {charge:.10f} 1.0\n[ system ]\nplasma\n[ molecules ]\nION {count}\n"
        )
        blocks = {"TITLE": "plasma\n"}
        for name, rows in (("POSITION", self.state.positions), ("VELOCITY", self.state.velocities)):
            blocks[name] = "".join(
                f"{n:5d} ION   Q    {n:7d}{x:15.9f}{y:15.9f}{z:15.9f}\n" for n, (x, y, z) in enumerate(rows, 1)
            )
        blocks["BOX"] = f"{self.box:15.9f}" * 3 + "\n"
        (self.folder / "start.g96").write_text("".join(f"{name}\n{text}END\n" for name, text in blocks.items()))

    def _gmx(self, arguments: str, answer: str = "") -> str:
        command = [self._program, "-nobackup", *arguments.split()]
        done = subprocess.run(command, cwd=self.folder, input=answer, capture_output=True, text=True)
        if done.returncode:
            raise RuntimeError(f"{' '.join(command)} failed:\n{done.stderr[-2000:]}")
        return done.stdout

    def configure(self, solver: P3MParameters) -> np.ndarray:
        options = {
            "integrator": "md",
            "continuation": "yes",
            "dt": DT,
            "nstcalcenergy": 1,
            "nstcomm": 100,
            "nstfout": 10**6,
            "nstlist": LIST_STEPS,
            "verlet-buffer-tolerance": -1,
            "rlist": solver.cutoff + BUFFER,
            "rcoulomb": solver.cutoff,
            "rvdw": solver.cutoff,
            "coulombtype": "PME",
            "pme-order": solver.order,
            "ewald-rtol": self._rtol(solver),
            **{f"fourier-n{axis}": solver.mesh for axis in "xyz"},
        }
        (self.folder / "grompp.mdp").write_text("".join(f"{key} = {value}\n" for key, value in options.items()))
        self._gmx("grompp -c start.g96 -maxwarn 2")  # the net charge is meant
        self._run(0)
        self._gmx("traj -f traj.trr -of force.xvg -fp -xvg none", answer="0\n")
        return np.loadtxt(self.folder / "force.xvg")[1:].reshape(-1, 3)

    def _rtol(self, solver: P3MParameters) -> float:
        return math.erfc(solver.alpha * solver.cutoff)

    def _run(self, steps: int, extra: str = "") -> None:
        self._gmx(f"mdrun {self.layout} -notunepme -noconfout -nsteps {steps} {extra}")

    def tune_for_two_cores(self, accurate: list[P3MParameters]) -> tuple[str, P3MParameters]:
        """Take the fastest way to use two cores, with any of the four settings that are fastest on one."""
        timed = []
        for solver in accurate[:4]:
            self.layout = Gromacs.layout
            self.configure(solver)
            for name, layout in TWO_CORES.items():
                self.layout = layout
                with contextlib.suppress(RuntimeError):  # not every mesh can be split in every way
                    timed.append((min(self.seconds_per_step() for _ in range(2)), name, solver))
        _, name, solver = min(timed, key=lambda entry: entry[0])
        self.layout = Gromacs.layout
        self.configure(solver)
        self.layout = TWO_CORES[name]
        return name, solver

    def seconds_per_step(self) -> float:
        self._run(LIST_STEPS + STEPS - 1, f"-resetstep {LIST_STEPS}")
        return float(re.findall(r"Time:\s+\S+\s+(\S+)", (self.folder / "md.log").read_text())[-1]) / STEPS


class GromacsWithProlates(Gromacs):
    """github.com/lu1and10/Ewald-Splitting-with-Prolates, arXiv:2505.09727.

    At its commit 8bdc67ead2 the forces in a charged box are wrong, since `pme_solve.cpp` skips the wave of k = 0
    where it must set it to zero. Unless that is mended, it meets no tolerance here.
    """

    has_prolates = True
    meshes = [(28, 7), (32, 7), (36, 7), (32, 6), (40, 6), (32, 8)]

    def __init__(self, *args) -> None:
        super().__init__(*args)
        self.name += " with prolates"

    def _rtol(self, solver: P3MParameters) -> float:
        """It sets the prolates' bandwidth."""
        return 3e-5

    def _estimate(self, mesh: int, order: int, allowed: float) -> P3MParameters:
        """The error falls steeply with the cut-off, and meets the tolerance near 4.4 mesh spacings."""
        cutoff = 4.4 * self.box / mesh * (TOLERANCE / allowed) ** 0.1
        return P3MParameters(0.0, round(min(cutoff, self.box / 3), 2), mesh, order, 0.0, 0.0)
