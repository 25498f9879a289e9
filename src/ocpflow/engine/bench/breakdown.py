"""Where one rank's time goes in a step, and what it sends."""

import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any
from unittest.mock import patch

from ocpflow.engine.integrate import sheared_verlet, verlet
from ocpflow.engine.measure.heat_current import HeatCurrent
from ocpflow.engine.mesh import slab_transform
from ocpflow.engine.mesh.p3m import Mesh
from ocpflow.engine.methods.simulation import Simulation
from ocpflow.engine.methods.start import start_simulation
from ocpflow.engine.pair.clusters import ClusterList
from ocpflow.engine.pair.pairs import Pairs
from ocpflow.engine.parallel.communicator import Comm
from ocpflow.engine.parallel.domain import Domain
from ocpflow.engine.parallel.exchange import Exchange, SharedExchange
from ocpflow.engine.parallel.halo import Halo
from ocpflow.engine.particles import Particles
from ocpflow.model.blocks import Checkpoint
from ocpflow.model.settings import Settings
from ocpflow.model.solver import P3MParameters

# The functions that each part of a step consists of. One that runs inside another counts for its own part only.
_PARTS: dict[str, list[tuple[Any, str]]] = {
    "pairs": [(Pairs, "evaluate"), (ClusterList, "update")],
    "ghost_pairs": [],  # the share of `pairs` that has a ghost in it
    "spreading": [(Mesh, "spread")],
    "plane_transforms": [(slab_transform.SlabTransform, name) for name in ("start_forward", "finish_backward")],
    "repeated_transforms": [],  # the share of `plane_transforms` for planes that overlap, or only fill up a vector
    "solving": [(Mesh, "solve")],  # with the transforms along x
    "gathering": [(Mesh, "add_forces")],
    "packing": [
        *((slab_transform, name) for name in ("_pack", "_unpack", "_add_planes", "_return_planes")),
        *((Halo, name) for name in ("send_positions", "receive_positions", "send_forces", "receive_forces")),
        (Exchange, "_start"),
    ],
    "waiting": [(Exchange, "wait"), (SharedExchange, "wait"), (Domain, "gathered")],  # and every blocking MPI call
    "close_encounters": [(module, "substep_close_pairs") for module in (verlet, sheared_verlet)],
    "heat_current": [(HeatCurrent, "measure")],
    "list_rebuilds": [(Particles, "rebuild")],
    "energy_and_structure": [(Particles, "accumulate")],
    "the_rest": [(Simulation, "advance")],  # mostly the integrator
}


@dataclass(frozen=True)
class Breakdown:
    """One rank's means for a step."""

    seconds: dict[str, float]  # by part
    messages: float  # sent to one other rank
    bytes: float  # in those messages, and in all-to-alls
    collectives: float  # calls in which all ranks take part


class _Clock:
    def __init__(self, now: Callable[[], float]) -> None:
        self._now = now
        self.seconds: dict[str, float] = defaultdict(float)
        self._part, self._since = "", 0.0

    def timed(self, part: str, function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any, **keywords: Any) -> Any:
            outer = self._switch(part)
            try:
                return function(*arguments, **keywords)
            finally:
                self._switch(outer)

        return call

    def _switch(self, part: str) -> str:
        now, before = self._now(), self._part
        self.seconds[before] += now - self._since
        self._part, self._since = part, now
        return before


class _WatchedComm:
    """A communicator that counts what it sends, and times the calls that block."""

    def __init__(self, comm: Comm, clock: _Clock) -> None:
        self._comm, self._clock, self.rank, self.size = comm, clock, comm.rank, comm.size
        self.messages = self.bytes = self.collectives = 0

    def __getattr__(self, name: str) -> Any:
        function = getattr(self._comm, name)
        if name in ("Irecv", "Iprobe"):
            return function
        if name != "Isend" and self.size > 1:
            function = self._clock.timed("waiting", function)

        def counted(*arguments: Any, **keywords: Any) -> Any:
            if name == "Isend":
                self.messages += 1
                self.bytes += arguments[0].nbytes
            else:
                self.collectives += self.size > 1
            if name == "Alltoallv":
                self.bytes += arguments[0][0].nbytes
            return function(*arguments, **keywords)

        setattr(self, name, counted)
        return counted


def break_down(
    settings: Settings,
    solver: P3MParameters,
    comm: Comm,
    state: Checkpoint,
    blocks: int,
    now: Callable[[], float] = time.perf_counter,
) -> Breakdown:
    """Run `blocks` blocks from `state` with a clock on each part, which itself costs a few percent. Collective."""
    clock = _Clock(now)
    watched = _WatchedComm(comm, clock)
    simulation = start_simulation(settings, solver, watched, state)
    simulation.advance()
    clock.seconds.clear()
    watched.messages = watched.bytes = watched.collectives = 0
    with ExitStack() as patches:
        for part, functions in _PARTS.items():
            for owner, name in functions:
                patches.enter_context(patch.object(owner, name, clock.timed(part, getattr(owner, name))))
        for _ in range(blocks):
            simulation.advance()

    steps, ions = blocks * settings.block_steps, simulation.ions
    seconds = {part: clock.seconds[part] / steps for part in _PARTS}
    seconds["ghost_pairs"] = seconds["pairs"] * ions.pairs.clusters.ghost_share()
    seconds["pairs"] -= seconds["ghost_pairs"]
    if ions.mesh:
        needed = seconds["plane_transforms"] * solver.mesh / comm.size / ions.mesh.transform.mesh.shape[2]
        seconds["repeated_transforms"], seconds["plane_transforms"] = seconds["plane_transforms"] - needed, needed
    return Breakdown(seconds, watched.messages / steps, watched.bytes / steps, watched.collectives / steps)
