"""Results folders of made-up numbers, in the real formats. They exercise the writers and are not physics."""

import json
import math
from dataclasses import replace

import numpy as np

from ocpflow import theory
from ocpflow.data import paper_viscosity
from ocpflow.model.method import GREEN_KUBO, REVERSE_NEMD
from ocpflow.model.settings import Settings
from ocpflow.model.solver import P3MParameters
from ocpflow.transport import curves
from ocpflow.transport.result import Result

FROZEN = "frozen: the sample crystallised, so lower Γ"
TOO_SHORT = "too short: run it longer"


def result(gamma, kappa=0.0, *, eta=None, error=None, t_run=83886.08, flags=(), shear=False, **settings):
    if eta is None:
        models = (theory.viscosity(name, gamma, kappa, extrapolate=True) for name in ("murillo", "stanton_murillo"))
        eta = paper_viscosity().at(gamma, kappa) or float(np.nanmax(list(models)))
    error = 0.015 * eta if error is None else error
    chosen = Settings(float(gamma), float(kappa), 500, 1, 0.2, 2000.0, 2, 64, 1e-4, 0.0, 1, 10 if shear else 0)
    share = 1 / (1 + (gamma / 8) ** 1.6)
    radius = np.linspace(0.05, 4, 50)
    j0 = (1 + 0.12 * gamma) / (3 * gamma) ** 2
    flow = {"shear_rate": 0.002, "flow_profile": tuple(0.001 * (5 - abs(i - 10)) for i in range(20))}
    parts = {
        "eta_kinetic": share * eta,
        "eta_kinetic_error": share * error,
        "eta_potential": (1 - share) * eta,
        "eta_potential_error": (1 - share) * error,
        "eta_cross": 0.0,
        "eta_cross_error": error / 5,
        "eta_plateau": eta,
        "eta_plateau_error": 2 * error,
        "correlation_time": eta / (3 * gamma * j0),
        "j0": j0,
        "j0_error": j0 / 200,
        "j0_sum_rule": j0,
        "diffusion": 3 / gamma**1.3,
        "diffusion_error": 0.03 / gamma**1.3,
    }
    return Result(
        method=REVERSE_NEMD if shear else GREEN_KUBO,
        t_run=t_run,
        eta=eta,
        eta_error=error,
        flags=flags,
        gamma_measured=gamma * 1.001,
        energy_drift=2e-4,
        bond_order=0.02,
        pair_radius=tuple(radius.round(3)),
        pair_distribution=tuple(np.maximum(0, 1 - np.exp(-radius / 2) * np.cos(2.4 * radius) * 1.5).round(3)),
        energy_trace=tuple(2e-4 * math.sin(i) for i in range(32)),
        settings=replace(chosen, **settings),
        solver=P3MParameters(0.6, 4.0, 12, 6, 0.4, 8e-5),
        code_version="0.1.0",
        core_seconds=60.0,
        **(flow if shear else parts),
    )


def write_folder(folder, results, entries=None):
    """`entries` holds more keys for points.json, by the index of the result."""
    rng = np.random.default_rng(0)
    for part in ("viscosity", "correlation", "sum_rules"):
        (folder / part).mkdir(parents=True)
    for index, each in enumerate(results):
        each.save(folder / "viscosity" / f"p{index}.json")
        equilibrium = each.method == GREEN_KUBO
        for part, columns, rows in (
            ("correlation", curves.CORRELATION_COLUMNS, _correlation),
            ("sum_rules", curves.SUM_RULE_COLUMNS, _sum_rules),
        ):
            (folder / part / f"p{index}.csv").write_text(curves.to_csv(columns, rows(each, rng) if equilibrium else []))
    points = [{"point": f"p{i}", "label": "", **(entries or {}).get(i, {})} for i in range(len(results))]
    (folder / "points.json").write_text(json.dumps({"format": 1, "points": points}))
    return folder


def campaign():
    """As large and as varied as the reference campaign: 200 runs."""
    paper = paper_viscosity()
    results = [result(gamma, kappa) for gamma, kappa in zip(paper.gamma, paper.kappa, strict=True)]
    results += [result(round(g, 1), k) for k, top in ((1, 210), (3, 1100)) for g in np.geomspace(1, top, 13)]
    results += [result(gamma, 2, shear=True) for gamma in (32, 102, 302)]
    results += [result(gamma, particles=n) for gamma in (1, 20, 150) for n in (1000, 2000, 5000)]
    results += [result(250, eta=40, flags=(FROZEN,)), result(0.2, flags=(TOO_SHORT,))]
    return results + [replace(each, settings=replace(each.settings, seed=2)) for each in results[:89]]


def _correlation(each, rng):
    t = each.correlation_time * np.r_[0, np.geomspace(0.02, 15, 49)]
    decay = np.exp(-t / each.correlation_time)
    for parts in (16, 8, 4, 2, 1):
        noise = each.eta_error * math.sqrt(parts / 25) * np.arange(50) / 50
        eta = each.eta * (1 - decay) + np.cumsum(noise * rng.normal(size=50))
        j = each.j0 * (decay + 0.002 * math.sqrt(parts) * rng.normal(size=50))
        for row in zip(t, j, eta, 6 * noise, strict=True):
            yield {"t_run": each.t_run / parts, **dict(zip(("t", "j", "eta", "eta_error"), row, strict=True))}


def _sum_rules(each, rng):
    for rule, share in zip(curves.SUM_RULES, (1, 0.8, 0.2, 0), strict=True):
        for t_run in np.geomspace(each.t_run / 300, each.t_run, 14):
            expected, error = share * each.j0, each.j0 / math.sqrt(t_run)
            measured = expected + error * rng.normal()
            yield {"rule": rule, "t_run": t_run, "measured": measured, "expected": expected, "error": error}
