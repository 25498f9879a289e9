"""Viscosity from reverse non-equilibrium MD: Müller-Plathe, Phys. Rev. E 59, 4894 (1999)."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model import units
from ocpflow.model.blocks import FLOW_SLABS
from ocpflow.stats.green_kubo import Estimate, error_of_mean
from ocpflow.transport.checks import flags
from ocpflow.transport.findings import Findings, to_digits

if TYPE_CHECKING:
    from ocpflow.store import StoredRun

MARGIN = 2  # the fit starts this many slabs from a swap slab, whose neighbours are out of local equilibrium


@dataclass(frozen=True)
class ShearFlow:
    """The steady flow that the swaps of momentum drive, and the viscosity that it shows."""

    eta: Estimate
    shear_rate: float
    profile: np.ndarray  # (FLOW_SLABS,) the mean v_x of each slab
    temperature: float  # the share of the kinetic temperature that is flow, not heat
    settling_time: float  # of the flow's slowest mode


def analyse(run: "StoredRun", findings: Findings) -> None:
    """Add η* of the box and its checks, and take the flow's energy out of the temperature."""
    flow = shear_flow(run)
    findings.temperature = thermal = Estimate(findings.temperature.value - flow.temperature, findings.temperature.error)
    findings.add("eta", flow.eta)
    findings.entries |= {"shear_rate": flow.shear_rate, "flow_profile": to_digits(flow.profile)}
    findings.check(
        flags.too_short(flow.eta, run.t_run, flow.settling_time),
        flags.strong_shear(flow.temperature / thermal.value),
        flags.small_box(flow.eta.value / math.sqrt(thermal.value), units.box_length(run.settings.particles)),
    )


def relative_error(run: "StoredRun") -> float:
    """That of η* of the box."""
    run.verify("flow", "thermo")
    try:
        eta = shear_flow(run).eta
    except InputError:  # the flow is still lost in noise
        return math.inf
    return eta.error / eta.value


def shear_flow(run: "StoredRun") -> ShearFlow:
    """Measure η* as the imposed momentum flux over the slope of the velocity profile that it sustains."""
    settings = run.settings
    box = units.box_length(settings.particles)
    slopes, sums = [], np.zeros(FLOW_SLABS)
    for flow in run.blocks("flow"):
        slopes.append(flow @ _slope_weights(box / FLOW_SLABS))
        sums += flow.sum(axis=0)
    slope, profile = np.concatenate(slopes), sums / run.records
    # The momentum flows back along two paths.
    flux = run.thermo("momentum_moved") / (2 * settings.block_interval * box**2 * units.DENSITY)
    if run.records < 2 or not flux.mean() * slope.mean() > 0:
        raise InputError(f"the store {run.path} shows no flow yet: extend it, or use a shorter swap_interval")
    eta = float(flux.mean() / slope.mean())
    return ShearFlow(
        eta=Estimate(eta, error_of_mean(flux - eta * slope) / abs(float(slope.mean()))),
        shear_rate=abs(float(slope.mean())),
        profile=profile,
        temperature=float(profile.var()) * settings.particles / (3 * settings.particles - 3),
        settling_time=(box / (2 * np.pi)) ** 2 / eta,
    )


def _slope_weights(thickness: float) -> np.ndarray:
    """The least-squares slope of the rising half of the profile, averaged with that of the falling half."""
    half = FLOW_SLABS // 2
    slabs = np.arange(MARGIN, half - MARGIN + 1)
    z = (slabs - slabs.mean()) * thickness
    weights = np.zeros(FLOW_SLABS)
    weights[slabs], weights[slabs + half] = z, -z
    return weights / (2 * z @ z)
