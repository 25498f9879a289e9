"""Reverse non-equilibrium MD: the viscosity from the flow that an imposed flux of momentum drives."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ocpflow.errors import InputError
from ocpflow.model.method import Method
from ocpflow.model.settings import Settings

if TYPE_CHECKING:
    from ocpflow.engine.methods.simulation import Simulation
    from ocpflow.store import StoredRun
    from ocpflow.transport.findings import Findings


class ReverseNemd(Method):
    title = "reverse NEMD"
    own_options = ("swap_interval",)

    def complete(self, settings: Settings, given: Mapping[str, Any]) -> Settings:
        if not given.get("swap_interval"):
            raise InputError("method reverse-nemd needs a swap_interval")
        if settings.species:
            raise InputError("method reverse-nemd swaps the velocities of equal masses; for several species use shear")
        return replace(settings, swap_samples=max(1, round(given["swap_interval"] / settings.sample_interval)))

    def simulation(self) -> type["Simulation"]:
        from ocpflow.engine.methods.reverse_nemd import SwappingSimulation

        return SwappingSimulation

    def analyse(self, run: "StoredRun", findings: "Findings") -> None:
        from ocpflow.transport.driven import reverse_nemd

        reverse_nemd.analyse(run, findings)

    def relative_error(self, run: "StoredRun") -> float:
        from ocpflow.transport.driven import reverse_nemd

        return reverse_nemd.relative_error(run)
