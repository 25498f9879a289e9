"""Tunes another code to the same measured force error as ocpflow."""

from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from ocpflow.engine.mesh.influence import mesh_error
from ocpflow.engine.tuning.tuner import ForceCheck
from ocpflow.model import units
from ocpflow.model.blocks import Checkpoint
from ocpflow.model.potential import yukawa
from ocpflow.model.solver import P3MParameters
from ocpflow.potentials.gaussian_split import GaussianSplit

TOLERANCE = 1e-5


class Peer(ABC):
    name: str
    instruction_set: str
    meshes: list[tuple[int, int]]  # the (points along an edge, spline order) to try at N = 5000
    accurate: list[P3MParameters]  # those that `tune` brought to the tolerance, fastest first

    def __init__(self, state: Checkpoint, kappa: float) -> None:
        self.state, self.kappa, self.box = state, kappa, units.box_length(len(state.positions))

    @abstractmethod
    def configure(self, solver: P3MParameters) -> np.ndarray:
        """Go back to the starting state with these parameters, and return its forces."""

    @abstractmethod
    def seconds_per_step(self) -> float:
        """Over enough steps to hold list rebuilds, with the stress at every step."""

    def tune(self, check: ForceCheck) -> P3MParameters:
        """Bring each mesh to the tolerance, and keep the fastest."""
        timed = []
        for mesh, order in [(0, 0)] if self.kappa else self.meshes:
            allowed = TOLERANCE
            for attempt in range(6):
                solver = self._estimate(mesh, order, allowed)
                error = check.of_forces(self.configure(solver))
                if error <= TOLERANCE and (error > 0.9 * TOLERANCE or attempt > 2):
                    timed.append((self.seconds_per_step(), replace(solver, force_error=error)))
                    break
                allowed *= 0.96 * TOLERANCE / error
        if not timed:
            raise SystemExit(f"{self.name} reached a force error of {TOLERANCE:g} with none of its meshes")
        self.accurate = [solver for _, solver in sorted(timed, key=lambda entry: entry[0])]
        # One timing is too noisy to pick by, so the leaders take turns.
        leaders = self.accurate[:4]
        turns = [[self._seconds_with(solver) for solver in leaders] for _ in range(3 if len(leaders) > 1 else 1)]
        best = leaders[np.min(turns, axis=0).argmin()]
        self.configure(best)
        return best

    def _seconds_with(self, solver: P3MParameters) -> float:
        self.configure(solver)
        return self.seconds_per_step()

    def _estimate(self, mesh: int, order: int, allowed: float) -> P3MParameters:
        alpha = (
            brentq(
                lambda a: mesh_error(self.box / mesh, order, GaussianSplit(yukawa(0), a), plain=True) - allowed, 0.1, 2
            )
            if mesh
            else 0.0
        )
        share = 0.6 if mesh else 1.0
        cutoff = brentq(lambda r: GaussianSplit(yukawa(self.kappa), alpha).cutoff_error(r) - share * allowed, 2, 20)
        return P3MParameters(round(alpha, 3), round(cutoff, 2), mesh, order, 0.0, 0.0)
